"""What a reducing valve has to do in a run."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.hydraulics.period import Run

_STILL_LPS = 0.01  # less is the solver's noise through a shut valve
_ALL_BUT_SHUT = 0.005  # of its greatest flow: a search leaves a valve that it has no use for on the verge of opening
_WIDE_OPEN_M = 0.05  # a valve that takes less head is not regulating


@dataclass(frozen=True)
class PrvDuty:
    """By step, of those at which the valve passes water. Both pressures are at the height of its outlet."""

    time_s: Ints
    span_s: Ints
    flow_lps: Floats
    inlet_m: Floats
    outlet_m: Floats

    @classmethod
    def of(cls, run: Run, link: int, outlet: int) -> "PrvDuty":
        flow, inlet_head, outlet_head = run.readings_of(link)
        times = np.array([instant.time_s for instant in run.instants])
        spans = np.diff(times, append=times[-1]).clip(1)  # the last step lasts no time, and may be the only one
        height, flows = run.elevation_m[outlet], flow > max(_STILL_LPS, _ALL_BUT_SHUT * flow.max())
        return cls(times[flows], spans[flows], flow[flows], inlet_head[flows] - height, outlet_head[flows] - height)

    @property
    def head_taken_m(self) -> Floats:
        return (self.inlet_m - self.outlet_m).clip(0)

    @property
    def regulates(self) -> Mask:
        return self.head_taken_m > _WIDE_OPEN_M
