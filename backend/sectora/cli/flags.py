"""Command-line flags made from a parameters model, and the way back."""

import inspect
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

import typer
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from sectora.design.tables import read_ids, read_prices
from sectora.errors import InputError
from sectora.export.result import DesignEntry, ResultFile
from sectora.network import Network
from sectora.renewal.tables import read_break_rates, read_pipe_costs

M = TypeVar("M", bound=BaseModel)
Command = Callable[..., None]

_IDS_HELP = " Give ids with commas between, or a file that lists them; the flag may be repeated."
_TABLES: dict[str, Callable[[bytes, Network, str], object]] = {
    "prices": lambda data, _, name: read_prices(data, name),
    "pipe_costs": lambda data, _, name: read_pipe_costs(data, name),
    "break_rates": read_break_rates,
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def extra(field: FieldInfo, key: str) -> str | None:
    found = field.json_schema_extra
    return str(found[key]) if isinstance(found, dict) and key in found else None


def help_of(field: FieldInfo) -> str:
    return " ".join((field.description or "").split())


def choices(kind: object) -> tuple[str, ...]:
    return get_args(kind) if get_origin(kind) is Literal else ()


def _option(name: str, field: FieldInfo) -> inspect.Parameter:
    kind: Any = field.annotation
    if get_origin(kind) in (Union, UnionType):
        kind = next(each for each in get_args(kind) if each is not NoneType)
    default, text, metavar = field.default, help_of(field), None
    if name in _TABLES:
        kind, default, metavar = Path, None, "CSV"
    elif extra(field, "elements"):
        kind, default, text, metavar = list[str], None, text + _IDS_HELP, "IDS"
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


def _ids(text: str, known: Collection[str], what: str) -> tuple[str, ...]:
    if text in known:
        return (text,)
    if len(text) < 250 and Path(text).is_file():
        return read_ids(read_file(Path(text)), known, what, text)
    return tuple(name.strip() for name in text.split(",") if name.strip())


def parse_flags(model: type[M], flags: Mapping[str, Any], network: Network) -> M:
    """Raises `InputError` with each flag that is wrong."""
    values: dict[str, Any] = {}
    for name, value in flags.items():
        elements = extra(model.model_fields[name], "elements")
        if value is None:
            continue
        if name in _TABLES:
            value = _TABLES[name](read_file(value), network, str(value))
        elif elements:
            known = network.link_index if elements == "links" else network.node_index
            groups = [_ids(text, known, elements[:-1]) if isinstance(text, str) else text for text in value]
            value = groups if name == "frozen" else [each for group in groups for each in group]
        elif isinstance(value, list):
            value = [word.strip() for text in value for word in text.split(",")]
        values[name] = value
    try:
        return model(**values)
    except ValidationError as error:
        problems = [
            "".join(f"{flag(str(name))}: " for name in each["loc"][:1]) + each["msg"].removeprefix("Value error, ")
            for each in error.errors()
        ]
        raise InputError("\n".join(problems)) from None
