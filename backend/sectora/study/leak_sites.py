"""Where a calibration can put leaks, and how it tells that a run with them has gone wrong."""

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.design.baseline import Baseline
from sectora.design.emitters import leak_weights
from sectora.design.pressure_report import Leakage
from sectora.design.rules.rule import named
from sectora.design.unphysical import find_unphysical
from sectora.design.zone_pressure import USUAL_LEAK_EXPONENT
from sectora.hydraulics.period import Run
from sectora.network import Network
from sectora.study.leak_parameters import LeakageParameters

_WET_M = 0.05  # under this pressure a leak is about to flow backwards
_STARVED_PRESSURE = 0.1  # a customer with less than this share of its pressure is starved
_STARVED_CUSTOMERS = 1 / 3  # and a network with more than this share of them starved has collapsed


class LeakSites:
    """The model's own leaks, or else new ones at every junction. `unscaled_lps` is what each loses at a scale of 1."""

    def __init__(self, network: Network, parameters: LeakageParameters) -> None:
        self._node_ids = network.node_ids
        self.before = before = Baseline(network, parameters).run
        self.dry: Mask = (before.lowest_m < _WET_M) | ~before.supplied
        if network.leaks:
            self.recipe = Leakage(model="own", exponent=network.leaks.exponent, scale=1, seed=0, dry=[])
            self._leaks = network.leaks.nodes
            self.unscaled_lps: Floats = before.mean_leakage_lps
        else:
            exponent = 0.5 if parameters.leak_model == "orifice" else parameters.leak_exponent or USUAL_LEAK_EXPONENT
            self.recipe = Leakage(model=parameters.leak_model, exponent=exponent, scale=1, seed=parameters.seed, dry=[])
            weights = leak_weights(network, parameters.leak_model, parameters.seed)
            self._leaks = weights > 0
            self.unscaled_lps = weights * np.where(self.dry, 0, before.mean_head_m - before.elevation_m) ** exponent

    def recipe_at(self, scale: float) -> Leakage:
        dry = list(named(self._node_ids, self.dry & self._leaks))
        return self.recipe.model_copy(update={"scale": scale, "dry": dry})

    def backwards(self, run: Run) -> Mask:
        """The leaks that drew water in."""
        return self._leaks & ~self.dry & (run.lowest_m < 0)

    def must_keep_going(self, run: Run) -> bool:
        """A run that halts early tells nothing of the leakage, so from then on EPANET is told to keep going."""
        if run.ending != "halted" or run.end_s >= self.before.end_s or self.recipe.keeps_going:
            return False
        self.recipe.keeps_going = True
        return True

    def collapses(self, run: Run) -> bool:
        """EPANET cannot solve the run, or too many customers lose nearly all their pressure."""
        before = self.before
        served = before.customers & (before.lowest_m > 0)
        starved = served & (run.lowest_m < _STARVED_PRESSURE * before.lowest_m)
        unsolved = run.ending == "abandoned" or (run.unbalanced_steps and not before.unbalanced_steps)
        forced = find_unphysical(run) and not find_unphysical(before)
        return bool(unsolved or forced or starved.sum() > _STARVED_CUSTOMERS * served.sum())
