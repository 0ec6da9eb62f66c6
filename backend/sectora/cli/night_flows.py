"""The command that turns loggers' exports into night flows, and the flag that gives those to a study."""

import csv
import io
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from sectora.cli.networks import AsJson, open_network
from sectora.cli.output import say, tabulate, warn
from sectora.cli.records import record_file
from sectora.cli.tables import file_and_choices, how_to_answer
from sectora.errors import InputError
from sectora.nights.flow_table import read_flow_table
from sectora.nights.losses import Losses, LossParameters, find_losses
from sectora.nights.meters import read_meters
from sectora.nights.night_flows import NightFlows, night_flows
from sectora.nights.series import read_series
from sectora.records import ExistingDistricts
from sectora.tables.questions import Choices, Question, parse_choices
from sectora.tables.sheets import MAX_BYTES

T = TypeVar("T")
_DEFAULTS = LossParameters()
_LOSS_HEADINGS = ("Model's night\ndemand (L/s)", "Leakage\n(m³/day)", "ILI", "Value\na year")


def _read(read: Callable[[bytes, str, Choices], T], text: str, flag: str) -> T:
    """Read FILE or FILE::CHOICE=ANSWER::..."""
    path, *choices = file_and_choices(text)
    try:
        with Path(path).open("rb") as file:
            return read(file.read(MAX_BYTES + 1), path, parse_choices(choices))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from error
    except Question as question:
        if question.choice == "timezone":
            raise InputError(f"{question}\nTo choose, add ::timezone=ZONE to the file's name.") from None
        raise how_to_answer(question, text, flag) from None


def flows_in_file(text: str, flag: str) -> dict[str, float]:
    return _read(read_flow_table, text, flag)


def _with_model(text: str, metavar: str, **bounds: Any) -> Any:  # noqa: ANN401
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Leakage, with a model", **bounds)


def _figure(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


def _print_table(flows: NightFlows, losses: Losses | None) -> None:
    rows = []
    for name in dict.fromkeys([*(losses.districts if losses else ()), *flows.districts]):
        nights = flows.districts[name]
        rise = f"+{nights.rise.flow_lps:.2f} since {nights.rise.since}" if nights.rise else ""
        row = [name, _figure(nights.night_flow_lps, ",.2f"), str(nights.nights_read), rise]
        if lost := losses and losses.districts.get(name):
            row += [f"{lost.model_night_demand_lps:,.2f}", _figure(lost.leakage_m3_per_day, ",.0f")]
            row += [_figure(lost.ili, ".1f"), _figure(lost.value_per_year, ",.0f")]
        rows.append(row)
    tabulate(["District", "Night flow\n(L/s)", "Nights", "New leak\n(L/s)", *(_LOSS_HEADINGS if losses else ())], rows)
    say(f"From {flows.first_day} to {flows.last_day}. A night flow is the median night's least hour from 0:00 to 5:00.")


def _as_csv(flows: NightFlows) -> str:
    """A blank before a name keeps a spreadsheet from taking it for a formula, and is dropped when it is read."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["district", "night_flow_lps"])
    for name, nights in flows.districts.items():
        flow = nights.night_flow_lps
        writer.writerow([name if name[0].isalnum() else f" {name}", "" if flow is None or flow < 0 else flow])
    return text.getvalue()


def _as_json(flows: NightFlows, losses: Losses | None, warnings: list[str]) -> str:
    document = flows.model_dump(mode="json", exclude={"messages": True, "districts": {"__all__": {"messages"}}})
    for name, lost in losses.districts.items() if losses else ():
        document["districts"][name] |= lost.model_dump(mode="json", exclude={"messages", "nodes", "problem"})
    return json.dumps(document | {"warnings": warnings})


def command(
    series: Annotated[str, typer.Argument(metavar="SERIES", help="Loggers' flows, as CSV or .xlsx, long or wide.")],
    meters: Annotated[
        str | None,
        typer.Option(metavar="TABLE", help="Columns meter, from and to. Without it, each series is a district."),
    ] = None,
    as_json: AsJson = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the table that --night-flows takes.")] = False,
    network: Annotated[Path | None, _with_model("An EPANET .inp file, for leakage and ILI.", "FILE")] = None,
    districts_from: Annotated[str, _with_model("The model's districts.", "TABLE_OR_LAYER")] = "tags",
    customers: Annotated[str | None, _with_model("By default estimated from demand.", "TABLE_OR_LAYER")] = None,
    crs: Annotated[str | None, _with_model("The model's coordinate system, for layers.", "CODE")] = None,
    night_use: Annotated[float, _with_model("Of a connection, in L/h.", "NUMBER")] = _DEFAULTS.night_use,
    water_price: Annotated[float, _with_model("Of a cubic metre.", "NUMBER")] = _DEFAULTS.water_price,
) -> None:
    """Work out each district's night flow from loggers' exports."""
    try:
        parameters = LossParameters(night_use=night_use, water_price=water_price)
    except ValueError:
        raise InputError("--night-use is a number from 0 to 10,000, and --water-price one from 0 to 1e9.") from None
    if as_json and as_csv:
        raise InputError("Give only one of --json and --csv.")
    if network is None and (customers or crs or districts_from != "tags" or parameters != _DEFAULTS):
        raise InputError("Leakage needs a model. Give it with --network.")
    sides = _read(read_meters, meters, "--meters") if meters else None
    logged = _read(partial(read_series, known={each.meter for each in sides or ()}), series, "night-flows")
    say(f"Read the flows of {len(logged.flows_lps)} series in {', '.join(logged.units)}.", stderr=True)
    flows, losses = night_flows(logged, sides), None
    warnings = [*flows.warnings, *(each.problem for each in flows.districts.values() if each.problem)]
    if network:
        model = open_network(network)
        districts = record_file("districts", districts_from, model, crs, "--districts-from", {}).value()
        counts = record_file("customers", customers, model, crs, "--customers", {}).value() if customers else None
        losses = find_losses(model, flows, ExistingDistricts(districts), counts, parameters)
        warnings += [*losses.warnings, *(each.problem for each in losses.districts.values() if each.problem)]
    warn(warnings)
    if as_json:
        typer.echo(_as_json(flows, losses, warnings))
    elif as_csv:
        typer.echo(_as_csv(flows), nl=False)
    else:
        _print_table(flows, losses)
