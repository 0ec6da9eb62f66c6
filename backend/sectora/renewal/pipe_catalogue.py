"""The pipes that can be bought, what they cost, and which old ones they may replace."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.design.baseline import Baseline
from sectora.design.changes import Changes, positions
from sectora.design.inheriting import inherited
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.patcher import EnginePatcher
from sectora.messages import Message
from sectora.network import LinkKind, Network
from sectora.renewal.parameters import RenewalParameters

Renewals = Mapping[int, float]
"""The new diameter of each renewed pipe, in mm, in the order that they were chosen."""

SIZES_MM = (50, 75, 100, 150, 200, 250, 300, 350, 400, 450, 500, 600, 750, 800, 1000)
SIZES_IN = (2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 24, 30, 32, 40)

_SAME_SIZE = 1e-4  # relative: what converting between units leaves
_SAME_PRICE = 0.02  # relative: a cost table's row for 300 mm also prices 12 in
_VISCOSITY = 1.02e-6  # m²/s, of water at 20 °C
_MIN_REYNOLDS = 4000  # slower flow is taken as just turbulent


@dataclass(frozen=True)
class PipesInPlace:
    """By link, what is in the ground once some renewals are done."""

    diameter_mm: Floats
    roughness: Floats
    renewed: Mask
    paid: Floats
    min_size_mm: Floats
    """The smallest size worth laying: an old pipe's own, or anything over a new one's."""


def _sizes_mm(network: Network, parameters: RenewalParameters) -> Floats:
    inches = parameters.size_unit == "in" if parameters.size_unit or parameters.sizes else not network.units.metric
    sizes = np.unique(np.array(parameters.sizes or (SIZES_IN if inches else SIZES_MM), float))
    sizes = (sizes * 25.4).round(6) if inches else sizes
    largest_priced = max((row.diameter_mm for row in parameters.pipe_costs), default=np.inf)
    for limit, slack, code in (
        (parameters.max_diameter or np.inf, _SAME_SIZE, "renewal.sizes_over_maximum"),
        (largest_priced, _SAME_PRICE, "renewal.sizes_over_cost_table"),
    ):
        if sizes[0] > limit * (1 + slack):
            raise InputError(Message(code, size=sizes[0], limit=limit))
        sizes = sizes[sizes <= limit * (1 + slack)]
    return sizes


def _repairs_per_year(network: Network, parameters: RenewalParameters) -> Floats:
    rates = parameters.break_rates or {}
    links = positions(network.link_index, rates, "pipe")
    if others := [network.link_ids[link] for link in links if network.link_kind[link] > LinkKind.PIPE]:
        raise InputError(Message("renewal.break_rate_not_of_pipe", links=others))
    breaks_per_km = np.zeros(len(network.link_ids))
    breaks_per_km[links] = list(rates.values())
    return breaks_per_km * (network.length_m / 1000 * parameters.repair_cost)


class PipeCatalogue:
    """The new pipes on offer for one network. Raises `InputError` for ids or sizes that do not fit it."""

    def __init__(self, baseline: Baseline, parameters: RenewalParameters) -> None:
        self.baseline = baseline
        self.network = network = baseline.network
        self.parameters = parameters
        self.sizes_mm = _sizes_mm(network, parameters)
        self._cost_table = np.array(sorted((row.diameter_mm, row.cost_per_m) for row in parameters.pipe_costs)).T
        self.roughness, self.loss_exponent = {
            "H-W": (parameters.hazen_williams, 1.852),
            "D-W": (parameters.darcy_weisbach, 1.85),
            "C-M": (parameters.manning, 2.0),
        }[network.units.headloss]
        self.eligible: Mask = (network.link_kind <= LinkKind.PIPE) & baseline.run.supplied[network.ends].all(axis=1)
        self.eligible &= baseline.run.ever_open | ~network.starts_closed
        self.eligible[positions(network.link_index, parameters.leave_alone, "link")] = False
        self.size_limit_mm: Floats = np.full(len(network.link_ids), np.inf)
        """By link: only smaller sizes are laid."""
        self.repairs_per_year = _repairs_per_year(network, parameters)
        self.built = inherited(baseline)
        with Engine(network) as engine:
            self._old_roughness = EnginePatcher(engine).roughness

    def without(self, links: Iterable[int]) -> Self:
        """A copy in which these pipes too are left alone."""
        other = copy(self)
        other.eligible = self.eligible.copy()
        other.eligible[list(links)] = False
        return other

    def narrowed(self, links: Iterable[int], refused_mm: float, renewals: Renewals) -> Self:
        """A copy for when a size was refused. It halves what these pipes may grow by, so a few refusals end that."""
        other, links = copy(self), list(links)
        halfway = np.sqrt(self.diameters_mm(renewals)[links] * refused_mm)
        other.size_limit_mm = self.size_limit_mm.copy()
        other.size_limit_mm[links] = np.minimum(halfway, refused_mm * (1 - _SAME_SIZE))
        return other

    def cost_per_metre(self, sizes_mm: Floats) -> Floats:
        if self._cost_table.size:
            return np.asarray(np.interp(sizes_mm, *self._cost_table))
        return np.asarray(self.parameters.cost_coefficient * sizes_mm**self.parameters.cost_exponent)

    def pipe_costs(self, links: Ints, sizes_mm: Floats) -> Floats:
        return np.asarray(self.cost_per_metre(sizes_mm) * self.network.length_m[links])

    def cost(self, renewals: Renewals) -> float:
        return float(self.pipe_costs(np.fromiter(renewals, np.intp), np.fromiter(renewals.values(), float)).sum())

    def repairs_avoided(self, links: Iterable[int]) -> float:
        return float(self.repairs_per_year[list(links)].sum())

    def changes(self, renewals: Renewals, drop_m: float = 0.0) -> Changes:
        """The renewals as a design, which keeps the districts and meters that the network already has."""
        roughness = dict.fromkeys(renewals, self.roughness)
        return replace(self.built, diameters_mm=renewals, roughness=roughness, source_drop_m=drop_m)

    def diameters_mm(self, renewals: Renewals) -> Floats:
        diameters = self.network.diameter_mm.copy()
        diameters[list(renewals)] = list(renewals.values())
        return diameters

    def in_place(self, renewals: Renewals) -> PipesInPlace:
        diameter = self.diameters_mm(renewals)
        links = np.arange(len(diameter))
        renewed = np.isin(links, list(renewals))
        roughness = np.where(renewed, self.roughness, self._old_roughness)
        paid = np.where(renewed, self.pipe_costs(links, diameter), 0)
        min_size = diameter * np.where(renewed, 1 + _SAME_SIZE, 1 - _SAME_SIZE)
        return PipesInPlace(diameter, roughness, renewed, paid, min_size)

    def rounded_up_mm(self, diameters_mm: Floats) -> Floats:
        """The smallest size that is no smaller than each diameter; infinite where there is none."""
        return np.append(self.sizes_mm, np.inf)[np.searchsorted(self.sizes_mm, diameters_mm * (1 - _SAME_SIZE))]

    def next_size_mm(self, diameters_mm: Floats) -> Floats:
        """The size above each diameter; infinite where there is none."""
        return self.rounded_up_mm(diameters_mm * (1 + 3 * _SAME_SIZE))

    def resistance_ratio(self, pipes: PipesInPlace, links: Ints, sizes_mm: Floats, flow_lps: Floats) -> Floats:
        """A new pipe's head loss over that of the one in the ground, at the same flow."""
        diameter = pipes.diameter_mm[links]
        roughness = pipes.roughness[links]
        if self.network.units.headloss == "H-W":
            return np.asarray((roughness / self.roughness) ** 1.852 * (diameter / sizes_mm) ** 4.871)
        if self.network.units.headloss == "C-M":
            return np.asarray((self.roughness / roughness) ** 2 * (diameter / sizes_mm) ** 5.333)
        friction = _friction(flow_lps, sizes_mm, self.roughness) / _friction(flow_lps, diameter, roughness)
        return np.asarray(friction * (diameter / sizes_mm) ** 5)


def _friction(flow_lps: Floats, diameter_mm: Floats, roughness_mm: Floats | float) -> Floats:
    """Swamee and Jain's friction factor."""
    reynolds = (4 * flow_lps / (np.pi * diameter_mm * _VISCOSITY)).clip(_MIN_REYNOLDS)
    return np.asarray(0.25 / np.log10((roughness_mm / (3.7 * diameter_mm)).clip(max=0.1) + 5.74 / reynolds**0.9) ** 2)
