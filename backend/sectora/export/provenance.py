"""What it takes to make a design again: the file, the version, and the study's inputs as a command."""

import csv
import hashlib
import io
import shlex
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from sectora.export.context import ExportContext
from sectora.kinds import STUDIES
from sectora.tables import kind_of

_MOST_INLINE = 20  # ids written in the command itself; more go into a file


@dataclass(frozen=True)
class Provenance:
    """How a design was made. `files` holds the text of each CSV file that the command names."""

    facts: list[tuple[str, str]]
    command: str
    files: dict[str, str]


def _word(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _csv(rows: list[list[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _arguments(name: str, value: Any, schema: dict[str, Any], files: dict[str, str]) -> list[str]:  # noqa: ANN401
    flag = "--" + name.replace("_", "-")
    if value is True:
        return [flag]
    if "record" in schema:
        return [flag, value["name"]]
    if name == "scenarios":
        return [word for file in value for word in (flag, file["name"])]
    if "by_district" in schema:
        rows = [["district", "night_flow_lps"], *([district, repr(flow)] for district, flow in value.items())]
    elif isinstance(value, dict) and (table := kind_of(schema)):
        headings = [column.heading for column in table.columns]
        rows = [headings, *([element, f"{number:.10f}"] for element, number in value.items())]
    elif not isinstance(value, list):
        return [flag, _word(value)]
    elif "prefixItems" in str(schema):  # JSON Schema's word for a tuple of fixed length
        return [flag, *map(_word, value)]
    elif isinstance(value[0], list):
        return [word for group in value if group for word in _arguments(name, group, schema, files)]
    elif isinstance(value[0], dict):
        rows = [list(value[0]), *([f"{number:.6f}" for number in row.values()] for row in value)]
    elif isinstance(value[0], str) and (len(value) > _MOST_INLINE or any("," in each for each in value)):
        rows = [["id"], *([each] for each in value)]
    else:
        return [flag, ",".join(map(_word, value))]
    earlier = sum(file.startswith(name) for file in files)
    file = f"{name}{earlier + 1}.csv" if earlier else f"{name}.csv"
    files[file] = _csv(rows)
    return [flag, file]


def provenance(context: ExportContext) -> Provenance:
    network = context.network
    result = context.result
    model = STUDIES[result.kind].parameters
    schemas = model.model_json_schema()["properties"]
    words = ["sectora", result.kind, network.name, "--out", "result"]
    files: dict[str, str] = {}
    # A study from before the safeguards does not name the parameter, and was run without them.
    for name, value in ({"no_safeguards": True} | result.parameters).items():
        field = model.model_fields[name]
        default = list(field.default) if isinstance(field.default, tuple) else field.default
        if name == "seed" or value not in (default, None, [], {}):
            words += _arguments(name, value, schemas[name], files)
    facts = [
        (context.say("File"), network.name),
        ("SHA-256", hashlib.sha256(network.source).hexdigest()),
        (context.say("Design"), f"{context.design.id} ({context.design.key})"),
        (context.say("Seed"), str(result.parameters["seed"])),
        (context.say("Version"), f"Sectora {version('sectora')}, EPANET {version('owa-epanet')}"),
        (context.say("Coordinate system"), context.crs or context.say("Not named")),
    ]
    return Provenance(facts, shlex.join(words), files)
