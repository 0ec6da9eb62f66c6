"""Make this folder's data. Run it only with the code of commit 5e65afd: see README.md."""

import gzip
import hashlib
import json
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from sectora.samples.town import generate_town
from tests.service.installation import embedded

HERE = Path(__file__).parent
LOGIN = {"name": "owner", "password": "only-for-this-fixture"}
STUDIES = {
    "districts": {"districts": 3, "min_pressure": 20},
    "pressure": {"leak_share": 0.2, "max_valves": 2, "min_pressure": 20, "schedule": "hourly"},
    "renewal": {"leak_share": 0.2, "steps": 2, "min_pressure": 20},
}


def fill(api, town):
    """Returns the network's path, and those of the studies by name."""
    network = api.upload(town)
    api.inspected(network)
    studies = {}
    for kind, parameters in STUDIES.items():
        request = {"kind": kind, "parameters": {"effort": "quick", **parameters}}
        studies[kind] = api.create(f"/networks/{network}/studies", json=request)
        api.result(studies[kind])
    studies["failed"] = api.start(network, effort="quick", districts=3, size_range=[0.9999, 1.0001])
    assert api.ended(studies["failed"])["status"] == "failed"
    return f"/networks/{network}", {name: f"/studies/{study}" for name, study in studies.items()}


def edits_by_design(api, studies):
    """For one design of each study: an edit that keeps the rules, then one that breaks them."""
    paths = {
        kind: f"{studies[kind]}/designs/{api.read(f'{studies[kind]}/front')['designs'][0]['id']}" for kind in STUDIES
    }
    districts, pressure, renewal = (api.read(path) for path in paths.values())
    valve = pressure["prvs"][0]
    pipe = renewal["resized"][0]
    harmless = {
        "districts": {"kind": "device", "link": districts["closed"][0], "device": "meter"},
        "pressure": {"kind": "setting", "link": valve["pipe"], "settings_m": [max(valve["settings_m"]) + 1]},
        "renewal": {"kind": "diameter", "pipe": pipe["pipe"], "diameter_mm": pipe["diameter_mm"] + 100},
    }
    narrow_pipes = [{"kind": "diameter", "pipe": f"P{number}", "diameter_mm": 35} for number in range(1, 61)]
    return {paths[kind]: [[harmless[kind]], narrow_pipes] for kind in STUDIES}


def record(api, network, studies, edits):
    """What the release answers."""
    fronts = {path: api.read(f"{path}/front") for name, path in studies.items() if name != "failed"}
    designs = [
        f"{path}/designs/{each['id']}" for path, front in fronts.items() for each in front["designs"] + front["own"]
    ]
    paths = [network, f"{network}/inspection", *studies.values(), *designs]
    paths += [f"{path}/{part}" for path in fronts for part in ("front", "original", "result")]
    return {
        "answers": {path: api.read(path) for path in paths},
        "exports": {path: hashlib.sha256(api.get(f"{path}/export").content).hexdigest() for path in designs},
        "checks": [
            {
                "design": path,
                "edits": each,
                "verdict": api.post(f"{path}/check", json={"edits": each}).raise_for_status().json(),
            }
            for path, lists in edits.items()
            for each in lists
        ],
    }


def main():
    town = generate_town(pipes=60, seed=2).replace(b"118.0", b"118,0", 1)  # The comma gives the import report a repair.
    (HERE / "town.inp").write_bytes(town)
    with tempfile.TemporaryDirectory() as folder, embedded(Path(folder), concurrency=1) as site:
        site.run("users", "add", LOGIN["name"], stdin=LOGIN["password"].encode()).check_returncode()
        site.start()
        api = site.api
        api.post("/session", json=LOGIN).raise_for_status()
        network, studies = fill(api, town)
        edits = edits_by_design(api, studies)
        design = f"{studies['districts']}/designs/d1"
        api.create(f"{design}/edits", json={"edits": edits[design][0], "name": "One more meter"})
        api.patch(design, json={"starred": True, "name": "Chosen"}).raise_for_status()
        expected = {"login": LOGIN, **record(api, network, studies, edits)}
        (HERE / "expected.json.gz").write_bytes(gzip.compress(json.dumps(expected).encode(), mtime=0))
        api.delete("/session")
        site.server.stop()

        site.run("backup", HERE / "backup.zip").check_returncode()
        file = Path(folder, "data", "sectora.db")
        with closing(sqlite3.connect(file)) as database:
            database.executescript("DELETE FROM workers; VACUUM")  # That table holds the machine's name.
        (HERE / "sectora.db.gz").write_bytes(gzip.compress(file.read_bytes(), mtime=0))

        for kind in STUDIES:
            flags = [f"--{name.replace('_', '-')}={value}" for name, value in STUDIES[kind].items()]
            site.run(
                kind, HERE / "town.inp", "--out", Path(folder, "results", kind), "--effort=quick", *flags
            ).check_returncode()
        shutil.make_archive(HERE / "results", "zip", Path(folder, "results"))


if __name__ == "__main__":
    main()
