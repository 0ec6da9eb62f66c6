"""The pipes that can be bought, what they cost, and which old ones they may replace."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.design.baseline import Baseline
from sectora.design.changes import Changes, positions
from sectora.design.inheriting import inherited
from sectora.design.phrases import some
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.patcher import EnginePatcher
from sectora.network import LinkKind, Network
from sectora.renewal.parameters import RenewalParameters

Works = Mapping[int, float]
"""The new diameter of each renewed pipe, in mm, in the order that they were chosen."""

SIZES_MM = (50, 75, 100, 150, 200, 250, 300, 350, 400, 450, 500, 600, 750, 800, 1000)
SIZES_IN = (2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 24, 30, 32, 40)

_SAME_SIZE = 1e-4  # relative: what converting between units leaves
_VISCOSITY = 1.02e-6  # m²/s


@dataclass(frozen=True)
class Laid:
    """By link, what is in the ground once some works are done."""

    diameter_mm: Floats
    roughness: Floats
    renewed: Mask
    paid: Floats
    least_mm: Floats
    """The least size worth laying: an old pipe's own, or anything over a new one's."""


def _sizes_mm(network: Network, parameters: RenewalParameters) -> Floats:
    inches = parameters.size_unit == "in" if parameters.size_unit or parameters.sizes else not network.units.metric
    sizes = np.unique(np.array(parameters.sizes or (SIZES_IN if inches else SIZES_MM), float))
    sizes = (sizes * 25.4).round(6) if inches else sizes
    priced = max((row.diameter_mm for row in parameters.pipe_costs), default=np.inf)
    limits = (parameters.max_diameter or np.inf, _SAME_SIZE, "largest diameter"), (priced, 0.02, "cost table's largest")
    for limit, slack, name in limits:  # a row for 300 mm also prices 12 in
        if sizes[0] > limit * (1 + slack):
            raise InputError(f"The smallest size, {sizes[0]:g} mm, is over the {name}, {limit:g} mm.")
        sizes = sizes[sizes <= limit * (1 + slack)]
    return sizes


def _pipes(network: Network, ids: Iterable[str], what: str) -> list[int]:
    links = positions(network.link_index, ids, "pipe")
    if others := [network.link_ids[link] for link in links if network.link_kind[link] > LinkKind.PIPE]:
        raise InputError(f"{what} are for pipes, not for pumps or valves such as {some(others)}.")
    return links


class Catalogue:
    """Raises `InputError` for ids or sizes that do not fit the network."""

    def __init__(self, baseline: Baseline, parameters: RenewalParameters) -> None:
        network = baseline.network
        self.network, self._parameters = network, parameters
        self.sizes_mm = _sizes_mm(network, parameters)
        self._table = np.array(sorted((row.diameter_mm, row.cost_per_m) for row in parameters.pipe_costs)).T
        self._formula = formula = network.units.headloss
        by_formula = {"H-W": parameters.hazen_williams, "D-W": parameters.darcy_weisbach, "C-M": parameters.manning}
        self.roughness = by_formula[formula]
        self.loss_exponent = {"H-W": 1.852, "D-W": 1.85, "C-M": 2.0}[formula]
        self.eligible: Mask = (network.link_kind <= LinkKind.PIPE) & baseline.run.supplied[network.ends].all(axis=1)
        self.eligible &= baseline.run.ever_open | ~network.starts_closed
        self.eligible[positions(network.link_index, parameters.leave_alone, "link")] = False
        rates, self.repairs_per_year = parameters.break_rates or {}, np.zeros(len(network.link_ids))
        self.repairs_per_year[_pipes(network, rates, "Break rates")] = list(rates.values())
        self.repairs_per_year *= network.length_m / 1000 * parameters.repair_cost
        self.built = inherited(baseline)
        with Engine(network) as engine:
            self._old_roughness = EnginePatcher(engine).roughness

    def without(self, links: Iterable[int]) -> "Catalogue":
        """With some more pipes left alone."""
        other = copy(self)
        other.eligible = self.eligible.copy()
        other.eligible[list(links)] = False
        return other

    def per_metre(self, sizes_mm: Floats) -> Floats:
        if self._table.size:
            return np.asarray(np.interp(sizes_mm, *self._table))
        return np.asarray(self._parameters.cost_coefficient * sizes_mm**self._parameters.cost_exponent)

    def of_pipes(self, links: Ints, diameters_mm: Floats) -> Floats:
        return np.asarray(self.per_metre(diameters_mm) * self.network.length_m[links])

    def cost(self, works: Works) -> float:
        return float(self.of_pipes(np.fromiter(works, np.intp), np.fromiter(works.values(), float)).sum())

    def repairs_avoided(self, works: Iterable[int]) -> float:
        return float(self.repairs_per_year[list(works)].sum())

    def changes(self, works: Works, drop_m: float = 0.0) -> Changes:
        """With the districts and meters that the network already has."""
        roughness = dict.fromkeys(works, self.roughness)
        return replace(self.built, diameters_mm=works, roughness=roughness, source_drop_m=drop_m)

    def laid(self, works: Works) -> Laid:
        links, diameter = np.fromiter(works, np.intp), self.network.diameter_mm.copy()
        diameter[links] = list(works.values())
        renewed, paid = np.zeros(len(diameter), bool), np.zeros(len(diameter))
        renewed[links], paid[links] = True, self.of_pipes(links, diameter[links])
        least = diameter * np.where(renewed, 1 + _SAME_SIZE, 1 - _SAME_SIZE)
        return Laid(diameter, np.where(renewed, self.roughness, self._old_roughness), renewed, paid, least)

    def rounded_up_mm(self, diameters_mm: Floats) -> Floats:
        """The least size that is no smaller; infinite where there is none."""
        return np.append(self.sizes_mm, np.inf)[np.searchsorted(self.sizes_mm, diameters_mm * (1 - _SAME_SIZE))]

    def next_size_mm(self, diameters_mm: Floats) -> Floats:
        """One size up; infinite where there is none."""
        return self.rounded_up_mm(diameters_mm * (1 + 3 * _SAME_SIZE))

    def resistance_ratio(self, now: Laid, links: Ints, sizes_mm: Floats, flow_lps: Floats) -> Floats:
        """A new pipe's head loss over that of the one in the ground, at the same flow."""
        diameter, roughness = now.diameter_mm[links], now.roughness[links]
        if self._formula == "H-W":
            return np.asarray((roughness / self.roughness) ** 1.852 * (diameter / sizes_mm) ** 4.871)
        if self._formula == "C-M":
            return np.asarray((self.roughness / roughness) ** 2 * (diameter / sizes_mm) ** 5.333)
        friction = _friction(flow_lps, sizes_mm, self.roughness) / _friction(flow_lps, diameter, roughness)
        return np.asarray(friction * (diameter / sizes_mm) ** 5)


def _friction(flow_lps: Floats, diameter_mm: Floats, roughness_mm: Floats | float) -> Floats:
    """Swamee and Jain's factor, with slow flow taken as just turbulent."""
    reynolds = (4 * flow_lps / (np.pi * diameter_mm * _VISCOSITY)).clip(4000)
    return np.asarray(0.25 / np.log10((roughness_mm / (3.7 * diameter_mm)).clip(max=0.1) + 5.74 / reynolds**0.9) ** 2)
