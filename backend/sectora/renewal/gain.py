"""Torres's method: at each step the pipe that does most one size up, whatever it costs."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.renewal.catalogue import Catalogue
from sectora.renewal.goals import Blend
from sectora.renewal.programme import Programme
from sectora.renewal.screening import Screen

_STEEPNESS = 350
_MOST_TRIED = {"quick": 1500, "standard": 3000, "thorough": np.inf}
_SHORTLIST = 40
_MOST_REFUSED_IN_A_ROW = 30


def torres_scores(resilience: Floats, uniformity: Floats, weight: float, *, normalise: bool) -> Floats:
    """The logarithm of the exponential weighted sum. Normalised, each indicator spans 0 to 1 over the candidates."""
    terms = []
    for values, share in ((resilience, weight), (uniformity, 1 - weight)):
        if normalise:
            values = (values - values.min()) / (np.ptp(values) or 1)
        if share:
            terms.append(np.log(np.expm1(_STEEPNESS * share)) + _STEEPNESS * values)
    return np.asarray(np.logaddexp.reduce(terms))


def plan_by_gain(programme: Programme, weight: float) -> None:
    catalogue, baseline = programme.catalogue, programme.baseline
    time = baseline.run.instants[baseline.run.lowest_step].time_s
    screened = catalogue.eligible.sum() > _MOST_TRIED[programme.parameters.effort]
    if screened:
        programme.notes.append(
            "On a network of this size each step tries only the pipes that look best. Thorough effort tries them all."
        )
    unsafe: list[int] = []
    while programme.steps_left:
        programme.bench.watch([programme.run.instant_near(time)], programme.drop_m)
        for link, size in _ranked(programme, catalogue.without(unsafe), weight, screened)[:_MOST_REFUSED_IN_A_ROW]:
            if proof := programme.prove({**programme.works, link: size}):
                programme.add(proof)
                break
            unsafe.append(link)
        else:
            break
    programme.note_unsafe(unsafe)


def _ranked(programme: Programme, catalogue: Catalogue, weight: float, screened: bool) -> list[tuple[int, float]]:
    """Each pipe whose next size the budget pays for, and that size, best first."""
    now, blend = catalogue.laid(programme.works), Blend(programme.baseline, weight, 1 - weight)
    sizes = catalogue.next_size_mm(now.diameter_mm)
    links = np.flatnonzero(catalogue.eligible & np.isfinite(sizes))
    links = links[catalogue.of_pipes(links, sizes[links]) - now.paid[links] <= programme.budget - programme.spent]
    if screened:
        links = _shortlist(programme, catalogue, links)
    tried, figures = [], []
    for link, size in zip(links.tolist(), sizes[links].tolist(), strict=True):
        if solved := programme.bench.solve({**programme.works, link: size}):
            tried.append((link, size))
            figures.append(blend.indicators(solved[0].state))
    if not tried:
        return []
    resilience, uniformity = np.array(figures).T
    scores = torres_scores(resilience, uniformity, weight, normalise=not programme.parameters.raw_scores)
    return [tried[place] for place in np.argsort(-scores, kind="stable").tolist()]


def _shortlist(programme: Programme, catalogue: Catalogue, links: Ints) -> Ints:
    """The best-looking for each indicator, and the few worst, on which normalising depends."""
    solved = programme.bench.solve(programme.works)
    if not solved:
        return links[:0]
    screen = Screen(catalogue, programme.works, solved[0], np.random.default_rng(programme.parameters.seed))
    chosen = []
    for only in ((1, 0), (0, 1)):
        gains = screen.gains_at(Blend(programme.baseline, *only).gradient(solved[0].state), links)
        order = np.argsort(-gains, kind="stable")
        chosen += [order[:_SHORTLIST], order[-3:]]
    return links[np.unique(np.concatenate(chosen))]
