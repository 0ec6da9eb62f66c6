"""The meters that a design needs, each sized for its flows and priced at that size."""

import numpy as np

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.costs import Costs
from sectora.design.measuring_report import Meter
from sectora.hydraulics.period import Run

SLOWEST_M_PER_S = 0.1
"""Under this, a meter no longer reads to a hundredth."""
_FASTEST_M_PER_S = 3.0  # above this, it takes too much head
_SAME_SIZE = 0.03  # a pipe this near to a size of the table is of that size, as 8 in is 200 mm
_STILL_LPS = 0.01  # less is the solver's noise, or a pump that is off
_BACKFLOW_SHARE = 0.01  # of a meter's greatest flow: less of it the other way is lost in its error


def _section_m2(diameter_mm: Floats | float) -> Floats:
    return np.asarray(np.pi / 4e6 * np.square(diameter_mm))


def meter_sizes_mm(sizes_mm: Floats, pipe_mm: Floats, night_lps: Floats, with_fire_lps: Floats) -> Floats:
    """The largest size that is fast enough at night, unless a fire needs more. No meter is wider than its pipe."""
    litres = 1000 * _section_m2(sizes_mm)
    fast_enough = np.searchsorted(SLOWEST_M_PER_S * litres, night_lps, side="right") - 1
    wide_enough = np.searchsorted(_FASTEST_M_PER_S * litres, with_fire_lps, side="right")
    nearest = sizes_mm[np.abs(sizes_mm - pipe_mm[:, None]).argmin(axis=1)]
    widest = np.where(np.abs(nearest - pipe_mm) <= _SAME_SIZE * pipe_mm, nearest, pipe_mm)
    chosen = sizes_mm[np.maximum(fast_enough, wide_enough).clip(0, len(sizes_mm) - 1)]
    return np.asarray(np.minimum(chosen, widest))


def metered_sources(run: Run, changes: Changes) -> list[int]:
    """The sources and tanks inside districts, but for those that no open link reaches."""
    connected = np.zeros(len(run.is_source), bool)
    connected[run.network.ends[run.ever_open]] = True
    return list(np.flatnonzero(run.is_source & connected & (changes.districts > 0)).tolist())


def describe_meters(changes: Changes, run: Run, costs: Costs, fire_lps: float) -> list[Meter]:
    """Those on boundaries, then those at sources and tanks."""
    network, links, sources = run.network, sorted(changes.meters), metered_sources(run, changes)

    def of_all(by_link: Floats, by_node: Floats) -> Floats:
        return np.concatenate([by_link[links], by_node[sources]])

    least = of_all(run.least_flow_lps, run.least_inflow_lps)
    most = of_all(run.greatest_flow_lps, run.max_inflow.value)
    peak = np.maximum(most, -least)
    night = np.abs(of_all(run.night.flow_lps, run.night.outflow_lps))
    link_mm = np.where(network.diameter_mm > 0, network.diameter_mm, costs.link_mm)
    pipe_mm = of_all(link_mm, costs.node_mm)
    exists = np.concatenate([costs.has_meter[links], costs.source_has_meter[sources]])
    # One that stands still at night, as behind a pump, is sized for the flow that it has when it runs.
    is_still = night < _STILL_LPS
    size = meter_sizes_mm(costs.sizes_mm, pipe_mm, np.where(is_still, peak / 2, night), peak + fire_lps)
    size = np.where(exists, pipe_mm, size)
    speed = night / 1000 / _section_m2(size).clip(1e-9)
    cost = np.where(exists, 0, costs.of_meters(size))
    reverses = np.minimum(most, -least) > np.maximum(_BACKFLOW_SHARE * peak, _STILL_LPS)
    too_slow = (speed < SLOWEST_M_PER_S) & ~(is_still & (peak > _STILL_LPS))
    ids = [*(network.link_ids[link] for link in links), *(network.node_ids[node] for node in sources)]
    return [
        Meter(
            id=name,
            at_source=rank >= len(links),
            exists=exists[rank],
            pipe_mm=pipe_mm[rank],
            size_mm=size[rank],
            cost=cost[rank],
            night_lps=round(night[rank], 4),
            peak_lps=round(peak[rank], 4),
            night_velocity_m_per_s=round(speed[rank], 4),
            reverses=reverses[rank],
            too_slow=too_slow[rank],
        )
        for rank, name in enumerate(ids)
    ]
