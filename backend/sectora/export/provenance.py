"""What it takes to make a design again: the file, the version, and the study's inputs as a command."""

import csv
import hashlib
import io
import shlex
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from sectora.export.dossier import Dossier
from sectora.export.voice import Voice
from sectora.kinds import STUDIES

_MOST_INLINE = 20


@dataclass(frozen=True)
class Provenance:
    """`files` holds the text of each CSV file that the command names."""

    facts: list[tuple[str, str]]
    command: str
    files: dict[str, str]


def _word(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _csv(rows: list[list[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _arguments(name: str, value: Any, pair: bool, files: dict[str, str]) -> list[str]:  # noqa: ANN401
    flag = "--" + name.replace("_", "-")
    if value is True:
        return [flag]
    if isinstance(value, dict):
        rows = [["pipe", "breaks_per_km_year"], *([pipe, f"{rate:.10f}"] for pipe, rate in value.items())]
    elif not isinstance(value, list):
        return [flag, _word(value)]
    elif pair:
        return [flag, *map(_word, value)]
    elif isinstance(value[0], list):
        return [word for group in value if group for word in _arguments(name, group, False, files)]
    elif isinstance(value[0], dict):
        rows = [list(value[0]), *([f"{number:.6f}" for number in row.values()] for row in value)]
    elif isinstance(value[0], str) and (len(value) > _MOST_INLINE or any("," in each for each in value)):
        rows = [["id"], *([each] for each in value)]
    else:
        return [flag, ",".join(map(_word, value))]
    earlier = sum(file.startswith(name) for file in files)
    files[file := f"{name}{earlier + 1 if earlier else ''}.csv"] = _csv(rows)
    return [flag, file]


def provenance(dossier: Dossier, say: Voice) -> Provenance:
    network, result = dossier.network, dossier.result
    model = STUDIES[result.kind].parameters
    words, files = ["sectora", result.kind, network.name, "--out", "result"], dict[str, str]()
    for name, value in result.parameters.items():
        field = model.model_fields[name]
        default = list(field.default) if isinstance(field.default, tuple) else field.default
        if name == "seed" or value not in (default, None, [], {}):
            words += _arguments(name, value, name in ("size_range", "size_limits"), files)
    facts = [
        (say("File"), network.name),
        ("SHA-256", hashlib.sha256(network.source).hexdigest()),
        (say("Design"), f"{dossier.design.id} ({dossier.design.key})"),
        (say("Seed"), str(result.parameters["seed"])),
        (say("Version"), f"Sectora {version('sectora')}, EPANET {version('owa-epanet')}"),
        (say("Coordinate system"), dossier.crs or say("Not named")),
    ]
    return Provenance(facts, shlex.join(words), files)
