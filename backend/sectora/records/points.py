"""Customers, isolation valves, hydrants and meters, joined to the model's junctions and links."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.errors import InputError
from sectora.messages import Message
from sectora.network import LinkKind, Network, NodeKind
from sectora.records.features import Features, text_of
from sectora.records.model import LONGEST_LABEL, MOST_MISSES, Match, Miss, PointKind
from sectora.records.plane import Plane
from sectora.records.reading import ELEMENTS
from sectora.records.snapping import snap
from sectora.records.upload import NO_FIELD, Upload, best_named
from sectora.tables import Question
from sectora.tables.cells import DECIMAL_MARKS, amount_in, decimal_mark
from sectora.tables.kinds import ANY_ID

WITHIN_M: dict[PointKind, float] = {"customers": 100, "valves": 10, "shut_valves": 10, "hydrants": 30, "meters": 10}
"""Valves and meters are on the pipe, a hydrant is across the street at most, and a house may have a long drive."""
MOST_WITHIN_M = 10_000

_WIDEST_TAPPED_MM = 410  # 400 mm or 16 in. Wider mains are seldom tapped where there is another in the street.
_MOST_CONNECTIONS = 1e6  # of one row
_COUNTED = (
    r"connections?|customers|properties|dwellings|homes|households"
    r"|acometidas|conexiones|clientes|abonados|viviendas|usuarios"
)
_COUNT_FIELDS = (
    "^connections$",
    rf"^(?:(?:n|no|num\w*|total)(?: of| de)? )?(?:{_COUNTED}|conns?)(?: count)?$",
    r"^(?:customer |property )?(?:count|cantidad|n)$",
)
_UNMATCHED = -1


@dataclass(frozen=True)
class Joined:
    """`value` is the connections by junction, or the ids of the elements that have a device."""

    value: dict[str, float] | list[str]
    match: Match


def _within_m(file: Upload, kind: PointKind) -> float:
    try:
        within = float(file.choices.get("within", WITHIN_M[kind]))
    except ValueError:
        within = math.nan
    if not 0 < within <= MOST_WITHIN_M:
        raise InputError(Message("records.bad_distance", maximum=MOST_WITHIN_M))
    return within


def _can_take(network: Network, kind: PointKind) -> Mask:
    """By node or by link, as the kind goes."""
    if ELEMENTS[kind] == "nodes":
        return np.asarray(network.node_kind == NodeKind.JUNCTION)
    if kind == "shut_valves":
        return ~network.controlled
    if kind == "valves":
        return np.asarray((network.link_kind <= LinkKind.PIPE) | (network.link_kind == LinkKind.TCV))
    return np.ones(len(network.link_ids), bool)


def _snapped(network: Network, plane: Plane, xy: Floats, kind: PointKind, within_m: float) -> tuple[Ints, Floats]:
    """Each point's element and its distance. A junction is found through the nearest pipe, as water reaches it."""
    allowed = _can_take(network, kind)
    if ELEMENTS[kind] == "links":
        found = snap(plane, xy, allowed)
        return np.where(found.distance_m <= within_m, found.link, _UNMATCHED), found.distance_m
    pipes = (network.link_kind <= LinkKind.PIPE) & allowed[network.ends].any(axis=1)
    elements, distance_m = np.full(len(xy), _UNMATCHED), np.full(len(xy), np.inf)
    wide = (network.diameter_mm > _WIDEST_TAPPED_MM) & (kind == "customers")
    for links in (pipes & ~wide, pipes & wide):
        left = np.flatnonzero(elements == _UNMATCHED)
        found = snap(plane, xy[left], links)
        nearer, farther = (
            network.ends[found.link, end.astype(np.intp)] for end in (found.past_halfway, ~found.past_halfway)
        )
        elements[left] = np.where(found.distance_m <= within_m, np.where(allowed[nearer], nearer, farther), _UNMATCHED)
        distance_m[left] = np.minimum(distance_m[left], found.distance_m)
    return elements, distance_m


def _numbers(file: Upload, features: Features, field: str, values: Sequence[Any]) -> Floats:
    """An empty cell is one connection where each row is a point, and none where it is a junction."""
    amounts = {value: amount_in(value) for value in set(filter(lambda each: isinstance(each, str), values))}
    mark = DECIMAL_MARKS.get(file.choices.get("decimal", "")) or decimal_mark(filter(None, amounts.values()))
    numbers = np.full(len(values), float(features.shapes is not None))
    for at, value in enumerate(values):
        if value is None or value == "":
            continue
        amount = amounts[value] if isinstance(value, str) else None
        readings = {number for each, number in amount.by_mark.items() if mark in (None, each)} if amount else {value}
        number = readings.pop() if readings else None
        if readings or not (isinstance(number, int | float) and 0 <= number <= _MOST_CONNECTIONS):
            place = {
                "name": file.name,
                "field": field,
                "row": features.number(at),
                "cell": text_of(value)[:LONGEST_LABEL],
            }
            if readings:
                raise Question(Message("records.which_mark", **place), "decimal", list(DECIMAL_MARKS))
            raise InputError(Message("records.not_a_count", **place))
        numbers[at] = number
    return numbers


def _connections(file: Upload, features: Features, count: int) -> Floats:
    """By feature. With no field for it, each is one customer; but a table with a row a junction surely has one."""
    likely = best_named(features.fields, *_COUNT_FIELDS)
    is_by_junction = features.shapes is None and len(set(features.cells)) == count
    if not likely:
        likely = [*features.fields, NO_FIELD] if is_by_junction else [NO_FIELD]
    field = file.choose("count", [*features.fields, NO_FIELD], likely, "records.which_count")
    return np.ones(count) if field == NO_FIELD else _numbers(file, features, field, features.column(field))


def _labels(features: Features, positions: Sequence[int]) -> list[str]:
    fields = best_named(features.fields, "^id$", rf"^(?!fid$).*\b(?:{ANY_ID})") if positions else []
    values = features.cells or (features.column(fields[0]) if fields else ())
    return [(text_of(values[at])[:LONGEST_LABEL] if values else "") or f"#{features.number(at)}" for at in positions]


def _by_place(
    network: Network, file: Upload, features: Features, kind: PointKind, crs: str | None
) -> tuple[Ints, Match]:
    assert features.shapes is not None
    within_m = _within_m(file, kind)
    plane = Plane(network, crs)
    centres = features.shapes.copy()
    others = shapely.get_type_id(centres) != shapely.GeometryType.POINT
    centres[others] = shapely.centroid(centres[others])
    xy = plane.place(shapely.bounds(centres)[:, :2], features.crs, file.name)
    elements, distance_m = _snapped(network, plane, xy, kind, within_m)
    missed = np.flatnonzero(elements == _UNMATCHED)
    missed = missed[np.argsort(distance_m[missed], kind="stable")]
    too_far = distance_m[missed][np.isfinite(distance_m[missed])]
    listed = missed[:MOST_MISSES].tolist()
    misses = [
        Miss(label=label, distance_m=round(distance_m[at], 1), xy=plane.to_model(xy[at]).tolist())
        if np.isfinite(distance_m[at])
        else Miss(label=label)
        for at, label in zip(listed, _labels(features, listed), strict=True)
    ]
    matched = len(xy) - len(missed)
    notes: list[str] = [Message("records.snapped", matched=matched, total=len(xy), within=within_m)]
    if len(too_far):
        notes.append(Message("records.too_far", count=len(too_far), farthest=too_far[-1]))
    if len(missed) > len(too_far):
        notes.append(Message("records.no_place", count=len(missed) - len(too_far)))
    return elements, Match(total=len(xy), matched=matched, within_m=within_m, misses=misses, notes=notes + plane.notes)


def _by_id(network: Network, features: Features, kind: PointKind) -> tuple[Ints, Match]:
    index = network.node_index if ELEMENTS[kind] == "nodes" else network.link_index
    elements = np.array([index[name] if name else _UNMATCHED for name in features.elements], np.intp)
    unknown = np.flatnonzero(elements == _UNMATCHED).tolist()
    unfit = np.flatnonzero((elements != _UNMATCHED) & ~_can_take(network, kind)[elements]).tolist()
    elements[unfit] = _UNMATCHED
    matched = len(elements) - len(unknown) - len(unfit)
    notes: list[str] = [Message("records.listed", matched=matched, total=len(elements))]
    for code, rows in (("records.unknown_ids", unknown), ("records.unfit_ids", unfit)):
        if rows:
            notes.append(Message(code, count=len(rows), ids=_labels(features, rows[:5])))
    misses = [Miss(label=label) for label in _labels(features, (unknown + unfit)[:MOST_MISSES])]
    return elements, Match(total=len(elements), matched=matched, misses=misses, notes=notes)


def join(network: Network, file: Upload, features: Features, kind: PointKind, crs: str | None = None) -> Joined:
    """`crs` is the model's coordinate system. The value is empty if nothing matches, and the match says why."""
    if features.shapes is None:
        elements, match = _by_id(network, features, kind)
    else:
        elements, match = _by_place(network, file, features, kind, crs)
    ids = network.node_ids if ELEMENTS[kind] == "nodes" else network.link_ids
    matched = elements != _UNMATCHED
    if kind != "customers":
        names = [ids[each] for each in np.unique(elements[matched]).tolist()]
        if len(names) < match.matched:
            match.notes.append(Message("records.shared_elements", count=len(names)))
        return Joined(names, match)
    by_node = sums(elements[matched], _connections(file, features, len(elements))[matched], len(ids))
    served = np.flatnonzero(by_node).tolist()
    match.notes.insert(1, Message("records.connections", count=round(by_node.sum()), junctions=len(served)))
    return Joined({ids[node]: round(float(by_node[node]), 6) for node in served}, match)
