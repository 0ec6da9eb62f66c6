"""A reduced model of one instant, which a search solves in EPANET's place. No figure that a user sees comes from it."""

from sectora.hydraulics.reduced.model import ReducedModel
from sectora.hydraulics.reduced.skeleton import Skeleton

__all__ = ["ReducedModel", "Skeleton"]
