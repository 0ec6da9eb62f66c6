"""Whether a safeguard is what stops the sources from going lower or a pipe from being laid, and what that costs."""

from sectora.design.verification import judge
from sectora.messages import Message
from sectora.renewal.lowering import drop_by_runs_m
from sectora.renewal.pricing import RenewalEvaluator
from sectora.renewal.programme import Refusal, RenewalProgramme

_WORTH_A_NOTE_M = 0.1  # of further drop


def sources_held_back(programme: RenewalProgramme, evaluator: RenewalEvaluator) -> Message | None:
    """Lower the last step's sources by the published rules alone, and have EPANET say what that breaks."""
    baseline, catalogue, last = programme.baseline, programme.catalogue, programme.current
    safeguards = {rule.name for rule in baseline.safeguards()}
    if not (programme.parameters.lower_sources and safeguards):
        return None
    drop = drop_by_runs_m(programme.simulator, catalogue, baseline.without_safeguards(), last.renewals, last.drop_m)
    if drop < last.drop_m + _WORTH_A_NOTE_M:
        return None
    verdict, _ = judge(evaluator, catalogue.changes(last.renewals, drop), draft=True)
    faults = [fault for fault in verdict.faults if fault.rule in safeguards]
    if not (faults and verdict.report):
        return None
    saving = (verdict.report.metrics.saving_per_year or 0) - (last.metrics.saving_per_year or 0)
    if saving < 1:
        return Message("renewal.held_back_sources", now=last.drop_m, then=drop, cost=faults[0].message)
    return Message("renewal.held_back_saving", now=last.drop_m, then=drop, saving=saving, cost=faults[0].message)


def pipes_held_back(programme: RenewalProgramme) -> Message | None:
    """Of the refused renewals that the programme never came to, the one with the fewest pipes to blame."""
    laid, ids = programme.current.renewals, programme.catalogue.network.link_ids

    def never_laid(refusal: Refusal) -> list[str]:
        return [ids[link] for link, size in refusal.renewals.items() if size > laid.get(link, 0)]

    refusal = min(
        filter(never_laid, programme.safeguard_refusals), key=lambda each: len(never_laid(each)), default=None
    )
    if refusal is None:
        return None
    before, after = refusal.before, refusal.after
    if programme.parameters.strategy == "repair":
        return Message(
            "renewal.held_back_repair",
            pipes=never_laid(refusal),
            outlay=after.cost,
            short=refusal.junctions_short,
            cost=refusal.fault,
        )
    return Message(
        "renewal.held_back_pipes",
        pipes=never_laid(refusal),
        outlay=after.cost - before.cost,
        resilience=before.resilience,
        new_resilience=after.resilience,
        uniformity=before.pressure_uniformity,
        new_uniformity=after.pressure_uniformity,
        cost=refusal.fault,
    )
