"""What Sectora is measured against: WNTR's simulator, and Leiden followed by pymoo's NSGA-II."""

import statistics
import tempfile
import time
import warnings
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.optimize import minimize

from sectora import DistrictParameters, Network
from sectora.arrays import Floats, Mask
from sectora.design.indicators import todini_index
from sectora.districts import STUDY
from sectora.districts.blocks import Blocks
from sectora.districts.communities import CommunityGraph
from sectora.districts.territory import survey
from sectora.hydraulics.engine import Engine

_POPULATION = 100


def wntr_instant_seconds(file: Path, runs: int = 7) -> float:
    """The median time of one single-instant run of WNTR's EpanetSimulator, the model already loaded."""
    import epanet.toolkit  # noqa: F401  # must be loaded before WNTR loads its own, older library
    import wntr

    with warnings.catch_warnings(action="ignore"), tempfile.TemporaryDirectory() as folder:
        model = wntr.network.WaterNetworkModel(str(file))
        model.options.time.duration = 0
        times = []
        for _ in range(runs):
            start = time.perf_counter()
            wntr.sim.EpanetSimulator(model).run_sim(file_prefix=f"{folder}/run")
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def nsga2_front(file: Path, parameters: DistrictParameters, evaluations: int = 20_000) -> tuple[Floats, float]:
    """Meters and resilience loss of NSGA-II's front on Leiden's boundaries, and the seconds that it took.

    It judges the peak of demand alone and verifies nothing, both of which favour it.
    """
    start = time.perf_counter()
    network = Network.read(file)
    baseline = STUDY.evaluator(network, parameters).baseline
    run, territory = baseline.run, survey(baseline.run, parameters)
    blocks = Blocks(territory, ~territory.cuttable)
    graph = CommunityGraph(blocks, np.ones(len(network.link_ids)), Random(parameters.seed))
    layout = blocks.layout(graph.find("leiden", territory.count))
    links = np.array([link for link in sorted(layout.cut) if territory.closable[link]])

    class Closures(ElementwiseProblem):  # type: ignore[misc]
        def _evaluate(self, x: Mask, out: dict[str, Any], *_: object, **__: object) -> None:
            closed = frozenset(links[x.astype(bool)].tolist())
            engine.set_closed(closed)
            state = engine.solve() or run.peak
            lack = (baseline.limits().min_pressure_m + run.elevation_m - state.head_m).clip(0).sum()
            out["F"] = len(layout.cut) - len(closed), 1 - todini_index(network, state, baseline.required_head_m)
            out["G"] = lack + (state is run.peak) + (not blocks.all_supplied(layout.closing(closed)))

    rng = np.random.default_rng(parameters.seed)
    first = rng.random((_POPULATION, len(links))) < np.linspace(0, 0.8, _POPULATION)[:, None]
    algorithm = NSGA2(_POPULATION, sampling=first, crossover=TwoPointCrossover(), mutation=BitflipMutation())
    with Engine(network) as engine:
        engine.freeze(run.instants[run.peak_step])
        problem = Closures(n_var=len(links), n_obj=2, n_ieq_constr=1, xl=0, xu=1, vtype=bool)
        found = minimize(problem, algorithm, ("n_eval", evaluations), seed=parameters.seed)
    return np.asarray(found.F, float), time.perf_counter() - start
