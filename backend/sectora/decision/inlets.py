"""What the loss of each inlet does at the peak of demand, and which closed valves to open then."""

from dataclasses import dataclass

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import Floats, Mask
from sectora.decision.case import Both, DesignCase
from sectora.graph import components
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.fire_flow import temporarily_open
from sectora.network import LinkKind

_FLOWING_LPS = 1e-3  # a link with less is no inlet
_SLACK_M = 0.05  # a smaller fall in pressure makes no junction short
_MIN_REQUIRED_M = 1.0  # for full delivery, since EPANET needs some pressure between none and all
_MAX_VALVES = 3  # in a remedy: a crew must open them in a hurry
_VALVES_TRIED = 6  # for each valve of a remedy, with a solve each
_MAX_LINKS_SOLVED = 25_000_000  # links times solves, which bounds the wait
_MAX_SHOWN = 300  # junctions for each inlet, which bounds the answer's size


class Shortage(BaseModel):
    """Over the junctions with demand, with demand that depends on pressure."""

    cut_off: int = Field(description="Junctions with no path to a source")
    junctions_short: int = Field(description="Those, and the ones that fall under their least allowed pressure")
    unmet_lps: float = Field(description="Demand that is no longer delivered")


class Remedy(BaseModel):
    """Closed valves to open."""

    valves: list[str]
    left: Shortage = Field(description="Supply is restored if no junction is short")


class InletLoss(Both[Shortage | None]):
    """One link is lost. A shortage is null where EPANET cannot solve it."""

    link: str
    district: int = Field(description="The one that it feeds")
    flow_lps: float = Field(description="What it carried")
    short: list[str] = Field(description=f"The design's junctions that are short; the worst {_MAX_SHOWN}")
    remedy: Remedy | None = Field(description="Null if none is needed, or no closed valve helps")


class InletReport(BaseModel):
    """Inlets are meters, new reducing valves, and the links from sources in districts that no meter feeds."""

    time_s: int = Field(description="Of the peak of demand, from the start of the run")
    losses: list[InletLoss] = Field(description="The worst first")
    untested: int = Field(description="The smallest inlets left out, to bound the time on a large network")


@dataclass(frozen=True)
class _LossOutcome:
    shortage: Shortage
    lack_m: Floats
    head_m: Floats

    @property
    def harm(self) -> tuple[bool, float, int]:
        short = self.shortage.junctions_short
        return short > 0, round(self.shortage.unmet_lps, 1), short


class InletLossTest:
    """Solves one frozen engine with a link lost, and counts what is worse than with it."""

    def __init__(self, engine: Engine, case: DesignCase, closed: frozenset[int]) -> None:
        self._engine = engine
        self._case = case
        self._closed = closed
        self.solves = 0
        baseline = case.baseline
        engine.drive_by_pressure(0, max(baseline.min_pressure_m, _MIN_REQUIRED_M))
        self.calm: State = engine.solve() or baseline.run.peak
        self._delivered = engine.delivered_lps().clip(0)
        self._served = baseline.run.customers & self._reached()
        self._floor_m = np.minimum(baseline.limits().min_pressure_m + engine.elevation_m, self.calm.head_m) - _SLACK_M

    def _reached(self, lost: int | None = None) -> Mask:
        is_open = self._engine.open_links()
        if lost is not None:
            is_open[lost] = False
        piece = components(len(self._case.network.node_ids), self._case.network.ends[is_open])
        return np.isin(piece, piece[self._case.baseline.run.is_source])

    def without(self, lost: int, valves: frozenset[int] = frozenset()) -> _LossOutcome | None:
        engine = self._engine
        self.solves += 1
        engine.set_closed(self._closed - valves | {lost})
        with temporarily_open(engine, valves - self._closed):
            state = engine.solve()
        if state is None:
            return None
        reached = self._reached(lost)
        head = np.where(reached, state.head_m, engine.elevation_m.min())
        lack = np.where(self._served, np.where(reached, self._floor_m - head, np.inf), 0)
        unmet = (self._delivered - np.where(reached, engine.delivered_lps().clip(0), 0))[self._served].clip(0).sum()
        shortage = Shortage(
            cut_off=int((self._served & ~reached).sum()),
            junctions_short=int((lack > 0).sum()),
            unmet_lps=round(unmet, 2),
        )
        return _LossOutcome(shortage, lack, head)

    def remedy(self, lost: int, outcome: _LossOutcome) -> Remedy | None:
        """Open the valve that helps most, and another while junctions are short and one helps."""
        chosen: list[int] = []
        while outcome.shortage.junctions_short and len(chosen) < _MAX_VALVES:
            pick = None
            for valve in self._promising(outcome, chosen):
                tried = self.without(lost, frozenset([*chosen, valve]))
                if tried and tried.harm < outcome.harm:
                    outcome = tried
                    pick = valve
                if not outcome.shortage.junctions_short:
                    break
            if pick is None:
                break
            chosen.append(pick)
        ids = self._case.network.link_ids
        return Remedy(valves=[ids[valve] for valve in chosen], left=outcome.shortage) if chosen else None

    def _promising(self, outcome: _LossOutcome, chosen: list[int]) -> list[int]:
        """The closed valves that might pass most water towards where head was lost."""
        network = self._case.network
        shut = network.starts_closed & ~network.controlled & (network.link_kind == LinkKind.PIPE)
        valves = np.setdiff1d(np.union1d(np.flatnonzero(shut), np.array(sorted(self._closed), np.intp)), chosen)
        heads = outcome.head_m[network.ends[valves]]
        falls = self.calm.head_m[network.ends[valves]] - heads
        fall_downstream = falls[np.arange(len(valves)), heads.argmin(axis=1)].clip(0)
        promise = network.diameter_mm[valves] ** 2 * np.sqrt(np.ptp(heads, axis=1)) * fall_downstream
        return [int(valves[at]) for at in np.argsort(-promise, kind="stable")[:_VALVES_TRIED] if promise[at] > 0]


def _inlets(case: DesignCase, calm: State) -> list[tuple[int, int]]:
    """Each inlet with the district that it feeds, the largest flow first."""
    network, changes, flow = case.network, case.changes, calm.flow_lps
    upstream, downstream = np.where(flow > 0, network.ends.T, network.ends.T[::-1])
    links = np.arange(len(flow))
    flowing = np.abs(flow) > _FLOWING_LPS
    fed = changes.districts[downstream]
    metered = flowing & np.isin(links, list(changes.meters)) & (fed > 0)
    from_source = (calm.outflow_lps[upstream] < -_FLOWING_LPS) & ~np.isin(fed, fed[metered])
    reduced = np.isin(links, list(changes.prvs)) & (network.link_kind <= LinkKind.PIPE)
    inlets = np.flatnonzero(metered | (flowing & (from_source | reduced)))
    return [(link, int(fed[link])) for link in inlets[np.argsort(-np.abs(flow[inlets]), kind="stable")].tolist()]


def inlet_losses(case: DesignCase, max_links_solved: int | None = None) -> InletReport:
    losses = []
    max_solves = (max_links_solved or _MAX_LINKS_SOLVED) // len(case.network.link_ids)
    with case.at_peak() as (original, design):
        before, after = InletLossTest(original, case, frozenset()), InletLossTest(design, case, case.to_close)
        inlets = _inlets(case, after.calm)
        for link, district in inlets:
            if before.solves + after.solves > max_solves:
                break
            was, outcome = before.without(link), after.without(link)
            losses.append(
                InletLoss(
                    link=case.network.link_ids[link],
                    district=district,
                    flow_lps=round(abs(after.calm.flow_lps[link]), 3),
                    before=was.shortage if was else None,
                    after=outcome.shortage if outcome else None,
                    short=case.worst_first(outcome.lack_m, _MAX_SHOWN) if outcome else [],
                    remedy=after.remedy(link, outcome) if outcome else None,
                )
            )
    losses.sort(key=lambda loss: -loss.after.junctions_short if loss.after else -np.inf)
    return InletReport(time_s=case.baseline.run.peak_time_s, losses=losses, untested=len(inlets) - len(losses))
