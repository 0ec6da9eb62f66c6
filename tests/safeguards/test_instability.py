from sectora import Design, verify
from tests.safeguards.networks import ring


def completion(*options):
    report = verify(ring().section("OPTIONS", *options).done(), Design(closed=["C-B"]), min_pressure=20).report
    return next(check for check in report.checks if check.rule == "completion")


def test_the_checklist_passes_on_epanets_warning_of_instability():
    assert completion("Trials 40").finding is None
    check = completion("Trials 1", "Unbalanced Continue 10")
    assert check.status == "passed"
    assert check.finding.startswith("EPANET warns that the system may be unstable at 1 step, first at 0:00 h")
