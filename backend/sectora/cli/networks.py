"""The commands that describe a network as it is."""

import json
import math
from pathlib import Path
from typing import Annotated

import typer

from sectora.cli.output import say, tabulate
from sectora.design import inspection
from sectora.design.capacity import find_capacity
from sectora.errors import InputError
from sectora.network import Network, NodeKind


def _amount(value: float | None) -> float | None:
    if value is not None and not (math.isfinite(value) and value >= 0):
        raise typer.BadParameter("it must be a number, 0 or more.")
    return value


NetworkFile = Annotated[Path, typer.Argument(metavar="FILE", help="An EPANET .inp file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
MinPressure = Annotated[float | None, typer.Option(callback=_amount, help="In m. By default drawn from the model.")]
Hours = Annotated[float | None, typer.Option(callback=_amount, help="The period to run. By default as for a study.")]
NoSafeguards = Annotated[bool, typer.Option("--no-safeguards", help="Never run longer than the model's own period.")]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Also replace files that Sectora did not write, or that were changed since.")
]


def open_network(file: Path) -> Network:
    try:
        return Network.read(file)
    except OSError as error:
        raise InputError(f"{file} cannot be opened: {error.strerror}.") from error


def inspect(
    file: NetworkFile,
    as_json: AsJson = False,
    min_pressure: MinPressure = None,
    hours: Hours = None,
    no_safeguards: NoSafeguards = False,
) -> None:
    """Report a network's counts, pressures, repairs and health."""
    network = open_network(file)
    found = inspection.inspect(network, min_pressure=min_pressure, hours=hours, no_safeguards=no_safeguards)
    warnings = [*map(str, network.findings), *filter(None, [found.assumed]), *map(str, found.issues)]
    if as_json:
        pressures = zip(network.node_ids, network.node_kind, found.lowest_m, found.highest_m, strict=True)
        document = {
            "title": network.title,
            "counts": network.counts.model_dump(),
            "flow_units": network.flow_units,
            "encoding": network.encoding,
            **found.model_dump(include={"hours", "min_pressure_m", "demand_lps"}),
            "junctions": {
                name: {"min_pressure_m": lowest, "max_pressure_m": highest}
                for name, kind, lowest, highest in pressures
                if kind == NodeKind.JUNCTION
            },
            "warnings": warnings,
            "import_report": [finding.model_dump() for finding in network.findings],
            "health": [issue.model_dump() for issue in found.issues],
        }
        typer.echo(json.dumps(document))
        return
    counts = network.counts.model_dump()
    length = counts.pop("length_m")
    say(f"{network.name}: {network.title}" if network.title else network.name, "bold")
    elements = ", ".join(f"{count:,} {noun[:-1] if count == 1 else noun}" for noun, count in counts.items())
    say(f"{elements}; {length / 1000:,.1f} km of pipe")
    say(f"Mean demand {found.demand_lps:,.1f} L/s " + (f"over {found.hours:g} h" if found.hours else "at one instant"))
    if box := found.pressure:
        say(f"Each junction's lowest pressure: {box.low:.1f} to {box.high:.1f} m, median {box.median:.1f} m")
    for heading, lines in (
        ("Import report", warnings[: len(network.findings)]),
        ("Health", warnings[len(network.findings) :]),
    ):
        say(f"\n{heading}", "bold")
        say("\n".join(lines) or "Nothing to report.")


def capacity(
    file: NetworkFile,
    as_json: AsJson = False,
    min_pressure: MinPressure = None,
    hours: Hours = None,
    no_safeguards: NoSafeguards = False,
) -> None:
    """Find the maximum theoretical flow and the setpoint curve, of a network or of an exported design."""
    found = find_capacity(open_network(file), min_pressure=min_pressure, hours=hours, no_safeguards=no_safeguards)
    if as_json:
        typer.echo(found.model_dump_json())
        return
    setpoint = found.setpoint
    say(f"At {found.min_pressure_m:g} m it carries {found.flow_lps:,.2f} L/s, {found.factor:.4f} times its demand.")
    say(f"Its main source, {setpoint.source}, stands at {setpoint.head_m:.2f} m.")
    points = ((f"{point.demand_lps:,.2f}", f"{point.head_m:.2f}") for point in setpoint.curve)
    tabulate(("Demand (L/s)", "Head needed (m)"), points, labels=0)
