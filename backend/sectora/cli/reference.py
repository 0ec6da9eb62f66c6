"""The text of docs/parameters.md: `python -m sectora.cli.reference > docs/parameters.md`."""

from collections.abc import Iterator, Mapping

from pydantic.fields import FieldInfo

from sectora.cli.flags import choices, extra, flag
from sectora.design.leak_calibration import LeakageParameters
from sectora.districts import DistrictParameters
from sectora.pressure.parameters import PressureParameters
from sectora.renewal import RenewalParameters
from sectora.study.model import StudyParameters

_HEAD = """# Parameters of the studies

Each is a flag of the study's command, a field of its form, and, with underscores, a parameter in the API and in
`DistrictParameters`, `PressureParameters` or `RenewalParameters`. A flag that takes ids accepts them with commas
between, or the name of a CSV file that lists them. `python -m sectora.cli.reference` writes this page from the code.
"""
_PARTS: dict[str, type[StudyParameters]] = {
    "All studies": StudyParameters,
    "Districts": DistrictParameters,
    "Pressure and renewal": LeakageParameters,
    "Pressure": PressureParameters,
    "Renewal": RenewalParameters,
}


def _row(name: str, field: FieldInfo) -> str:
    text, default = field.description or "", field.default
    if names := choices(field.annotation):
        text += " One of " + ", ".join(f"`{choice}`" for choice in names) + "."
    if isinstance(default, tuple):
        default = ",".join(map(str, default)) or None
    return f"| `{flag(name)}` | {'' if default is None or default is False else f'`{default}`'} | {text} |"


def _tables(fields: Mapping[str, FieldInfo]) -> Iterator[str]:
    groups: dict[str | None, list[str]] = {}
    for name, field in fields.items():
        groups.setdefault(extra(field, "group"), []).append(_row(name, field))
    for title, rows in sorted(groups.items(), key=lambda group: group[0] is not None):
        if title:
            yield f"### {title}"
        yield "\n".join(["| Flag | Default | Meaning |", "|---|---|---|", *rows])


def reference() -> str:
    blocks = []
    for title, model in _PARTS.items():
        own = {name: field for name, field in model.model_fields.items() if name in model.__annotations__}
        blocks += [f"## {title}", *_tables(own)]
    return _HEAD + "".join(f"\n{block}\n" for block in blocks)


if __name__ == "__main__":
    print(reference(), end="")
