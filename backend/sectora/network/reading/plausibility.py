"""Values that EPANET accepts, but that suggest the options do not match the data."""

import numpy as np

from sectora.network.kinds import LinkKind
from sectora.network.reading.draft import Draft
from sectora.network.reading.links import Links
from sectora.network.reading.options import Options

_USUAL_ROUGHNESS = {"H-W": (20, 200), "D-W": (0, 50), "C-M": (0.004, 0.1)}
_WIDEST_USUAL_INCHES = 72
_NARROWEST_USUAL_MM = 13


def warn_of_odd_values(draft: Draft, links: Links, options: Options) -> None:
    pipes = links.kind <= LinkKind.PIPE
    if draft.problems.has_errors or not pipes.any():
        return
    roughness, diameter = float(np.median(links.roughness[pipes])), float(np.median(links.diameter[pipes]))
    low, high = _USUAL_ROUGHNESS[options.headloss]
    if not low <= roughness <= high:
        message = f"A typical pipe has roughness {roughness:g}, which is odd for the {options.headloss} formula."
        draft.warn(None, "odd_roughness", f"{message} Check the Headloss option.")
    if diameter < _NARROWEST_USUAL_MM if options.metric else diameter > _WIDEST_USUAL_INCHES:
        message = (
            f"With units {options.flow_units}, a typical pipe is {diameter:g} {'mm' if options.metric else 'in'} wide."
        )
        draft.warn(None, "odd_diameters", f"{message} Check the Units option.")
