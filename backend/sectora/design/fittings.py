"""What to build at each reducing valve: its size, a bypass for low flows, and stages against cavitation."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.fitting_report import Fitting, FlowCurve
from sectora.design.flow_curve import fit_curve
from sectora.design.prv_duty import PrvDuty
from sectora.design.prv_prices import PrvCatalogue
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import LinkKind, Network

_FASTEST_M_PER_S = 6.0  # above this, a valve wears and roars
_SLOWEST_M_PER_S = 0.3  # under this, it works against its seat and hunts
_OPEN_LOSS = 6.0  # velocity heads in a globe valve that is wide open, which makes Kv 163 at 100 mm
_UNNOTICED_M = 0.5  # of loss that the model does not have: what the rules allow a junction that is short already
_SAME_SIZE = 1.07  # a valve this much wider than its pipe is of the same nominal size, as 80 mm is with 3 in
_CAVITATION_RATIO = 3.0
_LEAST_OUTLET_M = 5.0  # in that ratio, which would else condemn a drop of a few metres to next to no pressure
_POOR_FIT_M = 1.0  # a controller that strays further from the design's pressures needs another signal than flow
_GRAVITY = 9.81
_METRES_A_BAR = 10.197
_CUBIC_METRES_AN_HOUR = 3.6  # in 1 L/s


def _velocity_m_per_s(flow_lps: Floats | float, size_mm: Floats | float) -> Floats:
    return np.asarray(flow_lps / (np.pi / 4000 * np.square(size_mm)))


def _open_loss_m(flow_lps: Floats, size_mm: float) -> Floats:
    return _OPEN_LOSS * _velocity_m_per_s(flow_lps, size_mm) ** 2 / (2 * _GRAVITY)


def valve_size_mm(duty: PrvDuty, sizes_mm: Floats, pipe_mm: float, fire_lps: float) -> float:
    """The smallest that passes every flow with the head that there is, and a fire at the greatest; or the pipe's."""
    flow, head = duty.flow_lps, duty.head_taken_m
    if not len(flow):
        flow, head = np.zeros(1), np.full(1, np.inf)
    flow = flow + fire_lps * (flow == flow.max())
    allowed: list[float] = sizes_mm[sizes_mm <= max(_SAME_SIZE * pipe_mm, sizes_mm[0])].tolist()

    def suffices(size_mm: float) -> bool:
        is_slow_enough = _velocity_m_per_s(flow.max(), size_mm) <= _FASTEST_M_PER_S
        return bool(is_slow_enough and (_open_loss_m(flow, size_mm) <= head + _UNNOTICED_M).all())

    return next(filter(suffices, allowed), allowed[-1])


class Station:
    """A valve of some size, and what its duty calls for beside it."""

    def __init__(self, duty: PrvDuty, size_mm: float, sizes_mm: Floats, *, exists: bool = False) -> None:
        self._duty = duty
        self._size_mm = size_mm
        self._sizes_mm = sizes_mm
        self._exists = exists
        self._ratios = duty.inlet_m / duty.outlet_m.clip(_LEAST_OUTLET_M)
        self._least_regulated_lps = float(duty.flow_lps[duty.regulates].min(initial=np.inf))
        self._greatest_lps = float(duty.flow_lps.max(initial=0))
        self._velocity = float(_velocity_m_per_s(self._greatest_lps, size_mm))

    def _hunts(self, size_mm: float) -> bool:
        return bool(_velocity_m_per_s(self._least_regulated_lps, size_mm) < _SLOWEST_M_PER_S)

    @cached_property
    def _bypass_mm(self) -> float | None:
        """The smallest that carries all flows up to the least that the main valve controls."""
        least_mm = self._size_mm * math.sqrt(_SLOWEST_M_PER_S / _FASTEST_M_PER_S)
        sizes = self._sizes_mm[(self._sizes_mm >= least_mm) & (self._sizes_mm * _SAME_SIZE < self._size_mm)]
        return float(sizes[0]) if len(sizes) and self._hunts(self._size_mm) else None

    @cached_property
    def _stages(self) -> int:
        return max(math.ceil(math.log(self._ratios.max(initial=1), _CAVITATION_RATIO)), 1)

    @cached_property
    def _curve(self) -> FlowCurve | None:
        return fit_curve(self._duty) if self._greatest_lps else None

    def _kv(self) -> float | None:
        duty = self._duty
        if not (self._greatest_lps and duty.regulates.all()):
            return None
        bars = duty.head_taken_m / _METRES_A_BAR
        return round(float((_CUBIC_METRES_AN_HOUR * duty.flow_lps / np.sqrt(bars)).max()), 1)

    def _cavitation(self) -> Iterator[Message]:
        if self._stages > 1:
            duty, worst = self._duty, self._ratios.argmax()
            yield Message(
                "fitting.cavitates",
                inlet=duty.inlet_m[worst],
                outlet=duty.outlet_m[worst],
                time=duty.time_s[worst],
                stages=self._stages,
                first=duty.inlet_m[worst] / self._ratios[worst] ** (1 / self._stages),
            )

    def _low_flow(self) -> Iterator[Message]:
        least, smallest = self._least_regulated_lps, self._bypass_mm or self._size_mm
        if self._bypass_mm:
            yield Message("fitting.needs_bypass", flow=least, size=self._size_mm, bypass=self._bypass_mm)
        if self._hunts(smallest):
            yield Message("fitting.trickle", flow=least, size=smallest)

    def _capacity(self) -> Iterator[Message]:
        """The model knows the loss of a valve that exists, and gives a new one none."""
        duty = self._duty
        lack = _open_loss_m(duty.flow_lps, self._size_mm) - duty.head_taken_m
        if self._velocity > _FASTEST_M_PER_S:
            yield Message("fitting.too_fast", velocity=self._velocity, size=self._size_mm)
        elif lack.max() > _UNNOTICED_M and not self._exists:
            yield Message("fitting.open_loss", lack=lack.max(), time=duty.time_s[lack.argmax()])

    def _warnings(self, *, modulated: bool) -> Iterator[Message]:
        if self._curve is None:
            yield Message("fitting.never_flows")
            return
        yield from (*self._cavitation(), *self._low_flow(), *self._capacity())
        if modulated and (error := max(self._curve.most_under_m, self._curve.most_over_m)) > _POOR_FIT_M:
            yield Message("fitting.poor_curve", error=error)

    def describe(self, pipe: str, catalogue: PrvCatalogue, *, modulated: bool) -> Fitting:
        """A `modulated` valve has more than one setting."""
        return Fitting(
            pipe=pipe,
            size_mm=self._size_mm,
            bypass_mm=self._bypass_mm,
            stages=self._stages,
            cost=0 if self._exists else catalogue.cost(self._size_mm, self._bypass_mm, self._stages),
            least_flow_lps=round(self._duty.flow_lps.min(initial=self._greatest_lps), 3),
            greatest_flow_lps=round(self._greatest_lps, 3),
            velocity_m_per_s=round(self._velocity, 3),
            kv=self._kv(),
            pressure_ratio=round(self._ratios.max(initial=1), 2) if self._greatest_lps else None,
            curve=self._curve,
            warnings=list(self._warnings(modulated=modulated)),
        )


def _own_size_mm(network: Network, link: int) -> float:
    """Models often give a valve a huge diameter to be rid of its loss, so none is taken to be wider than its pipes."""
    touching = np.isin(network.ends, network.ends[link]).any(axis=1) & (network.link_kind <= LinkKind.PIPE)
    return float(min(network.diameter_mm[link], network.diameter_mm[touching].max(initial=0) or np.inf))


def describe_fittings(changes: Changes, run: Run, catalogue: PrvCatalogue, fire_lps: float) -> list[Fitting]:
    network, sizes = run.network, catalogue.sizes_mm
    fittings = []
    for link, valve in sorted(changes.prvs.items()):
        duty = PrvDuty.of(run, link, valve.outlet)
        exists = bool(network.link_kind[link] == LinkKind.PRV)
        size = (
            _own_size_mm(network, link) if exists else valve_size_mm(duty, sizes, network.diameter_mm[link], fire_lps)
        )
        station = Station(duty, size, sizes, exists=exists)
        fittings.append(station.describe(network.link_ids[link], catalogue, modulated=len(set(valve.settings_m)) > 1))
    return fittings
