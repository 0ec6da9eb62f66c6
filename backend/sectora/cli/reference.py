"""The text of docs/parameters.md: `python -m sectora.cli.reference > docs/parameters.md`."""

from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from sectora.cli.flags import extra, flag
from sectora.districts import DistrictParameters

_HEAD = """# Parameters of a districts study

Each is a flag of `sectora districts`, a field of the form, and, with underscores, a parameter in the API and in
`DistrictParameters`. A flag that takes ids accepts them with commas between, or the name of a CSV file that lists
them. `python -m sectora.cli.reference` writes this page from the code.
"""


def _row(name: str, field: FieldInfo) -> str:
    choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
    text = field.description or ""
    if choices:
        text += " One of " + ", ".join(f"`{choice}`" for choice in choices) + "."
    default = "" if field.default is None or field.default == () or field.default is False else f"`{field.default}`"
    return f"| `{flag(name)}` | {default} | {text} |"


def reference() -> str:
    groups: dict[str, list[str]] = {}
    for name, field in DistrictParameters.model_fields.items():
        groups.setdefault(extra(field, "group") or "General", []).append(_row(name, field))
    head = "| Flag | Default | Meaning |\n|---|---|---|"
    return _HEAD + "".join("\n".join(["", f"## {title}", "", head, *rows, ""]) for title, rows in groups.items())


if __name__ == "__main__":
    print(reference(), end="")
