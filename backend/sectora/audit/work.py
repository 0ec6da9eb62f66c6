"""What a design changes against today, in plain words."""

from collections.abc import Collection, Iterator

import numpy as np

from sectora.arrays import Ints
from sectora.audit.today import Today, links_in
from sectora.design.audit_report import AuditWork, WorkKind
from sectora.design.changes import Changes
from sectora.design.rules.rule import named
from sectora.design.zone_pressure import node_lengths_m
from sectora.messages import Message


def describe_work(today: Today, changes: Changes) -> list[AuditWork]:
    """It is read off the design, and not off the search's steps, so a design edited by hand has it too."""
    return [*_redrawing(today, changes.districts), *_devices(today, changes)]


def _redrawing(today: Today, districts: Ints) -> Iterator[AuditWork]:
    network, names = today.run.network, today.names_of(districts)
    present = np.unique(districts).tolist()
    family = np.arange(districts.max() + 1)  # by number: the district of today that it is, or was split from
    for number in present:
        if number > len(today.names):
            family[number] = today.parent_of(districts, number)
    for parent in np.unique(family[[number for number in present if number > len(today.names)]]).tolist():
        parts = [number for number in present if family[number] == parent]
        message = Message("audit.split", district=names[parent], parts=[names[part] for part in parts])
        yield AuditWork(kind="split", message=message, districts=parts)
    moved = family[districts] != today.districts
    for giver, taker in np.unique(np.column_stack([today.districts, districts])[moved], axis=0).tolist():
        where = (today.districts == giver) & (districts == taker)
        nodes = list(named(network.node_ids, where))
        if taker:
            message = Message("audit.move", nodes=nodes, giver=names[giver], taker=names[taker])
        else:
            length = node_lengths_m(network)[where].sum()
            message = Message("audit.take_out", nodes=nodes, length=length, district=names[giver])
        sides = [number for number in (giver, taker) if number and number in present]
        yield AuditWork(kind="move" if taker else "take_out", message=message, districts=sides, nodes=nodes)


def _devices(today: Today, changes: Changes) -> Iterator[AuditWork]:
    ids, in_use, fitted = today.run.network.link_ids, today.changes.meters, links_in(today.has_meter)
    jobs: list[tuple[WorkKind, str, Collection[int]]] = [
        ("meter", "audit.fit_meters", changes.meters - fitted),
        ("close", "audit.close", changes.closed - links_in(today.shut)),
        ("reopen", "audit.reopen", changes.opened),
        ("other", "audit.use_meters", (changes.meters & fitted) - in_use),
        ("other", "audit.retire_meters", in_use - changes.meters),
        ("other", "audit.resize", changes.diameters_mm),
        ("other", "audit.set_valves", changes.prvs),
    ]
    for kind, code, where in jobs:
        if links := [ids[link] for link in sorted(where)]:
            yield AuditWork(kind=kind, message=Message(code, links=links), links=links)
