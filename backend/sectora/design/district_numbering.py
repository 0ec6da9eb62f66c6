"""Keeping each district's number with its place, from one design of a front to the next."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from sectora.arrays import Ints
from sectora.design.report import DesignReport, Sketch

_SAMPLED_NODES = 1500


def best_match(found: Ints, reference: Ints, weights: Ints | int = 1) -> Ints:
    """For each label of `found`, from 0, a new one from 0, so that most weight has the label that `reference` gives."""
    count = int(found.max()) + 1
    shared = np.zeros((count, max(count, reference.max() + 1)))
    np.add.at(shared, (found, reference), weights)
    every_pair = csr_array(shared[:, :count] + 1)  # a weight of 0 would forbid a pair
    return np.asarray(min_weight_full_bipartite_matching(every_pair, maximize=True)[1], np.intp)


def sketch(districts: list[int], fixed: int) -> Sketch:
    step = len(districts) // _SAMPLED_NODES + 1
    return Sketch(sample=tuple(districts[::step]), numbers=tuple(range(max(districts) + 1)), fixed=fixed)


def renumbered(design: DesignReport, to: Sketch | None) -> DesignReport:
    """The design under the numbers of another copy's sketch."""
    if design.sketch is None or to is None or to.numbers == design.sketch.numbers:
        return design
    new = dict(zip(design.sketch.numbers, to.numbers, strict=True))
    by_district = [
        district.model_copy(
            update={
                "number": new[district.number],
                "connections": [
                    each.model_copy(update={"neighbour": new[each.neighbour]}) for each in district.connections
                ],
            }
        )
        for district in design.by_district
    ]
    by_district.sort(key=lambda district: district.number)
    districts = [new[number] for number in design.districts]
    dead_ends = [end.model_copy(update={"district": new[end.district]}) for end in design.dead_ends]
    renewed = {"districts": districts, "by_district": by_district, "dead_ends": dead_ends, "sketch": to}
    return design.model_copy(update=renewed)


def steadied(front: Sequence[DesignReport]) -> list[DesignReport]:
    """Match each design to the one after it. The last has the fewest districts, so the numbers leave no gaps."""
    done: list[DesignReport] = []
    after: Ints | None = None
    for design in reversed(front):
        if found := design.sketch:
            sample, numbers, first = np.array(found.sample), np.arange(len(found.numbers)), found.fixed + 1
            if after is not None and len(numbers) > first:
                both = (sample >= first) & (after >= first)
                own = numbers[first:] - first  # one vote each, for a district that the sample misses
                votes = np.append(np.full(both.sum(), len(numbers)), np.ones(len(own), np.intp))
                match = best_match(np.append(sample[both] - first, own), np.append(after[both] - first, own), votes)
                numbers[first:] = first + match
            after = numbers[sample]
            design = renumbered(design, replace(found, numbers=tuple(numbers.tolist())))
        done.append(design)
    return done[::-1]
