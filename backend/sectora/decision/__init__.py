"""From a front to a decision: a design of any study through time, edited, under stress, and built in stages."""

from sectora.decision.workbench import Workbench

__all__ = ["Workbench"]
