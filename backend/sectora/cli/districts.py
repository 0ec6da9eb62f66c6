"""The commands of the districts study."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sectora.cli.flags import parse_flags, read_result, with_flags
from sectora.cli.networks import AsJson, NetworkFile, open_network
from sectora.cli.output import tabulate, warn
from sectora.cli.studies import OutFolder, figure, run_and_write
from sectora.design.report import Metrics, Result
from sectora.districts import DistrictParameters, design_districts
from sectora.districts.comparison import ComparisonParameters, compare_communities
from sectora.errors import InputError
from sectora.study.running import usable_cores

_Earlier = tuple[Path, str, int]


def _earlier_option(text: str) -> Any:  # noqa: ANN401
    return typer.Option(
        metavar="DIR DESIGN DISTRICT",
        help=f"{text} The valves of that design count as already closed.",
        rich_help_panel="Pipes and areas",
    )


def _earlier(folder: Path, name: str, number: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """One district's nodes in an earlier result, and the links that its design leaves closed."""
    result, design = read_result(folder, name)
    if not design.districts:
        raise InputError(f"Design {name} has no districts: it comes from a {result.kind} study.")
    nodes = tuple(node for node, found in zip(result.nodes, design.districts, strict=True) if found == number)
    if not (nodes and number):
        raise InputError(f"Design {name} has no district {number}; it has 1 to {max(design.districts)}.")
    return nodes, (*result.parameters.get("already_closed", ()), *design.closed)


@with_flags(DistrictParameters)
def districts(
    file: NetworkFile,
    out: OutFolder,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Processes to use; the result is the same. By default one per core.")
    ] = None,
    subdivide: Annotated[_Earlier | None, _earlier_option("Divide one district of an earlier result.")] = None,
    freeze: Annotated[_Earlier | None, _earlier_option("Keep one district of an earlier result.")] = None,
    **flags: Any,  # noqa: ANN401
) -> None:
    """Find a front of ways to divide a network into districts, each proven by EPANET."""
    network = open_network(file)
    for name, earlier in (("area", subdivide), ("frozen", freeze)):
        if earlier:
            nodes, closed = _earlier(*earlier)
            flags[name] = [*(flags[name] or ()), nodes]
            flags["already_closed"] = [*(flags["already_closed"] or ()), closed]
    parameters = parse_flags(DistrictParameters, flags, network)
    cores = workers or usable_cores()
    run_and_write(
        network, out, lambda show: design_districts(network, parameters, on_progress=show, workers=cores), _print_front
    )


def _print_front(result: Result) -> None:
    balance = [objective.metric for objective in result.objectives if objective.metric in ("gini", "std")]

    def row(name: str, metrics: Metrics) -> list[str]:
        return [
            name,
            *map(str, (metrics.districts, metrics.meters, metrics.valves)),
            *(figure(getattr(metrics, metric), ".4f") for metric in balance),
            f"{metrics.resilience_loss:.4f}",
            f"{metrics.min_pressure_m:.2f}",
            f"{metrics.cost:,.0f}",
            figure(metrics.capacity_lps, ",.1f"),
        ]

    counts = "Design", "Districts", "Meters", "Valves"
    headings = *counts, *map(str.title, balance), "Resilience\nloss", "Least\npressure (m)", "Cost", "Capacity\n(L/s)"
    tabulate(
        headings, [row("original", result.original.metrics), *(row(each.id, each.metrics) for each in result.designs)]
    )


@with_flags(ComparisonParameters)
def communities(file: NetworkFile, as_json: AsJson = False, **flags: Any) -> None:  # noqa: ANN401
    """Compare community algorithms and weights by count, modularity, cut links and the cost of metering them."""
    network = open_network(file)
    comparison = compare_communities(network, parse_flags(ComparisonParameters, flags, network))
    if as_json:
        typer.echo(comparison.model_dump_json())
        return
    warn(comparison.warnings)
    rows = (
        (row.algorithm, row.weight, str(row.count), f"{row.modularity:.3f}", str(len(row.cut)), f"{row.cost:,.0f}")
        for row in comparison.rows
    )
    tabulate(("Algorithm", "Weight", "Communities", "Modularity", "Cut links", "Cost"), rows, labels=2)
