"""From a reported design back to its changes, and to the network that they were judged against."""

import math
from dataclasses import replace

from sectora.design.changes import Changes, Design, positions, with_closures
from sectora.design.emitters import leaking
from sectora.design.report import DesignReport, Result
from sectora.errors import InputError
from sectora.messages import Message
from sectora.network import Network, Prv


def baseline_of(network: Network, design: DesignReport) -> Network:
    """The user's network with what the study put into it before it searched."""
    network = with_closures(network, design.already_closed)
    return leaking(network, design.leakage) if design.leakage else network


def changes_of(network: Network, design: DesignReport) -> Changes:
    if len(design.districts) not in (0, len(network.node_ids)):
        raise InputError(Message("design.other_network", name=network.name))
    plain = Design(
        closed=design.closed,
        meters=design.meters,
        districts=dict(zip(network.node_ids, design.districts, strict=False)),
        resized={each.pipe: each.diameter_mm for each in design.resized},
    )
    changes = Changes.of(network, plain)
    links = positions(network.link_index, (each.pipe for each in design.prvs), "link")
    outlets = positions(network.node_index, (each.node for each in design.prvs), "node")
    return replace(
        changes,
        roughness={network.link_index[each.pipe]: each.roughness for each in design.resized if each.roughness},
        prvs={
            link: Prv(outlet, tuple(valve.settings_m))
            for link, outlet, valve in zip(links, outlets, design.prvs, strict=True)
        },
        opened=frozenset(positions(network.link_index, design.opened, "link")),
        source_drop_m=design.source_drop_m,
        drops_base_head=bool(design.source_drop_m) and design.source_drop_of == "base_head",
    )


def judged_hours(network: Network, result: Result) -> float:
    """The period that a result's figures come from. Release 0.1 did not record it, and never lengthened one."""
    if result.judged_hours is not None:
        return result.judged_hours
    asked = result.parameters["hours"]
    return float(min(network.duration_s / 3600, math.inf if asked is None else asked))


def restore(network: Network, design: DesignReport) -> tuple[Network, Changes]:
    changes = changes_of(network, design)
    return baseline_of(network, design), changes
