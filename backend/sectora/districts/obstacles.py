"""Why a search found nothing valid, or had to give way, in words."""

from sectora.districts.partitions import Partition
from sectora.districts.rules import Rules
from sectora.districts.search import Search


def explain(search: Search) -> str:
    """The rules that the nearest miss breaks, and where."""
    rules, layout = search.rules, search.nearest[1]
    if search.archive:
        layout = search.archive[len(search.archive) - 1][1]
    if layout is None:
        return " ".join(["No valid design was found.", *(fault.message for fault in search.prover.last_faults)])
    parameters, count = rules.parameters, rules.count(layout)
    reasons = [fault.message for fault in search.prover.faults(layout) or search.prover.last_faults]
    inlets = rules.inlets(layout)
    if rules.inlets_astray(inlets):
        limits = [("at least", parameters.min_inlets), ("at most", parameters.max_inlets)]
        wanted = " and ".join(f"{word} {limit}" for word, limit in limits if limit)
        clashing = [f"the minimum pressure of {rules.evaluator.baseline.min_pressure_m:g} m", *rules.shape.parts()]
        if parameters.keep_open or parameters.trunk or parameters.trunk_diameter or parameters.only_at_valves:
            clashing.append("the links that may not be closed")
        reasons.append(
            f"Its districts have {inlets.min()} to {inlets.max()} inlets, where the limit is {wanted}; that clashes "
            f"with {' or '.join(clashing)}."
        )
    if broken := [name for name, part in rules.shape.parts().items() if part.excess(rules.blocks, layout.labels)]:
        reasons.append(f"It has {rules.shape.describe(rules.blocks, layout.labels)}, against {' and '.join(broken)}.")
    elif rules.isolated and rules.shape.excess(rules.blocks, layout.labels):
        reasons.append(
            f"It has {rules.shape.describe(rules.blocks, layout.labels)}: a source with next to no customers."
        )
    if not reasons:
        reasons.append("It would put a junction without demand under negative pressure, or starve a tank.")
    advice = " Metered districts may be possible." if rules.isolated else ""
    return (
        f"No valid design was found. The nearest has {count} {parameters.mode} districts. {' '.join(reasons)}{advice}"
    )


def size_warning(rules: Rules, partition: Partition) -> list[str]:
    """Where the preferred size range has had to give way."""
    usual = rules.blocks.territory.size_range
    if not rules.shape.preferred or (rules.shape.preferred == usual and not rules.tolerated):
        return []
    warning = "No way was found to keep every district within {:g} to {:g} times the mean size".format(*usual)
    start = (
        "" if rules.isolated else f"; the search started from {rules.shape.describe(rules.blocks, partition.labels)}"
    )
    return [f"{warning}{start}."]
