"""The command of any study."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from sectora.cli.flags import Command, parse_flags, read_result, with_flags
from sectora.cli.networks import NetworkFile, Overwrite, open_network
from sectora.cli.output import progress_bar, say, tabulate, warn
from sectora.errors import InputError, NoValidDesignError
from sectora.export.result_folder import check_folder, result_files, write_folder
from sectora.export.versions import check_exports
from sectora.messages import Message
from sectora.messages.wording import SI, Writer
from sectora.network import Network
from sectora.network.crs import check_crs
from sectora.study import Progress, Study, run_study
from sectora.study.front import sifted
from sectora.study.running import usable_cores

_Out = Annotated[Path, typer.Option(metavar="DIR", help="Where to write result.json and the designs.")]
_Workers = Annotated[
    int | None, typer.Option(min=1, help="Processes to use; the result is the same. By default one per core.")
]
_Crs = Annotated[
    str | None,
    typer.Option(metavar="EPSG:CODE", help="The model's coordinate system, which layers are reprojected to."),
]
_Earlier = tuple[Path, str, int]


def _earlier_option(text: str) -> Any:  # noqa: ANN401
    text += " The valves of that design count as already closed."
    return typer.Option(metavar="DIR DESIGN DISTRICT", help=text, rich_help_panel="Pipes and areas")


def _earlier(folder: Path, name: str, number: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """One district's nodes in an earlier result, and the links that its design leaves closed."""
    result, design = read_result(folder, name)
    if not design.districts:
        raise InputError(f"Design {name} has no districts: it comes from a {result.kind} study.")
    nodes = tuple(node for node, found in zip(result.nodes, design.districts, strict=True) if found == number)
    if not (nodes and number):
        raise InputError(f"Design {name} has no district {number}; it has 1 to {max(design.districts)}.")
    shut = (link for link in result.parameters.get("already_closed", ()) if link not in design.opened)
    return nodes, (*shut, *design.closed)


def _files_named(values: Iterable[object]) -> Iterator[Path]:
    """The files that the values of flags name, with or without a choice of columns after the name."""
    for value in values:
        if isinstance(value, list):
            yield from _files_named(value)
        elif isinstance(value, str | Path):
            names = (str(value), str(value).partition("::")[0])
            yield from map(Path, filter(os.path.isfile, names))


def _in_currency(sentence: str, currency: str | None) -> str:
    if currency and isinstance(sentence, Message):
        return Writer("en", SI, currency).word(sentence.code, sentence.values)
    return sentence


def command_for(study: Study[Any, Any]) -> Command:
    def command(
        file: NetworkFile,
        out: _Out,
        overwrite: Overwrite = False,
        workers: _Workers = None,
        crs: _Crs = None,
        subdivide: Annotated[_Earlier | None, _earlier_option("Divide one district of an earlier result.")] = None,
        freeze: Annotated[_Earlier | None, _earlier_option("Keep one district of an earlier result.")] = None,
        **flags: Any,  # noqa: ANN401
    ) -> None:
        network = open_network(file)
        inputs = [file, *_files_named(flags.values())]
        for name, earlier in (("area", subdivide), ("frozen", freeze)):
            if earlier:
                nodes, closed = _earlier(*earlier)
                inputs += result_files(earlier[0])
                flags[name] = [*(flags[name] or ()), nodes]
                flags["already_closed"] = [*(flags["already_closed"] or ()), closed]
        if crs:
            check_crs(crs, network.geometry.xy)
        parameters = parse_flags(study.parameters, flags, network, crs)

        def baseline() -> Network:
            judged: Network = study.evaluator(network, parameters).baseline.network
            return judged

        check_folder(out, network, study.kind, baseline, inputs, overwrite)
        warn(map(str, network.findings))
        with progress_bar() as show:
            try:
                result = run_study(study, network, parameters, show, workers or usable_cores(), sifted)
            except NoValidDesignError as error:
                error.args = (_in_currency(str(error), parameters.currency),)
                raise
            show(Progress(1, "Done", result))
        versions = check_exports(network, result)
        result.warnings += versions.warnings
        write_folder(network, result, out, inputs, overwrite)
        warn(_in_currency(warning, result.currency) for warning in result.warnings)
        broken = {design.id: design.breaks for design in result.designs if design.breaks}
        for part in study.summary(result):
            if isinstance(part, str):
                say(part)
            else:
                rows = [[f"{name} !" if name in broken else name, *cells] for name, *cells in part.rows]
                tabulate(part.headings, rows, part.labels)
        if broken:
            say(Message("export.marked_rows"))
        warn(f"{name} breaks a safeguard. {breaks}" for name, breaks in broken.items())
        say(Message("suggestion.suggested", design=result.suggested, reason=result.suggested_because))
        if result.held_back:
            say(_in_currency(result.held_back, result.currency))
        if versions.extent:
            say(versions.extent)
        say(Message("study.wrote", designs=len(result.designs), pressure=result.parameters["min_pressure"], folder=out))

    command.__doc__ = type(study).__doc__
    unused = () if "area" in study.parameters.model_fields else ("workers", "subdivide", "freeze")
    return with_flags(study.parameters, unused)(command)
