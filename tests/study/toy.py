"""A toy rule and a toy study, each in one piece. Run as a program, this is the `sectora` command with both added."""

import numpy as np
from pydantic import Field

from sectora.design.baseline import Baseline
from sectora.design.changes import Changes
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.design.report import Objective
from sectora.design.rules import RULES, Fault, Rule
from sectora.design.rules.rule import RuleCriteria, worst_first
from sectora.design.verification import judge
from sectora.kinds import STUDIES
from sectora.study import Study, StudyParameters


class LossCriteria(RuleCriteria):
    max_loss: float | None = Field(default=None, title="Maximum loss", description="Of pressure, in m.")


class SmallLoss(Rule):
    """No customer's lowest pressure falls by more than so much."""

    name = "small_loss"

    def claim(self):
        return "No customer loses much pressure."

    def applies(self, *, throttled):
        return getattr(self.criteria, "max_loss", None) is not None

    def floor_m(self):
        return np.where(self.before.customers, self.before.lowest_m - self.criteria.max_loss, -np.inf)

    def check(self, changes, run):
        if names := worst_first(self.network.node_ids, self.floor_m() - run.lowest_m):
            yield Fault(self.name, f"{names[0]} loses too much pressure.", names)

    def tighten(self, limits):
        limits.raise_floor(self.floor_m())


class SpareParameters(LossCriteria, StudyParameters):
    most: int = Field(default=3, title="Most pipes", description="How many to close.")


class SpareStudy(Study):
    """Find pipes that the network can do without."""

    kind = "spare"
    title = "Spare pipes"
    parameters = SpareParameters

    def objectives(self, parameters):
        return [Objective(metric="valves", goal="max"), Objective(metric="resilience_loss")]

    def evaluator(self, network, parameters):
        return Evaluator(Baseline(network, parameters), Costs(network, DEFAULT_PRICES))

    def search(self, context):
        network, closed = context.baseline.network, frozenset()
        for link in range(len(network.link_ids)):
            changes = Changes(np.zeros(len(network.node_ids), np.intp), closed | {link})
            if len(closed) < context.parameters.most and (report := judge(context.evaluator, changes)[0].report):
                closed = changes.closed
                context.offer(report)


if __name__ == "__main__":
    RULES.append(SmallLoss)
    STUDIES["spare"] = SpareStudy()

    from sectora.cli import main

    main()
