"""Relief valves for a search: the rule's own trial, with the tanks and controls as they are in the original."""

from dataclasses import dataclass, replace

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.rules.hydrants import UNSOLVABLE_M
from sectora.design.rules.rule import Fault, Probe
from sectora.hydraulics.engine import Engine, Instant
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.relief import ReliefTrial, ReliefValve
from sectora.network import Network, Patch

_MARGIN_M = 0.03  # a lone instant and a step of a run converge to slightly different heads
_TRIAL_SOLVES = 1.0  # what the state without a fire and one fire take, each starting from the last


@dataclass(frozen=True)
class Duty:
    """What the safeguard asks of one valve at one instant. Arrays are by node."""

    valve: ReliefValve
    instant: Instant
    fires_lps: Floats
    """0 where there is no hydrant, and so at the valve's inlet, which stands for the state without a fire."""
    floors_m: Floats
    """The spare head that the pumps must keep during each node's fire; minus infinity if it shuts the valve today."""
    slack_m: float
    """How far the suction head may fall, if fires take no more of it than today."""


def tightest(duties: list[Duty]) -> list[Duty]:
    """For each valve, its duty at the instant when it is nearest to shutting."""
    by_valve: dict[int, Duty] = {}
    for duty in sorted(duties, key=lambda each: each.slack_m):
        by_valve.setdefault(duty.valve.link, duty)
    return list(by_valve.values())


class _Watch:
    """The probe of one duty."""

    def __init__(self, engine: Engine, duty: Duty) -> None:
        engine.freeze(duty.instant)
        self.engine = engine
        self.duty = duty
        self.caution_m = _MARGIN_M
        self._trial = ReliefTrial(engine)
        self._patcher = EnginePatcher(engine)
        self._applied = Patch()

    def lack_m(self, patch: Patch) -> float:
        """Negative if there is head to spare."""
        others = replace(patch, close=frozenset())
        if others != self._applied:  # applying it loses the flows that the next solve would start from
            self._patcher.apply(others)
            self._applied = others
        spare_m = self._trial.spare_heads_m(self.duty.valve, self.duty.fires_lps, patch.close)
        return -UNSOLVABLE_M if spare_m is None else float((self.duty.floors_m - spare_m).max()) + self.caution_m


class ReliefProbe(Probe):
    """Tries each valve at the instant when it is nearest to shutting, and at another once it has failed there."""

    def __init__(self, network: Network, demand_factor: float, duties: list[Duty]) -> None:
        self._network = network
        self._demand_factor = demand_factor
        self._duties = duties
        self._watches: dict[tuple[int, int], _Watch] = {}
        self._solves = 0.0
        for duty in tightest(duties):
            self._watch(duty)

    def _watch(self, duty: Duty) -> _Watch:
        key = duty.valve.link, duty.instant.time_s
        if key not in self._watches:
            self._watches[key] = _Watch(Engine(self._network, self._demand_factor), duty)
        return self._watches[key]

    @property
    def solves(self) -> float:
        return self._solves

    def shortfall(self, changes: Changes, *, sweep: bool) -> float:
        patch = changes.patch(self._network)
        for watch in self._watches.values():
            self._solves += _TRIAL_SOLVES
            if (lack_m := watch.lack_m(patch)) > 0:
                return lack_m
        return 0.0

    def learn(self, changes: Changes, fault: Fault) -> None:
        """If the candidate passes here, the tanks had drifted, so ask for more: at most half of what it has taken."""
        place = self._network.link_index[fault.elements[0]], fault.time_s
        watch = self._watch(next(duty for duty in self._duties if (duty.valve.link, duty.instant.time_s) == place))
        spare_m = -watch.lack_m(changes.patch(self._network))
        taken_m = -watch.lack_m(Patch()) - spare_m
        if spare_m >= 0 and taken_m > _MARGIN_M:
            watch.caution_m += spare_m + min(fault.severity, taken_m / 2)

    def close(self) -> None:
        for watch in self._watches.values():
            watch.engine.close()
