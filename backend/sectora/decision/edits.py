"""An engineer's changes to a design, as values. Each turns one set of changes into another."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import mode
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, field_validator

from sectora.arrays import Ints
from sectora.decision.case import StrictInput
from sectora.design.changes import Changes, positions
from sectora.errors import InputError
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import LinkKind, Prv

_District = Annotated[int, Field(ge=0, lt=2**31)]
_CLOSABLE = (LinkKind.CHECK_VALVE_PIPE, LinkKind.PIPE, LinkKind.TCV)


def _link(before: Run, id: str) -> int:
    return positions(before.network.link_index, [id], "link")[0]


def _is_shut(before: Run, link: int) -> bool:
    """Whether a link is closed in the network itself, with nothing there to open it."""
    network = before.network
    return bool(network.starts_closed[link] and not network.controlled[link] and not before.ever_open[link])


class SetDevice(StrictInput):
    """Put a meter or a closed valve on a link between two districts."""

    kind: Literal["device"]
    link: str
    device: Literal["meter", "valve"]

    def apply(self, before: Run, changes: Changes) -> Changes:
        link, network = _link(before, self.link), before.network
        start, end = changes.districts[network.ends[link]]
        if start == end:
            raise InputError(Message("decision.not_on_boundary", link=self.link))
        if _is_shut(before, link):
            raise InputError(Message("decision.closed_in_network", link=self.link))
        if self.device == "meter":
            return replace(changes, meters=changes.meters | {link}, closed=changes.closed - {link})
        if network.link_kind[link] not in _CLOSABLE or link in changes.prvs:
            raise InputError(Message("decision.never_closed", link=self.link))
        return replace(changes, meters=changes.meters - {link}, closed=changes.closed | {link})


def _require_districts(changes: Changes, *numbers: int) -> None:
    if not changes.districts.any():
        raise InputError(Message("decision.no_districts"))
    for number in numbers:
        if not (changes.districts == number).any():
            raise InputError(Message("decision.no_such_district", district=number))


def _redrawn(before: Run, changes: Changes, districts: Ints) -> Changes:
    """A link that now lies inside a district loses its device, and one that is new on a boundary gets a meter."""
    was, now = (np.diff(numbers[before.network.ends]).ravel() != 0 for numbers in (changes.districts, districts))
    inside = frozenset(np.flatnonzero(was & ~now).tolist())
    new = frozenset(link for link in np.flatnonzero(now & ~was).tolist() if not _is_shut(before, link))
    shut_again = frozenset(link for link in changes.opened if now[link])
    return replace(
        changes,
        districts=districts,
        closed=(changes.closed - inside) | shut_again,
        meters=(changes.meters - inside) | new,
        opened=changes.opened - shut_again,
    )


class MoveNodes(StrictInput):
    """Hand nodes to another district."""

    kind: Literal["move"]
    nodes: tuple[str, ...] = Field(min_length=1)
    district: _District

    def apply(self, before: Run, changes: Changes) -> Changes:
        _require_districts(changes, self.district)
        districts = changes.districts.copy()
        districts[positions(before.network.node_index, self.nodes, "node")] = self.district
        return _redrawn(before, changes, districts)


class MergeDistricts(StrictInput):
    """Make one district part of another. The other districts keep their numbers."""

    kind: Literal["merge"]
    district: _District
    into: _District

    def apply(self, before: Run, changes: Changes) -> Changes:
        _require_districts(changes, self.district, self.into)
        if self.district == self.into:
            raise InputError(Message("decision.merge_with_itself"))
        return _redrawn(before, changes, np.where(changes.districts == self.district, self.into, changes.districts))


class SetDiameter(StrictInput):
    """Replace a pipe with one of this size; or, with none, leave it as the file has it."""

    kind: Literal["diameter"]
    pipe: str
    diameter_mm: float | None = Field(ge=1, le=10_000)

    def apply(self, before: Run, changes: Changes) -> Changes:
        link = _link(before, self.pipe)
        if before.network.link_kind[link] > LinkKind.PIPE:
            raise InputError(Message("decision.not_a_pipe", link=self.pipe))
        diameters, roughness = dict(changes.diameters_mm), dict(changes.roughness)
        if self.diameter_mm is None:
            diameters.pop(link, None)
            roughness.pop(link, None)
        else:
            diameters[link] = self.diameter_mm
            if roughness:  # in a programme of renewal, a new pipe is as smooth as the others
                roughness.setdefault(link, mode(sorted(roughness.values())))
        return replace(changes, diameters_mm=diameters, roughness=roughness)


class SetPressure(StrictInput):
    """Set a reducing valve of the design or of the model: one pressure, or one for each hour of the clock."""

    kind: Literal["setting"]
    link: str
    settings_m: tuple[Annotated[float, Field(ge=0, le=1000)], ...] = Field(min_length=1, max_length=24)

    @field_validator("settings_m")
    @classmethod
    def _fixed_or_hourly(cls, settings_m: tuple[float, ...]) -> tuple[float, ...]:
        if len(settings_m) not in (1, 24):
            raise ValueError(Message("decision.setting_count"))
        return settings_m

    def apply(self, before: Run, changes: Changes) -> Changes:
        link, network = _link(before, self.link), before.network
        if link in changes.prvs:
            valve = replace(changes.prvs[link], settings_m=self.settings_m)
        elif network.link_kind[link] == LinkKind.PRV:
            valve = Prv(int(network.ends[link, 1]), self.settings_m)
        else:
            raise InputError(Message("decision.no_prv", link=self.link))
        return replace(changes, prvs={**changes.prvs, link: valve})


Edit = Annotated[SetDevice | MoveNodes | MergeDistricts | SetDiameter | SetPressure, Field(discriminator="kind")]


def apply_edits(before: Run, changes: Changes, edits: Sequence[Edit]) -> Changes:
    """The changes after these edits, unjudged. `before` is the original's run. Nonsense raises `InputError`."""
    for number, edit in enumerate(edits, 1):
        try:
            changes = edit.apply(before, changes)
        except InputError as error:
            raise InputError(Message("decision.at_edit", number=number, problem=str(error))) from None
    return changes
