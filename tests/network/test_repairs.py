import numpy as np
import pytest

from sectora.network import Network
from tests.network.oracle import BASE, EVERY, assert_described_as_by_epanet, changed, line_of, pressures

CLEAN = pressures(EVERY.encode())

# What the clean file has, what is written instead, and the repair that must be reported for that line.
SPELLINGS = [
    ("J2 50 3.5", "J2 50 3,5", "decimal_comma"),
    ("TIDE 1 1.02", "TIDE 1 1,02", "decimal_comma"),
    ("BELOW 1.5", "BELOW 1,5", "decimal_comma"),
    ("ABOVE 2.5", "ABOVE 2,5", "decimal_comma"),
    ("SPEED 1.0", "SPEED 1,0", "decimal_comma"),
    ("J9 500 0", "J9 500,0 0", "decimal_comma"),
    ("J9 500 0", "J9 1.500,0 0", "decimal_comma"),
    ("J9 500 0", "J9 1\xa0500,0 0", "decimal_comma"),
    ("J9 500 0", "J9 1,500.0 0", "digit_groups"),
    ("J1 400 250", "J1 4.0D+02 250", "number_spelling"),
    ("J1 400 250", "J1 \uff14\uff10\uff10 250", "typographic_character"),
    ("Bulk -0.5", "Bulk \u20130.5", "typographic_character"),
    (" J2 50 3.5 DAY", "\xa0J2\xa050\u30003.5 DAY\u200b", "typographic_character"),
    (" ;school", " \uff1bschool", "typographic_character"),
    ("[PUMPS]", "\ufeff[PUMPS]", "typographic_character"),
    ("Headloss H-W", "Headloss H\u2013W", "keyword"),
    ("Units LPS", "Units l/s", "keyword"),
    ("CLOCKTIME >= 10", "CLOCKTIME => 10", "keyword"),
    ("IF SYSTEM", "IF SYST", "keyword"),
    ("120 0 Closed", "120 0 Close", "keyword"),
    ("P3 J2 J3", "P3 j2 J3", "id_spelling"),
    ("J2 50 3.5 DAY", "J2 50 3.5 Day", "id_spelling"),
    ("Duration 24:00", "Duration 24:00 hours", "time_spelling"),
    ("Duration 24:00", "Duration 24h", "time_spelling"),
    ("Duration 24:00", "Duration 1 d", "time_spelling"),
    ("Timestep 4 HOURS", "Timestep 4,0 hrs", "time_spelling"),
    ("2:30 PM", "14:30 PM", "time_spelling"),
    ("2:30 PM", "2:30p.m.", "time_spelling"),
    ("[CONTROLS]", "[Control]", "section_name"),
    ("[PIPES]", "[ PIPES ]", "section_name"),
    ("[VALVES]", "[VALVES", "section_name"),
    ("[COORDINATES]", "[COORDS]", "section_name"),
    ("[STATUS]", '"[STATUS]"', "section_name"),
    ("[STATUS]", "[PIPE_MATERIALS]\n P1 iron\n[STATUS]", "unknown_section"),
    ("Invented model", "[Draft] model", "bracket_in_title"),
    ("Invented model", "word " * 400, "long_line"),
    (";school", ";" + "école " * 400, "long_line"),
    ("J3 47 4", "J3 47" + " " * 1100 + "4", "long_line"),
    ("J3 47 4", "J3 47 4" + "\r" * 1100, "long_line"),
    ("TIDE 1 1.02 0.98", "TIDE" + " 1 1.02 0.98" * 14, "long_line"),
    ("TIDE 1 1.02 0.98", "TIDE" + " 1 1.02 0.98" * 400, "long_line"),
    (" J3 47 4", "\0\0\0 J3 47 4\x0c", "control_character"),
    ("J2 50 3.5 DAY", '"J2" "50" "3.5" "DAY"', "quotes"),
    ("J3 47 4", 'J3 47 4 ""', "quotes"),
    (";ID Elev Demand", "ID Elev Demand", "remark"),
    (";ID Elev Demand Pattern", "--------", "remark"),
    (";ID Elev Demand Pattern", "# surveyed in May", "remark"),
    (" J4 49", " J3  47  4\n J4 49", "repeated_row"),
    (" VOL 6 300", " VOL 0  0\n VOL 6 300", "repeated_row"),
    (" EFF 35 75", " OLD 5 1\n OLD 2 3\n EFF 35 75", "unusable_row"),
    (" LINK P2 iron", " LINK P99 iron", "unusable_row"),
    (" NODE J1 school", " NODE J2", "unusable_row"),
    (" R1 0.5", " R9 0.5", "unusable_row"),
    ("Pump U1 Eff", "Pump U9 Eff", "unusable_row"),
    ("Nodes J1 J2", "Nodes J1 J99", "unusable_row"),
    ("Trace R1", "Trace R9", "unusable_row"),
    (" Trials", " Solver sparse\n Trials", "unknown_option"),
    (" P9 Open", " P7 Open", "needless_status"),
    (" P9 Open", " V1 Active", "needless_status"),
    ("RULE NIGHT", "RULE shut at night", "rule_label"),
    ("HEAD C1 SPEED 1.0 PATTERN TIDE", "head c1 speed 1.0 pattern TIDE", "id_spelling"),
]


@pytest.mark.parametrize(("old", "new", "code"), SPELLINGS, ids=[new[:30] for _, new, _ in SPELLINGS])
def test_a_spelling_with_one_meaning_is_repaired_and_reported(old, new, code):
    network = Network.from_bytes(changed(EVERY, (old, new)).encode())
    assert (code, line_of(EVERY, old)) in {(f.code, f.line) for f in network.findings if f.severity == "repair"}
    assert np.array_equal(pressures(network.repaired), CLEAN)
    assert np.array_equal(pressures(network.solver_text), CLEAN)
    assert Network.from_bytes(network.repaired).repaired == network.repaired


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("[TITLE]", "Exported on Monday\n[TITLE]", "text_above_heading"),
        ("[END]", "[END]\n[DEMANDS]\n J1 9", "text_after_end"),
        ("[END]", "", "no_end"),
        ("[STATUS]", "[ROUGHNESS]\n P1 90\n[STATUS]", "ignored_section"),
        ("250 120 0 Open", "250 120 0 Open iron", "ignored_words"),
        (" J6 0.2", " J6 0.2\n T1 4", "ignored_row"),
        (" P9 Open", " P2 P4 Closed", "status_range"),
        (" J9 40", " J9", "no_elevation"),
        (" J9 40", " J9 40\n J10 40", "unlinked_junction"),
        ("Headloss H-W", "Headloss D-W", "odd_roughness"),
        ("Units LPS", "Units GPM", "odd_diameters"),
        (" P3 500 650", " P3 five 650", "unusable_map_row"),
        (" J9 500 0", " J9 500 0\n j9 7 7", "unusable_map_row"),
        (";school", ";school\rby the river", "line_ends"),
    ],
)
def test_what_epanet_passes_in_silence_is_kept_with_a_warning(old, new, code):
    network = Network.from_bytes(changed(EVERY, (old, new)).encode())
    assert code in {finding.code for finding in network.findings if finding.severity == "warning"}
    assert network.repaired == network.source
    assert_described_as_by_epanet(network, network.source)


@pytest.mark.parametrize(
    ("numbers", "modern"),
    [
        ("12", "POWER 12"),
        ("45 35", "HEAD C\n[CURVES]\n C 35 45"),
        ("60 45 35 20 60 70", "HEAD C\n[CURVES]\n C 0 60\n C 35 45\n C 60 20"),
    ],
)
def test_an_epanet_1_pump_gets_its_curve(numbers, modern):
    old, new = (changed(BASE, ("[TIMES]", f"[PUMPS]\n U R1 J1 {row}\n[TIMES]")).encode() for row in (numbers, modern))
    assert np.array_equal(pressures(Network.from_bytes(old).repaired), pressures(new))


def test_multiply_in_demands_becomes_the_demand_multiplier():
    old = changed(BASE, ("[TIMES]", "[DEMANDS]\n MULTIPLY 1.5\n J1 3\n[TIMES]"))
    new = changed(BASE, ("[TIMES]", "[DEMANDS]\n J1 3\n[TIMES]"), (" Units", " Demand Multiplier 1.5\n Units"))
    assert np.array_equal(pressures(Network.from_bytes(old.encode()).repaired), pressures(new.encode()))


def test_three_decimals_after_a_comma_are_read_so_among_other_decimal_commas():
    network = Network.from_bytes(changed(BASE, ("J1 400", "J1 400,125"), ("J2 350", "J2 350,5")).encode())
    assert network.length_m[:2].tolist() == [400.125, 350.5]


def test_a_name_may_hold_a_no_break_space():
    network = Network.from_bytes(changed(BASE, ("J3", "Mill\xa0Lane")).encode())
    assert "Mill\xa0Lane" in network.node_ids
    assert network.findings == ()


def test_a_pattern_with_a_blank_in_its_name_is_renamed_throughout():
    network = Network.from_bytes(changed(BASE, ("DAY", '"week day"')).encode())
    assert np.array_equal(pressures(network.repaired), pressures(BASE.encode()))


def test_sections_that_alternate_keep_their_order():
    text = changed(
        EVERY,
        (" P4 J1 J4", "[VALVES]\n V9 J1 J4 80 TCV 1\n[PIPES]\n P4 J1 J4"),
        (" R2 95", "[TANKS]\n T2 90 1 0 2 5\n[RESERVOIRS]\n R2 95"),
    ).encode()
    network = Network.from_bytes(text)
    assert network.repaired == text
    assert_described_as_by_epanet(network, text)
    assert_described_as_by_epanet(network, network.solver_text)


def test_findings_keep_their_lines_through_repairs_that_move_and_add_lines():
    text = "[ZONES]\n a\n[STATUS]\n P2 Open\n" + changed(BASE, ("Invented", "x " * 900), ("J8 350 0", "J8 350,5 0"))
    (finding,) = (finding for finding in Network.from_bytes(text.encode()).findings if finding.code == "decimal_comma")
    assert (finding.line, finding.text) == (line_of(text, "350,5"), "J8 350,5 0")


def test_a_long_run_of_one_repair_is_counted_rather_than_listed():
    text = changed(BASE, ("[END]", "[VERTICES]\n" + " P1 0,5 1\n" * 700 + "[END]"))
    network = Network.from_bytes(text.encode())
    assert len(network.findings) == 501
    assert network.findings[-1].message.startswith("200 more lines")
    assert b"," not in network.repaired
