"""Giving each open link of a boundary its device: a closed valve where the network can spare the link, else a meter."""

from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from sectora.arrays import Ints
from sectora.audit.evaluator import AuditEvaluator
from sectora.audit.today import crossing, links_in
from sectora.design.changes import Changes
from sectora.design.report import DesignReport
from sectora.design.verification import judge
from sectora.districts.blocks import Blocks
from sectora.districts.closing import closable_links, close_in_turn, reopened, swept
from sectora.districts.critical_instants import CriticalInstants
from sectora.districts.effort import Budget
from sectora.districts.probing import Probing
from sectora.districts.scoring import Scorer
from sectora.hydraulics.engine import Engine

_MOST_LOSS = 0.005  # of resilience, for one closure: an audit saves a meter only where service hardly notices
_MOST_PROOFS = 3  # with valves, before every new link is metered


class Sealer:
    """Chooses the devices of one set of districts after another, and learns from each proof that fails."""

    def __init__(self, evaluator: AuditEvaluator, effort: Budget, stack: ExitStack) -> None:
        self._evaluator = evaluator
        self._effort = effort
        baseline = evaluator.baseline
        engine = stack.enter_context(Engine(baseline.network, baseline.demand_factor))
        probing = Probing(stack.enter_context(baseline.probes()), effort)
        self._instants = CriticalInstants(baseline, engine, effort, probing, lenient_on_tanks=False)

    def metered(self, districts: Ints, earlier: Changes) -> Changes:
        """These districts with the closures of an earlier design that are still on a boundary, and meters elsewhere."""
        run, today = self._evaluator.baseline.run, self._evaluator.today
        crosses = crossing(run.network, districts)
        closed = links_in(crosses & today.shut) | (earlier.closed & links_in(crosses))
        return Changes(districts, closed, links_in(crosses & run.ever_open) - closed)

    def sealed(self, districts: Ints, earlier: Changes) -> tuple[Changes, DesignReport] | None:
        """These districts with as many valves as are proven. The devices of an earlier design stay as they are.

        None if no valve can be added.
        """
        evaluator, start = self._evaluator, self.metered(districts, earlier)
        network, territory, costs = evaluator.baseline.network, evaluator.territory, evaluator.costs
        blocks = Blocks(territory, ~crossing(network, districts))
        scorer = Scorer(evaluator.dividing, evaluator, blocks, self._instants, self._effort, banned=set())
        layout = blocks.layout(np.arange(blocks.count))
        kept = start.closed & layout.cut
        layout = layout.closing(kept)
        undecided = (link for link in closable_links(scorer, layout) if link not in earlier.meters)
        links = [link for link in undecided if costs.valve[link] <= costs.meter[link]]
        order = [*sorted(kept), *links]
        layout = close_in_turn(scorer, layout, links, _MOST_LOSS)
        for _ in range(_MOST_PROOFS):
            layout = swept(scorer, layout, order)
            layout = layout.closing(layout.closed | kept)
            added = [link for link in links if link in layout.closed]
            if not added:
                break
            changes = replace(start, closed=start.closed.union(added), meters=start.meters.difference(added))
            verdict, run = judge(evaluator, changes)
            if verdict.report:
                return changes, verdict.report
            if run:
                self._instants.learn(layout, verdict.faults, run)
            fewer = reopened(scorer, layout, order)
            # If nothing explains the failure, the closures of most flow are undone.
            layout = layout.closing(kept.union(added[: len(added) // 2])) if fewer.closed.issuperset(added) else fewer
        return None
