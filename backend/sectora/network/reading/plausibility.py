"""Values that EPANET accepts, but that suggest the options do not match the data."""

import numpy as np

from sectora.messages import Message
from sectora.network.kinds import LinkKind
from sectora.network.reading.draft import Draft
from sectora.network.reading.links import Links
from sectora.network.units import Units

_USUAL_ROUGHNESS = {"H-W": (20, 200), "D-W": (0, 50), "C-M": (0.004, 0.1)}
_WIDEST_USUAL_INCHES = 72
_NARROWEST_USUAL_MM = 13


def warn_of_odd_values(draft: Draft, links: Links, units: Units) -> None:
    pipes = links.kind <= LinkKind.PIPE
    if draft.problems.has_errors or not pipes.any():
        return
    roughness = float(np.median(links.roughness[pipes]))
    low, high = _USUAL_ROUGHNESS[units.headloss]
    if not low <= roughness <= high:
        draft.warn(None, "odd_roughness", Message("files.odd_roughness", roughness=roughness, formula=units.headloss))
    diameter = float(np.median(links.diameter[pipes]))
    if diameter < _NARROWEST_USUAL_MM if units.metric else diameter > _WIDEST_USUAL_INCHES:
        width = f"{diameter:g} {'mm' if units.metric else 'in'}"
        draft.warn(None, "odd_diameters", Message("files.odd_diameters", units=units.flow, width=width))
