"""An engineer's changes to a design, as values. Each turns one set of changes into another."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import mode
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, field_validator

from sectora.arrays import Ints
from sectora.design.changes import Changes, positions
from sectora.errors import InputError
from sectora.hydraulics.period import Run
from sectora.network import LinkKind, Prv

_District = Annotated[int, Field(ge=0, lt=2**31)]
_CLOSABLE = (LinkKind.CHECK_VALVE_PIPE, LinkKind.PIPE, LinkKind.TCV)


class _Edit(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _link(before: Run, id: str) -> int:
    return positions(before.network.link_index, [id], "link")[0]


def _is_shut(before: Run, link: int) -> bool:
    """Closed in the network itself, with nothing there to open it."""
    network = before.network
    return bool(network.starts_closed[link] and not network.controlled[link] and not before.ever_open[link])


class SetDevice(_Edit):
    """Put a meter or a closed valve on a link between two districts."""

    kind: Literal["device"]
    link: str
    device: Literal["meter", "valve"]

    def apply(self, before: Run, changes: Changes) -> Changes:
        link, network = _link(before, self.link), before.network
        start, end = changes.districts[network.ends[link]]
        if start == end:
            raise InputError(f"{self.link} is not on a boundary between districts.")
        if _is_shut(before, link):
            raise InputError(f"{self.link} is closed in the network itself, so no design of it can use that link.")
        if self.device == "meter":
            return replace(changes, meters=changes.meters | {link}, closed=changes.closed - {link})
        if network.link_kind[link] not in _CLOSABLE or link in changes.prvs:
            raise InputError(f"{self.link} is a pump or has a control valve, and those are never closed.")
        return replace(changes, meters=changes.meters - {link}, closed=changes.closed | {link})


def _require(changes: Changes, *numbers: int) -> None:
    if not changes.districts.any():
        raise InputError("This design has no districts.")
    for number in numbers:
        if not (changes.districts == number).any():
            raise InputError(f"The design has no district {number}.")


def _redrawn(before: Run, changes: Changes, districts: Ints) -> Changes:
    """A link that now lies inside a district loses its device, and one that is new on a boundary gets a meter."""
    was, now = (np.diff(numbers[before.network.ends]).ravel() != 0 for numbers in (changes.districts, districts))
    inside = frozenset(np.flatnonzero(was & ~now).tolist())
    new = frozenset(link for link in np.flatnonzero(now & ~was).tolist() if not _is_shut(before, link))
    return replace(changes, districts=districts, closed=changes.closed - inside, meters=(changes.meters - inside) | new)


class MoveNodes(_Edit):
    """Hand nodes to another district."""

    kind: Literal["move"]
    nodes: tuple[str, ...] = Field(min_length=1)
    district: _District

    def apply(self, before: Run, changes: Changes) -> Changes:
        _require(changes, self.district)
        districts = changes.districts.copy()
        districts[positions(before.network.node_index, self.nodes, "node")] = self.district
        return _redrawn(before, changes, districts)


class MergeDistricts(_Edit):
    """Make one district part of another. The other districts keep their numbers."""

    kind: Literal["merge"]
    district: _District
    into: _District

    def apply(self, before: Run, changes: Changes) -> Changes:
        _require(changes, self.district, self.into)
        if self.district == self.into:
            raise InputError("A district cannot be merged with itself.")
        return _redrawn(before, changes, np.where(changes.districts == self.district, self.into, changes.districts))


class SetDiameter(_Edit):
    """Replace a pipe with one of this size; or, with none, leave it as the file has it."""

    kind: Literal["diameter"]
    pipe: str
    diameter_mm: float | None = Field(ge=1, le=10_000)

    def apply(self, before: Run, changes: Changes) -> Changes:
        link = _link(before, self.pipe)
        if before.network.link_kind[link] > LinkKind.PIPE:
            raise InputError(f"{self.pipe} is not a pipe.")
        diameters, roughness = dict(changes.diameters_mm), dict(changes.roughness)
        if self.diameter_mm is None:
            diameters.pop(link, None)
            roughness.pop(link, None)
        else:
            diameters[link] = self.diameter_mm
            if roughness:  # in a programme of renewal, a new pipe is as smooth as the others
                roughness.setdefault(link, mode(sorted(roughness.values())))
        return replace(changes, diameters_mm=diameters, roughness=roughness)


class SetPressure(_Edit):
    """Set a reducing valve of the design or of the model: one pressure, or one for each hour of the clock."""

    kind: Literal["setting"]
    link: str
    settings_m: tuple[Annotated[float, Field(ge=0, le=1000)], ...] = Field(min_length=1, max_length=24)

    @field_validator("settings_m")
    @classmethod
    def _fixed_or_hourly(cls, settings_m: tuple[float, ...]) -> tuple[float, ...]:
        if len(settings_m) not in (1, 24):
            raise ValueError("give one setting, or 24")
        return settings_m

    def apply(self, before: Run, changes: Changes) -> Changes:
        link, network = _link(before, self.link), before.network
        if link in changes.prvs:
            valve = replace(changes.prvs[link], settings_m=self.settings_m)
        elif network.link_kind[link] == LinkKind.PRV:
            valve = Prv(int(network.ends[link, 1]), self.settings_m)
        else:
            raise InputError(f"{self.link} has no pressure-reducing valve.")
        return replace(changes, prvs={**changes.prvs, link: valve})


Edit = Annotated[SetDevice | MoveNodes | MergeDistricts | SetDiameter | SetPressure, Field(discriminator="kind")]


def apply_edits(before: Run, changes: Changes, edits: Sequence[Edit]) -> Changes:
    """`before` is the original's run. Raises `InputError` for an edit that makes no sense, but judges nothing."""
    for number, edit in enumerate(edits, 1):
        try:
            changes = edit.apply(before, changes)
        except InputError as error:
            raise InputError(f"Edit {number}: {error}") from None
    return changes
