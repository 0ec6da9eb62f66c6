"""The places where a valve can go, and the groups of them that belong together."""

from collections.abc import Iterable

import numpy as np

from sectora.arrays import Ints, Mask
from sectora.design.changes import Changes, positions
from sectora.design.phrases import counted, some
from sectora.design.pressure_report import SiteKind
from sectora.errors import InputError
from sectora.graph import components, to_igraph
from sectora.network import LinkKind, NodeKind
from sectora.pressure.bench import Place, Trial
from sectora.pressure.parameters import PressureParameters

Group = tuple[Place, ...]

_FLOWING_LPS = 0.01
_BACKWASH = 1e-3  # of the greatest flow forwards: the solver's noise
_UNCUTTABLE = 1e6


def directions(trial: Trial) -> Ints:
    """By link: 1 if water only ever flows from its start to its end, -1 if only back, else 0."""
    forwards, backwards = trial.most_flow_lps.clip(0), (-trial.least_flow_lps).clip(0)
    one_way = np.minimum(forwards, backwards) <= _BACKWASH * np.maximum(forwards, backwards)
    return np.where(
        one_way & (np.maximum(forwards, backwards) > _FLOWING_LPS), np.sign(forwards - backwards), 0
    ).astype(np.intp)


class Sites:
    """A PRV lets water through one way only, so a pipe whose flow reverses never gets one."""

    def __init__(self, untouched: Trial, parameters: PressureParameters) -> None:
        self._baseline = baseline = untouched.bench.limits.baseline
        self._parameters, self._untouched = parameters, untouched
        self.network = network = baseline.network
        self.direction = directions(untouched)
        self.outlet: Ints = np.where(self.direction < 0, network.ends[:, 0], network.ends[:, 1])
        self.reverses: Mask = (self.direction == 0) & (untouched.most_flow_lps > _FLOWING_LPS)
        free = np.ones(len(network.link_ids), bool)
        free[positions(network.link_index, parameters.leave_alone, "link")] = False
        pipes = (network.link_kind <= LinkKind.PIPE) & (network.node_kind[self.outlet] == NodeKind.JUNCTION)
        self.usable: Mask = free & pipes & (self.direction != 0) & baseline.run.supplied[self.outlet]
        self._prvs: Mask = free & (network.link_kind == LinkKind.PRV) & (self.direction > 0)
        self.notes: list[str] = []

    def places(self, links: Iterable[int], kind: SiteKind) -> Group:
        return tuple(
            Place(link, int(self.outlet[link]), "existing" if self._prvs[link] else kind) for link in sorted(links)
        )

    def _names(self, where: Mask) -> list[str]:
        return [self.network.link_ids[link] for link in np.flatnonzero(where).tolist()]

    @property
    def _tunable(self) -> Mask:
        return self._prvs & ~self.network.controlled & ~self.network.starts_closed

    def existing(self) -> Group:
        if names := self._names(self._prvs & self.network.controlled):
            self.notes.append(
                f"The model's controls set {counted(len(names), 'PRV')}, left as they are: {some(names)}."
            )
        return self.places(np.flatnonzero(self._tunable).tolist(), "existing")

    def picked(self) -> Group:
        """Raises `InputError` for a pipe that cannot take a valve."""
        links = set(positions(self.network.link_index, self._parameters.pipes, "link"))
        if problems := [self._unfit(link) for link in sorted(links) if not (self.usable | self._tunable)[link]]:
            raise InputError("\n".join(problems))
        return self.places(links, "picked")

    def _unfit(self, link: int) -> str:
        network, trial = self.network, self._untouched
        if self._prvs[link]:
            reason = "it is a PRV that the model's controls set"
        elif network.link_kind[link] > LinkKind.PIPE and network.link_kind[link] != LinkKind.PRV:
            reason = "it is not a pipe"
        elif self.reverses[link]:
            flows = f"{trial.most_flow_lps[link]:.3g} L/s one way and {-trial.least_flow_lps[link]:.3g} L/s the other"
            reason = f"its flow reverses, with up to {flows}, and a PRV lets water through one way only"
        elif self.direction[link] == 0 or network.node_kind[self.outlet[link]] == NodeKind.JUNCTION:
            reason = "no water flows through it"
        else:
            reason = f"it flows into the tank or reservoir {network.node_ids[self.outlet[link]]}"
        return f"{network.link_ids[link]} cannot take a valve: {reason}."

    def sources(self) -> dict[int, Group]:
        """For each reservoir and inflow junction, and each tank that only supplies, the valves at its outlet."""
        network, run = self.network, self._baseline.run
        supplying = run.is_source & (run.mean_outflow_lps < -_FLOWING_LPS)
        supplying &= (network.node_kind != NodeKind.TANK) | (run.max_inflow.value <= _FLOWING_LPS)
        works = ~run.customers & ~run.is_source
        inside = components(len(works), network.ends[works[network.ends].all(axis=1) & run.ever_open])
        outlets = {source: self._outlet(source, works, inside) for source in np.flatnonzero(supplying).tolist()}
        if names := [network.node_ids[source] for source, group in outlets.items() if not group]:
            self.notes.append(
                f"No valve fits the outlet of {counted(len(names), 'source')}, where the flow reverses, goes straight "
                f"into a tank or a pump, or is to be left alone: {some(names)}."
            )
        return {source: group for source, group in outlets.items() if group}

    def _outlet(self, source: int, works: Mask, inside: Ints) -> Group:
        """The fewest pipes that carry all of a source's water to its first customers, beyond any pumps."""
        network, moving = self.network, (self.direction != 0) | self.reverses
        neighbours = network.ends[(network.ends == source).any(axis=1)].ravel()
        near = works & np.isin(inside, inside[neighbours[works[neighbours]]])
        near[source] = True
        links = np.flatnonzero(near[network.ends].any(axis=1) & moving)
        number = np.where(near, np.cumsum(near), 0)  # everything else is one node
        ends = number[network.ends[links]]
        graph, pumps = to_igraph(int(near.sum()) + 1, ends), network.link_kind[links] == LinkKind.PUMP
        piece = components(graph.vcount(), ends[~pumps & (ends > 0).all(axis=1)])
        suction = np.isin(piece[ends].max(axis=1), piece[ends[pumps, 0]]) & (ends > 0).all(axis=1)
        hops = np.nan_to_num(np.array(graph.distances(number[source])[0], float), posinf=0)[ends].min(axis=1)
        cost = np.where(self.usable[links] & ~suction, 1 + 1e-4 * hops, _UNCUTTABLE)
        cut = graph.mincut(int(number[source]), 0, np.where(self._tunable[links], 0.1, cost).tolist())
        return self.places(links[cut.cut].tolist(), "source") if cut.value < _UNCUTTABLE else ()

    def inlets(self, built: Changes, sources: dict[int, Group]) -> list[Group]:
        """For each district, its metered inlets and the outlets of the sources inside it."""
        metered = np.isin(np.arange(len(self.usable)), list(built.meters))
        if names := self._names(metered & self.reverses):
            self.notes.append(
                f"The flow reverses at {counted(len(names), 'meter')}, so no one-way valve goes there: {some(names)}."
            )
        entering = np.flatnonzero(metered & (self.usable | self._tunable))
        groups = []
        for number in np.unique(built.districts[built.districts > 0]).tolist():
            own = [place for node, group in sources.items() if built.districts[node] == number for place in group]
            links = entering[built.districts[self.outlet[entering]] == number].tolist()
            groups.append(tuple(sorted({*self.places(links, "inlet"), *own})))
        return [group for group in groups if group]
