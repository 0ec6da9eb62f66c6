"""Designs: their changes, the rules that they keep, and their figures. Written once for every study."""
