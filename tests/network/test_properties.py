"""Seeded properties of generated networks, written in many ways."""

import random
import re
from collections import Counter

import numpy as np
import pytest

from sectora.network import Network, Patch
from tests.builder import build
from tests.network.oracle import assert_described_as_by_epanet, pressures

LITRES_PER_SECOND = {"LPS": 1, "LPM": 1 / 60, "MLD": 1e6 / 86400, "CMH": 1 / 3.6, "CMD": 1 / 86.4, "CMS": 1000}
US_LITRES_PER_SECOND = {"CFS": 28.3168, "GPM": 0.0630902, "MGD": 43.8126, "IMGD": 52.6168, "AFD": 14.2764}


def generated(seed, units="LPS"):
    """The same looped network for one seed, whatever the units."""
    rng = random.Random(seed)
    litres = (LITRES_PER_SECOND | US_LITRES_PER_SECOND)[units]
    metres, mm = (0.3048, 25.4) if units in US_LITRES_PER_SECOND else (1, 1)
    names = ["R", *(f"Nœud{index}" for index in range(rng.randint(5, 25)))]
    network = build(units).reservoir("R", 80.5 / metres)
    for index, name in enumerate(names[1:], 1):
        network.junction(name, round(rng.uniform(0, 30), 2) / metres, round(rng.random(), 2) / litres, "day")
        for order, other in enumerate(rng.sample(names[:index], min(index, 2))):
            status = rng.choice(["Open", "Open", "CV", "Closed"]) if order and index > 2 else "Open"
            length = round(rng.uniform(20, 900), 1) / metres
            network.pipe(other, name, f"P{index}_{order}", length, rng.choice([100, 150]) / mm, status)
        network.section("COORDINATES", f"{name} {index}.5 {rng.randint(0, 99)}.25")
    network.section("PATTERNS", "day " + " ".join(f"{rng.uniform(0.3, 1.7):.2f}" for _ in range(12)))
    network.section("TIMES", "Duration 6:00", "Pattern Timestep 0:30").section("OPTIONS", "Accuracy 0.00001")
    return network.section("CONTROLS", "LINK P2_1 CLOSED AT TIME 2.5").text()


def shuffled_sections(text, rng):
    *blocks, end = text.split("\n\n")
    return "\n\n".join([*rng.sample(blocks, len(blocks)), end])


def repeated_headings(text, rng):
    def repeat(match):
        return match[0].replace("\n", f"\n{match[1]}\n", rng.randint(1, 3))

    return re.sub(r"(\[\w+\])(\n.+)+", repeat, text)


RESPELLINGS = [
    shuffled_sections,
    repeated_headings,
    lambda text, rng: re.sub(r"(?m)^day .*", lambda row: row[0] + row[0][3:] * rng.choice([3, 40]), text),
    lambda text, rng: text.replace("6:00", rng.choice(["6", "360 min", "0.25 DAYS", "6h", "6:00:00", "21600 SEC"])),
    lambda text, rng: text.replace("[PIPES]", "[GIS]\nlayer mains\n[PIPES]", 1),
    lambda text, rng: re.sub(r"S\]", lambda _: rng.choice(["]", "S]"]), text),
    lambda text, rng: re.sub(r"\[\w+\]|Open|Closed|LINK|Units|LPS", lambda word: word[0].swapcase(), text),
    lambda text, rng: text.replace(".", ","),
    lambda text, rng: re.sub(" ", lambda _: rng.choice([" ", "\t", "   ", " \xa0"]), text),
    lambda text, rng: re.sub(r"Nœud(\d+)", r'"Nœud \1"', text),
    lambda text, rng: re.sub("\n", lambda _: rng.choice(["\n", " ;é\n", "\n\n", "\0\n", f";{'.' * 1200}\n"]), text),
    lambda text, rng: "Model of the town\n" + text.replace("[END]", "[TAGS]\nNODE gone old\n[END]"),
    lambda text, rng: text.replace("\n", rng.choice(["\r\n", "\r"])),
]


def respelled(seed):
    rng, text = random.Random(seed), generated(seed)
    for respell in RESPELLINGS:
        text = respell(text, rng) if rng.random() < 0.4 else text
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("seed", range(80))
def test_respelling_never_changes_pressures(seed):
    network, clean = Network.from_bytes(respelled(seed)), pressures(generated(seed).encode())
    assert np.array_equal(pressures(network.solver_text), clean)
    assert np.array_equal(pressures(network.repaired), clean)
    assert_described_as_by_epanet(network, network.solver_text)


@pytest.mark.parametrize("units", [*LITRES_PER_SECOND, *US_LITRES_PER_SECOND])
def test_every_flow_unit_gives_the_same_network_in_si(units):
    network, metric = (Network.from_bytes(generated(1, unit).encode()) for unit in (units, "LPS"))
    assert network.flow_units == units
    for field in ("elevation_m", "length_m", "diameter_mm"):
        np.testing.assert_allclose(getattr(network, field), getattr(metric, field))
    np.testing.assert_allclose(pressures(network.solver_text), pressures(metric.solver_text), atol=0.01)


@pytest.mark.parametrize("seed", range(40))
def test_read_patch_read_keeps_all_else(seed):
    rng, before = random.Random(seed), Network.from_bytes(respelled(seed))
    close, resize = (rng.sample(range(len(before.link_ids)), 3) for _ in range(2))
    tags = dict.fromkeys(range(len(before.node_ids)), "DMA-1")
    export = before.patched(Patch(frozenset(close), dict.fromkeys(resize, 217.5), tags, {close[0]: "DMA-VALVE"}))
    after = Network.from_bytes(export)

    closed, diameters, kinds = before.starts_closed.copy(), before.diameter_mm.copy(), before.link_kind.copy()
    closed[close], diameters[resize], kinds[close] = True, 217.5, 1
    expected = {"starts_closed": closed, "diameter_mm": diameters, "link_kind": kinds}
    for field in (*expected, "node_ids", "link_ids", "ends", "elevation_m", "length_m", "controlled", "duration_s"):
        assert np.array_equal(getattr(after, field), expected.get(field, getattr(before, field))), field
    assert after.repaired == export
    assert_described_as_by_epanet(after, export)
    lost = Counter(before.repaired.splitlines(True)) - Counter(export.splitlines(True))
    assert lost.total() == len({*resize, *(link for link in close if before.link_kind[link] == 0)})
