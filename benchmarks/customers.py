"""How fast customers are joined to a network: `python -m benchmarks.customers BWSN-2.inp [--count N]`.

The customers are scattered along the pipes, and written by GDAL. Each join runs in a fresh process, from the paths of
the model and the layer to the connections by junction. Times are processor seconds, and memory is the process's peak.
"""

import argparse
import multiprocessing
import shutil
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import numpy as np
import shapely

from sectora.network import Network
from sectora.records import Upload
from sectora.records.importing import read_record
from sectora.records.plane import Plane

T = TypeVar("T")

SCATTER_M = 25  # the standard deviation of a house's distance from its main, along each axis
DRIVERS = {"gpkg": "GPKG", "geojson": "GeoJSON", "shp": "ESRI Shapefile"}


def write_customers(model: Path, count: int, folder: Path) -> list[Path]:
    from pyogrio import raw

    network = Network.read(model)
    plane = Plane(network, None)
    rng = np.random.default_rng(1)
    segments, _ = plane.segments(network.length_m > 0)
    lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    starts, ends = segments[rng.choice(len(segments), count, p=lengths / lengths.sum())].transpose(1, 0, 2)
    xy = plane.to_model(starts + rng.random((count, 1)) * (ends - starts) + rng.normal(0, SCATTER_M, (count, 2)))
    ids = np.array([f"C{number}" for number in range(count)], object)
    points = shapely.to_wkb(np.asarray(shapely.points(xy)))
    (folder / "shapefile").mkdir()
    with warnings.catch_warnings(action="ignore"):  # of the missing coordinate system
        for suffix, driver in DRIVERS.items():
            path = folder / ("shapefile" if suffix == "shp" else "") / f"customers.{suffix}"
            raw.write(str(path), points, [ids], ["id"], driver=driver, geometry_type="Point", crs=None)
    shutil.make_archive(str(folder / "customers"), "zip", folder / "shapefile")
    rows = (f"{name},{x:.2f},{y:.2f}\n" for name, (x, y) in zip(ids, xy.tolist(), strict=True))
    (folder / "customers.csv").write_text("id,x,y\n" + "".join(rows))
    return sorted(folder.glob("customers.*"))


def peak_megabytes() -> float:
    """Linux's own figure for this program. That of `getrusage` would start from the parent's."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) / 1000


def join(model: Path, layer: Path) -> tuple[float, float, int]:
    start = time.process_time()
    imported = read_record(Network.read(model), Upload(layer.name, layer.read_bytes()), "customers")
    return time.process_time() - start, peak_megabytes(), imported.match.matched


def read_by_wntr(model: Path) -> float:
    import wntr

    warnings.simplefilter("ignore")  # of curves that the model does not use
    times = []
    for _ in range(3):
        start = time.process_time()
        wntr.network.WaterNetworkModel(str(model))
        times.append(time.process_time() - start)
    return min(times)


def in_fresh_process(work: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--count", type=int, default=200_000)
    arguments = parser.parse_args()
    theirs = in_fresh_process(read_by_wntr, arguments.file)
    print(f"WNTR reads {arguments.file.name} in {theirs:.2f} s.\n")
    print("| Layer | File MB | Matched | Seconds | Reads by WNTR | Peak MB |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for layer in write_customers(arguments.file, arguments.count, Path(folder)):
            seconds, peak, matched = in_fresh_process(join, arguments.file, layer)
            figures = f"{matched:,} | {seconds:.1f} | {seconds / theirs:.1f} | {peak:.0f}"
            print(f"| {layer.suffix} | {layer.stat().st_size / 1e6:.0f} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
