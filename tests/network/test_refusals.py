import gzip
import pickle

import pytest

from sectora.network import MAX_BYTES, MAX_LINKS, Network, UnreadableFileError
from tests.network.oracle import BASE, EVERY, changed, line_of


def refusal(data):
    with pytest.raises(UnreadableFileError) as caught:
        Network.from_bytes(data.encode() if isinstance(data, str) else data)
    return caught.value


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("J2 50 3.5", "J2 fifty 3.5", "not_a_number"),
        ("J2 50 3.5", "J2 nan 3.5", "not_a_number"),
        ("J1 400 250", "J1 4_00 250", "not_a_number"),
        ("J1 400 250", "J1 10² 250", "not_a_number"),
        ("J1 400 250", "J1 400\xa0250", "not_a_number"),
        ("J1 400 250", "J1 1,400 250", "doubtful_comma"),
        ("J1 400 250", "J1 0 250", "out_of_range"),
        ("J1 400 250", "J1 4\x0000 250", "control_character"),
        ("P3 J2 J3", "P3 J2 J33", "unknown_node"),
        ("P3 J2 J3", "P3 J2 J2", "same_ends"),
        ("P3 J2 J3", "P2 J2 J3", "duplicate_id"),
        ("P3 J2 J3", 'P3 "J2 J3', "quotes"),
        ("P3 J2 J3 420 150 120", "P3;J2;J3;420;150;120", "incomplete_row"),
        ("P3 J2 J3", "[P3] J2 J3", "unknown_section"),
        ("P3 J2", "é" * 16 + " J2", "id_too_long"),
        ("J2 50 3.5 DAY", "J2 50 3.5 NIGHT", "unknown_pattern"),
        ("120 0 Closed", "120 0 Shut", "unknown_keyword"),
        ("T1 88 3 0.5", "T1 88 7 0.5", "tank_levels"),
        ("0.5 5 8", "0.5 9 8", "tank_levels"),
        ("HEAD C1", "HEAD LOSS", "pump_curve"),
        ("HEAD C1 SPEED", "SPEED", "pump_curve"),
        ("LOSS 20 3", "LOSS -2 3", "curve_order"),
        ("V1 J8 J9", "V1 T1 J9", "valve_place"),
        ("V3 J3 J5 80 GPV LOSS", "V3 J3 J9 80 PRV 20", "valve_place"),
        ("LINK P5 OPEN", "LINK P7 OPEN", "check_valve_status"),
        ("LINK P5 OPEN", "LINK P55 OPEN", "unknown_link"),
        ("AT TIME 18", "AT TIME 1:2:3:4", "bad_time"),
        ("Duration 24:00", "Duration 2 days 6", "bad_time"),
        ("Duration 24:00", "Duration 1e30", "bad_time"),
        ("PRIORITY 2", "PRIORITY", "incomplete_row"),
        ("THEN VALVE", "ELSE VALVE", "rule_order"),
        ("Units LPS", "Unts LPS", "unknown_option"),
        ("Units LPS", "Flow_Units LPS", "unknown_option"),
        ("Required Pressure 15", "Required Pressure 0", "out_of_range"),
        ("[DEMANDS]", "[DMANDS]", "unknown_section"),
    ],
)
def test_a_doubtful_row_is_refused_at_its_line(old, new, code):
    findings = refusal(changed(EVERY, (old, new))).findings
    assert (code, line_of(EVERY, old)) in {(finding.code, finding.line) for finding in findings}


def test_a_point_that_may_mark_thousands_is_refused():
    (finding,) = refusal(changed(BASE, ("J1 400", "J1 1.400"), ("J2 350", "J2 350,5"))).findings
    assert finding.code == "doubtful_point"
    assert "Write 1400 or 1.4000" in finding.message


def test_every_problem_comes_at_once_with_its_text_and_without_echoes():
    faults = [("J2 50 3.5", "J2 x 3.5"), ("P9 J4 J7", "P9 J4 J77"), ("Units LPS", "Units litres")]
    findings = refusal(changed(BASE, *faults, ("J4 49 2.5", "J4 49 2,5"))).findings
    assert [finding.line for finding in findings] == [line_of(BASE, old) for old, _ in faults]
    assert all(new in finding.text for finding, (_, new) in zip(findings, faults, strict=True))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"Dear colleague,\nthe model follows.", "not a whole EPANET network"),
        (gzip.compress(BASE.encode(), mtime=0), "compressed archive"),
        (b"PK\x03\x04" + BASE.encode(), "zip archive"),
        (b"<!DOCTYPE html><p>[PIPES]", "web page"),
        (bytes(range(256)) * 9, "binary file"),
        (b"[JUNCTIONS]\nJ1 1 2 0 0 0\n[CONDUITS]\nC1 J1 J2 400", "SWMM"),
        (changed(BASE, ("[RESERVOIRS]\n", "")).encode(), "no reservoir and no tank"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_kind_of_file_is_named(data, words):
    assert words in str(refusal(data))


def test_a_file_past_a_limit_is_refused_by_that_limit():
    assert "larger than 256 MB" in str(refusal(bytes(MAX_BYTES + 1)))
    (finding,) = refusal(b"[PIPES]\n" + b"P A B\n" * (MAX_LINKS + 1)).findings
    assert "500,001 links, and the limit is 500,000" in finding.message


def test_a_missing_file_is_refused_by_its_path(tmp_path):
    with pytest.raises(UnreadableFileError, match=r"absent\.inp cannot be read\. No such file"):
        Network.read(tmp_path / "absent.inp")


def test_a_refusal_crosses_between_processes():
    error = refusal(b"")
    assert pickle.loads(pickle.dumps(error)).findings == error.findings
