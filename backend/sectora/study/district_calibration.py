"""Calibrating leakage district by district, to measured night flows."""

from collections.abc import Iterator

import numpy as np

from sectora.arrays import Floats, Mask, sums
from sectora.design.district_use import DistrictUse
from sectora.design.emitters import leaking
from sectora.design.pressure_report import DistrictLeaks, Leakage
from sectora.design.rules.rule import named
from sectora.errors import InputError
from sectora.hydraulics.period import CUBIC_METRES_A_DAY
from sectora.messages import Message
from sectora.network import Network
from sectora.records import ExistingDistricts, existing_districts
from sectora.records.district_names import district_numbers
from sectora.study.leak_parameters import LeakageParameters
from sectora.study.leak_sites import LeakSites

_AIM = 1e-3  # the relative error of every district's leakage at which calibration stops
_TOLERANCE = 0.02  # and that which passes without a warning, being about a meter's own
_MOST_RUNS = 16  # night pressures hardly feel the leaks, so 3 to 6 are usual
_LARGEST_STEP = 4.0  # a factor on a scale, since a district that has lost its pressure asks for any
_FULL_STEPS = 8  # later ones are halved, for controls that switch back and forth
_SMALLEST_LEAK_LPS = 1e-3
_MOST_NAMED = 8  # districts that get a sentence each


def _districts(network: Network, parameters: LeakageParameters) -> ExistingDistricts:
    if parameters.districts_from:
        return ExistingDistricts(parameters.districts_from.value())
    try:
        return existing_districts(network)
    except InputError as error:
        raise InputError(Message("leakage.no_districts", name=network.name)) from error


class DistrictCalibrator:
    """Finds a scale of the leaks for each measured district, at which the model has its night flow.

    Arrays are by district number. What is not measured keeps the model's own leaks, or else gets the mean scale.
    """

    def __init__(self, network: Network, parameters: LeakageParameters) -> None:
        flows = parameters.night_flows or {}
        districts = _districts(network, parameters)
        numbers = district_numbers(flows, districts.names)
        if unknown := [name for name in flows if name not in numbers]:
            raise InputError(Message("leakage.unknown_districts", unknown=unknown, districts=districts.names))
        self._network = network
        self._names = ["", *districts.names]
        self._district = districts.numbers(network)
        self._target_lps = np.full(self._district.max() + 1, np.nan)
        self._target_lps[list(numbers.values())] = [flows[name] for name in numbers]
        self._measured: Mask = np.isfinite(self._target_lps)
        self.sites = LeakSites(network, parameters)
        self._hours = self.sites.before.duration_s / 3600
        today = DistrictUse.of(network, self._district, self._hours)
        self._demand_lps = today.at_night(today.consumption_lps)
        self._unscaled_lps = sums(self._district, self.sites.unscaled_lps)
        self._under: Mask = self._target_lps < self._demand_lps + _SMALLEST_LEAK_LPS
        self._leaks: Mask = self._measured & ~self._under & (self._unscaled_lps > 0)

    def _named(self, districts: Mask) -> list[str]:
        return list(named(self._names, districts))

    def calibrate(self) -> tuple[Leakage, DistrictUse]:
        """The attempt whose worst district is nearest its night flow, with no leak flowing backwards."""
        if not self._leaks.any():
            raise InputError(self._nothing_leaks())
        sites, leaks = self.sites, self._leaks
        scales = np.zeros(len(leaks))
        scales[leaks] = (self._target_lps - self._demand_lps)[leaks] / self._unscaled_lps[leaks]
        best, least_error = None, np.inf
        for runs in range(_MOST_RUNS):
            recipe, use = self._try(scales)
            ratios = self._wanted_over_leaked(use)
            error = np.abs(np.log(ratios)).max()
            if sites.collapses(use.run):
                raise InputError(Message("leakage.night_flows_out_of_reach", districts=self._greatest(scales)))
            if (backwards := sites.backwards(use.run) & (self._by_district(scales)[self._district] > 0)).any():
                sites.dry |= backwards
            elif error < least_error:
                best, least_error = (recipe, use), error
            if least_error < _AIM:
                break
            scales[leaks] *= ratios ** (1 if runs < _FULL_STEPS else 0.5)
        if best is None:
            raise InputError(Message("leakage.night_flows_out_of_reach", districts=self._greatest(scales)))
        return best

    def _greatest(self, scales: Floats) -> list[str]:
        return self._named(self._leaks & (scales >= scales.max() / 2))

    def _wanted_over_leaked(self, use: DistrictUse) -> Floats:
        leaked = use.at_night(use.leakage_lps)
        wanted = leaked + self._target_lps - use.at_night(use.total_lps)
        return np.asarray(wanted / leaked.clip(1e-12))[self._leaks].clip(1 / _LARGEST_STEP, _LARGEST_STEP)

    def _by_district(self, scales: Floats) -> Floats:
        """With a scale for what is not measured."""
        if self.sites.recipe.model == "own":
            return np.where(self._measured, scales, 1)
        return np.where(self._measured, scales, np.average(scales, weights=self._unscaled_lps * self._measured))

    def _try(self, scales: Floats) -> tuple[Leakage, DistrictUse]:
        ids, sites = self._network.node_ids, self.sites
        districts = [
            DistrictLeaks(
                name=self._names[number], scale=scales[number], nodes=list(named(ids, self._district == number))
            )
            for number in np.flatnonzero(self._measured).tolist()
        ]
        recipe = sites.recipe_at(float(self._by_district(scales)[0])).model_copy(update={"districts": districts})
        use = DistrictUse.of(leaking(self._network, recipe), self._district, self._hours)
        return self._try(scales) if sites.must_keep_going(use.run) else (recipe, use)

    def _nothing_leaks(self) -> str:
        if not self._under.any():
            return Message("leakage.cannot_leak", districts=self._named(self._measured))
        first = int(self._under.argmax())
        return Message("leakage.all_under_demand", example=self._under_demand(first))

    def _under_demand(self, number: int) -> str:
        flows = {"flow": self._target_lps[number], "demand": self._demand_lps[number]}
        return Message("leakage.under_demand", district=self._names[number], **flows)

    def warnings(self, use: DistrictUse) -> Iterator[str]:
        under = np.flatnonzero(self._under).tolist()
        yield from map(self._under_demand, under[:_MOST_NAMED])
        if others := [self._names[number] for number in under[_MOST_NAMED:]]:
            yield Message("leakage.more_under_demand", districts=others)
        if barren := self._named(self._measured & ~self._under & ~self._leaks):
            yield Message("leakage.cannot_leak", districts=barren)
        missed = np.abs(self._wanted_over_leaked(use) - 1) > _TOLERANCE
        if missed.any():
            yield Message("leakage.night_flows_missed", districts=list(named(self._named(self._leaks), missed)))
        is_own = self.sites.recipe.model == "own"
        if unmeasured := [name for name in self._named(~self._measured) if name]:
            yield Message("leakage.unmeasured_kept" if is_own else "leakage.unmeasured", districts=unmeasured)
        if self._unscaled_lps[0] > 0 and not is_own:
            yield Message("leakage.outside_districts", volume=CUBIC_METRES_A_DAY * use.leakage_lps[:, 0].mean())
