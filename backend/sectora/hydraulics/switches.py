"""Reading and restoring how links are set: open, closed, or at a speed or setting.

EPANET reports a setting of 0 both for a valve that has none, being fixed open or closed, and for one that is set to 0,
which may shut it. So every setting of 0 is turned into -0.0, which computes alike and comes back with its sign.
"""

import ctypes
import math
from typing import NamedTuple

import numpy as np

from sectora.hydraulics.toolkit import Count, Link, Project, references
from sectora.network import LinkKind, Network

# EPANET's own codes.
_SWITCHED_OFF = 2  # a link's state; 0 and 1 are held shut by the heads or by a tank
_ACTIVE = 2  # a valve's status when it has a setting
_ZERO = -0.0


class Switch(NamedTuple):
    """A link as the file or a control has set it. Without a setting, it is fixed open or closed."""

    is_open: bool
    setting: float | None = None


class Switches:
    """The links of one open project, by their positions in it."""

    def __init__(self, project: Project, model: Network) -> None:
        self._project = project
        self._kind = model.link_kind
        self._has_setting = (self._kind > LinkKind.PUMP) & (self._kind != LinkKind.GPV)  # a GPV's is its curve
        controlled = model.controlled & (self._kind != LinkKind.CHECK_VALVE_PIPE)
        self._controlled: list[int] = np.flatnonzero(controlled).tolist()
        if valves := np.flatnonzero(controlled & self._has_setting).tolist():
            for valve in valves:
                if (switch := self.initial(valve)).setting == 0:
                    self.set(valve, switch)
            self._mark_controls()
            self._mark_rules()

    def initial(self, link: int) -> Switch:
        """How a link starts the next run or solve."""
        status = self._project.number("getlinkvalue", link + 1, Link.INITSTATUS)
        setting = self._project.number("getlinkvalue", link + 1, Link.INITSETTING)
        has_setting = status > 0 if self._kind[link] == LinkKind.PUMP else status == _ACTIVE and self._has_setting[link]
        return Switch(status > 0, setting if has_setting else None)

    def set(self, link: int, switch: Switch) -> None:
        """Have a link start so."""
        if switch.setting is None or self._kind[link] == LinkKind.PUMP:
            self._project.call("setlinkvalue", link + 1, Link.INITSTATUS, float(switch.is_open))
        if switch.setting is not None:
            self._project.call("setlinkvalue", link + 1, Link.INITSETTING, switch.setting or _ZERO)

    def record(self) -> tuple[Switch, ...]:
        """The links that controls, rules or patterns set, as they are in the step just solved."""
        if not self._controlled:
            return ()
        codes = Link.PUMP_STATE, Link.SETTING
        states, settings = (self._project.values_at(code, np.array(self._controlled)).tolist() for code in codes)
        return tuple(map(self._switch_of, self._controlled, states, settings))

    def restore(self, switches: tuple[Switch, ...]) -> None:
        """Have those links start as recorded. Speed patterns go for good, since they would overrule that."""
        for link, switch in zip(self._controlled, switches, strict=True):
            if self._kind[link] == LinkKind.PUMP:
                self._project.call("setlinkvalue", link + 1, Link.PATTERN, 0.0)
            self.set(link, switch)

    def _switch_of(self, link: int, state: float, setting: float) -> Switch:
        is_on = state != _SWITCHED_OFF
        if self._has_setting[link]:
            is_set = setting != 0 or math.copysign(1, setting) < 0
            return Switch(True, setting) if is_set else Switch(is_on)
        return Switch(is_on, setting if is_on and self._kind[link] == LinkKind.PUMP else None)

    def _mark_controls(self) -> None:
        project = self._project
        for index, control in enumerate(project.controls(), 1):
            if control.setting == 0 and self._has_setting[control.link - 1]:
                enabled = project.integer("getcontrolenabled", index)
                project.call("setcontrol", index, *control._replace(setting=_ZERO))
                project.call("setcontrolenabled", index, enabled)

    def _mark_rules(self) -> None:
        project = self._project
        premises, thens, elses, link, status = (ctypes.c_int() for _ in range(5))
        priority, setting = ctypes.c_double(), ctypes.c_double()
        for rule in range(1, project.integer("getcount", Count.RULECOUNT) + 1):
            project.call("getrule", rule, *references(premises, thens, elses, priority))
            for name, count in (("thenaction", thens), ("elseaction", elses)):
                for action in range(1, count.value + 1):
                    project.call(f"get{name}", rule, action, *references(link, status, setting))
                    if setting.value == 0 and self._has_setting[link.value - 1]:
                        project.call(f"set{name}", rule, action, link, status, _ZERO)
