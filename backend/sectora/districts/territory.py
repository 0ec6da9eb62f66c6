"""What a study may touch: the nodes to divide, and the links that may be cut or closed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.design.changes import positions
from sectora.design.rules.rule import named
from sectora.design.zone_pressure import node_lengths_m
from sectora.districts.parameters import DistrictParameters
from sectora.errors import InputError, NoValidDesignError
from sectora.graph import components
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import LinkKind, Network, NodeKind

FREE = -1
_SCRAP = 0.15
"""A separate piece under this share of the mean district is left in no district."""
_DEFAULT_SIZE_RANGE = {"metered": (0.4, 2.0), "isolated": (0.1, 4.0)}


def default_count(network: Network) -> int:
    """A number of metered districts that suits the network: 2 for a hamlet, about 30 for a city of 15,000 pipes."""
    return count_for(len(network.node_ids))


def count_for(nodes: int) -> int:
    return max(2, round(math.sqrt(nodes) / 3.75))


@dataclass(frozen=True)
class Territory:
    """Nodes belong to regions. The first regions are fixed: frozen districts, then the pieces left alone.

    Links that are `live` can carry water; those that `join` did so in the original, and only they hold a district
    together.
    """

    network: Network
    region: Ints
    fixed_numbers: Ints
    count: int
    size: Floats
    elevation_m: Floats
    has_storage: Mask
    live: Mask
    joins: Mask
    cuttable: Mask
    closable: Mask
    has_valve: Mask
    has_meter: Mask
    size_range: tuple[float, float]
    notes: tuple[str, ...]
    follows: Ints
    """By node: the node whose district it takes, which is mostly itself."""

    @property
    def free(self) -> Mask:
        return np.asarray(self.region == FREE)

    @property
    def first_free(self) -> int:
        return len(self.fixed_numbers)

    def _pieces(self, nodes: Mask, links: Mask | bool = True) -> Ints:
        ends = self.network.ends
        return components(len(nodes), ends[self.joins & links & nodes[ends].all(axis=1)])

    def with_free(self, free: Mask, count: int) -> "Territory":
        """Only these of the free nodes are divided. The others join the pieces that are left alone."""
        frozen = int(np.count_nonzero(self.fixed_numbers))
        alone = ~free & (self.free | (self.region >= frozen))
        outside = np.unique(self._pieces(alone)[alone], return_inverse=True)[1]
        region = self.region.copy()
        region[alone] = frozen + outside
        numbers = np.concatenate([self.fixed_numbers[:frozen], np.zeros(outside.max(initial=-1) + 1, np.intp)])
        live = self.live & ~alone[self.network.ends].all(axis=1)
        return replace(self, region=region, fixed_numbers=numbers, live=live, count=count)

    def leaving_out(self, trunk: Mask, count: int, scrap: float) -> "Territory | None":
        """Without these nodes, and the pieces under this share of a mean district that they part from the rest.

        Each piece needs a district, so the count may rise. None if no piece is left.
        """
        segment = self._pieces(self.free, ~self.cuttable)
        free = self.free & ~np.isin(segment, segment[trunk & self.free])
        piece = self._pieces(free)
        size = np.bincount(piece, np.where(free, self.size, 0))
        kept = size >= max(scrap * size.sum() / count, 1e-12)
        return self.with_free(free & kept[piece], max(count, int(kept.sum()))) if kept.any() else None

    def in_districts(self, count: int) -> "Territory":
        """Raises `NoValidDesignError` if there are more separate pieces to divide than that."""
        if (pieces := len(np.unique(self._pieces(self.free)[self.free]))) > count:
            raise NoValidDesignError(Message("districts.separate_pieces", pieces=pieces, count=count))
        return replace(self, count=count)


def _mask(index: dict[str, int], ids: tuple[str, ...], what: str) -> Mask:
    mask = np.zeros(len(index), bool)
    mask[positions(index, ids, what)] = True
    return mask


def _sizes(run: Run, parameters: DistrictParameters) -> Floats:
    if parameters.size_by == "length":
        return node_lengths_m(run.network)
    if parameters.size_by == "connections":
        return parameters.connections(run, parameters.demand_per_connection)
    return run.mean_demand_lps


def _valves(network: Network, parameters: DistrictParameters) -> Mask:
    listed = _mask(network.link_index, parameters.valves, "link")
    is_throttle = network.link_kind == LinkKind.TCV
    if (wrong := listed & (network.link_kind > LinkKind.PIPE) & ~is_throttle).any():
        raise InputError(Message("districts.not_isolation_valves", links=named(network.link_ids, wrong)))
    valves = (listed | (is_throttle & parameters.model_valves)) & ~network.controlled
    if parameters.only_at_valves and not valves.any():
        raise InputError(Message("districts.no_isolation_valve"))
    return np.asarray(valves)


def _frozen(run: Run, parameters: DistrictParameters) -> Ints:
    network = run.network
    number = np.zeros(len(network.node_ids), np.intp)
    for rank, ids in enumerate(parameters.frozen, 1):
        inside = _mask(network.node_index, ids, "node")
        if shared := named(network.node_ids, inside & (number > 0)):
            raise InputError(Message("districts.frozen_overlap", nodes=shared))
        piece = components(len(number), network.ends[run.ever_open & inside[network.ends].all(axis=1)])
        pieces = np.unique(piece[inside & run.supplied], return_index=True)[1]
        if len(pieces) != 1:
            names = [network.node_ids[node] for node in np.flatnonzero(inside & run.supplied)[pieces]]
            code = "districts.frozen_in_pieces" if names else "districts.frozen_unsupplied"
            raise InputError(Message(code, number=rank, nodes=names))
        number[inside] = rank
    return number


def _count(parameters: DistrictParameters, total: float, nodes: int) -> int:
    if parameters.districts:
        return parameters.districts
    if parameters.size_target:
        return max(2, round(total / parameters.size_target))
    count = count_for(nodes)
    if parameters.size_limits:
        least, most = parameters.size_limits
        count = max(2, round(total / math.sqrt(least * most))) if least else max(count, math.ceil(1.3 * total / most))
    return count


def survey(run: Run, parameters: DistrictParameters) -> Territory:
    """Apply the parameters to the original's run. Raises `NoValidDesignError` where they leave too little room."""
    network, ends = run.network, run.network.ends
    nodes, is_pipe = len(network.node_ids), network.link_kind <= LinkKind.PIPE
    parameters.check_complete()
    size = _sizes(run, parameters)
    has_valve = _valves(network, parameters)
    frozen = _frozen(run, parameters)
    trunk = _mask(network.link_index, parameters.trunk, "link")
    trunk |= is_pipe & (network.diameter_mm >= (parameters.trunk_diameter or np.inf) - 1e-6)
    has_storage = network.node_kind != NodeKind.JUNCTION
    system = components(nodes, ends[run.ever_open])
    fed = np.isin(system, system[has_storage])
    free = fed & (frozen == 0)
    free[ends[trunk].ravel()] = False
    if parameters.area:
        free &= _mask(network.node_index, parameters.area, "node")
    cuttable = has_valve if parameters.only_at_valves else np.ones(len(ends), bool)
    if parameters.only_at_valves:  # what no valve parts from a trunk main stays with it
        segment = components(nodes, ends[run.ever_open & ~cuttable & (frozen[ends] == 0).all(axis=1)])
        free &= ~np.isin(segment, segment[~free])
    if not size[free].any():
        raise NoValidDesignError(Message("districts.nothing_to_divide"))

    count = _count(parameters, size[free].sum(), int(free.sum()))
    piece = components(nodes, ends[run.ever_open & free[ends].all(axis=1)])
    piece_size = np.bincount(piece, np.where(free, size, 0))
    kept = piece_size >= _SCRAP * size[free].sum() / count
    if not kept.any():
        kept = piece_size >= _SCRAP * piece_size.max()
    scraps = free & ~kept[piece]
    free &= kept[piece]
    if kept.sum() > count:
        if parameters.districts:
            raise NoValidDesignError(Message("districts.separate_pieces", pieces=kept.sum(), count=count))
        count = int(kept.sum())

    shut = network.starts_closed & ~network.controlled & ~run.ever_open & (network.link_kind != LinkKind.PUMP)
    closable = (is_pipe | has_valve) & cuttable & ~network.controlled & ~trunk & (frozen[ends] == 0).all(axis=1)
    has_meter = _mask(network.link_index, parameters.meters, "link")
    closable &= ~_mask(network.link_index, parameters.keep_open, "link") & ~has_meter
    if parameters.mode == "isolated":  # a standby pump may lie on a boundary, and needs no device while it stays off
        shut |= ~run.ever_open & ~closable
    whole = Territory(
        network=network,
        region=np.where(frozen > 0, frozen - 1, FREE),
        fixed_numbers=np.arange(len(parameters.frozen)) + 1,
        count=count,
        size=size,
        elevation_m=np.where(run.has_demand, run.elevation_m, np.nan),
        has_storage=has_storage,
        live=~shut & fed[ends].all(axis=1),
        joins=run.ever_open,
        cuttable=cuttable,
        closable=closable,
        has_valve=has_valve,
        has_meter=has_meter,
        size_range=parameters.size_range or _DEFAULT_SIZE_RANGE[parameters.mode],
        follows=_followed(run, fed, shut),
        notes=_notes(run, scraps, fed & ~free & ~scraps & (frozen == 0) & np.isin(np.arange(nodes), ends[trunk])),
    )
    return whole.with_free(free, count)


def _followed(run: Run, fed: Mask, shut: Mask) -> Ints:
    """A dry stub behind a valve that may yet open goes with the node that it hangs on, and so needs no meter."""
    ends = run.network.ends
    system = components(len(fed), ends[run.ever_open])
    follows = np.arange(len(fed))
    for a, b in ends[~shut & (fed[ends].sum(axis=1) == 1)].tolist():
        wet, dry = (a, b) if fed[a] else (b, a)
        stub = system == system[dry]
        if not (run.has_demand | run.is_source)[stub].any():
            follows[stub] = wet
    return follows


def _notes(run: Run, scraps: Mask, on_trunk: Mask) -> tuple[str, ...]:
    notes = []
    for code, where in (("districts.left_in_scraps", scraps), ("districts.left_on_trunk", on_trunk)):
        if names := named(run.network.node_ids, where & run.has_demand):
            notes.append(Message(code, nodes=names, share=run.mean_demand_lps[where].sum() / run.mean_demand_lps.sum()))
    return tuple(notes)
