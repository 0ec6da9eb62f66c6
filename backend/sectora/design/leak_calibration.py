"""Calibrating a model's leakage to what a utility has measured."""

import math
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from sectora.design.baseline import Baseline
from sectora.design.emitters import leak_weights, leaking
from sectora.design.phrases import counted, some
from sectora.design.pressure_report import Leakage
from sectora.design.rules import Criteria
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import CUBIC_METRES_A_DAY, Run, simulate
from sectora.network import Network
from sectora.network.patching.leaks import STEADY_EXPONENT
from sectora.study import StudyParameters

TOLERANCE = 1e-3

_GROUP = {"group": "Leakage"}
_AIM = 1e-4
_MOST_RUNS = 40
_USUAL_EXPONENT = 1.18
_WET_M = 0.05  # under this pressure a leak is about to flow backwards
_STARVED_PRESSURE, _STARVED_CUSTOMERS = 0.1, 1 / 3


class LeakageParameters(StudyParameters):
    """The parameters of studies that put a price on leakage."""

    leak_share: float | None = Field(
        default=None,
        ge=1e-6,
        lt=1,
        title="Leak share",
        description="Calibrate leakage to this share of system input, from 0 to 1. By default the model's own leaks.",
    )
    leak_volume: float | None = Field(
        default=None,
        ge=1e-6,
        le=1e9,
        title="Leak volume",
        description="Calibrate leakage to this volume instead, in m³ a day.",
        json_schema_extra={**_GROUP},
    )
    night_flow: float | None = Field(
        default=None,
        ge=1e-6,
        le=1e7,
        title="Minimum night flow",
        description="Calibrate leakage instead so that consumption and leakage at their least come to this, in L/s.",
        json_schema_extra={**_GROUP},
    )
    leak_exponent: float | None = Field(
        default=None,
        ge=0.3,
        le=2.5,
        title="Leak exponent",
        description="The power of pressure by which added leaks grow: 0.5 for rigid pipes, up to 2.5 for plastic. "
        "By default 1.18.",
        json_schema_extra={**_GROUP},
    )
    leak_model: Literal["length", "orifice"] = Field(
        default="length",
        title="Leak model",
        description="Spread added leaks by pipe length; or, for trials, give each pipe an orifice of random size.",
        json_schema_extra={**_GROUP},
    )
    water_price: float = Field(
        default=0.5,
        ge=0,
        le=1e9,
        title="Price of water",
        description="What a cubic metre of leaked water costs.",
        json_schema_extra={"group": "Prices"},
    )

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if sum(each is not None for each in (self.leak_share, self.leak_volume, self.night_flow)) > 1:
            raise ValueError("Give only one of the leak share, the leak volume and the minimum night flow.")
        if self.leak_model == "orifice" and self.leak_exponent not in (None, 0.5):
            raise ValueError("An orifice's leak exponent is 0.5. Leave the exponent out, or spread leaks by length.")
        return self

    @property
    def calibrates(self) -> bool:
        return bool(self.leak_share or self.leak_volume or self.night_flow)


@dataclass(frozen=True)
class Calibration:
    """A network with its leakage. `recipe` is None if it is the model's own, or if there is none."""

    network: Network
    recipe: Leakage | None = None
    warnings: tuple[str, ...] = ()


def leak_share(run: Run) -> float:
    leakage = run.mean_leakage_lps.sum()
    return float(leakage / (run.mean_outflow_lps[run.has_demand | (run.mean_leakage_lps > 0)].clip(0).sum() or 1))


def with_leakage(network: Network, parameters: LeakageParameters) -> Calibration:
    """Raises `InputError` if the network cannot leak as much, or as little, as is asked."""
    own, warnings = network.leaks, []
    if own and (parameters.leak_exponent not in (None, own.exponent) or parameters.leak_model != "length"):
        warnings.append("The model has leaks of its own, so their places and their exponent are used.")
    if not parameters.calibrates:
        return Calibration(network, None, tuple(warnings))
    calibrated, recipe = _Calibrator(network, parameters).run()
    if own:
        warnings.append(f"The model's own leaks were multiplied by {recipe.scale:.3g} to match the leakage given.")
    if not own and recipe.exponent > STEADY_EXPONENT:
        warnings.append("EPANET needs damping to solve such steep leaks, so the options DampLimit and Trials were set.")
    if recipe.keeps_going:
        warnings.append("With this leakage EPANET halts early, so the option Unbalanced Continue 10 was added.")
    if recipe.dry:
        warnings.append(
            f"No leak was put at {counted(len(recipe.dry), 'junction')} where the pressure falls to zero, since it "
            f"would flow backwards: {some(recipe.dry)}."
        )
    return Calibration(calibrated, recipe, tuple(warnings))


class _Calibrator:
    """Finds the scale by secant steps in logarithms, inside a bracket."""

    def __init__(self, network: Network, parameters: LeakageParameters) -> None:
        self._network, self._parameters = network, parameters
        self._before = before = Baseline(network, Criteria(hours=parameters.hours)).run
        self._dry = before.lowest_m < _WET_M
        self._dry |= ~before.supplied
        if network.leaks:
            self._recipe = Leakage(model="own", exponent=network.leaks.exponent, scale=1, seed=0, dry=[])
            self._leaks = network.leaks.nodes
            self._unit_lps = float(before.mean_leakage_lps.sum())
        else:
            model, seed = parameters.leak_model, parameters.seed
            exponent = 0.5 if model == "orifice" else parameters.leak_exponent or _USUAL_EXPONENT
            self._recipe = Leakage(model=model, exponent=exponent, scale=1, seed=seed, dry=[])
            weights = leak_weights(network, model, seed)
            self._leaks = weights > 0
            pressure = np.where(self._dry, 0, before.mean_head_m - before.elevation_m)
            self._unit_lps = float(weights @ pressure**exponent)

    def _leakage_lps(self, run: Run) -> tuple[float, float]:
        """What leaks, and what should; at the step of least input if the night flow is given."""
        parameters, leakage = self._parameters, float(run.mean_leakage_lps.sum())
        if parameters.night_flow:
            step = int(np.argmin(np.add(run.total_demand_lps, run.total_leakage_lps)))
            return run.total_leakage_lps[step], parameters.night_flow - run.total_demand_lps[step]
        if parameters.leak_volume:
            return leakage, parameters.leak_volume / CUBIC_METRES_A_DAY
        share = parameters.leak_share or 0
        consumed = float((run.mean_outflow_lps - run.mean_leakage_lps)[run.has_demand].clip(0).sum())
        return leakage, consumed * share / (1 - share)

    def run(self) -> tuple[Network, Leakage]:
        night, least = self._parameters.night_flow, min(self._before.total_demand_lps)
        if night and night <= least:
            raise InputError(
                f"A minimum night flow of {night:g} L/s leaves nothing to leak: the model's consumers alone never "
                f"take less than {least:.4g} L/s."
            )
        if self._unit_lps <= 0:
            raise InputError("No junction that could leak has any pressure, so leakage cannot be calibrated.")
        low, high, last = -math.inf, math.inf, None
        guess = math.log(self._leakage_lps(self._before)[1] / self._unit_lps)
        best: tuple[float, Network, Leakage, Run] | None = None
        for _ in range(_MOST_RUNS):
            network, recipe, run = self._try(math.exp(guess))
            leakage, wanted = self._leakage_lps(run)
            if self._collapses(run) or min(leakage, wanted) <= 0:
                high, step = guess, -1.0
            elif (backwards := self._leaks & ~self._dry & (run.lowest_m < 0)).any() and leakage < wanted * (1 + _AIM):
                self._dry |= backwards
                high, last = math.inf, None
                continue
            else:
                error = math.log(leakage / wanted)
                if not backwards.any() and (best is None or abs(error) < best[0]):
                    best = abs(error), network, recipe, run
                    if abs(error) < _AIM:
                        break
                low, high = (guess, high) if error < 0 else (low, guess)
                slope = (error - last[1]) / (guess - last[0]) if last and guess != last[0] else 1.0
                step, last = -error / min(max(slope, 0.1), 1.5), (guess, error)
            if high - low < (1e-6 if best and best[0] < 0.05 else 0.02):
                break
            guess = guess + step if low < guess + step < high else (low + high) / 2
        if best is None or best[0] > TOLERANCE:
            raise InputError(self._unreachable(best[3] if best else None))
        _, network, recipe, run = best
        if recipe.keeps_going:
            plain = self._run(recipe.model_copy(update={"keeps_going": False}))
            if plain[2].end_s == run.end_s:
                return plain[:2]
        return network, recipe

    def _try(self, scale: float) -> tuple[Network, Leakage, Run]:
        """A run that halts early tells nothing of the share, and some models halt at one scale and not the next."""
        dry = [self._network.node_ids[node] for node in np.flatnonzero(self._dry & self._leaks).tolist()]
        tried = self._run(self._recipe.model_copy(update={"scale": scale, "dry": dry}))
        if tried[2].ending != "halted" or tried[2].end_s >= self._before.end_s or self._recipe.keeps_going:
            return tried
        self._recipe = self._recipe.model_copy(update={"keeps_going": True})
        return self._try(scale)

    def _run(self, recipe: Leakage) -> tuple[Network, Leakage, Run]:
        network = leaking(self._network, recipe)
        with Engine(network) as engine:
            return network, recipe, simulate(engine, self._parameters.hours)

    def _collapses(self, run: Run) -> bool:
        """EPANET cannot solve the run, or a third of the customers lose nearly all their pressure."""
        before = self._before
        served = before.customers & (before.lowest_m > 0)
        starved = served & (run.lowest_m < _STARVED_PRESSURE * before.lowest_m)
        unsolved = run.ending == "abandoned" or (run.unbalanced_steps and not before.unbalanced_steps)
        return bool(unsolved or starved.sum() > _STARVED_CUSTOMERS * served.sum())

    def _unreachable(self, nearest: Run | None) -> str:
        parameters = self._parameters
        asked = f"A leak share of {parameters.leak_share or 0:g}"
        if parameters.leak_volume:
            asked = f"A leak volume of {parameters.leak_volume:g} m³ a day"
        elif parameters.night_flow:
            asked = f"A minimum night flow of {parameters.night_flow:g} L/s"
        text = f"{asked} cannot be reached: the network loses its pressure before it leaks that much."
        if nearest is None:
            return text
        volume = nearest.leakage_m3_per_day
        return f"{text} The nearest is a share of {leak_share(nearest):.3f}, or {volume:,.0f} m³ a day."
