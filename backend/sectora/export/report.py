"""A design as one HTML file that needs nothing else, runs no script, and prints on A4 or Letter."""

import math
from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M
from sectora.export import charts, design_tables, study_tables
from sectora.export.dossier import Dossier
from sectora.export.figures import charts_of
from sectora.export.maps import WIDTH, Cartographer
from sectora.export.provenance import provenance
from sectora.export.voice import Voice
from sectora.hydraulics.period import HOURS_KEPT

_KINDS = {"districts": "District metered areas", "pressure": "Pressure management", "renewal": "Pipe renewal"}
_TEMPLATES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)


def _statements(dossier: Dossier, say: Voice) -> Iterator[str]:
    """What was proven, and what it rests on."""
    result, design = dossier.result, dossier.design
    minimum, asked, ran = result.parameters["min_pressure"], result.parameters["hours"], len(design.pressures.by_hour)
    hours = min(dossier.network.duration_s / 3600, math.inf if asked is None else asked)
    if ran < HOURS_KEPT and ran <= hours:  # EPANET halted, as it does on the original
        hours = ran - 1
    yield (
        say("EPANET ran the exported model over {hours} h.", hours=say.decimal(hours, 0 if hours % 1 == 0 else 2))
        if hours > 0
        else say("EPANET ran the exported model at one instant.")
    )
    yield say(
        "Every junction with demand keeps {pressure}; one that was already under that loses at most {allowance}. "
        "No node loses its supply, and no tank runs low.",
        pressure=say.amount(minimum, "pressure"),
        allowance=say.amount(PRESSURE_ALLOWANCE_M, "pressure"),
    )
    if result.demand_factor != 1:
        yield say("Demand is {factor} times the model's.", factor=say.decimal(result.demand_factor, 3))
    if design.leakage:
        yield say("The study set the model's leakage, in the original and in the design alike.")
    if design.source_drop_m:
        yield say("The design lowers every reservoir by {drop}.", drop=say.amount(design.source_drop_m, "height"))
    yield say("Water quality, fire flow and pipe bursts are not part of this proof.")


def write_report(dossier: Dossier, say: Voice) -> bytes:
    cartographer = Cartographer(dossier, say)
    tables = (
        design_tables.devices,
        design_tables.settings,
        study_tables.zones,
        design_tables.districts,
        design_tables.balances,
        design_tables.connections,
    )
    page = _TEMPLATES.get_template("report.html").render(
        say=say,
        dossier=dossier,
        title=dossier.title or f"{dossier.network.name}: {say('Design')} {dossier.design.id}",
        kind=say(_KINDS[dossier.result.kind]),
        statements=list(_statements(dossier, say)),
        maps=[cartographer.design(), cartographer.pressures()],
        map_width=WIDTH,
        plot=charts,
        charts=list(charts_of(dossier, say)),
        indicators=design_tables.indicators(dossier, say),
        tables=[*(make(dossier, say) for make in tables), *study_tables.programme(dossier, say)],
        inputs=provenance(dossier, say),
    )
    return page.encode(errors="replace")
