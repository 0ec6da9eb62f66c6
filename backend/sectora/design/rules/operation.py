"""The rules that the network still works: every node has a source, the run completes, and the pumps deliver."""

from collections.abc import Iterator

from sectora.design.changes import Changes
from sectora.design.rules.rule import Fault, Limits, Margin, Rule, named
from sectora.design.unphysical import Unphysical, find_unphysical
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import LinkKind


class Supply(Rule):
    """No node loses its path to a source. Only the graph can tell: EPANET is often silent."""

    name = "supply"

    def claim(self) -> Message:
        return Message("rules.claim_supply")

    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        if names := named(self.network.node_ids, self.before.supplied & ~run.supplied):
            yield Fault(self.name, Message("rules.cut_off", nodes=names), names)


class Completion(Rule):
    """The run goes as far as the original's, and converges to physical pressures if that did."""

    name = "completion"

    def claim(self) -> Message:
        return Message(
            "rules.claim_period" if self.before.end_s else "rules.claim_instant", hours=self.before.end_s / 3600
        )

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        if run.ending == "abandoned":
            yield Fault(self.name, Message("rules.chatters", time=run.end_s))
        elif run.end_s < self.before.end_s:
            yield Fault(self.name, Message("rules.halts", time=run.end_s, end=self.before.end_s), time_s=run.end_s)
        elif run.unbalanced_steps and not self.before.unbalanced_steps:
            message = Message("rules.unbalanced", count=run.unbalanced_steps)
            yield Fault(self.name, message, time_s=run.unbalanced_times_s[0])
        elif (found := find_unphysical(run)) and self._escapes_other_rules(found):
            yield Fault(self.name, found.message)
        elif times := run.unstable_times_s:
            today = len(self.before.unstable_times_s)
            yield Margin(Message("rules.unstable", count=len(times), time=times[0], today=today), time_s=times[0])

    def _escapes_other_rules(self, found: Unphysical) -> bool:
        """The design is the cause, and no customer is among those junctions, as where an inflow is shut in."""
        return not (found.nodes & self.before.has_demand).any() and not find_unphysical(self.before)


class Pumps(Rule):
    """Where pressure is taken away on purpose, no pump newly meets more head than it can lift."""

    name = "pumps"

    def applies(self, *, throttled: bool) -> bool:
        return throttled

    def claim(self) -> Message:
        return Message("rules.claim_pumps")

    def concerns(self, changes: Changes) -> bool:
        return LinkKind.PUMP in self.network.link_kind

    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        if names := named(self.network.link_ids, run.ever_stalled & ~self.before.ever_stalled):
            yield Fault(self.name, Message("rules.pump_stalls", links=names), names, on_links=True)

    def tighten(self, limits: Limits) -> None:
        limits.may_stall &= self.before.ever_stalled
