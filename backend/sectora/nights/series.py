"""Meters' flows as hourly means, without what dead and stuck meters recorded."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from pydantic import Field

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.errors import InputError
from sectora.messages import Message, Sentence, Worded
from sectora.nights.export_file import Export, Readings, read_export
from sectora.nights.timestamps import DAY_S, EPOCH, HOUR_S
from sectora.tables.questions import Choices, Question

_LONGEST_STEP_S = 3 * HOUR_S  # with a longer one, a night may have a single reading
_MAX_METER_HOURS = 5_000_000  # 570 meters for a year
_MAX_YEARS = 20
_HOURS_OF_CHANGE = (23, 0, 1, 2, 3)  # those that some country repeats when its clocks go back
_DAYS_BETWEEN_CHANGES = 300
_QUIET_HOURS = range(6)  # one of them has the least flow, if the clock is the local one
_DECIMALS = 5  # of a flow in L/s


class MeterFault(Worded):
    """Why some or all of a meter's readings are left out."""

    meter: str
    reason: Sentence


class Series(Worded):
    """What loggers recorded."""

    name: str = Field(description="Of the file")
    hours: list[int] = Field(description="Since 1970 by the local clock. One comes twice when the clocks go back")
    flows_lps: dict[str, list[float | None]] = Field(description="By meter, its mean in each hour")
    units: list[str] = Field(description="Those that the file was read in")
    notes: list[Sentence] = Field(description="What was assumed or left out of the file")
    faults: list[MeterFault]

    @cached_property
    def flows(self) -> dict[str, Floats]:
        return {meter: np.array(flows, float) for meter, flows in self.flows_lps.items()}


def day_of(hour: int) -> date:
    return EPOCH + timedelta(days=hour // 24)


def listed(values: Floats, decimals: int = 3) -> list[float | None]:
    """As JSON can hold them."""
    return [None if np.isnan(value) else value for value in values.round(decimals).tolist()]


def _in_order(readings: Readings) -> tuple[Readings, Ints]:
    """By time, and how many readings of the same time stand before each in the file."""
    order = np.argsort(readings.clock_s, kind="stable")
    clock_s = readings.clock_s[order]
    turn = np.arange(len(clock_s)) - np.searchsorted(clock_s, clock_s)
    return Readings(clock_s, readings.flow_lps[order], readings.lines[order]), turn


def _repeated_hours(export: Export) -> Ints:
    """The hours that came twice. Two readings for one time are refused, unless the clocks can have gone back."""
    found: dict[int, str] = {}
    for meter, unordered in export.meters.items():
        readings, _ = _in_order(unordered)
        read = np.isfinite(readings.flow_lps)
        clock_s, flows, lines = readings.clock_s[read], readings.flow_lps[read], readings.lines[read]
        clashes = np.flatnonzero((np.diff(clock_s) == 0) & (np.diff(flows) != 0))
        for hour, first in zip(*np.unique(clock_s[clashes] // HOUR_S, return_index=True), strict=True):
            pair = [str(line) for line in lines[clashes[first] :][:2]]
            refusal = Message("nights.second_reading", name=export.name, meter=meter, lines=pair)
            found.setdefault(int(hour), refusal)
            near = [other for other in found if 1 < abs(other - hour) < 24 * _DAYS_BETWEEN_CHANGES]
            if near or hour % 24 not in _HOURS_OF_CHANGE:  # Stamps at the end of each step repeat in two hours.
                raise InputError(refusal)
    return np.array(sorted(found), np.intp)


def _step_s(clock_s: Ints) -> float:
    gaps: Floats = np.diff(np.unique(clock_s)).astype(float)
    return float(np.median(gaps)) if len(gaps) else HOUR_S


def _stuck(clock_s: Ints, flows: Floats, step_s: float) -> Mask:
    """Readings that stay the very same for a day or more, which the flow to customers never does."""
    run = np.cumsum(np.r_[True, np.diff(flows) != 0]) - 1
    return np.asarray(np.bincount(run)[run] * step_s >= DAY_S)


def _hourly_means(clock_s: Ints, flows: Floats, step_s: float, first_hour: int, count: int) -> Floats:
    """A reading stands for the time until the next, except before a gap. Half an hour of readings makes an hour."""
    clock_s, firsts = np.unique(clock_s, return_index=True)
    flows = flows[firsts]
    gaps = np.r_[step_s, np.diff(clock_s), step_s, step_s]
    spans = np.minimum(gaps[1:-1], np.minimum(gaps[:-2], gaps[2:]).clip(step_s, max(step_s, HOUR_S)))[: len(flows)]
    volumes, covered = np.zeros(count), np.zeros(count)
    for later in range(max(round(step_s / HOUR_S), 1)):
        hours, weights = clock_s // HOUR_S - first_hour + later, (spans - later * HOUR_S).clip(0)
        volumes += sums(hours, weights * flows, count)[:count]
        covered += sums(hours, weights, count)[:count]
    return np.asarray(np.where(covered >= HOUR_S / 2, volumes, np.nan) / covered.clip(1))


class _Hours:
    """Every hour from an export's first day to its last, and the means of its meters in them."""

    def __init__(self, export: Export, *, zeros_are_real: bool) -> None:
        self._zeros_are_real = zeros_are_real
        self._first = min(int(each.clock_s.min()) for each in export.meters.values()) // DAY_S * 24
        self._count = (max(int(each.clock_s.max()) for each in export.meters.values()) // DAY_S + 1) * 24 - self._first
        if self._count * len(export.meters) > _MAX_METER_HOURS or self._count > _MAX_YEARS * 365 * 24:
            first, last = day_of(self._first), day_of(self._first + self._count - 1)
            raise InputError(Message("nights.too_long", name=export.name, first=first, last=last))
        self.repeated = _repeated_hours(export)
        self.hours = np.sort(np.r_[self._first + np.arange(self._count), self.repeated])
        self.faults: dict[str, str] = {}

    def means(self, meter: str, unordered: Readings) -> Floats:
        readings, turn = _in_order(unordered)
        clock_s, flows = readings.clock_s, readings.flow_lps
        is_second = np.isin(clock_s // HOUR_S, self.repeated) & (turn % 2 == 1)
        good = np.isfinite(flows)
        step_s = _step_s(clock_s[good])
        if not good.any():
            self.faults[meter] = Message("nights.dead_meter", meter=meter)
        elif step_s > _LONGEST_STEP_S:
            self.faults[meter] = Message("nights.coarse_meter", meter=meter, hours=step_s / HOUR_S)
            return np.full(len(self.hours), np.nan)
        else:
            once = np.flatnonzero(good & (turn == 0))
            stuck = once[_stuck(clock_s[once], flows[once], step_s)] if len(once) else once
            stuck = stuck[flows[stuck] != 0] if self._zeros_are_real else stuck
            if len(stuck):
                good &= ~np.isin(clock_s, clock_s[stuck])
                self.faults[meter] = self._stuck_fault(meter, clock_s[stuck], flows[stuck], step_s)
        first, second = (
            _hourly_means(clock_s[rows], flows[rows], step_s, self._first, self._count)
            for rows in (good & ~is_second, good & is_second)
        )
        at = self.repeated - self._first
        return np.insert(first, at + 1, second[at])

    @staticmethod
    def _stuck_fault(meter: str, clock_s: Ints, flows: Floats, step_s: float) -> str:
        when = {
            "meter": meter,
            "days": round(len(flows) * step_s / DAY_S),
            "first": day_of(clock_s[0].item() // HOUR_S),
        }
        if flows.any():
            return Message("nights.stuck_meter", flow=flows[flows != 0][0], **when)
        return Message("nights.zero_meter", **when)


def quietest_hour(hours: Ints, flows: Floats) -> int | None:
    """The hour of the day at which a flow is usually least."""
    typical = typical_day(hours, flows)
    return None if np.isnan(typical).any() else int(typical.argmin())


def typical_day(hours: Ints, flows: Floats) -> Floats:
    """The median flow in each hour of the day."""
    by_hour = (flows[(hours % 24 == hour) & np.isfinite(flows)] for hour in range(24))
    return np.array([np.median(each) if len(each) else np.nan for each in by_hour])


def _notes(export: Export, repeated: Ints) -> Iterator[str]:
    if export.unit_assumed:
        yield Message("nights.unit_assumed", name=export.name)
    if export.in_utc:
        yield Message("nights.utc_assumed", name=export.name)
    if export.left_out:
        yield Message("nights.columns_left_out", columns=list(dict.fromkeys(export.left_out)))
    if len(repeated):
        yield Message("nights.clocks_went_back", days=list(dict.fromkeys(map(day_of, repeated.tolist()))))


def read_series(data: bytes, name: str, choices: Choices, known: Collection[str] = ()) -> Series:
    """Read a logger's export. Raises `InputError`, which is a `Question` if a choice can lift it."""
    export = read_export(data, name, choices, known)
    hours = _Hours(export, zeros_are_real=choices.get("zeros") == "shut")
    means = {meter: hours.means(meter, readings) for meter, readings in export.meters.items()}
    quietest = [hour for flows in means.values() if (hour := quietest_hour(hours.hours, np.abs(flows))) is not None]
    if export.in_utc and 2 * sum(hour in _QUIET_HOURS for hour in quietest) < len(quietest):
        raise Question(Message("nights.which_time_zone", name=name), "timezone", [])
    return Series(
        name=name,
        hours=hours.hours.tolist(),
        flows_lps={meter: listed(flows, _DECIMALS) for meter, flows in means.items()},
        units=sorted(export.units),
        notes=list(_notes(export, hours.repeated)),
        faults=[MeterFault(meter=meter, reason=reason) for meter, reason in hours.faults.items()],
    )
