"""A page for each district, with all that a crew needs to build it and to prove it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sectora.decision.inlets import InletLoss, inlet_losses
from sectora.decision.zero_pressure import zero_pressure_tests
from sectora.design.report import DeadEnd, DistrictReport
from sectora.export import schedule
from sectora.export.context import Device, Logger
from sectora.export.design_tables import district_cell
from sectora.export.district_map import district_map
from sectora.export.maps import SYMBOLS
from sectora.export.sheet import Ground, Map
from sectora.export.table import Cell, Column, Table, tabulate
from sectora.export.work_order import WorkOrder
from sectora.export.zero_pressure_text import Line, clock, zero_pressure_lines

_MAX_LINKS_SOLVED = 6_000_000  # for the loss of inlets: a quarter of what the web app's own test may take

# Heights in the units of a map's sheet, for the map to take what the rest leaves of a Letter page.
_PAGE_ROOM = 4250  # under the heading, less the legend
_LINE, _SECTION = 88, 265
_LEAST_MAP = 1300  # if less is left, the tables run on to a second page, and the map is as large as it may be
_MOST_MAP = 3200


@dataclass(frozen=True)
class DistrictPage:
    number: int
    colour: str
    facts: list[tuple[str, str]]
    caution: str
    map: Map
    tables: list[Table]
    test_note: str
    test: list[Line]


def _map_height(tables: list[Table], other_lines: int) -> int:
    lines = other_lines + sum(len(table.rows) + bool(table.footer) for table in tables)
    left = _PAGE_ROOM - _LINE * lines - _SECTION * (len(tables) + 1)
    return left if _LEAST_MAP <= left < _MOST_MAP else _MOST_MAP


class DistrictPages:
    """Runs the simulations once, for all pages."""

    def __init__(self, ground: Ground, order: WorkOrder) -> None:
        self._ground = ground
        self._context = context = ground.context
        self._order = order
        self._losses = inlet_losses(context.case, _MAX_LINKS_SOLVED)
        self._tests = zero_pressure_tests(context.case)
        self._numbers = {
            context.network.link_ids[link]: each.number
            for each in reversed(context.devices)
            if each.kind in ("meter", "source_meter", "valve")
            for link in schedule.links_of(context, each)
        }

    def __iter__(self) -> Iterator[DistrictPage]:
        return map(self._page, self._context.design.by_district)

    def _page(self, district: DistrictReport) -> DistrictPage:
        context = self._context
        number = district.number
        inside = context.districts == number
        devices = [each for each in context.devices if inside[each.upstream] or inside[each.downstream]]
        tables = [
            self._meters(number, [each for each in devices if each.kind in ("meter", "source_meter")]),
            self._valves(number, [each for each in devices if each.kind == "valve"]),
            self._other_work([each for each in devices if each.kind in ("pipe", "prv", "reopen")]),
            self._loggers(number),
            self._standby(district),
        ]
        tables = [table for table in tables if table.rows or table.footer]
        caution = self._caution(district)
        test = self._tests.by_district.get(number)
        lines = list(zero_pressure_lines(context, test))
        hydrant = test.outcome.inside.node if test and test.outcome and test.outcome.inside else None
        height = _map_height(tables, len(lines) + 2 * (bool(caution) + bool(context.design.breaks)))
        time = clock(context, self._tests.time_s)
        return DistrictPage(
            number=number,
            colour=context.colours[number],
            facts=list(self._facts(district)),
            caution=caution,
            map=district_map(self._ground, number, devices, hydrant, height),
            tables=tables,
            test_note=context.say("Simulated at {time}, with the whole design built.", time=time) if test else "",
            test=lines,
        )

    def _facts(self, district: DistrictReport) -> Iterator[tuple[str, str]]:
        say = self._context.say
        amount = self._context.locale.amount
        stages = self._order.stages
        if stage := next((each.number for each in stages if each.district == district.number), None):
            yield say("Stage"), say("{stage} of {stages}", stage=stage, stages=len(stages))
        yield say("Length"), amount(district.length_m, "length")
        yield say("Mean demand"), amount(district.demand_lps, "flow")
        if district.night_flow_lps is not None:
            yield say("Minimum night flow"), amount(district.night_flow_lps, "flow")
        if measurement := district.measurement:
            if measurement.error is not None:
                yield say("Night flow error"), amount(measurement.error, "share")
            yield say("Average zone pressure"), amount(measurement.average_zone_pressure_m, "pressure")

    def _caution(self, district: DistrictReport) -> str:
        measurement = district.measurement
        if measurement is None or measurement.readable:
            return ""
        if measurement.error is None:
            return self._context.say("It takes no water at night in the model, so it has no night flow to read.")
        return self._context.say("Its night flow cannot be read well: far more passes its meters than it uses.")

    def _neighbour(self, number: int, device: Device) -> Cell | float:
        sides = self._context.districts[[device.upstream, device.downstream]].tolist()
        return next((district_cell(self._context, side) for side in sides if side != number), None)

    def _role(self, number: int, device: Device) -> str:
        context = self._context
        if device.kind == "source_meter":
            kind = context.say("Tank" if schedule.is_at_tank(context, device) else "Source")
            return f"{kind} {context.network.node_ids[device.upstream]}"
        return context.say("Inlet" if context.districts[device.downstream] == number else "Outlet")

    def _meters(self, number: int, meters: list[Device]) -> Table:
        context = self._context

        def flags(device: Device) -> str | None:
            words = [context.say("Existing meter") if device.existing else None, schedule.meter_flags(context, device)]
            return ", ".join(filter(None, words)) or None

        columns: list[Column[Device]] = [
            ("No.", "count", lambda device: device.number),
            ("Link", None, lambda device: schedule.link_names(context, device)),
            ("Role", None, lambda device: self._role(number, device)),
            ("Neighbour", "count", lambda device: self._neighbour(number, device)),
            ("Pipe", "diameter", lambda device: device.new_diameter_mm or schedule.pipe_mm(context, device)),
            ("Meter size", "diameter", lambda device: device.meter.size_mm if device.meter else None),
            ("Night", "flow", lambda device: device.meter.night_lps if device.meter else None),
            ("Peak", "flow", lambda device: device.meter.peak_lps if device.meter else None),
            ("Flags", None, flags),
            *schedule.place_columns(context),
        ]
        table = tabulate(context.locale, "Meters", columns, meters)
        return replace(table, note=" ".join(schedule.flags_note(context, meters)))

    def _valves(self, number: int, valves: list[Device]) -> Table:
        context = self._context
        index = context.network.link_index
        ends: dict[int, DeadEnd] = {index[end.link]: end for end in context.design.dead_ends if end.district == number}
        columns: list[Column[Device]] = [
            ("No.", "count", lambda device: device.number),
            ("Link", None, lambda device: schedule.link_names(context, device)),
            ("Action", None, lambda device: schedule.action(context, device) if device.existing else None),
            ("Neighbour", "count", lambda device: self._neighbour(number, device)),
            ("Pipe", "diameter", lambda device: schedule.pipe_mm(context, device)),
            ("Flush on the side of", None, lambda device: ends[device.link].node if device.link in ends else None),
            ("Dead end", "length", lambda device: ends[device.link].length_m if device.link in ends else None),
            *schedule.place_columns(context),
        ]
        return tabulate(
            context.locale, "Valves to close, and flushing points" if ends else "Valves to close", columns, valves
        )

    def _other_work(self, devices: list[Device]) -> Table:
        context = self._context
        columns: list[Column[Device]] = [
            ("No.", "count", lambda device: device.number),
            ("Link", None, lambda device: schedule.link_names(context, device)),
            ("Action", None, lambda device: schedule.action(context, device)),
            ("New diameter", "diameter", lambda device: device.new_diameter_mm),
            *schedule.place_columns(context),
        ]
        return tabulate(context.locale, "Other work", columns, devices)

    def _loggers(self, number: int) -> Table:
        context = self._context
        geometry = context.network.geometry
        lowest = context.design.pressures.lowest_m
        columns: list[Column[Logger]] = [
            ("Role", None, lambda logger: context.say(SYMBOLS[logger.role])),
            ("Junction", None, lambda logger: context.network.node_ids[logger.node]),
            ("Lowest pressure", "pressure", lambda logger: lowest[logger.node]),
            ("x", "coordinate", lambda logger: None if geometry.schematic else geometry.xy[logger.node, 0]),
            ("y", "coordinate", lambda logger: None if geometry.schematic else geometry.xy[logger.node, 1]),
        ]
        return tabulate(
            context.locale, "Pressure loggers", columns, (e for e in context.loggers if e.district == number)
        )

    def _named(self, link: str) -> str:
        return f"{self._numbers[link]} ({link})" if link in self._numbers else link

    def _remedy(self, loss: InletLoss) -> str:
        if loss.after is None:
            return self._context.say("EPANET could not solve it")
        if loss.remedy:
            return ", ".join(map(self._named, loss.remedy.valves))
        return self._context.say("No closed valve helps" if loss.after.junctions_short else "None needed")

    def _standby(self, district: DistrictReport) -> Table:
        context = self._context
        losses = [loss for loss in self._losses.losses if loss.district == district.number]
        harmless = [loss for loss in losses if loss.after and not loss.after.junctions_short]
        rows = [(self._named(loss.link), loss) for loss in losses if loss not in harmless]
        rows += [(", ".join(self._named(loss.link) for loss in harmless), harmless[0])] if harmless else []
        columns: list[Column[tuple[str, InletLoss]]] = [
            ("Inlet", None, lambda row: row[0]),
            ("Junctions short", "count", lambda row: row[1].after.junctions_short if row[1].after else None),
            ("Standby valves to open", None, lambda row: self._remedy(row[1])),
            ("Still short", "count", lambda row: row[1].remedy.left.junctions_short if row[1].remedy else None),
        ]
        note = context.say("One at a time, at the peak of demand ({time}).", time=clock(context, self._losses.time_s))
        tested = {loss.link for loss in self._losses.losses}
        left = [self._named(c.link) for c in district.connections if c.flow_lps > 0 and c.link not in tested]
        footer = ""
        if self._losses.untested and left:
            footer = context.say("Not simulated, to bound the time: {inlets}.", inlets=", ".join(left))
        return replace(tabulate(context.locale, "If an inlet fails", columns, rows), note=note, footer=footer)
