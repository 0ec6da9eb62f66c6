"""Solving an instant with other pipes closed, by Newton's method on the chains' flows and the hubs' heads."""

from copy import copy

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.head_loss import HeadLosses
from sectora.hydraulics.reduced.balance import Balance
from sectora.hydraulics.reduced.devices import Devices
from sectora.hydraulics.reduced.skeleton import Skeleton
from sectora.hydraulics.reduced.starts import Start, Starts
from sectora.network import LinkKind, NodeKind

_SHUT = 1e7  # m per L/s: as in EPANET, a closed link is one of great resistance, so a cut-off hub still has a head
_LEAST_SLOPE = 1e-7  # m per L/s, for a link with no flow or no length
_LEAST_PUMPED_LPS = 1e-3  # a constant power has no lift at no flow
_TOLERANCE_M = 4e-3  # by which any chain's head loss may miss the heads at its ends
_TOLERANCE_LPS = 1e-2  # by which a regulating valve may miss what its zone takes
_MOST_STEPS = 15  # three or four usually do
_AGREEMENT_M = 0.1  # with EPANET, at the customers of the original; beyond it, the model has missed something
_SANE_HEAD_M = 10_000  # beyond it some node is cut off, and the flows are no place to start from


class ReducedModel:
    """Each solve starts from the nearest recent one, and the original's heads come out as EPANET's."""

    @classmethod
    def of(cls, skeleton: Skeleton, engine: Engine, original: State) -> "ReducedModel | None":
        """For a frozen engine that has just solved `original`. None where the model cannot stand for EPANET."""
        kinds = engine.network.link_kind[skeleton.devices]
        if engine.pressure_demand or engine.may_leak() or not (Devices.can_follow(kinds) and len(skeleton.links)):
            return None
        model = cls(skeleton, engine, original)
        own = model._agreeing(original, frozenset())
        if own is None:
            return None
        model._correction_m = original.head_m - own.head_m
        return model

    def switched(self, engine: Engine, state: State, closed: frozenset[int]) -> "ReducedModel | None":
        """The same instant with its devices as EPANET has just left them, in solving `state` with these closed."""
        if not closed.isdisjoint(self._skeleton.devices.tolist()):
            return None
        model = copy(self)
        model._start_from(engine, state, closed)
        return model if model._agreeing(state, closed) else None

    def _agreeing(self, state: State, closed: frozenset[int]) -> State | None:
        """Its own solution, if that is near EPANET's."""
        own = self.solve(closed)
        is_near = own and (np.abs(own.head_m - state.head_m)[state.outflow_lps > 0] < _AGREEMENT_M).all()
        return own if is_near else None

    def __init__(self, skeleton: Skeleton, engine: Engine, original: State) -> None:
        network, forest, hubs = engine.network, skeleton.forest, skeleton.hubs
        self._skeleton, self._original = skeleton, original
        self._correction_m = np.zeros(len(original.head_m))

        is_junction = network.node_kind == NodeKind.JUNCTION
        demand = np.where(is_junction, original.outflow_lps, 0)
        self._hanging_lps = sums(forest.roots, demand[forest.nodes], len(demand))[hubs]
        self._demand_lps = demand[hubs] + self._hanging_lps
        self._stores = np.flatnonzero(~is_junction[hubs])
        self._forest_lps = np.zeros(len(network.link_ids))
        self._forest_lps[forest.links] = forest.flows_lps(demand)
        losses = HeadLosses.of(engine)
        self._forest_loss_m = losses.at(self._forest_lps)

        # From here on, flows and losses are in the direction of their chains.
        self._losses = losses.only(skeleton.links)
        self._carried_lps = skeleton.direction * self._forest_lps[skeleton.links]
        self._first_links = np.flatnonzero(np.diff(skeleton.chain, prepend=-1))
        self._original_lps = self._chain_flows_lps(original)
        self._place = np.full(len(network.link_ids), -1)  # in `skeleton.links`
        self._place[skeleton.links] = np.arange(len(skeleton.links))
        acts = skeleton.devices[~np.isin(network.link_kind[skeleton.devices], (LinkKind.PIPE, LinkKind.TCV))]
        self._never_closed = frozenset([*skeleton.twigs.tolist(), *acts.tolist()])
        self._starts = Starts()  # shared with the switched models, which go on from what this one declines
        self._start_from(engine, original, frozenset())

    def _chain_flows_lps(self, state: State) -> Floats:
        on_top = self._skeleton.direction * state.flow_lps[self._skeleton.links] - self._carried_lps
        return on_top[self._first_links]

    def _start_from(self, engine: Engine, state: State, closed: frozenset[int]) -> None:
        """A device's place is the same among the devices, the chains and the chains' links."""
        self._devices = Devices(engine, state, self._skeleton.devices)
        skeleton, devices = self._skeleton, self._devices.each
        self._set = np.flatnonzero([device.is_set for device in devices])
        self._pumps = np.flatnonzero([device.curve is not None for device in devices])
        self._curves = np.reshape([device.curve for device in devices if device.curve], (-1, 3)).T
        self._holding = np.flatnonzero([device.held is not None for device in devices])
        self._held_hubs = np.searchsorted(skeleton.hubs, [device.held for device in devices if device.held is not None])
        self._holding_sign = np.where(skeleton.last_hub[self._holding] == self._held_hubs, 1.0, -1.0)
        self._balance = Balance(skeleton, np.append(self._stores, self._held_hubs))
        start = Start(closed, self._chain_flows_lps(state), state.head_m[skeleton.hubs])
        self._device_lps = start.flow_lps[: len(devices)]
        self._held_m = start.head_m[self._held_hubs]
        self._starts.add(start)

    @property
    def statuses(self) -> Floats:
        """EPANET's code for the state that it keeps each device in."""
        return self._devices.statuses

    def solve(self, closed: frozenset[int]) -> State | None:
        """None where it takes EPANET: a device would switch, a tree is cut off, or the steps do not settle."""
        answer = self.attempt(closed)
        return answer if isinstance(answer, State) else None

    def attempt(self, closed: frozenset[int]) -> State | Mask | None:
        """As `solve`, but if devices would switch, it says which."""
        if not self._never_closed.isdisjoint(closed):
            return None
        settled = self._settle(self._places(closed), *self._first_guess(closed))
        if settled is None:
            return None
        flow, head, link_flow, link_loss = settled
        state = self._unfolded(flow, head, link_flow, link_loss)
        is_sane = np.abs(head).max() < _SANE_HEAD_M
        if is_sane:
            self._starts.add(Start(closed, flow, head))
        device_lps = flow[: len(self._device_lps)]
        switching = self._devices.switching(device_lps, state.head_m)
        if switching.any():
            return switching
        if is_sane:
            self._device_lps = device_lps
        return state

    def _places(self, links: frozenset[int]) -> Ints:
        """Where these links stand among those of the chains, if they do."""
        places = self._place[np.fromiter(links, np.intp, len(links))]
        return np.asarray(places[places >= 0])

    def _first_guess(self, closed: frozenset[int]) -> tuple[Floats, Floats]:
        """The chains' flows and the hubs' heads. The devices are as this model last had them."""
        start = self._starts.nearest(closed)
        flow, head = start.flow_lps.copy(), start.head_m.copy()
        flow[: len(self._device_lps)] = self._device_lps
        head[self._held_hubs] = self._held_m
        reopened = self._skeleton.chain[self._places(start.closed - closed)]
        flow[reopened] = self._original_lps[reopened]  # from no flow, Newton's first step would go far too far
        return flow, head

    def _settle(self, shut: Ints, flow: Floats, head: Floats) -> tuple[Floats, Floats, Floats, Floats] | None:
        """The chains' flows and the hubs' heads, then the flow and the head loss of each of the chains' links."""
        skeleton, balance = self._skeleton, self._balance
        first, last = skeleton.first_hub, skeleton.last_hub
        lag_lps = np.inf
        for _ in range(_MOST_STEPS):
            link_flow = flow[skeleton.chain] + self._carried_lps
            link_loss, link_slope = self._losses_at(link_flow, shut)
            unspent_m = head[first] - head[last] - sums(skeleton.chain, link_loss)
            unspent_m[self._set] = 0
            if lag_lps < _TOLERANCE_LPS and np.abs(unspent_m).max() < _TOLERANCE_M:
                return flow, head, link_flow, link_loss
            conductance = 1 / sums(skeleton.chain, link_slope)
            flow += conductance * unspent_m
            rise = balance.rises_m(conductance, balance.inflows_lps(flow) - self._demand_lps)
            flow += conductance * (rise[first] - rise[last])
            head = head + rise
            lag_lps = self._regulate(flow)
        return None

    def _losses_at(self, flow_lps: Floats, shut: Ints) -> tuple[Floats, Floats]:
        """The head that each of the chains' links loses, and how much more for each L/s more."""
        friction, minor = self._losses.per_lps(np.abs(flow_lps))
        loss = (friction + minor) * flow_lps
        slope = self._losses.exponent * friction + 2 * minor + _LEAST_SLOPE
        if len(self._pumps):
            shutoff, droop, power = self._curves
            pumped = np.maximum(flow_lps[self._pumps], _LEAST_PUMPED_LPS)
            fall = droop * pumped**power
            loss[self._pumps], slope[self._pumps] = fall - shutoff, power * fall / pumped + _LEAST_SLOPE
        loss[shut] = _SHUT * flow_lps[shut]
        slope[shut] = slope[self._set] = _SHUT
        return loss, slope

    def _regulate(self, flow_lps: Floats) -> float:
        """Give each valve that holds a head the flow that balances there. Returns the largest change."""
        if not len(self._holding):
            return 0.0
        lack = (self._demand_lps - self._balance.inflows_lps(flow_lps))[self._held_hubs]
        flow_lps[self._holding] += self._holding_sign * lack
        return float(np.abs(lack).max())

    def _unfolded(self, chain_flow: Floats, hub_head: Floats, link_flow: Floats, link_loss: Floats) -> State:
        skeleton, forest = self._skeleton, self._skeleton.forest
        flow, loss = self._forest_lps.copy(), self._forest_loss_m.copy()
        flow[skeleton.links] = skeleton.direction * link_flow
        loss[skeleton.links] = skeleton.direction * link_loss
        head = self._original.head_m.copy()
        head[skeleton.hubs] = hub_head
        head[forest.nodes] = head[forest.roots] - forest.falls_m(loss)
        outflow = self._original.outflow_lps.copy()
        outflow[skeleton.hubs[self._stores]] = (self._balance.inflows_lps(chain_flow) - self._hanging_lps)[self._stores]
        return State(head + self._correction_m, outflow, flow)
