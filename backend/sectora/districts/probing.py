"""Putting layouts to the rules' own probes, such as fire flow, within the search's budget."""

import math
from collections.abc import Sequence

import numpy as np

from sectora.design.changes import Changes
from sectora.design.rules import Fault, Probe
from sectora.design.rules.rule import RelievingProbe
from sectora.districts.blocks import Layout, Physical
from sectora.districts.effort import Budget

_CHARGED = 0.5  # of the probes' work counts against the search, which so takes longer rather than finding far less
_SWEEP_SHARE = 0.5  # of the search so far: sweeps find the critical places, and the rest of the search uses them
_FIRST_SWEEPS_SHARE = 0.3  # of the whole search, advanced so that the first closures are swept too


class Probing:
    """Remembers each layout's shortfall, on the scale of `CriticalInstants`.

    If it `relieves`, a probe that can mend a layout is not asked about each candidate, but left to `relieved`.
    """

    def __init__(self, probes: dict[str, Probe], effort: Budget, *, relieves: bool = False) -> None:
        self._probes = probes
        self._relieving = [each for each in probes.values() if relieves and isinstance(each, RelievingProbe)]
        self._effort = effort
        self._shortfalls: dict[Physical, float] = {}
        self._swept: set[Physical] = set()
        self._sweeping = 0.0

    @property
    def spent(self) -> float:
        """All the work that the probes have done."""
        return sum(probe.solves for probe in self._probes.values()) * self._effort.solve

    def _test(self, layout: Layout, *, sweep: bool, without: Sequence[Probe] = ()) -> float:
        """Records the shortfall, and returns the work that it took."""
        before = self.spent
        probes = (probe for probe in self._probes.values() if probe not in without)
        lacks = (probe.shortfall(_changes(layout), sweep=sweep) for probe in probes)
        self._shortfalls[layout.physical] = math.log1p(next((lack for lack in lacks if lack), 0.0))
        if sweep:
            self._swept.add(layout.physical)
        return self.spent - before

    def shortfall(self, layout: Layout, *, may_sweep: bool = False) -> float:
        if not (self._probes and any(layout.physical)):
            return 0.0
        if layout.physical not in self._shortfalls:
            effort = self._effort
            allowed = _SWEEP_SHARE * effort.searched + _FIRST_SWEEPS_SHARE * effort.for_search
            sweep = may_sweep and self._sweeping < allowed and not self._relieving
            work = self._test(layout, sweep=sweep, without=self._relieving)
            effort.searched += _CHARGED * work
            self._sweeping += work if sweep else 0
        return self._shortfalls[layout.physical]

    def passes_sweep(self, layout: Layout) -> bool:
        """Sweep a layout, whatever the budget. A sweep that fails is far cheaper than a proof that does."""
        if not (self._probes and any(layout.physical)):
            return True
        if layout.physical not in self._swept:
            self._test(layout, sweep=True)
            if self._shortfalls[layout.physical]:
                self._doubt_passes()
        return not self._shortfalls[layout.physical]

    def relieved(self, layout: Layout) -> Layout:
        """The layout with those links open again that the relieving probes need."""
        if not (self._relieving and layout.closed) or layout.physical in self._swept:
            return layout
        for probe in self._relieving:
            if (links := probe.relief(_changes(layout))) is None:
                return layout
            layout = layout.closing(layout.closed - links)
        self._test(layout, sweep=True, without=self._relieving)
        return layout

    def will_relieve(self, fault: Fault) -> bool:
        return self._probes.get(fault.rule) in self._relieving

    def learn(self, layout: Layout, fault: Fault) -> bool:
        """Returns whether a probe answers for this fault."""
        if probe := self._probes.get(fault.rule):
            probe.learn(_changes(layout), fault)
            self._swept.clear()
            self._doubt_passes()
        return probe is not None

    def _doubt_passes(self) -> None:
        """The probes have grown stricter, so what passed without a sweep must be tried again."""
        self._shortfalls = {key: lack for key, lack in self._shortfalls.items() if lack or key in self._swept}


def _changes(layout: Layout) -> Changes:
    """Districts and meters change no flow, so they are left out."""
    return Changes(np.zeros(0, np.intp), layout.closed, diameters_mm=dict(layout.diameters))
