"""Command-line flags made from a parameters model, and the way back.

The readers of GIS layers and of loggers' files are imported only for the flags that need them.
"""

import inspect
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

import typer
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from sectora.cli.networks import open_network
from sectora.cli.tables import ids_in, numbers_by_id, table_in_file
from sectora.errors import InputError
from sectora.export.result import DesignEntry, ResultFile
from sectora.network import Network
from sectora.records.parameters import ID_LISTS, record_fields
from sectora.tables import TableKind, kind_of

M = TypeVar("M", bound=BaseModel)
Command = Callable[..., None]

_IDS_HELP = " Give ids with commas between, or a file that lists them; the flag may be repeated."
_POINTS_HELP = " The file may also be a layer of points."
_NUMBERS_HELP = " Give ID=NUMBER with commas between, or a table; the flag may be repeated."


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def extra(field: FieldInfo, key: str) -> str | None:
    found = field.json_schema_extra
    return str(found[key]) if isinstance(found, dict) and key in found else None


def help_of(field: FieldInfo) -> str:
    return " ".join((field.description or "").split())


def choices(kind: object) -> tuple[str, ...]:
    return get_args(kind) if get_origin(kind) is Literal else ()


def _table_kind(field: FieldInfo) -> TableKind | None:
    return kind_of(field.json_schema_extra) if isinstance(field.json_schema_extra, dict) else None


def _option(name: str, field: FieldInfo) -> inspect.Parameter:
    kind: Any = field.annotation
    if get_origin(kind) in (Union, UnionType):
        kind = next(each for each in get_args(kind) if each is not NoneType)
    default, text, metavar = field.default, help_of(field), None
    table = _table_kind(field)
    if extra(field, "files"):
        kind, default, text, metavar = list[Path], None, text + " The flag may be repeated.", "FILE"
    elif extra(field, "record"):
        kind, default, metavar = str, None, "TABLE_OR_LAYER"
    elif extra(field, "by_district") or (table and not table.ids):
        kind, default, metavar = str, None, "TABLE"
    elif table and table.numbers:
        kind, default, text, metavar = list[str], None, text + _NUMBERS_HELP, "TABLE"
    elif table:
        kind, default, text, metavar = list[str], None, text + _IDS_HELP, "IDS"
        text += _POINTS_HELP if name in ID_LISTS else ""
    elif get_origin(kind) is tuple and get_args(kind)[-1] is ...:
        names = choices(get_args(kind)[0])
        kind, default, metavar = list[str], None, "NAMES" if names else "NUMBERS"
        text += f" Any of {', '.join(names)}, with commas between." if names else " Put commas between."
    elif get_origin(kind) is tuple:
        kind, metavar = tuple[float, float], "LOW HIGH"
    option = typer.Option(flag(name), help=text, metavar=metavar, rich_help_panel=extra(field, "group"))
    annotation = Annotated[kind | None, option] if default is None else Annotated[kind, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def with_flags(model: type[BaseModel], unused: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command one flag for each field of the model, in place of its `**flags` and its `unused` options."""

    def decorate(command: Command) -> Command:
        own = [each for name, each in inspect.signature(command).parameters.items() if name not in ("flags", *unused)]
        parameters = [*own, *(_option(name, field) for name, field in model.model_fields.items())]
        setattr(command, "__signature__", inspect.Signature(parameters))  # noqa: B010
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return decorate


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from error


def read_result(folder: Path, name: str) -> tuple[ResultFile, DesignEntry]:
    """A result folder, and its design of this name."""
    try:
        result = ResultFile.model_validate_json(read_file(folder / "result.json"))
    except ValidationError:
        raise InputError(f"{folder / 'result.json'} is not the result of a study.") from None
    designs = {design.id: design for design in result.designs}
    if name not in designs:
        raise InputError(f"{folder} has no design {name}; it has {', '.join(designs)}.")
    return result, designs[name]


def _value(name: str, field: FieldInfo, given: Any, network: Network, crs: str | None) -> object:  # noqa: ANN401
    """A flag's value as its parameter takes it."""
    if extra(field, "files"):
        return [open_network(path) for path in given]
    if extra(field, "by_district"):
        from sectora.cli.night_flows import flows_in_file

        return flows_in_file(given, flag(name))
    table = _table_kind(field)
    if table is None:
        return [word.strip() for text in given for word in text.split(",")] if isinstance(given, list) else given
    if not table.ids:
        return table_in_file(table, given, network, flag(name))
    if table.numbers:
        return numbers_by_id(table, given, network, flag(name))

    def ids(text: str) -> tuple[str, ...]:
        from sectora.cli.records import snapped_ids

        snapped = snapped_ids(ID_LISTS[name], text, network, crs, flag(name)) if name in ID_LISTS else None
        return snapped or ids_in(table, text, network, flag(name))

    groups = [ids(text) if isinstance(text, str) else text for text in given]
    keeps_groups = get_origin(get_args(field.annotation)[0]) is tuple and get_origin(field.annotation) is tuple
    return groups if keeps_groups else [each for group in groups for each in group]


def parse_flags(model: type[M], flags: Mapping[str, Any], network: Network, crs: str | None = None) -> M:
    """Raises `InputError` with each flag that is wrong. `crs` is the model's coordinate system."""
    fields = model.model_fields
    records = record_fields(model)
    given = {name: value for name, value in flags.items() if value is not None}
    values = {name: _value(name, fields[name], given[name], network, crs) for name in given if name not in records}
    for name in filter(records.__contains__, given):
        from sectora.cli.records import record_file

        values[name] = record_file(records[name], given[name], network, crs, flag(name), values)
    try:
        return model(**values)
    except ValidationError as error:
        problems = [
            "".join(f"{flag(str(name))}: " for name in each["loc"][:1]) + each["msg"].removeprefix("Value error, ")
            for each in error.errors()
        ]
        raise InputError("\n".join(problems)) from None
