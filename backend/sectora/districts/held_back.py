"""Whether a safeguard is what stops the search from closing more, and what relaxing it would buy."""

from dataclasses import replace

from sectora.design.verification import judge
from sectora.districts.blocks import Layout
from sectora.districts.critical_instants import CriticalInstants
from sectora.districts.effort import LAST_LOOK_S, Budget
from sectora.districts.probing import Probing
from sectora.districts.search import Search
from sectora.hydraulics.engine import Engine
from sectora.messages import Message

_MOST_PROOFS = 3


def held_back(search: Search) -> Message | None:
    """Go on from the boldest proven design without the safeguards, and have EPANET say what that breaks."""
    scorer, verifier = search.scorer, search.verifier
    baseline = scorer.evaluator.baseline
    if not baseline.safeguards():
        return None
    boldest = min(verifier.proven, key=scorer.scores)
    relaxed = replace(scorer.evaluator, baseline=baseline.without_safeguards())
    for layout in (_more_districts(search, boldest) if scorer.isolated else _more_closed(search, boldest))[
        :_MOST_PROOFS
    ]:
        changes = verifier.changes(layout)
        verdict, run = judge(relaxed, changes, draft=True)
        if run and verdict.valid and (faults := baseline.faults(changes, run)):
            cost = faults[0].message
            if scorer.isolated:
                return Message("districts.held_back_isolated", count=scorer.count(layout), cost=cost)
            links = [baseline.network.link_ids[link] for link in sorted(layout.closed - boldest.closed)]
            meters = {"now": len(boldest.meters), "then": len(layout.meters)}
            return Message("districts.held_back", links=links, cost=cost, **meters)
    return None


def _more_districts(search: Search, boldest: Layout) -> list[Layout]:
    """The layouts of more districts that came nearest to passing, the most districts first."""
    scorer = search.scorer
    more = [layout for count, layout in search.nearest_by_count.items() if count > scorer.count(boldest)]
    return sorted((each for each in more if not scorer.size_excess(each)), key=scorer.count, reverse=True)


def _is_refused(search: Search, layout: Layout, link: int) -> bool:
    """Whether the search itself would not close this link too."""
    closed, scorer = layout.closing(layout.closed | {link}), search.scorer
    return link in scorer.banned or not (scorer.holds(closed) and scorer.instants.probing.passes_sweep(closed))


def _more_closed(search: Search, layout: Layout) -> list[Layout]:
    """Close in turn each metered link that only a safeguard keeps open. Returns all of them closed, then fewer."""
    scorer = search.scorer
    baseline = scorer.evaluator.baseline.without_safeguards()
    effort = Budget(len(baseline.network.link_ids), len(baseline.run.instants), scorer.parameters.effort)
    closable, flow = scorer.blocks.territory.closable, baseline.run.max_flow.value
    steps, probing = [layout], scorer.instants.probing
    until = probing.spent + LAST_LOOK_S
    with Engine(baseline.network, baseline.demand_factor) as engine:
        instants = CriticalInstants(baseline, engine, effort, Probing({}, effort), lenient_on_tanks=False)
        for link in sorted((link for link in layout.meters if closable[link]), key=lambda link: (flow[link], link)):
            if probing.spent + effort.searched > until:
                break
            closed = steps[-1].closing(steps[-1].closed | {link})
            holds = scorer.blocks.all_supplied(closed) and not instants.shortfall(closed)
            if holds and not scorer.inlet_violation(closed) and _is_refused(search, layout, link):
                steps.append(closed)
    most = len(steps) - 1
    return [steps[count] for count in dict.fromkeys((most, most // 2, min(most, 1))) if count]
