"""Bianchotti's reinforcement: a pipe that runs too fast takes the mean size of its neighbours along the flow."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.indicators import velocity_m_per_s
from sectora.design.renewal_report import PressureChange, VelocityComparison, VelocityThreshold
from sectora.hydraulics.period import Run
from sectora.network import LinkKind, Network
from sectora.renewal.catalogue import Works
from sectora.renewal.programme import Programme

_TRUNK_MM = 600
_BINS_M_PER_S = [0, 0.25, 0.5, 1, 1.5, 2, 2.5, 3]
_FLOWING_LPS = 1e-3


def _speeds(run: Run) -> Floats:
    return velocity_m_per_s(run.max_flow.value, run.network.diameter_mm)


def _histogram(run: Run) -> list[int]:
    speeds = _speeds(run)[run.network.link_kind <= LinkKind.PIPE]
    return [int(count) for count in np.histogram(speeds, [*_BINS_M_PER_S, np.inf])[0]]


def neighbours_mean_mm(network: Network, flow_lps: Floats, links: Ints) -> Floats:
    """Of the largest pipe that feeds each and the smallest that it feeds. It stands in for either that it lacks."""
    diameter, count = network.diameter_mm, len(network.node_ids)
    upstream, downstream = np.where((flow_lps >= 0)[:, None], network.ends, network.ends[:, ::-1]).T
    flowing = (network.link_kind <= LinkKind.PIPE) & (np.abs(flow_lps) > _FLOWING_LPS)
    largest_in, smallest_out = np.full(count, np.nan), np.full(count, np.nan)
    np.fmax.at(largest_in, downstream[flowing], diameter[flowing])
    np.fmin.at(smallest_out, upstream[flowing], diameter[flowing])
    sides = np.array([largest_in[upstream[links]], smallest_out[downstream[links]]])
    return np.asarray(np.where(np.isnan(sides), diameter[links], sides).mean(axis=0))


def _reinforced(programme: Programme, links: Ints) -> Works:
    """Fastest first. Each pipe's neighbours are those at the instant of its own greatest flow."""
    run, catalogue, network = programme.baseline.run, programme.catalogue, programme.catalogue.network
    wanted = np.zeros(len(links))
    for step in np.unique(run.max_flow.step[links]).tolist():
        programme.bench.watch([run.instants[step]])
        solved, now = programme.bench.solve({}), run.max_flow.step[links] == step
        wanted[now] = neighbours_mean_mm(network, (solved[0].state if solved else run.peak).flow_lps, links[now])
    sizes = catalogue.rounded_up_mm(wanted).clip(max=catalogue.sizes_mm[-1])
    grows = sizes >= catalogue.next_size_mm(network.diameter_mm[links])
    return dict(zip(links[grows].tolist(), sizes[grows].tolist(), strict=True))


def plan_by_velocity(programme: Programme) -> VelocityComparison:
    """A lower threshold takes in the pipes of a higher one, so each that adds any is a step."""
    before, catalogue = programme.baseline.run, programme.catalogue
    speeds, thresholds = _speeds(before), sorted(set(programme.parameters.velocity_thresholds), reverse=True)
    speeds = np.where(catalogue.eligible & (catalogue.network.diameter_mm < _TRUNK_MM), speeds, 0)
    fast = np.flatnonzero(speeds > thresholds[-1])
    sizes = _reinforced(programme, fast[np.argsort(-speeds[fast], kind="stable")])
    rows = []
    for threshold in thresholds:
        works = {link: size for link, size in sizes.items() if speeds[link] > threshold}
        rows.append(_row(programme, threshold, works, _take(programme, works)))
    programme.notes += [
        f"At {row.threshold_m_per_s:g} m/s there is no design. {row.fault}" for row in rows if row.fault
    ]
    if not len(fast):
        programme.notes.append(
            f"No pipe that may be renewed, under {_TRUNK_MM} mm, runs faster than {thresholds[-1]:g} m/s; the fastest "
            f"reaches {speeds.max():.2f} m/s."
        )
    elif not sizes:
        programme.notes.append("Every pipe that runs too fast is already as wide as the mean of its neighbours.")
    return VelocityComparison(bins_m_per_s=_BINS_M_PER_S, before=_histogram(before), thresholds=rows)


def _take(programme: Programme, works: Works) -> str | None:
    """Make the works a step unless they are the last one already, or say why they cannot be."""
    if works == programme.works:
        return None
    if programme.catalogue.cost(works) > programme.budget:
        return "It costs more than the budget."
    if not programme.steps_left:
        return "It takes more steps than were asked for."
    if not (proof := programme.prove(works)):
        return programme.faults[0].message
    programme.add(proof)
    return None


def _row(programme: Programme, threshold: float, works: Works, fault: str | None) -> VelocityThreshold:
    before = programme.baseline.run
    resilience = histogram = pressures = None
    if found := programme.look_at(works) if fault else (programme.metrics, programme.run):
        resilience, histogram = found[0].resilience, _histogram(found[1])
        change = (found[1].lowest_m - before.lowest_m)[before.customers]
        pressures = PressureChange(least_m=change.min(), mean_m=change.mean(), greatest_m=change.max())
    return VelocityThreshold(
        threshold_m_per_s=threshold,
        design=None if fault else programme.steps[-1].design,
        fault=fault,
        pipes=len(works),
        length_m=float(before.network.length_m[list(works)].sum()),
        cost=programme.catalogue.cost(works),
        resilience=resilience,
        histogram=histogram,
        pressure_change=pressures,
    )
