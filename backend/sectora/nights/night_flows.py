"""Each district's night flow: the median, over the nights, of its least hourly inflow between 0:00 and 5:00."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import Floats
from sectora.design.district_use import NIGHT_HOURS
from sectora.errors import InputError
from sectora.graph import components
from sectora.messages import Message, Sentence, Worded
from sectora.nights.flow_units import split_unit
from sectora.nights.meters import MeterSides
from sectora.nights.rises import find_step
from sectora.nights.series import Series, day_of, listed, typical_day

_HOURS_OF_A_NIGHT = 4  # that must be read; the night on which the clocks go forward has no more
_WELL_UNDER = 0.7  # of the night's least: a day's least under it is not just flat demand


class Rise(BaseModel):
    """A lasting step up in the night flow, as a new leak makes."""

    since: date
    flow_lps: float


class DistrictNights(Worded):
    """What the meters say of one district."""

    night_flow_lps: float | None = Field(description="Null if no night was read by all its meters")
    nights_read: int
    nights_lps: list[float | None] = Field(description="The least hourly inflow of each night, from the first day")
    inflow_by_hour_lps: list[float | None] = Field(description="The median of each hour of the day")
    rise: Rise | None
    problem: Sentence | None = Field(description="Why it has no night flow, or why that is in doubt")


class NightFlows(Worded):
    """The nights of every district that a series measures."""

    first_day: date
    last_day: date
    districts: dict[str, DistrictNights] = Field(description="The greatest night flow first")
    dead_meters: list[str] = Field(description="Those with no reading that could be used")
    warnings: list[Sentence]


def _key(name: str) -> str:
    return " ".join(split_unit(name)[0].split()).casefold()


class _Balances:
    """What enters districts, less what leaves them."""

    def __init__(self, series: Series, meters: Sequence[MeterSides]) -> None:
        self.hours = np.array(series.hours, np.intp)
        self.meters = [each for each in meters if each.leaves != each.enters]
        loosely = {_key(name): name for name in series.flows}
        self.columns = {
            each.meter: each.meter if each.meter in series.flows else loosely.get(_key(each.meter)) for each in meters
        }
        nothing = np.full(len(self.hours), np.nan)
        self._flows = {meter: series.flows[column] if column else nothing for meter, column in self.columns.items()}
        self.dead = [each for each in self.meters if np.isnan(self._flows[each.meter]).all()]
        self.names = list(dict.fromkeys(side for each in self.meters for side in (each.enters, each.leaves) if side))

    def inflow(self, *districts: str) -> Floats:
        total = np.zeros(len(self.hours))
        for each in self.meters:
            if sign := (each.enters in districts) - (each.leaves in districts):
                total += sign * self._flows[each.meter]
        return total

    def nights(self, inflow: Floats) -> Floats:
        day = (self.hours - self.hours[0]) // 24
        read = (self.hours % 24 < NIGHT_HOURS) & np.isfinite(inflow)
        least = np.full(day[-1] + 1, np.inf)
        np.minimum.at(least, day[read], inflow[read])
        return np.where(np.bincount(day[read], minlength=len(least)) >= _HOURS_OF_A_NIGHT, least, np.nan)

    def is_source(self, name: str) -> bool:
        """Whether the table gives a name to what only supplies others, such as a works or a trunk main."""
        return all(each.enters != name for each in self.meters) and not np.nansum(self.inflow(name)) > 0

    def describe(self, name: str) -> DistrictNights:
        inflow = self.inflow(name)
        nights = self.nights(inflow)
        night_flow = _median(nights)
        by_hour = typical_day(self.hours, inflow)
        step = find_step(nights)
        return DistrictNights(
            night_flow_lps=night_flow,
            nights_read=int(np.isfinite(nights).sum()),
            nights_lps=listed(nights),
            inflow_by_hour_lps=listed(by_hour),
            rise=step and Rise(since=day_of(int(self.hours[0]) + 24 * step.night), flow_lps=round(step.rise_lps, 3)),
            problem=self._problem(name, night_flow, by_hour),
        )

    def _problem(self, name: str, night_flow: float | None, by_hour: Floats) -> str | None:
        if dead := [each.meter for each in self.dead if name in (each.leaves, each.enters)]:
            return Message("nights.no_figure", district=name, meters=dead)
        if night_flow is None:
            return Message("nights.no_whole_night", district=name)
        if night_flow < 0:
            return Message("nights.negative", district=name)
        if np.nanmin(by_hour) < _WELL_UNDER * np.nanmin(by_hour[:NIGHT_HOURS]):
            return Message("nights.least_by_day", district=name, time=3600 * int(np.nanargmin(by_hour)))
        return None

    def joint_figures(self) -> Iterator[str]:
        """Districts with only dead meters between them are still measured together."""
        number = {name: at for at, name in enumerate(self.names)}
        pairs = [(number[each.leaves], number[each.enters]) for each in self.dead if each.leaves and each.enters]
        piece = components(len(self.names), np.array(pairs, np.intp).reshape(-1, 2))
        for label in np.flatnonzero(np.bincount(piece) > 1):
            together = [self.names[at] for at in np.flatnonzero(piece == label)]
            flow = _median(self.nights(self.inflow(*together)))
            if flow is not None and not any(map(self.is_source, together)):
                yield Message("nights.together", districts=together, flow=flow)


def _median(nights: Floats) -> float | None:
    return round(float(np.nanmedian(nights)), 4) if np.isfinite(nights).any() else None


def night_flows(series: Series, meters: Sequence[MeterSides] | None = None) -> NightFlows:
    """Without a table of meters, each series is the net inflow of a district of its name."""
    balances = _Balances(series, meters or [MeterSides(meter=name, leaves=None, enters=name) for name in series.flows])
    absent = [meter for meter, column in balances.columns.items() if column is None]
    if len(absent) == len(balances.columns):
        raise InputError(Message("nights.no_meter_matches", name=series.name, meters=absent, found=list(series.flows)))
    used = set(balances.columns.values())
    unused = [name for name in series.flows if name not in used]
    sources = [name for name in balances.names if balances.is_source(name)]
    districts = {name: balances.describe(name) for name in balances.names if name not in sources}
    warnings = [*series.notes, *(fault.reason for fault in series.faults if fault.meter in used)]
    if absent:
        warnings.append(Message("nights.absent_meters", name=series.name, meters=absent))
    if unused:
        warnings.append(Message("nights.unused_meters", meters=unused))
    if sources:
        warnings.append(Message("nights.sources", names=sources))
    ranked = sorted(
        districts.items(), key=lambda item: (item[1].night_flow_lps is None, -(item[1].night_flow_lps or 0))
    )
    return NightFlows(
        first_day=day_of(series.hours[0]),
        last_day=day_of(series.hours[-1]),
        districts=dict(ranked),
        dead_meters=[each.meter for each in balances.dead],
        warnings=[*warnings, *balances.joint_figures()],
    )
