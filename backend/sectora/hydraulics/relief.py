"""Relief valves, and how near each is to shutting.

A booster pump with no tank behind it often has a sustaining valve that returns its spare water to its suction side.
If the suction head falls until the pump cannot reach the valve's setting, the valve shuts, and the pump churns against
a closed outlet. Near that point EPANET switches the pump, the valve and any bypass by turns, and finds no balance.
"""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.graph import components
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.fire_flow import Hydrants
from sectora.hydraulics.toolkit import Link
from sectora.network import LinkKind, NodeKind

_RETURNED_SHARE = 0.8  # of the pumps' flow: where customers take more than the rest, they keep the pumps working
_TRICKLE_SHARE = 0.05  # of the valve's flow: too little to change the lift, and enough for EPANET to keep a pump on


@dataclass(frozen=True)
class ReliefValve:
    """A sustaining valve that returns most of what some pumps lift, as it works at one instant."""

    link: int
    inlet: int
    suction: int
    """The junction that the pumps draw from."""
    pumps: Ints
    boosted: Mask
    """The nodes that only those pumps feed."""
    setting_head_m: float
    trickle_lps: float
    """With less than this, it counts as shut."""


def find_relief_valves(engine: Engine, state: State) -> list[ReliefValve]:
    """In a frozen engine that has just solved `state`."""
    network, is_open = engine.network, engine.open_links()
    is_pump, is_psv = (is_open & (network.link_kind == kind) for kind in (LinkKind.PUMP, LinkKind.PSV))
    zone = components(len(network.node_ids), network.ends[is_open & ~is_pump & ~is_psv])
    upstream, downstream = zone[network.ends].T
    is_junction = network.node_kind == NodeKind.JUNCTION
    settings_m = engine.read(Link.SETTING) / network.units.pressure_per_metre
    found = []
    for link in np.flatnonzero(is_psv & (upstream != downstream)).tolist():
        boosted = zone == upstream[link]
        pumps = np.flatnonzero(is_pump & (upstream == downstream[link]) & (downstream == upstream[link]))
        if not (len(pumps) and is_junction[boosted].all()):
            continue
        inlet, suction = int(network.ends[link, 0]), int(network.ends[pumps[0], 0])
        returned_lps = float(state.flow_lps[link])
        if is_junction[suction] and returned_lps > _RETURNED_SHARE * state.flow_lps[pumps].sum():
            setting_head_m = float(engine.elevation_m[inlet] + settings_m[link])
            trickle_lps = _TRICKLE_SHARE * returned_lps
            found.append(ReliefValve(link, inlet, suction, pumps, boosted, setting_head_m, trickle_lps))
    return found


class ReliefTrial:
    """Works on a frozen engine. It holds a valve shut and lets a trickle out before it, which EPANET always settles."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._hydrants = Hydrants(engine)

    def spare_heads_m(self, valve: ReliefValve, fires_lps: Floats, closed: frozenset[int]) -> Floats | None:
        """By node: how far the pumps could lift over the valve's setting, while that node alone has its fire.

        A draw at one node lowers the head at a second by about as much as the same draw at the second lowers the
        first. So one fire at the suction side tells what every other fire does to it.

        Infinite while the pumps are off, and None if EPANET finds no solution.
        """
        engine, greatest_lps = self._engine, float(fires_lps.max())
        engine.set_closed(closed | {valve.link})
        with self._hydrants.drawing([valve.inlet], valve.trickle_lps):
            if not (calm := engine.solve_from_last()):
                return None
            if not engine.open_links()[valve.pumps].any():
                return np.full(len(fires_lps), np.inf)
            spare_m = np.full(len(fires_lps), calm.head_m[valve.inlet] - valve.setting_head_m)
            if not greatest_lps:
                return spare_m
            if not (fire := self._hydrants.draw(valve.suction, greatest_lps, warm=True)):
                return None
        return np.asarray(spare_m - (calm.head_m - fire.head_m) * fires_lps / greatest_lps)
