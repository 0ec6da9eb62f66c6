"""The command that compares community algorithms."""

from typing import Any

import typer

from sectora.cli.flags import parse_flags, with_flags
from sectora.cli.networks import AsJson, NetworkFile, open_network
from sectora.cli.output import tabulate, warn
from sectora.districts.comparison import ComparisonParameters, compare_communities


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
