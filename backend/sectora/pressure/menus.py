"""The sites that each choice of `sites` puts before the planner."""

from collections.abc import Callable

import numpy as np

from sectora.design.changes import Changes
from sectora.errors import InputError
from sectora.pressure.bench import Trial
from sectora.pressure.branches import Branches
from sectora.pressure.effort import Effort
from sectora.pressure.influence import Ranking, rank
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.planner import Menu
from sectora.pressure.screening import Screen
from sectora.pressure.sites import Group, Sites


def rank_influence(
    untouched: Trial, sites: Sites, effort: Effort, threshold: float, tick: Callable[[], None]
) -> Ranking:
    """Influence is next to nothing but on bridges and mains, so only the likeliest pipes are simulated."""
    screen = Screen(untouched, sites, Branches(untouched.bench.limits.baseline.run))
    links = screen.shortlist(effort.influence_sites)
    likely = [links[at] for at in np.argsort(-screen.savings(links), kind="stable").tolist()] if links else []
    places = sites.places(likely[: effort.influence_sites], "influence")
    return rank(untouched, places, effort.instants, threshold, tick)


def _together(groups: list[Group]) -> tuple[Group, ...]:
    """All of them at once, and then each."""
    whole = tuple(sorted({place for group in groups for place in group}))
    return tuple(dict.fromkeys([whole, *groups])) if whole else ()


def menu_of(parameters: PressureParameters, sites: Sites, built: Changes, ranking: Ranking) -> Menu:
    choice, picked = parameters.sites, sites.picked()
    if choice == "inlets" and not built.districts.any():
        raise InputError(
            "The network has no districts, so it has no inlets. Run a districts study first, and then this one on the "
            "export of the design that you choose."
        )
    sources = sites.sources() if choice in ("auto", "sources", "inlets") else {}
    groups = _together([picked])
    if choice in ("auto", "sources"):
        groups += _together(list(sources.values()))
    if choice in ("auto", "inlets"):
        groups += _together(sites.inlets(built, sources))
    members = [place for group in groups for place in group]
    free = sites.existing() if choice in ("auto", "existing") else ()
    return Menu(
        free=tuple(dict.fromkeys([*free, *(place for place in members if place.kind == "existing")])),
        groups=groups,
        singles=tuple(place for place in dict.fromkeys([*members, *ranking.chosen]) if place.kind != "existing"),
        anywhere=choice == "auto",
        in_order=choice == "influence",
    )
