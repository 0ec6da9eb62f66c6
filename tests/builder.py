"""Small networks for tests, written as .inp text in the units that `build` is given."""

from itertools import pairwise

from sectora.network import Network

_ORDER = ("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES")


class Builder:
    """Collects rows by section. Every method but `text` and `done` can be chained."""

    def __init__(self, units):
        self._sections = {name: [] for name in _ORDER} | {"OPTIONS": [f"Units {units}"]}
        self._nodes = set()

    def section(self, name, *rows):
        self._sections.setdefault(name.strip("[]").upper(), []).extend(rows)
        return self

    def _node(self, section, id, *values):
        self._nodes.add(id)
        return self.section(section, " ".join(str(value) for value in (id, *values) if value is not None))

    def reservoir(self, id, head=60):
        return self._node("RESERVOIRS", id, head)

    def tank(self, id, elevation=40, level=3, min_level=0, max_level=6, diameter=10):
        return self._node("TANKS", id, elevation, level, min_level, max_level, diameter, 0)

    def junction(self, id, elevation=0, demand=1, pattern=None):
        return self._node("JUNCTIONS", id, elevation, demand, pattern)

    def pipe(self, a, b, id=None, length=100, diameter=150, status="Open"):
        return self.section("PIPES", f"{id or f'{a}-{b}'} {a} {b} {length} {diameter} 120 0 {status}")

    def chain(self, *ids, **pipe_options):
        """Join the nodes in a row, making a junction of each that does not exist yet."""
        for id in ids:
            if id not in self._nodes:
                self.junction(id)
        for a, b in pairwise(ids):
            self.pipe(a, b, **pipe_options)
        return self

    def text(self):
        blocks = ["\n".join([f"[{name}]", *rows]) for name, rows in self._sections.items() if rows]
        return "\n\n".join([*blocks, "[END]\n"])

    def done(self):
        return Network.from_bytes(self.text().encode())


def build(units="LPS"):
    return Builder(units)
