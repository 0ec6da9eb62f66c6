"""A second opinion on a result folder, from its files and EPANET 2.2 alone. It uses nothing of Sectora's.

It follows docs/rules.md and docs/indicators.md. To check something more, write a function that takes a `Case` and
yields a sentence for each thing that is wrong, and list it in `CHECKS`. The files suit it if their demand does not
depend on pressure, their pressures are in m or psi, and a Darcy-Weisbach roughness is in mm.
"""

import json
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from wntr.epanet.util import EN

from tests.independent.epanet22 import Run, simulate

# What the rules allow. The numbers are written out again here, so that a change to the product's fails a test.
PRESSURE_ALLOWANCE_M = 0.5
VELOCITY_ALLOWANCE = 0.05
TANK_ALLOWANCE = 0.1
FILLING_LPS = 0.1

# How far EPANET 2.2 and 2.3 may differ: each stops iterating at the file's own accuracy.
TOLERANCE_M = 0.01
TOLERANCE_M_PER_S = 0.005
TOLERANCE_OF_INDEX = 0.001
TOLERANCE_OF_LEAKAGE = 0.002


@dataclass(frozen=True)
class Case:
    """One design: what result.json says of it, its file's run, and the run of the file that it is judged against."""

    result: dict
    design: dict
    before: Run
    after: Run
    baseline_file: Path
    design_file: Path

    @property
    def parameters(self):
        return self.result["parameters"]

    @property
    def districts(self):
        """Each node's district, by id; 0 means in none."""
        return pd.Series(self.design["districts"] or 0, self.result["nodes"])

    @property
    def throttles(self):
        return bool(self.design["prvs"] or self.design["source_drop_m"])


def where(marks):
    return marks.index[marks].tolist()


def minimum_pressure(case):
    minimum = case.parameters["min_pressure"]
    was = case.before.pressure[case.before.customers].min()
    floor = (was - PRESSURE_ALLOWANCE_M).where(was < minimum, minimum)
    lowest = case.after.pressure[was.index].min()
    for node in where(lowest < floor - TOLERANCE_M):
        yield f"{node} falls to {lowest[node]:.3f} m, under {floor[node]:.3f}"


def maximum_pressure(case):
    maximum = case.parameters["max_pressure"] or np.inf
    was = case.before.pressure[case.before.customers].max()
    ceiling = (was + PRESSURE_ALLOWANCE_M).where(was > maximum, maximum)
    highest = case.after.pressure[was.index].max()
    for node in where(highest > ceiling + TOLERANCE_M):
        yield f"{node} rises to {highest[node]:.3f} m, over {ceiling[node]:.3f}"


def maximum_velocity(case):
    maximum = case.parameters["max_velocity"] or np.inf
    was = case.before.velocity.max()
    limit = (was * (1 + VELOCITY_ALLOWANCE)).where(was > maximum, maximum)
    fastest = case.after.velocity[was.index].max()
    for pipe in where(fastest > limit + TOLERANCE_M_PER_S):
        yield f"{pipe} runs at {fastest[pipe]:.3f} m/s, over {limit[pipe]:.3f}"


def negative_pressure(case):
    if case.throttles:
        was = case.before.pressure[case.before.junctions].min()
        for node in where((was >= 0) & (case.after.pressure[was.index].min() < -TOLERANCE_M)):
            yield f"{node} has a negative pressure"


def supply(case):
    for node in sorted(case.before.supplied - case.after.supplied):
        yield f"{node} has no path to a source"


def completion(case):
    if case.after.times[-1] < case.before.times[-1]:
        yield f"the run ends at {case.after.times[-1]} s, not at {case.before.times[-1]}"
    if case.before.converged and not case.after.converged:
        yield "the run does not converge"


def tanks(case):
    before = case.before
    after = case.after
    is_one_instant = len(before.times) == 1
    for tank in before.tanks:
        fall = before.mean(before.head[tank]) - after.mean(after.head[tank])
        if fall > TANK_ALLOWANCE * before.nodes.level_range[tank] + TOLERANCE_M:
            yield f"{tank} is {fall:.3f} m lower on average"
        must_fill = (is_one_instant or case.throttles) and before.outflow[tank].max() > FILLING_LPS
        if must_fill and after.outflow[tank].max() <= 0:
            yield f"{tank} no longer fills"


def boundaries(case):
    districts = case.districts
    links = case.before.links
    ever_open = case.after.is_open[links.index].any()
    for link in where(ever_open[case.design["closed"]]):
        yield f"{link} does not stay closed"
    crosses = links.start.map(districts) != links.end.map(districts)
    for link in where(crosses & ever_open & ~links.index.isin(case.design["meters"])):
        yield f"{link} joins two districts with no meter"
    graph = nx.Graph(links.loc[ever_open & ~crosses, ["start", "end"]].to_numpy().tolist())
    graph.add_nodes_from(districts.index)
    for number in set(districts) - {0}:
        members = case.before.supplied.intersection(where(districts == number))
        if not nx.is_connected(graph.subgraph(members)):
            yield f"district {number} is in pieces"


def listed_changes(case):
    """The file has the changes that result.json lists, and no other change to links, elevations or demands."""
    before = case.before
    after = case.after
    expected = before.links[["diameter", "length", "roughness", "starts_open"]].copy()
    expected.loc[case.design["closed"], "starts_open"] = False
    for pipe in case.design["resized"]:
        expected.loc[pipe["pipe"], "diameter"] = pipe["diameter_mm"]
        if pipe["roughness"] is not None:
            expected.loc[pipe["pipe"], "roughness"] = pipe["roughness"]
    for name, values in expected.astype(float).items():
        for link in values.index[~np.isclose(after.links.loc[values.index, name].astype(float), values, rtol=1e-4)]:
            yield f"{link} has {name} {after.links.loc[link, name]}, not {expected.loc[link, name]}"

    both = before.times.intersection(after.times)
    reservoirs = where(before.nodes.type == EN.RESERVOIR)
    moved = after.nodes.elevation[before.nodes.index] - before.nodes.elevation
    risen = after.head.loc[both, reservoirs] - before.head.loc[both, reservoirs] + case.design["source_drop_m"]
    moved[reservoirs] = risen.abs().max()
    for node in where(moved.abs() > TOLERANCE_M):
        yield f"{node} is {moved[node]:.3f} m from where it is listed"
    if not np.allclose(after.demand.loc[both, before.nodes.index], before.demand.loc[both]):
        yield "the demands have changed"


def valve_settings(case):
    after = case.after
    hours = (after.times + after.start_clock_s) // 3600
    for valve in case.design["prvs"]:
        name = valve["pipe"] if valve["existing"] else f"PRV-{valve['pipe']}"
        listed = np.take(valve["settings_m"], hours, mode="wrap")
        if after.links.type.get(name) != EN.PRV:
            yield f"{name} is missing"
        elif not np.allclose(after.setting[name], listed, rtol=0, atol=TOLERANCE_M):
            yield f"{name} is not set as listed"


def resilience(run, time, required_m):
    """Todini's index. A filling tank is a source with a negative supply."""
    head = run.head.loc[time]
    outflow = run.outflow.loc[time]
    drawn = outflow[run.junctions][lambda flow: flow > 0]
    required = (drawn * (run.nodes.elevation[drawn.index] + required_m)).sum()
    delivered = (drawn * head[drawn.index]).sum()
    pumps = run.links[run.links.type == EN.PUMP]
    pumped = (run.flow.loc[time, pumps.index] * (pumps.end.map(head) - pumps.start.map(head))).sum()
    supplied = -(outflow * head).drop(drawn.index).sum()
    return (delivered - required) / (supplied + pumped - required)


def leakage_m3_per_day(run):
    return 86.4 * run.mean((run.outflow - run.demand)[run.junctions].clip(lower=0).sum(axis=1))


def measured_figures(case):
    """Each figure that the judge can measure, by its name in result.json, with its tolerance."""
    before = case.before
    after = case.after
    total_demand = before.demand.clip(lower=0).sum(axis=1)
    peak_time = total_demand.index[np.isclose(total_demand, total_demand.max(), rtol=1e-9)][0]
    pressure = after.pressure[before.customers]
    leakage = leakage_m3_per_day(after)
    resized = [pipe["pipe"] for pipe in case.design["resized"]]
    districts = case.districts
    demands = before.mean(before.demand.clip(lower=0)).groupby(districts[districts > 0]).sum().to_numpy()
    figures = {
        "min_pressure_m": (pressure.min(axis=None), TOLERANCE_M),
        "max_pressure_m": (pressure.max(axis=None), TOLERANCE_M),
        "max_velocity_m_per_s": (after.velocity.max(axis=None), TOLERANCE_M_PER_S),
        "resilience": (resilience(after, peak_time, case.parameters["resilience_pressure"]), TOLERANCE_OF_INDEX),
        "leakage_m3_per_day": (leakage, TOLERANCE_OF_LEAKAGE * max(leakage, 1)),
        "resized_length_m": (after.links.length[resized].sum(), TOLERANCE_M),
        "districts": (len(demands), 0),
        "valves": (len(case.design["closed"]), 0),
        "meters": (len(case.design["meters"]), 0),
        "prvs": ((after.links.type == EN.PRV).sum() - (before.links.type == EN.PRV).sum(), 0),
    }
    if len(demands) > 1:
        differences = np.abs(np.subtract.outer(demands, demands))
        figures["gini"] = (differences.mean() / (2 * demands.mean()), TOLERANCE_OF_INDEX)
        figures["std"] = (np.std(demands / demands.sum(), ddof=1), TOLERANCE_OF_INDEX)
    if leakage_m3_per_day(before) > 1:
        figures["leakage_saved"] = (1 - leakage / leakage_m3_per_day(before), TOLERANCE_OF_LEAKAGE)
    return figures


def claimed_figures(case):
    if case.after.times[-1] < case.before.times[-1]:
        return  # `completion` reports it
    for name, (measured, tolerance) in measured_figures(case).items():
        claimed = case.design["metrics"][name]
        if claimed is None or not abs(claimed - measured) <= tolerance:
            yield f"{name} is {measured}, not {claimed}"


CHECKS = [
    minimum_pressure,
    maximum_pressure,
    maximum_velocity,
    negative_pressure,
    supply,
    completion,
    tanks,
    boundaries,
    listed_changes,
    valve_settings,
    claimed_figures,
]


def judge(uploaded_file, folder):
    """All that is wrong with the designs in a result folder, as lists of sentences by the name of the check."""
    result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    assert result["designs"], "There is no design to judge"
    conditions = {"hours": result["judged_hours"], "demand_factor": result["demand_factor"]}
    baseline_file = folder / result["baseline"] if result["baseline"] else uploaded_file
    before = simulate(baseline_file, **conditions)
    wrong = {}
    for design in result["designs"]:
        design_file = folder / design["file"]
        case = Case(result, design, before, simulate(design_file, **conditions), baseline_file, design_file)
        for check in CHECKS:
            for sentence in check(case):
                wrong.setdefault(check.__name__, []).append(f"{design['id']}: {sentence}")
    return wrong
