"""The Bristol Water Field Lab, with its own districts and shut valves."""

import json
import subprocess
import sys


def test_the_audit_finds_the_real_districts_and_every_design_passes_the_safeguards(shared, tmp_path):
    network, records = shared / "networks/bwfl.inp", shared / "utility"
    lists = ["--districts-from", records / "bwfl-districts.csv", "--already-closed", records / "bwfl-shut-valves.csv"]
    command = [sys.executable, "-m", "sectora", "audit", network, *lists, "--effort", "quick", "--out", tmp_path]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "8 districts, with 8 meters and 4 shut valves" in " ".join(said.split())
    assert "4 more valves are shut inside districts" in " ".join(said.split())
    result = json.loads((tmp_path / "result.json").read_text())
    today, *_, last = result["designs"]
    assert {"2287", "2293_2294", "8315"} < {district["name"] for district in today["by_district"]}
    assert (today["metrics"]["cost"], today["breaks"]) == (0, None)
    assert last["metrics"]["sound_share"] > 0.99 > today["metrics"]["sound_share"]
    minimum = f"--min-pressure={result['parameters']['min_pressure']}"
    judge = [sys.executable, shared / "tools/safeguards.py", network, tmp_path, minimum]
    verdict = subprocess.run(judge, capture_output=True, text=True, check=False)
    assert verdict.returncode == 0, verdict.stdout + verdict.stderr
