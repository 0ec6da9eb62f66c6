"""Larger pipes, for a design demand that the network cannot otherwise carry."""

from dataclasses import replace
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints, sums
from sectora.districts.blocks import Layout
from sectora.districts.scoring import Scorer
from sectora.hydraulics.engine import State
from sectora.network import LinkKind, Network

_LOSS_EXPONENT = 4.87  # of the diameter, in Hazen-Williams and very nearly in Darcy-Weisbach
_TRIED_EACH_STEP = 3


def _with_size(network: Network, layout: Layout, link: int, size_mm: float) -> Layout:
    sizes = {other: size for other, size in layout.diameters if other != link}
    if size_mm > network.diameter_mm[link] + 1:
        sizes[link] = size_mm
    return replace(layout, diameters=tuple(sorted(sizes.items())))


def _feeding(network: Network, node: int, state: State) -> Floats:
    """The share of a node's water that passes through each link, traced up the flows while it is over 2%."""
    flow = np.abs(state.flow_lps)
    forward = state.flow_lps > 0
    source, target = (np.where(forward, network.ends[:, end], network.ends[:, 1 - end]) for end in (0, 1))
    inflow = np.bincount(target, flow, len(network.node_ids))
    part = np.divide(flow, inflow[target], out=np.zeros(len(flow)), where=inflow[target] > 0)
    shares, arriving = np.zeros(len(flow)), np.zeros(len(inflow))
    arriving[node] = 1
    for _ in range(len(flow)):
        step = arriving[target] * part
        step[step < 0.02] = 0
        if not step.any():
            break
        shares += step
        arriving = sums(source, step, len(inflow))
    return shares


def _upsizings(scorer: Scorer, layout: Layout, node: int, state: State) -> list[Layout]:
    """One pipe a size or two up: those that promise the node most head for their cost, best first."""
    network, costs = scorer.blocks.territory.network, scorer.evaluator.costs
    scorer.effort.searched += 3 * scorer.effort.solve
    shares = _feeding(network, node, state)
    links: Ints = np.flatnonzero((shares > 0) & (network.link_kind <= LinkKind.PIPE))
    changed = dict(layout.diameters)
    now = np.array([changed.get(link, network.diameter_mm[link]) for link in links.tolist()])
    paid = np.where(np.isin(links, list(changed)), costs.of_pipes(links, now), 0)
    loss = shares[links] * np.abs(state.head_m[network.ends[links, 0]] - state.head_m[network.ends[links, 1]])
    options = []
    for steps in (0, 1):
        size = costs.sizes_mm[np.minimum(np.searchsorted(costs.sizes_mm, now + 1) + steps, len(costs.sizes_mm) - 1)]
        value = loss * (1 - (now / size) ** _LOSS_EXPONENT) / np.maximum(costs.of_pipes(links, size) - paid, 1e-9)
        options += [
            option for option in zip(value.tolist(), links.tolist(), size.tolist(), strict=True) if option[0] > 0
        ]
    return [_with_size(network, layout, link, size) for _, link, size in sorted(set(options), reverse=True)[:12]]


def reinforced(scorer: Scorer, layout: Layout, until: float) -> Layout:
    """Enlarge pipes, always by most relief for the money, until every floor holds; then take back what is spare."""
    instants, network = scorer.instants, scorer.blocks.territory.network
    while scorer.effort.searched < until and (worst := instants.worst_node(layout)):
        lack, cost = np.expm1(instants.total_shortfall(layout)), scorer.indicator(layout)
        values = [
            ((lack - np.expm1(instants.total_shortfall(option))) / max(scorer.indicator(option) - cost, 1e-9), option)
            for option in _upsizings(scorer, layout, *worst)[:_TRIED_EACH_STEP]
        ]
        if not values:
            return layout
        layout = max(values, key=lambda pair: pair[0])[1]
    for link, _ in sorted(layout.diameters, key=lambda pair: -network.length_m[pair[0]] * pair[1]):
        while link in dict(layout.diameters) and not instants.shortfall(smaller := _downsized(scorer, layout, link)):
            layout = smaller
    return layout


def _downsized(scorer: Scorer, layout: Layout, link: int) -> Layout:
    sizes = scorer.evaluator.costs.sizes_mm
    smaller = sizes[sizes < dict(layout.diameters)[link]].max(initial=0)
    return _with_size(scorer.blocks.territory.network, layout, link, float(smaller))


def resized(scorer: Scorer, layout: Layout, rng: Random) -> Layout:
    """Take one enlargement back a size, and half the time make up for it on another pipe."""
    if layout.diameters and not scorer.instants.peak_shortfall(layout):
        layout = _downsized(scorer, layout, rng.choice(layout.diameters)[0])
        if rng.random() < 0.5:
            return layout
    worst = scorer.instants.worst_node(layout)
    options = _upsizings(scorer, layout, *worst) if worst else []
    return options[int(rng.random() ** 2 * len(options))] if options else layout
