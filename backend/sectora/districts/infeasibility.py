"""Why a search found nothing valid, or had to give way, in words."""

from sectora.districts.blocks import Layout
from sectora.districts.partitions import Partition
from sectora.districts.scoring import Scorer
from sectora.districts.search import Search
from sectora.districts.size_limits import all_of, any_of
from sectora.messages import Message, joined


def explain(search: Search) -> str:
    """The rules that the nearest miss breaks, and where."""
    scorer, verifier = search.scorer, search.verifier
    layout = search.archive[len(search.archive) - 1][1] if search.archive else search.nearest
    if layout is None:
        return joined(Message("study.no_design"), *(fault.message for fault in verifier.last_faults))
    faults = verifier.faults(layout) or verifier.last_faults
    reasons = joined(*(fault.message for fault in faults), _on_inlets(scorer, layout), _on_sizes(scorer, layout))
    code = "districts.nearest_isolated" if scorer.isolated else "districts.nearest_metered"
    return Message(code, count=scorer.count(layout), reasons=reasons or Message("districts.suction_or_tank"))


def _on_inlets(scorer: Scorer, layout: Layout) -> Message | None:
    parameters, inlets = scorer.parameters, scorer.inlets(layout)
    if not scorer.inlet_excess(inlets):
        return None
    bounds = {"districts.at_least": parameters.min_inlets, "districts.at_most": parameters.max_inlets}
    wanted = all_of([Message(code, limit=limit) for code, limit in bounds.items() if limit])
    clashing = [Message("districts.the_minimum", pressure=scorer.evaluator.baseline.min_pressure_m)]
    clashing += scorer.size_limits.parts()
    if parameters.keep_open or parameters.trunk or parameters.trunk_diameter or parameters.only_at_valves:
        clashing.append(Message("districts.the_open_links"))
    return Message("districts.inlets", least=inlets.min(), most=inlets.max(), limit=wanted, clash=any_of(clashing))


def _on_sizes(scorer: Scorer, layout: Layout) -> Message | None:
    blocks, labels = scorer.blocks, layout.labels
    sizes = scorer.size_limits.describe(blocks, labels)
    if broken := [name for name, part in scorer.size_limits.parts().items() if part.excess(blocks, labels)]:
        return Message("districts.breaks_limits", sizes=sizes, limits=all_of(broken))
    if scorer.isolated and scorer.size_limits.excess(blocks, labels):
        return Message("districts.source_without_customers", sizes=sizes)
    return None


def size_warning(scorer: Scorer, partition: Partition) -> list[Message]:
    """A warning if the preferred size range has had to give way."""
    low, high = usual = scorer.blocks.territory.size_range
    if not scorer.size_limits.preferred or (scorer.size_limits.preferred == usual and not scorer.size_tolerance):
        return []
    code = "districts.uneven" if scorer.isolated else "districts.uneven_from"
    return [Message(code, low=low, high=high, sizes=scorer.size_limits.describe(scorer.blocks, partition.labels))]
