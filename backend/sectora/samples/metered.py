"""An invented town that has districts and meters, and the records that its utility would keep."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from sectora.arrays import Floats, Ints
from sectora.design.changes import with_closures
from sectora.design.district_use import hourly_means
from sectora.design.emitters import leak_weights
from sectora.design.zone_pressure import DEMAND_PER_CONNECTION_LPS, USUAL_LEAK_EXPONENT
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run, simulate
from sectora.network import Network, NewEmitters, NodeKind, Patch
from sectora.samples.town import far_apart, generate_town

NAMES = ("Abbey", "Brook", "Castle", "Docks", "Elms", "Ferry")
_LEAKS_PER_KM = (0.0024, 0.0120, 0.0035, 0.0066, 0.0020, 0.0045)  # by district, in L/s at a pressure of 1 m
_BURST_DISTRICT, _BURST_DAY, _BURST_FACTOR = "Castle", 16, 1.8
_DAYS, _FIRST_DAY = 21, datetime(2026, 3, 2)
_READINGS_AN_HOUR = 4
_NOISE = 0.002  # of each reading
_SHUT_UP_TO_MM = 100
# A connection uses 1.7 L/h at night, as the field's rule has it.
_PATTERNS = {
    "Homes": ".16 .10 .08 .08 .14 .60 1.40 1.70 1.65 1.45 1.30 1.25 1.30 1.20 1.10 1.10 1.20 1.40 1.60 1.55 1.35 1.10 "
    ".80 .40",
    "Trade": ".10 .08 .08 .08 .10 .35 .85 1.45 1.75 1.80 1.80 1.80 1.75 1.80 1.80 1.75 1.65 1.45 1.10 .85 .70 .50 "
    ".30 .15",
}


def districts_around(network: Network, count: int) -> Ints:
    """By node: each junction joins the nearest of some centres, along the pipes. Sources stay outside."""
    junctions = np.flatnonzero(network.node_kind == NodeKind.JUNCTION)
    xy = network.geometry.xy[junctions]
    inward = (xy[far_apart(xy, count)] + xy.mean(axis=0) / 2) / 1.5
    centres = junctions[np.linalg.norm(xy - inward[:, None], axis=2).argmin(axis=1)]
    size = len(network.node_ids)
    graph = coo_array((network.length_m, (network.ends[:, 0], network.ends[:, 1])), (size, size)).tocsr()
    nearest = dijkstra(graph, directed=False, indices=centres).argmin(axis=0)
    return np.where(network.node_kind == NodeKind.JUNCTION, nearest + 1, 0)


def boundary_meters(network: Network, districts: Ints) -> Ints:
    sides = districts[network.ends]
    return np.flatnonzero((sides[:, 0] != sides[:, 1]) & ~network.starts_closed)


def with_leaks(network: Network, districts: Ints, per_km: Iterable[float]) -> Network:
    """With leaks along each district's pipes, at its own rate."""
    coefficients = leak_weights(network, "length", 0) / 1000 * np.array([0, *per_km])[districts]
    return Network.from_bytes(network.patched(Patch(emitters=NewEmitters(coefficients, USUAL_LEAK_EXPONENT))))


def metered_day(network: Network, meters: Ints) -> tuple[Run, Floats]:
    """A day's run, and the flow of each meter in each hour of it."""
    steps = []
    with Engine(network) as engine:
        run = simulate(engine, 24, watch=lambda _, state: steps.append(state.flow_lps[meters]))
    return run, hourly_means(run, np.array(steps))[1]


def _csv(rows: Iterable[Iterable[object]]) -> bytes:
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def meter_table(network: Network, districts: Ints, names: Iterable[str]) -> bytes:
    sides = ["", *names]
    rows = (
        (network.link_ids[link], *(sides[number] for number in districts[network.ends[link]]))
        for link in boundary_meters(network, districts)
    )
    return _csv([("meter", "from", "to"), *rows])


def logger_export(meters: Iterable[str], by_hour_lps: Floats) -> bytes:
    """A wide table in m³/h, with a reading every quarter of an hour and a little noise."""
    flows = 3.6 * by_hour_lps.repeat(_READINGS_AN_HOUR, axis=0)
    flows *= np.random.default_rng(0).normal(1, _NOISE, flows.shape)
    times = (_FIRST_DAY + timedelta(hours=step / _READINGS_AN_HOUR) for step in range(len(flows)))
    rows = ((f"{time:%d/%m/%Y %H:%M}", *row) for time, row in zip(times, flows.round(2).tolist(), strict=True))
    return _csv([("Time", *(f"{meter} (m³/h)" for meter in meters)), *rows])


def _small_crossings(network: Network, districts: Ints) -> Iterator[str]:
    """The boundary pipes that are small, and are not the widest between their two districts."""
    joined = set()
    for link in sorted(boundary_meters(network, districts), key=lambda link: -network.diameter_mm[link]):
        pair = frozenset(districts[network.ends[link]].tolist())
        if pair in joined and 0 not in pair and network.diameter_mm[link] <= _SHUT_UP_TO_MM:
            yield network.link_ids[link]
        joined.add(pair)


def metered_town() -> Network:
    """As its utility models it: with its boundary valves shut, and no leaks."""
    town = Network.from_bytes(generate_town(pipes=260, seed=4, patterns=_PATTERNS), "metered-town.inp")
    return with_closures(town, list(_small_crossings(town, districts_around(town, len(NAMES)))))


def sample_records() -> dict[str, bytes]:
    """The town's files by name. Its districts leak unevenly, and one has a new leak in the last week."""
    town = metered_town()
    districts = districts_around(town, len(NAMES))
    meters = boundary_meters(town, districts)
    burst = [_BURST_FACTOR if name == _BURST_DISTRICT else 1 for name in NAMES]
    run, before = metered_day(with_leaks(town, districts, _LEAKS_PER_KM), meters)
    _, after = metered_day(with_leaks(town, districts, np.multiply(_LEAKS_PER_KM, burst)), meters)
    days = np.vstack([before if day < _BURST_DAY else after for day in range(_DAYS)])
    junctions = np.flatnonzero(districts).tolist()
    connections = (run.mean_demand_lps / DEMAND_PER_CONNECTION_LPS).round().astype(int)
    meter_ids = [town.link_ids[link] for link in meters]
    return {
        "metered-town.inp": town.source,
        "districts.csv": _csv(
            [("node", "district"), *((town.node_ids[at], NAMES[districts[at] - 1]) for at in junctions)]
        ),
        "customers.csv": _csv([("node", "connections"), *((town.node_ids[at], connections[at]) for at in junctions)]),
        "meters.csv": _csv([("link",), *zip(meter_ids)]),
        "meter-sides.csv": meter_table(town, districts, NAMES),
        "logger-flows.csv": logger_export(meter_ids, days),
    }


def zipped_records() -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in sample_records().items():
            archive.writestr(name, content)
    return file.getvalue()
