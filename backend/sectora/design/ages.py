"""The age of water in an original and in its designs, worked out alike so that they can be compared."""

from collections.abc import Callable, Mapping
from typing import Literal

from sectora.arrays import Floats
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.mixing import Mixing
from sectora.hydraulics.quality import Ages, has_timers, simulate_age
from sectora.network import Network

Cutoff = Literal["timers", "size", "halted"]

USUAL_HOURS = 168  # a week: longer settles more ages, and takes longer
_MAX_LINK_HOURS = 5_000_000  # bounds the wait


def ageing_period(network: Network, asked: int | None = None) -> tuple[int, Cutoff | None]:
    """The hours to run, and what makes them fewer than wanted."""
    choices: list[tuple[int, Cutoff | None]] = [(asked or USUAL_HOURS, None)]
    choices.append((max(24, _MAX_LINK_HOURS // len(network.link_ids)), "size"))
    if asked is None and has_timers(network):
        choices.append((max(24 if network.duration_s < 3600 else 1, network.duration_s // 3600), "timers"))
    return min(choices, key=lambda choice: choice[0])


def steady_ages_h(network: Network, state: State, resized_mm: Mapping[int, float] | None = None) -> Floats:
    """By node, were the flows of one instant to last."""
    diameter_mm = network.diameter_mm.copy()
    for link, size in (resized_mm or {}).items():
        diameter_mm[link] = size
    return Mixing(network, state.outflow_lps, state.flow_lps).age_h(USUAL_HOURS, diameter_mm)


class Ageing:
    """EPANET's transport of water age through an original, and then through any number of its designs."""

    def __init__(self, open_original: Callable[[], Engine], hours: int) -> None:
        self._open_original = open_original
        with open_original() as engine:
            self._before = simulate_age(engine, hours)

    def compare(self, design: Engine) -> tuple[Ages, Ages]:
        """The ages before and after. They grow with the run, so both end at the same hour."""
        after = simulate_age(design, self._before.hours)
        if after.hours == self._before.hours:
            return self._before, after
        with self._open_original() as engine:
            return simulate_age(engine, after.hours), after
