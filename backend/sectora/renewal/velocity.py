"""Bianchotti's reinforcement: a pipe that runs too fast takes the mean size of its neighbours along the flow."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.indicators import velocity_m_per_s
from sectora.design.renewal_report import PressureChange, VelocityComparison, VelocityThreshold
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import LinkKind, Network
from sectora.renewal.pipe_catalogue import Renewals
from sectora.renewal.programme import RenewalProgramme
from sectora.renewal.sifting import valid_part

_TRUNK_MM = 600  # the method leaves mains of this size alone
_BINS_M_PER_S = [0, 0.25, 0.5, 1, 1.5, 2, 2.5, 3]
_FLOWING_LPS = 1e-3  # a pipe with less feeds nothing


def _velocities(run: Run) -> Floats:
    return velocity_m_per_s(run.max_flow.value, run.network.diameter_mm)


def _histogram(run: Run) -> list[int]:
    velocities = _velocities(run)[run.network.link_kind <= LinkKind.PIPE]
    return [int(count) for count in np.histogram(velocities, [*_BINS_M_PER_S, np.inf])[0]]


def neighbours_mean_mm(network: Network, flow_lps: Floats, links: Ints) -> Floats:
    """The mean of the largest pipe that feeds each link and the smallest that it feeds, or itself for lack of one."""
    diameter = network.diameter_mm
    upstream, downstream = np.where((flow_lps >= 0)[:, None], network.ends, network.ends[:, ::-1]).T
    flowing = (network.link_kind <= LinkKind.PIPE) & (np.abs(flow_lps) > _FLOWING_LPS)
    largest_in, smallest_out = np.full((2, len(network.node_ids)), np.nan)
    np.fmax.at(largest_in, downstream[flowing], diameter[flowing])
    np.fmin.at(smallest_out, upstream[flowing], diameter[flowing])
    sides = np.array([largest_in[upstream[links]], smallest_out[downstream[links]]])
    return np.asarray(np.where(np.isnan(sides), diameter[links], sides).mean(axis=0))


def _reinforced(programme: RenewalProgramme, links: Ints) -> Renewals:
    """The new size of each pipe that grows. Its neighbours are those at the instant of its own maximum flow."""
    run, catalogue = programme.baseline.run, programme.catalogue
    wanted = np.zeros(len(links))
    for step in np.unique(run.max_flow.step[links]).tolist():
        programme.simulator.watch([run.instants[step]])
        solution = programme.simulator.solve({})
        state = solution[0].state if solution else run.peak
        peaking = run.max_flow.step[links] == step
        wanted[peaking] = neighbours_mean_mm(run.network, state.flow_lps, links[peaking])
    sizes = catalogue.rounded_up_mm(wanted).clip(max=catalogue.sizes_mm[-1])
    grows = sizes >= catalogue.next_size_mm(run.network.diameter_mm[links])
    return dict(zip(links[grows].tolist(), sizes[grows].tolist(), strict=True))


def plan_by_velocity(programme: RenewalProgramme) -> VelocityComparison:
    """A lower threshold takes in the pipes of a higher one, so each that adds any is a step."""
    before, catalogue = programme.baseline.run, programme.catalogue
    thresholds = sorted(set(programme.parameters.velocity_thresholds), reverse=True)
    velocities = np.where(catalogue.eligible & (catalogue.network.diameter_mm < _TRUNK_MM), _velocities(before), 0)
    fast = np.flatnonzero(velocities > thresholds[-1])
    sizes = _reinforced(programme, fast[np.argsort(-velocities[fast], kind="stable")])
    rows = []
    passed_over: list[int] = []
    for threshold in thresholds:
        wanted = {
            link: size for link, size in sizes.items() if velocities[link] > threshold and link not in passed_over
        }
        renewals, fault = _take(programme, wanted)
        passed_over += [link for link in wanted if link not in renewals]
        if fault:
            programme.notes.append(Message("renewal.no_design_at", threshold=threshold, fault=fault))
        rows.append(_row(programme, threshold, renewals, fault))
    programme.note_passed_over(passed_over)
    if not len(fast):
        note = Message("renewal.no_fast_pipe", trunk=_TRUNK_MM, threshold=thresholds[-1], fastest=velocities.max())
        programme.notes.append(note)
    elif not sizes:
        programme.notes.append(Message("renewal.fast_pipes_are_wide"))
    return VelocityComparison(bins_m_per_s=_BINS_M_PER_S, before=_histogram(before), thresholds=rows)


def _take(programme: RenewalProgramme, wanted: Renewals) -> tuple[Renewals, str | None]:
    """Make a step of the renewals, or of their valid part, and return that. With no step, returns them all and why."""
    if wanted == programme.current.renewals:
        return wanted, None
    if programme.catalogue.cost(wanted) > programme.budget:
        return wanted, Message("renewal.over_budget")
    if not programme.steps_left:
        return wanted, Message("renewal.over_steps")
    verified = programme.verify(wanted)
    fault = programme.last_fault
    if not verified and programme.backs_off:
        verified = valid_part(programme, wanted)
    if not verified:
        return wanted, fault
    programme.add(verified)
    return verified.renewals, None


def _row(programme: RenewalProgramme, threshold: float, renewals: Renewals, fault: str | None) -> VelocityThreshold:
    before = programme.baseline.run
    after = programme.measure(renewals) if fault else programme.current
    pressures = None
    if after:
        change = (after.run.lowest_m - before.lowest_m)[before.customers]
        pressures = PressureChange(least_m=change.min(), mean_m=change.mean(), greatest_m=change.max())
    return VelocityThreshold(
        threshold_m_per_s=threshold,
        design=None if fault else programme.steps[-1].design,
        fault=fault,
        pipes=len(renewals),
        length_m=float(before.network.length_m[list(renewals)].sum()),
        cost=programme.catalogue.cost(renewals),
        resilience=after.metrics.resilience if after else None,
        histogram=_histogram(after.run) if after else None,
        pressure_change=pressures,
    )
