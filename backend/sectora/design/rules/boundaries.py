"""The rule on districts and their boundaries."""

from collections.abc import Iterator

import numpy as np

from sectora.design.changes import Changes
from sectora.design.rules.rule import Fault, Rule, named
from sectora.graph import components
from sectora.hydraulics.period import Run
from sectora.messages import Message


class Boundaries(Rule):
    """Each district is one piece, every link between two is closed or metered, and a closed link stays closed."""

    name = "boundaries"

    def claim(self) -> Message:
        return Message("rules.claim_boundaries")

    def concerns(self, changes: Changes) -> bool:
        return bool(changes.districts.any())

    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        ids, ends, district = self.network.link_ids, self.network.ends, changes.districts
        closed = np.isin(np.arange(len(ids)), list(changes.closed))
        has_device = closed | np.isin(np.arange(len(ids)), list(changes.meters))
        crosses = district[ends[:, 0]] != district[ends[:, 1]]
        if names := named(ids, closed & run.ever_open):
            yield Fault(self.name, Message("rules.reopened", links=names), names, on_links=True)
        if names := named(ids, crosses & run.ever_open & ~has_device):
            yield Fault(self.name, Message("rules.unmetered", links=names), names, on_links=True)
        if names := named(ids, ~crosses & has_device & district.any()):
            yield Fault(self.name, Message("rules.inside", links=names), names, on_links=True)

        piece = components(len(district), ends[~crosses & self.before.ever_open])
        inside = np.flatnonzero(self.before.supplied & (district > 0))
        one_of_each_piece = inside[np.unique(piece[inside], return_index=True)[1]]
        for number in np.flatnonzero(np.bincount(district[one_of_each_piece]) > 1):
            names = tuple(self.network.node_ids[node] for node in one_of_each_piece if district[node] == number)
            yield Fault(self.name, Message("rules.in_pieces", district=number, nodes=names), names)
