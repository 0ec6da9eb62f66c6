"""Loggers' exports whose night flows are known."""

from datetime import datetime, timedelta

from sectora.nights.meters import read_meters
from sectora.nights.night_flows import night_flows
from sectora.nights.series import read_series

START = datetime(2026, 3, 11)


def flow_at(time, night=2.0):
    """Least from 3:00 to 4:00, when it is `night`."""
    return night + 0.25 * abs(time.hour - 3)


def times(days=4, minutes=60, start=START):
    return [start + timedelta(minutes=minutes * step) for step in range(days * 1440 // minutes)]


def text(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows) + "\n"


def wide(clock=None, heading="time", spell=str, **meters):
    """Each meter is its night flow, or a function of the time."""
    flows = [each if callable(each) else lambda time, night=each: flow_at(time, night) for each in meters.values()]
    rows = ([spell(time), *(flow(time) for flow in flows)] for time in clock or times())
    return text([[heading, *(f"{name} (L/s)" for name in meters)], *rows])


def read(content, meters=None, **choices):
    sides = meters and read_meters(meters.encode(), "meters.csv", {})
    data = content.encode() if isinstance(content, str) else content
    return night_flows(read_series(data, "flows.csv", choices, {each.meter for each in sides or ()}), sides)


def figures(content, meters=None, **choices):
    return {name: each.night_flow_lps for name, each in read(content, meters, **choices).districts.items()}
