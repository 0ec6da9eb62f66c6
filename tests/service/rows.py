"""Putting things straight into the store, with no process running."""

from sectora.design.report import Box, DesignReport, Metrics, Objective, Original, Pressures, Result
from sectora.districts.parameters import DistrictParameters
from sectora.jobs.work import read_upload
from sectora.store import documents, networks, studies
from sectora.store.access import SOLE_USER
from sectora.store.results import Pieces
from tests.builder import build


def add_network(database, viewer=SOLE_USER, data=None, origin=None):
    data = data or build().reservoir("R").chain("R", "A", "B").text().encode()
    file = networks.Source("line.inp", documents.compress(data))
    return networks.add(database, viewer, "line", file, read_upload(file), origin).id


def add_study(database, network, chains=1, viewer=SOLE_USER, limit=100):
    return studies.add(
        database,
        viewer,
        network,
        name=None,
        kind="districts",
        parameters=DistrictParameters(),
        count_chains=lambda links: chains,
        max_unfinished=limit,
    ).id


def found(*points, obstacle=None, nodes=3):
    """The pieces of a chain's result, with a design for each pair of meters and resilience loss."""
    box = Box(low=20, q1=25, median=30, q3=35, high=40)
    pressures = Pressures(overall=box, by_hour=[box], lowest_m=[20 + node / 7 for node in range(nodes)])

    def metrics(meters, loss):
        return Metrics(**dict.fromkeys(Metrics.model_fields, 0) | {"meters": meters, "resilience_loss": loss})

    designs = [
        DesignReport(
            id="d0",
            key=f"{meters}:{loss}",
            districts=[1] * nodes,
            closed=[],
            meters=["A-B"],
            metrics=metrics(meters, loss),
            pressures=pressures,
            setpoint=None,
            by_district=[],
        )
        for meters, loss in points
    ]
    result = Result(
        kind="districts",
        parameters={},
        nodes=[f"J{node}" for node in range(nodes)],
        objectives=[Objective(metric="meters"), Objective(metric="resilience_loss")],
        original=Original(metrics=metrics(0, 0), pressures=pressures, setpoint=None),
        designs=designs,
        obstacle=obstacle,
    )
    return Pieces.split(result, {})
