"""Calibrating a model's leakage to what a utility has measured."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sectora.design.emitters import leaking
from sectora.design.pressure_report import Leakage
from sectora.design.rules.period import run_original
from sectora.design.rules.rule import named
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import CUBIC_METRES_A_DAY, Run, simulate
from sectora.messages import Message, joined
from sectora.network import Network
from sectora.network.patching.leaks import STEADY_EXPONENT
from sectora.study.district_calibration import DistrictCalibrator
from sectora.study.leak_parameters import LeakageParameters
from sectora.study.leak_sites import LeakSites
from sectora.study.supply_by_turns import shut_off

_ASSUMED_SHARES = (0.2, 0.1, 0.05)  # of system input: the first that the network can bear
_AIM = 1e-4  # the relative error at which calibration stops
_TOLERANCE = 1e-3  # and that which is accepted, since leakage can jump where a control switches
_MOST_RUNS = 40  # enough to halve any bracket down to the finest
_SLOPES = (0.1, 1.5)  # of log leakage over log scale, 1 if pressures held: a secant outside them is noise
_NEAR = 0.05  # a relative error: only within it is the finest bracket worth its runs
_FINE_BRACKET, _COARSE_BRACKET = 1e-6, 0.02  # relative widths at which the search gives up, near and not near


@dataclass(frozen=True)
class Calibration:
    """A network with its leakage. `recipe` is None if it is the model's own, or if there is none."""

    network: Network
    recipe: Leakage | None = None
    warnings: tuple[str, ...] = ()

    def applied_to(self, scenario: Network) -> Network:
        """Another file of the same network, with the same leaks."""
        if self.recipe is None:
            return scenario
        dry = [node for node in self.recipe.dry if node in scenario.node_index]
        return leaking(scenario, self.recipe.model_copy(update={"dry": dry}))


def leak_share(run: Run) -> float:
    leakage = run.mean_leakage_lps.sum()
    return float(leakage / (run.mean_outflow_lps[run.has_demand | (run.mean_leakage_lps > 0)].clip(0).sum() or 1))


def with_leakage(network: Network, parameters: LeakageParameters) -> Calibration:
    """Raises `InputError` if the network cannot leak as much, or as little, as is asked."""
    own = network.leaks
    warnings: list[str] = []
    if own and (parameters.leak_exponent not in (None, own.exponent) or parameters.leak_model != "length"):
        warnings.append(Message("leakage.own_leaks_used"))
    if not parameters.calibrates:
        return _without_dry_emitters(network, parameters, tuple(warnings))
    if parameters.night_flows:
        by_district = DistrictCalibrator(network, parameters)
        recipe, use = by_district.calibrate()
        run, before = use.run, by_district.sites.before
        warnings += by_district.warnings(use)
    else:
        calibrator = _Calibrator(network, parameters)
        recipe, run = calibrator.calibrate()
        before = calibrator.before
    if own and recipe.districts:
        warnings.append(Message("leakage.own_leaks_by_district"))
    elif own:
        warnings.append(Message("leakage.own_leaks_scaled", scale=float(f"{recipe.scale:.3g}")))
    elif recipe.exponent > STEADY_EXPONENT:
        warnings.append(Message("leakage.damped"))
    if recipe.keeps_going:
        warnings.append(Message("leakage.keeps_going"))
    if recipe.dry:
        warnings.append(Message("leakage.dry_junctions", nodes=recipe.dry))
        if cause := shut_off(before):
            warnings.append(joined(Message("leakage.partly_by_turns"), cause))
    return Calibration(run.network, recipe, tuple(warnings))


def _without_dry_emitters(network: Network, parameters: LeakageParameters, warnings: tuple[str, ...]) -> Calibration:
    """An emitter that never has pressure only draws water in, and would supply the more, the lower a design goes."""
    if network.leaks.nodes.any() and not parameters.no_safeguards:
        run = run_original(network, parameters)
        if dry := list(named(network.node_ids, (run.mean_backflow_lps > 0) & (run.highest_m < 0))):
            recipe = Leakage(model="own", exponent=network.leaks.exponent, scale=1, seed=0, dry=dry)
            removed = Message("leakage.dry_emitters", nodes=dry, flow=float(f"{run.mean_backflow_lps.sum():.2g}"))
            return Calibration(leaking(network, recipe), recipe, (*warnings, removed))
    return Calibration(network, None, warnings)


def with_assumed_leakage(network: Network, parameters: LeakageParameters) -> Calibration:
    """Calibrate to a typical leak share, for a model that has no leaks and a user who gave no figure."""
    for share in _ASSUMED_SHARES:
        try:
            calibration = with_leakage(network, parameters.model_copy(update={"leak_share": share}))
        except InputError as error:
            refusal = error
        else:
            return replace(calibration, warnings=(Message("leakage.assumed", share=share), *calibration.warnings))
    raise refusal


class _Attempt(NamedTuple):
    recipe: Leakage
    run: Run


class _ScaleSearch:
    """Secant steps on the logarithm of the leaks' scale. A step that would leave the bracket halves it instead."""

    def __init__(self, scale: float) -> None:
        self.guess = math.log(scale)
        self.low = -math.inf
        self.reopen()

    def reopen(self) -> None:
        """Forget what was too much, since there are now fewer leaks."""
        self.high = math.inf
        self._last: tuple[float, float] | None = None

    def retreat(self) -> None:
        """The guess was too high to tell by how much."""
        self.high = self.guess
        self._move(-1)

    def correct(self, error: float) -> None:
        """`error` is the logarithm of what leaked over what should."""
        if error < 0:
            self.low = self.guess
        else:
            self.high = self.guess
        last_guess, last_error = self._last or (self.guess, error)
        slope = 1 if last_guess == self.guess else (error - last_error) / (self.guess - last_guess)
        self._last = self.guess, error
        self._move(-error / float(np.clip(slope, *_SLOPES)))

    def _move(self, step: float) -> None:
        inside = self.low < self.guess + step < self.high
        self.guess = self.guess + step if inside else (self.low + self.high) / 2


class _Calibrator:
    """Finds the one scale of all leaks at which the network leaks what was measured."""

    def __init__(self, network: Network, parameters: LeakageParameters) -> None:
        self._network = network
        self._parameters = parameters
        self._sites = LeakSites(network, parameters)
        self.before = self._sites.before
        self._unscaled_lps = float(self._sites.unscaled_lps.sum())

    def calibrate(self) -> _Attempt:
        night_flow = self._parameters.night_flow
        least_demand = min(self.before.total_demand_lps)
        if night_flow and night_flow <= least_demand:
            raise InputError(Message("leakage.night_flow_too_low", flow=night_flow, demand=round(least_demand, 3)))
        if self._unscaled_lps <= 0:
            raise InputError(self._by_turns() or Message("leakage.no_pressure"))
        best, error = self._nearest()
        if best is None or error > _TOLERANCE:
            raise InputError(self._by_turns() or self._out_of_reach(best))
        if best.recipe.keeps_going:  # an earlier scale may have been the only one to need the option
            without_option = self._run(best.recipe.model_copy(update={"keeps_going": False}))
            if without_option.run.end_s == best.run.end_s:
                return without_option
        return best

    def _by_turns(self) -> str | None:
        cause = shut_off(self.before)
        return cause and joined(Message("leakage.not_by_turns"), cause)

    def _nearest(self) -> tuple[_Attempt | None, float]:
        """The attempt that comes nearest the target with no leak flowing backwards, and its relative error."""
        _, wanted = self._leaked_and_wanted_lps(self.before)
        search = _ScaleSearch(wanted / self._unscaled_lps)
        best = None
        least_error = math.inf
        for _ in range(_MOST_RUNS):
            attempt = self._try(math.exp(search.guess))
            leaked, wanted = self._leaked_and_wanted_lps(attempt.run)
            backwards = self._sites.backwards(attempt.run)
            if self._sites.collapses(attempt.run) or min(leaked, wanted) <= 0:
                search.retreat()
            elif backwards.any() and leaked < wanted * (1 + _AIM):  # these would be dry at the right scale too
                self._sites.dry |= backwards
                search.reopen()
            else:
                error = math.log(leaked / wanted)
                search.correct(error)
                if abs(error) < least_error and not backwards.any():
                    best = attempt
                    least_error = abs(error)
            narrowest = _FINE_BRACKET if least_error < _NEAR else _COARSE_BRACKET
            if least_error < _AIM or search.high - search.low < narrowest:
                break
        return best, least_error

    def _leaked_and_wanted_lps(self, run: Run) -> tuple[float, float]:
        """What leaks, and what should; at the step of least input if the night flow is given."""
        parameters = self._parameters
        if parameters.night_flow:
            step = int(np.argmin(np.add(run.total_demand_lps, run.total_leakage_lps)))
            return run.total_leakage_lps[step], parameters.night_flow - run.total_demand_lps[step]
        leaked = float(run.mean_leakage_lps.sum())
        if parameters.leak_volume:
            return leaked, parameters.leak_volume / CUBIC_METRES_A_DAY
        share = parameters.leak_share or 0
        consumed = float((run.mean_outflow_lps - run.mean_leakage_lps)[run.has_demand].clip(0).sum())
        return leaked, consumed * share / (1 - share)

    def _try(self, scale: float) -> _Attempt:
        attempt = self._run(self._sites.recipe_at(scale))
        return self._try(scale) if self._sites.must_keep_going(attempt.run) else attempt

    def _run(self, recipe: Leakage) -> _Attempt:
        with Engine(leaking(self._network, recipe)) as engine:
            return _Attempt(recipe, simulate(engine, self.before.duration_s / 3600))

    def _out_of_reach(self, nearest: _Attempt | None) -> str:
        if volume := self._parameters.leak_volume:
            refusal = Message("leakage.volume_out_of_reach", volume=volume)
        elif flow := self._parameters.night_flow:
            refusal = Message("leakage.night_flow_out_of_reach", flow=flow)
        else:
            refusal = Message("leakage.share_out_of_reach", share=self._parameters.leak_share)
        if nearest is None:
            return refusal
        run = nearest.run
        return joined(refusal, Message("leakage.nearest", share=leak_share(run), volume=run.leakage_m3_per_day))
