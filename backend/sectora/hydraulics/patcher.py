"""Making on an open engine the changes that a patch makes in the text, so that a search need not export."""

from collections.abc import Mapping, Sequence

from sectora.arrays import Floats
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import Count, Link, Node
from sectora.network import Patch
from sectora.network.patching.valves import changes_of, first_setting

_AT_CLOCK_TIME = 3  # EPANET's code for this type of control


class EnginePatcher:
    """Applies patches to an engine that was opened on one network alone. Each call undoes what the last one did."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._project = engine.project
        self._units = engine.network.units
        self._own_controls = self._project.integer("getcount", Count.CONTROLCOUNT)
        self._own = {code: engine.read(code) for code in (Link.ROUGHNESS, Link.LEAK_AREA, Link.LEAK_EXPANSION)}
        self._emitters = engine.read(Node.EMITTER)
        self._last = Patch()

    @property
    def roughness(self) -> Floats:
        """The file's own roughness, by link; in mm for Darcy-Weisbach."""
        return self._own[Link.ROUGHNESS] * self._units.roughness

    def apply(self, patch: Patch) -> None:
        """Set closures, diameters, roughness, leak factors and the reservoirs' drop."""
        engine = self._engine
        call = self._project.call
        engine.set_closed(patch.close)
        for link in _differing(self._last.roughness, patch.roughness):
            own = self._own[Link.ROUGHNESS][link]
            value = patch.roughness[link] / self._units.roughness if link in patch.roughness else own
            call("setlinkvalue", link + 1, Link.ROUGHNESS, float(value))
        engine.set_diameters(patch.diameters_mm)
        for node in _differing(self._last.emitter_factors, patch.emitter_factors):
            factor = patch.emitter_factors.get(node, 1)
            call("setnodevalue", node + 1, Node.EMITTER, float(self._emitters[node] * factor))
        if leaking := _differing(self._last.pipe_leak_factors, patch.pipe_leak_factors):
            call("closeH")  # EPANET shares pipes' leaks out among nodes when the solver opens
            for link in leaking:
                for code in (Link.LEAK_AREA, Link.LEAK_EXPANSION):
                    value = self._own[code][link] * patch.pipe_leak_factors.get(link, 1)
                    call("setlinkvalue", link + 1, code, float(value))
            call("openH")
        if patch.reservoir_drop_m != self._last.reservoir_drop_m:
            engine.reservoirs.lift(-patch.reservoir_drop_m)
        self._last = patch
        engine.mark_changed()

    def set_schedules(self, settings_m: Mapping[int, Sequence[float]]) -> None:
        """Set PRVs as `Prv.settings_m` does; one with no settings is fixed open. Others stay as they are."""
        call = self._project.call
        per_metre = self._units.pressure_per_metre
        for index in range(self._project.integer("getcount", Count.CONTROLCOUNT), self._own_controls, -1):
            call("deletecontrol", index)
        for link, settings in settings_m.items():
            if not len(settings):
                call("setlinkvalue", link + 1, Link.INITSTATUS, 1.0)
                continue
            first = first_setting(settings, self._engine.network.start_clock_s)
            call("setlinkvalue", link + 1, Link.INITSETTING, float(first * per_metre))
            for hour, metres in changes_of(settings):
                setting = float(metres * per_metre)
                self._project.integer("addcontrol", _AT_CLOCK_TIME, link + 1, setting, 0, hour * 3600.0)
        self._engine.mark_changed()

    def set_prv(self, valve: int, setting_m: float | None) -> None:
        """Set one PRV, or fix it open, for the next solve too if that starts from the last."""
        self.set_schedules({valve: () if setting_m is None else (setting_m,)})
        if setting_m is None:
            self._project.call("setlinkvalue", valve + 1, Link.STATUS, 1.0)
        else:
            self._project.call("setlinkvalue", valve + 1, Link.SETTING, setting_m * self._units.pressure_per_metre)


def _differing(before: Mapping[int, float], after: Mapping[int, float]) -> list[int]:
    return sorted(key for key in before.keys() | after.keys() if before.get(key) != after.get(key))
