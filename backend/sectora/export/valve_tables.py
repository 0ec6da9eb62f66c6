"""What to build at each reducing valve, as tables and charts."""

from collections.abc import Callable, Iterator
from operator import itemgetter

import numpy as np

from sectora.design.fitting_report import Fitting, FlowCurve
from sectora.export.charts import PALETTE, Chart, Series, chart
from sectora.export.context import ExportContext
from sectora.export.table import Column, Table, tabulate

_MOST_CHARTS = 12  # the table has every curve
_CURVE_POINTS = 25
_POINTS = (
    ("Least flow", "Outlet at the least"),
    ("Middle flow", "Outlet at the middle"),
    ("Greatest flow", "Outlet at the greatest"),
)


def valves(context: ExportContext) -> Table:
    columns: list[Column[Fitting]] = [
        ("Link", None, lambda valve: valve.pipe),
        ("Size", "diameter", lambda valve: valve.size_mm),
        ("Bypass", "diameter", lambda valve: valve.bypass_mm),
        ("Stages", "count", lambda valve: valve.stages),
        ("Least flow", "flow", lambda valve: valve.least_flow_lps),
        ("Greatest flow", "flow", lambda valve: valve.greatest_flow_lps),
        ("Maximum velocity", "velocity", lambda valve: valve.velocity_m_per_s),
        ("Least Kv", "count", lambda valve: valve.kv and float(np.ceil(valve.kv))),
        ("Cost", "money", lambda valve: valve.cost),
    ]
    note = "Kv is in m³/h at 1 bar, and is not given for a valve that is at times wide open."
    return tabulate(context.locale, "Valves to build", columns, context.design.fittings, note)


def warnings(context: ExportContext) -> Table:
    rows = [(valve.pipe, context.locale.word(each)) for valve in context.design.fittings for each in valve.warnings]
    columns: list[Column[tuple[str, str]]] = [("Link", None, itemgetter(0)), ("Warning", None, itemgetter(1))]
    return tabulate(context.locale, "Warnings on valves", columns, rows)


def _curves(context: ExportContext) -> list[tuple[str, FlowCurve]]:
    return [(valve.pipe, valve.curve) for valve in context.design.fittings if valve.curve]


def _along(curve: FlowCurve, count: int) -> list[tuple[float, float]]:
    flows = np.linspace(curve.points[0][0], curve.points[-1][0], count)
    return list(zip(flows.tolist(), np.polyval(curve.coefficients[::-1], flows).tolist(), strict=True))


def curves(context: ExportContext) -> Table:
    """As three points, which fix a quadratic in any units, and are what a controller is given."""

    def point(rank: int, axis: int) -> Callable[[tuple[str, FlowCurve]], float]:
        return lambda row: _along(row[1], 3)[rank][axis]

    columns: list[Column[tuple[str, FlowCurve]]] = [("Link", None, itemgetter(0))]
    for rank, (flow, outlet) in enumerate(_POINTS):
        columns += [(flow, "flow", point(rank, 0)), (outlet, "pressure", point(rank, 1))]
    columns += [
        ("RMS error", "pressure", lambda row: row[1].rms_error_m),
        ("Most too low", "pressure", lambda row: row[1].most_under_m),
        ("Most too high", "pressure", lambda row: row[1].most_over_m),
    ]
    note = "A controller follows the quadratic through these points. The settings were verified, not the curves."
    return tabulate(context.locale, "Curves against flow", columns, _curves(context), note)


def curve_charts(context: ExportContext) -> Iterator[Chart]:
    timed = {valve.pipe for valve in context.design.prvs if len(set(valve.settings_m)) > 1}
    for pipe, curve in [each for each in _curves(context) if each[0] in timed][:_MOST_CHARTS]:
        series = [
            Series(pipe, [(flow, outlet) for flow, outlet in curve.points], PALETTE[1], "dots"),
            Series(context.say("Fitted curve"), _along(curve, _CURVE_POINTS), PALETTE[0]),
        ]
        yield chart(context.locale, "Outlet pressure against flow", ("Flow", "flow"), ("Pressure", "pressure"), series)
