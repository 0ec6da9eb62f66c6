"""Putting leaks into a model by a recipe. Stored designs are exported from it, so what it writes must not change."""

import math
from dataclasses import replace

import numpy as np

from sectora.arrays import Floats, sums
from sectora.design.changes import positions
from sectora.design.pressure_report import Leakage
from sectora.network import LinkKind, Network, NewEmitters, NodeKind, Patch

_DISCHARGE_COEFFICIENT = 0.75  # of an orifice
_GRAVITY = 9.81  # m/s²
_GAMMA_SHAPE = 2.0  # of the orifices' sizes: many small ones, and a few large


def leak_weights(network: Network, model: str, seed: int) -> Floats:
    """What each junction leaks for a scale of 1: half of what the pipes that meet there do.

    An orifice passes 0.75 c A sqrt(2 g p), where A is its pipe's section and c is drawn with a mean of 1.
    """
    by_pipe = network.length_m
    if model == "orifice":
        # RandomState, unlike Generator, promises the same draws in every version of NumPy.
        drawn = np.random.RandomState(seed).gamma(_GAMMA_SHAPE, 1 / _GAMMA_SHAPE, len(by_pipe))
        area_m2 = math.pi / 4 * (network.diameter_mm / 1000) ** 2
        by_pipe = 1000 * _DISCHARGE_COEFFICIENT * drawn * area_m2 * math.sqrt(2 * _GRAVITY)
    by_pipe = np.where(network.link_kind <= LinkKind.PIPE, by_pipe, 0)
    weights = sums(network.ends.ravel(), by_pipe.repeat(2) / 2, len(network.node_ids))
    return np.where(network.node_kind == NodeKind.JUNCTION, weights, 0)


def _scales(network: Network, leakage: Leakage) -> Floats:
    """By node. A scenario's file may lack some of a district's."""
    scales = np.full(len(network.node_ids), leakage.scale)
    for district in leakage.districts:
        scales[[network.node_index[node] for node in district.nodes if node in network.node_index]] = district.scale
    return scales


def leaking(network: Network, leakage: Leakage) -> Network:
    dry = positions(network.node_index, leakage.dry, "node")
    scales = _scales(network, leakage)
    if leakage.model == "own":
        nodes, pipes = (np.flatnonzero(where).tolist() for where in (network.leaks.nodes, network.leaks.pipes))
        patch = Patch(
            emitter_factors={node: float(scales[node]) for node in nodes} | dict.fromkeys(dry, 0.0),
            pipe_leak_factors={pipe: float(scales[network.ends[pipe]].mean()) for pipe in pipes},
        )
    else:
        coefficients = scales * leak_weights(network, leakage.model, leakage.seed)
        coefficients[dry] = 0
        patch = Patch(emitters=NewEmitters(coefficients, leakage.exponent))
    return Network.from_bytes(network.patched(replace(patch, keep_going=leakage.keeps_going)), network.name)
