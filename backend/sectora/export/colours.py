"""The colours of districts. The web app's `features/districts/palette.ts` gives the same ones."""

from collections.abc import Iterable

from sectora.export.charts import PALETTE

NO_DISTRICT = "#9aa5ad"


def district_colours(numbers: Iterable[int], touching: Iterable[Iterable[int]]) -> dict[int, str]:
    """Each district has the colour of its number, unless a neighbour with a lower number has it."""
    places = {number: (number - 1) % len(PALETTE) for number in sorted(numbers) if number}
    neighbours: dict[int, set[int]] = {number: set() for number in places}
    for first, second in touching:
        if first and second and first != second:
            neighbours[first].add(second)
            neighbours[second].add(first)
    for number, around in neighbours.items():
        settled = [places[other] for other in around if other < number]
        waiting = [places[other] for other in around if other > number]
        if places[number] in settled:
            used = list(places.values())
            # Two districts that share a neighbour often lie side by side on the map, with no link between them.
            near = [places[far] for other in around for far in neighbours[other] if far != number]
            costs = [[among.count(each) for among in (settled, waiting, near, used)] for each in range(len(PALETTE))]
            places[number] = costs.index(min(costs))
    return {0: NO_DISTRICT} | {number: PALETTE[place] for number, place in places.items()}
