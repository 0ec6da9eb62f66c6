"""The places where a valve can go, and the groups of them that belong together."""

from collections.abc import Iterable

import numpy as np

from sectora.arrays import Ints, Mask
from sectora.design.changes import Changes, positions
from sectora.design.pressure_report import SiteKind
from sectora.design.rules.rule import named
from sectora.errors import InputError
from sectora.graph import components, to_igraph
from sectora.messages import Message, joined
from sectora.network import LinkKind, NodeKind
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.single_feeds import SingleFeedAreas
from sectora.pressure.trial import PrvTrial, SiteGroup, ValveSite

_FLOWING_LPS = 0.01  # less is too little to have a direction
_BACKWASH = 1e-3  # of the greatest flow forwards: the solver's noise
_EXISTING_COST = 0.1  # of a new valve's, in the cut around a source
_HOP_COST = 1e-4  # likewise, for each link from the source: of equal cuts the nearest wins
_UNCUTTABLE = 1e6


def directions(trial: PrvTrial) -> Ints:
    """By link: 1 if water only ever flows from its start to its end, -1 if only back, else 0."""
    forwards = trial.most_flow_lps.clip(0)
    backwards = (-trial.least_flow_lps).clip(0)
    greater = np.maximum(forwards, backwards)
    one_way = (np.minimum(forwards, backwards) <= _BACKWASH * greater) & (greater > _FLOWING_LPS)
    return np.where(one_way, np.sign(forwards - backwards), 0).astype(np.intp)


class SiteFinder:
    """Knows which links can take a valve. Raises `InputError` for a picked pipe that cannot."""

    def __init__(self, untouched: PrvTrial, parameters: PressureParameters) -> None:
        self._run = run = untouched.simulator.baseline.run
        self.network = network = run.network
        self.single_feeds = SingleFeedAreas(run)
        self.direction = directions(untouched)
        self.outlet: Ints = np.where(
            untouched.most_flow_lps < -untouched.least_flow_lps, network.ends[:, 0], network.ends[:, 1]
        )
        self._reverses: Mask = (self.direction == 0) & (untouched.most_flow_lps > _FLOWING_LPS)
        self._serves = self._has_anything_beyond()
        free = np.ones(len(network.link_ids), bool)
        free[positions(network.link_index, parameters.leave_alone, "link")] = False
        pipes = (network.link_kind <= LinkKind.PIPE) & (network.node_kind[self.outlet] == NodeKind.JUNCTION)
        self.usable: Mask = free & pipes & (self.direction != 0) & run.supplied[self.outlet] & self._serves
        self.fits: Mask = (network.node_kind == NodeKind.JUNCTION)[network.ends] & run.supplied[network.ends]
        """By link and end: a valve may let water out there, even against its flow today."""
        self.fits &= (free & (network.link_kind <= LinkKind.PIPE) & run.ever_open & (self._serves | self._reverses))[
            :, None
        ]
        self.fits[network.link_kind == LinkKind.CHECK_VALVE_PIPE, 0] = False
        self._prvs: Mask = free & (network.link_kind == LinkKind.PRV) & (self.direction > 0)
        self._tunable: Mask = self._prvs & ~network.controlled & ~network.starts_closed
        self.warnings: list[str] = []
        picked = sorted(set(positions(network.link_index, parameters.pipes, "link")))
        one_way = self._reverses & (self.fits & (network.ends == self.outlet[:, None])).any(axis=1)
        if unfit := [self._why_unfit(link) for link in picked if not (self.usable | self._tunable | one_way)[link]]:
            raise InputError(joined(*unfit, lines=True))
        self.warnings += [self._made_one_way(link, untouched) for link in picked if one_way[link]]
        self.picked = self.on(picked, "picked")

    def _has_anything_beyond(self) -> Mask:
        """By link: whether its water goes on to a customer, a tank or another pipe.

        A valve sits at its pipe's far end. At a dead end it would lower only the junction that the pipe's leaks are
        booked to, while the pipe itself stayed at full pressure.
        """
        run, network = self._run, self.network
        is_pipe = network.link_kind <= LinkKind.PIPE
        place = components(len(run.supplied), network.ends[run.ever_open & ~is_pipe])  # joined by valves and pumps
        leaves_from = network.ends[(run.ever_open & is_pipe)[:, None] & (self.direction[:, None] != (-1, 1))]
        return np.isin(place[self.outlet], np.append(place[run.customers | run.is_source], place[leaves_from]))

    def on(self, links: Iterable[int], kind: SiteKind) -> SiteGroup:
        """The sites on these links."""
        return tuple(
            ValveSite(link, int(self.outlet[link]), "existing" if self._prvs[link] else kind) for link in sorted(links)
        )

    def existing(self) -> SiteGroup:
        if names := named(self.network.link_ids, self._prvs & self.network.controlled):
            self.warnings.append(Message("pressure.controlled_prvs", links=names))
        return self.on(np.flatnonzero(self._tunable).tolist(), "existing")

    def _made_one_way(self, link: int, untouched: PrvTrial) -> Message:
        backwards, forwards = sorted([untouched.most_flow_lps[link], -untouched.least_flow_lps[link]])
        name, node = self.network.link_ids[link], self.network.node_ids[self.outlet[link]]
        return Message("pressure.made_one_way", link=name, node=node, forwards=forwards, backwards=backwards)

    def _why_unfit(self, link: int) -> Message:
        network = self.network
        name = network.link_ids[link]
        if self._prvs[link]:
            return Message("pressure.unfit_controlled", link=name)
        if network.link_kind[link] > LinkKind.PIPE and network.link_kind[link] != LinkKind.PRV:
            return Message("pressure.unfit_not_pipe", link=name)
        if self.direction[link] != 0 and not self._serves[link]:
            return Message("pressure.unfit_dead_end", link=name, node=network.node_ids[self.outlet[link]])
        if network.node_kind[self.outlet[link]] == NodeKind.JUNCTION or not (
            self.direction[link] or self._reverses[link]
        ):
            return Message("pressure.unfit_no_flow", link=name)
        return Message("pressure.unfit_into_storage", link=name, node=network.node_ids[self.outlet[link]])

    def sources(self) -> dict[int, SiteGroup]:
        """For each reservoir and inflow junction, and each tank that only supplies, the valves at its outlet."""
        network = self.network
        run = self._run
        supplying = run.is_source & (run.mean_outflow_lps < -_FLOWING_LPS)
        supplying &= (network.node_kind != NodeKind.TANK) | (run.max_inflow.value <= _FLOWING_LPS)
        no_demand = ~run.customers & ~run.is_source
        works = components(len(no_demand), network.ends[no_demand[network.ends].all(axis=1) & run.ever_open])
        outlets = {}
        for source in np.flatnonzero(supplying).tolist():
            neighbours = network.ends[(network.ends == source).any(axis=1)].ravel()
            own_works = no_demand & np.isin(works, works[neighbours[no_demand[neighbours]]])
            own_works[source] = True
            outlets[source] = self._cut_around(source, own_works)
        if names := [network.node_ids[source] for source, group in outlets.items() if not group]:
            self.warnings.append(Message("pressure.sources_unfit", nodes=names))
        return {source: group for source, group in outlets.items() if group}

    def _cut_around(self, source: int, works: Mask) -> SiteGroup:
        """The fewest pipes that carry all of a source's water out of its works, beyond any pumps."""
        network = self.network
        links = np.flatnonzero(works[network.ends].any(axis=1) & ((self.direction != 0) | self._reverses))
        number = np.where(works, np.cumsum(works), 0)  # the rest of the network is node 0
        ends = number[network.ends[links]]
        graph = to_igraph(int(works.sum()) + 1, ends)
        pumps = network.link_kind[links] == LinkKind.PUMP
        within = (ends > 0).all(axis=1)
        piece = components(graph.vcount(), ends[within & ~pumps])
        suction = within & np.isin(piece[ends].max(axis=1), piece[ends[pumps, 0]])
        hops = np.nan_to_num(np.array(graph.distances(number[source])[0], float), posinf=0)[ends].min(axis=1)
        cost = np.where(self.usable[links] & ~suction, 1 + _HOP_COST * hops, _UNCUTTABLE)
        cut = graph.mincut(int(number[source]), 0, np.where(self._tunable[links], _EXISTING_COST, cost).tolist())
        return self.on(links[cut.cut].tolist(), "source") if cut.value < _UNCUTTABLE else ()

    def inlets(self, built: Changes, sources: dict[int, SiteGroup]) -> list[SiteGroup]:
        """For each district, its metered inlets and the outlets of the sources inside it."""
        metered = np.isin(np.arange(len(self.usable)), list(built.meters))
        if names := named(self.network.link_ids, metered & self._reverses):
            self.warnings.append(Message("pressure.meters_reverse", links=names))
        entering = np.flatnonzero(metered & (self.usable | self._tunable))
        groups = []
        for number in np.unique(built.districts[built.districts > 0]).tolist():
            own = [site for node, group in sources.items() if built.districts[node] == number for site in group]
            links = entering[built.districts[self.outlet[entering]] == number].tolist()
            groups.append(tuple(sorted({*self.on(links, "inlet"), *own})))
        return [group for group in groups if group]
