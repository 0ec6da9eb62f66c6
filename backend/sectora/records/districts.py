"""The districts that a utility has today: from a table of nodes, from outlines, from tags, or by tracing."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sectora.arrays import Ints
from sectora.errors import InputError
from sectora.messages import Message
from sectora.network import Network, NodeKind
from sectora.records.features import Features, text_of
from sectora.records.model import LONGEST_LABEL, MOST_MISSES, Match, Miss
from sectora.records.outlines import nodes_in_outlines
from sectora.records.plane import Plane
from sectora.records.reading import WORDS, read_features
from sectora.records.tracing import traced
from sectora.records.upload import NO_FIELD, Upload, best_named

MOST_DISTRICTS = 2000

_DISTRICT = f"(?:{WORDS['districts']})"
_NAME = r"(?:name|nombre|label)"
_CODE = r"(?:id|code|codigo|ref|no|num\w*)"
_FIELDS = (
    "^district$",
    f"^(?:dma|sector)(?: ?{_NAME}| ?{_CODE})?$",
    f"^{_DISTRICT}$",
    f"^{_DISTRICT} ?{_CODE}$|^{_CODE} ?{_DISTRICT}$",
    f"^{_DISTRICT} ?{_NAME}$|^{_NAME} ?{_DISTRICT}$",
    f"^{_NAME}$",
    f"^{_CODE}$",
)
_NO_DISTRICT = {"", "0", "-", "none", "null", "n/a", "#n/a", "nan"}


def _naturally(name: str) -> tuple[list[str | int], str]:
    """So that 2 comes before 10."""
    return [int(part) if at % 2 else part.casefold() for at, part in enumerate(re.split(r"([0-9]+)", name))], name


@dataclass(frozen=True)
class ExistingDistricts:
    """Each node's district, by the node's id and under the utility's own name. A node in none is left out."""

    by_node: Mapping[str, str]
    match: Match = field(default_factory=lambda: Match(total=0, matched=0, misses=[], notes=[]))

    @cached_property
    def names(self) -> list[str]:
        """The name of district 1 comes first."""
        return sorted(set(self.by_node.values()), key=_naturally)

    def numbers(self, network: Network) -> Ints:
        """By node of the network: its district's number, or 0."""
        number = {name: at for at, name in enumerate(self.names, 1)}
        return np.array([number.get(self.by_node.get(node, ""), 0) for node in network.node_ids], np.intp)


def _name(value: object) -> str:
    name = text_of(value)[:LONGEST_LABEL]
    return "" if name.casefold() in _NO_DISTRICT else name


def _names(file: Upload, features: Features) -> list[str]:
    """Each feature's district. Outlines that have no field for it are numbered."""
    fields = [name for name in features.fields if name.casefold() != "fid" or len(features.fields) == 1]
    likely = best_named(fields, *_FIELDS) or fields
    if features.shapes is None and not fields:
        raise InputError(Message("records.no_district_column", name=file.name))
    if features.shapes is not None:
        fields, likely = [*fields, NO_FIELD], likely or [NO_FIELD]
    chosen = file.choose("district", fields, likely, "records.which_district")
    if features.shapes is not None and chosen == NO_FIELD:
        return [str(number) for number in range(1, len(features.shapes) + 1)]
    return [_name(value) for value in features.column(chosen)]


def _outside(network: Network, by_node: Mapping[str, str]) -> list[int]:
    junctions = np.flatnonzero(network.node_kind == NodeKind.JUNCTION).tolist()
    return [node for node in junctions if network.node_ids[node] not in by_node]


def _summary(network: Network, by_node: Mapping[str, str], source: str) -> str:
    count = len(set(by_node.values()))
    if not count:
        raise InputError(Message("records.no_districts", name=source))
    if count > MOST_DISTRICTS:
        raise InputError(Message("records.too_many_districts", name=source, count=count, maximum=MOST_DISTRICTS))
    junctions = network.counts.junctions
    inside = junctions - len(_outside(network, by_node))
    return Message("records.districts_found", count=count, inside=inside, junctions=junctions)


def _of_junctions(
    network: Network, by_node: Mapping[str, str], source: str, notes: Iterable[str], distances_m: Mapping[int, float]
) -> ExistingDistricts:
    """With the junctions that are in no district as the misses."""
    summary = _summary(network, by_node, source)
    outside = sorted(_outside(network, by_node), key=lambda node: distances_m.get(node, np.inf))
    misses = [
        Miss(label=network.node_ids[node], distance_m=distances_m.get(node), xy=network.geometry.xy[node].tolist())
        for node in outside[:MOST_MISSES]
    ]
    total = network.counts.junctions
    return ExistingDistricts(
        by_node, Match(total=total, matched=total - len(outside), misses=misses, notes=[summary, *notes])
    )


def _from_table(network: Network, file: Upload, features: Features) -> ExistingDistricts:
    by_node: dict[str, str] = {}
    unknown = []
    for at, (node, name) in enumerate(zip(features.elements, _names(file, features), strict=True)):
        if node is None:
            unknown.append(features.cells[at][:LONGEST_LABEL] or f"#{features.number(at)}")
        elif name and by_node.setdefault(node, name) != name:
            both = [by_node[node], name]
            raise InputError(
                Message("records.two_districts", name=file.name, line=features.number(at), node=node, both=both)
            )
    notes = [_summary(network, by_node, file.name)]
    if unknown:
        notes.append(Message("records.unknown_ids", count=len(unknown), ids=unknown[:5]))
    if outside := _outside(network, by_node):
        ids = [network.node_ids[node] for node in outside[:5]]
        notes.append(Message("records.not_listed", count=len(outside), ids=ids))
    total = len(features.elements)
    misses = [Miss(label=label) for label in unknown[:MOST_MISSES]]
    return ExistingDistricts(by_node, Match(total=total, matched=total - len(unknown), misses=misses, notes=notes))


def _by_id(network: Network, names: Sequence[str]) -> dict[str, str]:
    return {node: name for node, name in zip(network.node_ids, names, strict=True) if name}


def _from_tags(network: Network) -> ExistingDistricts:
    """An export's own tags, where it has them, and otherwise whatever the nodes are tagged with."""
    numbers = network.tagged_districts.tolist()
    names = [f"DMA-{number}" if number else "" for number in numbers] if any(numbers) else network.node_tags
    if not any(names):
        raise InputError(Message("records.no_tags", name=network.name))
    return _of_junctions(network, _by_id(network, [_name(name) for name in names]), network.name, [], {})


def existing_districts(
    network: Network,
    file: Upload | None = None,
    *,
    crs: str | None = None,
    meters: Collection[str] = (),
    shut: Collection[str] = (),
) -> ExistingDistricts:
    """From a table of nodes or a layer of outlines. With no file: traced from `meters` and `shut` links, or from tags.

    `crs` is the model's coordinate system. Raises `InputError`, which is a `Question` if a choice can lift it.
    """
    if file is None and not meters:
        return _from_tags(network)
    if file is None:
        names, notes = traced(network, meters, shut)
        return _of_junctions(network, _by_id(network, names), network.name, notes, {})
    features = read_features(file, network, "districts")
    if features.shapes is None:
        return _from_table(network, file, features)
    plane = Plane(network, crs)
    outlines = plane.place_shapes(features.shapes, features.crs, file.name)
    names, distances_m, notes = nodes_in_outlines(network, plane, outlines, _names(file, features))
    return _of_junctions(network, _by_id(network, names), file.name, [*notes, *plane.notes], distances_m)
