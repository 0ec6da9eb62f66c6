"""The text of docs/parameters.md: `python -m sectora.cli.reference > docs/parameters.md`."""

from collections.abc import Iterator, Mapping

from pydantic.fields import FieldInfo

from sectora.cli.flags import choices, extra, flag, help_of
from sectora.kinds import STUDIES

_HEAD = """# Parameters of the studies

Each is a flag of the study's command, a field of its form, and, with underscores, a parameter in the API and in the
[library](library.md). A flag that takes ids accepts them with commas between, or a [file](tables.md) that lists them.
`python -m sectora.cli.reference` writes this page from the code.
"""


def _row(name: str, field: FieldInfo) -> str:
    text, default = help_of(field), field.default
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
    """Each parameter stands once, under the studies that take it."""
    takers: dict[tuple[str, str | None], list[str]] = {}
    for kind, study in STUDIES.items():
        for name, field in study.parameters.model_fields.items():
            takers.setdefault((name, field.description), []).append(kind)
    parts: dict[str, dict[str, FieldInfo]] = {}
    for (name, _), kinds in takers.items():
        listed = " and ".join(kinds).replace(" and ", ", ", max(len(kinds) - 2, 0))
        title = "All studies" if len(kinds) == len(STUDIES) else listed.capitalize()
        parts.setdefault(title, {})[name] = STUDIES[kinds[0]].parameters.model_fields[name]
    blocks = [block for title, fields in parts.items() for block in (f"## {title}", *_tables(fields))]
    return _HEAD + "".join(f"\n{block}\n" for block in blocks)


if __name__ == "__main__":
    print(reference(), end="")
