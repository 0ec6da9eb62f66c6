"""The command that turns a design of a result folder into the files that are handed over."""

from pathlib import Path
from typing import Annotated, get_args

import typer
from pydantic import ValidationError

from sectora.cli.flags import read_result
from sectora.cli.networks import NetworkFile, Overwrite, open_network
from sectora.cli.output import say, warn
from sectora.design.report import DesignReport, Result
from sectora.design.restoring import changes_of
from sectora.design.verification import judge
from sectora.errors import InputError
from sectora.export import Format, Language, ResultFile, UnitSystem, export_design
from sectora.export.own_files import check_file, write_file
from sectora.export.result_folder import result_files
from sectora.export.versions import check_export
from sectora.kinds import STUDIES
from sectora.network import Network
from sectora.network.crs import check_crs, crs_of

_FORMATS: dict[str, Format] = {f".{each}": each for each in get_args(Format)}


def export(
    file: NetworkFile,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The result folder of a study of that file.")],
    design: Annotated[str, typer.Argument(help="One of its designs, such as d1.")],
    outputs: Annotated[list[Path], typer.Argument(metavar="OUT...", help=f"Files to write: {', '.join(_FORMATS)}.")],
    language: Annotated[Language, typer.Option(help="Of the report and the workbook.")] = "en",
    units: Annotated[UnitSystem, typer.Option(help="Of the report and the workbook: SI, or the model's own.")] = "si",
    crs: Annotated[str | None, typer.Option(metavar="EPSG:CODE", help="The model's coordinate system.")] = None,
    title: Annotated[str | None, typer.Option(help="Of the report.")] = None,
    scenarios: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="The study's other scenarios, if it had any.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a design as a report, a workbook or GIS layers. Each file's suffix says which."""
    network = open_network(file)
    saved = read_result(folder, design)[0]
    inputs = [file, *(scenarios or ()), *result_files(folder)]
    for path in outputs:
        if path.suffix.lower() not in _FORMATS:
            raise InputError(f"{path} must end in one of {', '.join(_FORMATS)}.")
        check_file(path, inputs, overwrite=True)  # Whose file it is can be told once its new content is known.
    if crs:
        check_crs(crs, network.geometry.xy)
    elif not crs_of(network, None) and {".geojson", ".gpkg"} & {path.suffix.lower() for path in outputs}:
        warn(["The GIS layers have the model's bare coordinates. Name their system with --crs to place them on a map."])
    others = [open_network(path) for path in scenarios or ()]
    result, report = _proven_again(network, saved, design, [each.source for each in others])
    contents = {}
    for path in outputs:
        format = _FORMATS[path.suffix.lower()]
        content = export_design(
            network, result, report, format, language=language, units=units, crs=crs, title=title, scenarios=others
        )
        check_file(path, inputs, overwrite=overwrite, content=content)
        contents[path] = content
    for path, content in contents.items():
        write_file(path, content)
        say(f"Wrote {path}")
    compatibility = check_export(network, result, report)
    if compatibility.is_clear:
        say(compatibility.summary)
    else:
        warn([str(compatibility)])


def _proven_again(
    network: Network, saved: ResultFile, name: str, scenarios: list[bytes]
) -> tuple[Result, DesignReport]:
    """result.json holds no pressures by node, so the design and the original are run once more."""
    foreign = InputError(f"That result is not of a study of {network.name} as it is now.")
    if saved.nodes != list(network.node_ids) or saved.kind not in STUDIES:
        raise foreign
    study = STUDIES[saved.kind]
    try:
        evaluator = study.evaluator(
            network, study.restore_parameters(saved.parameters, saved.waived, scenarios, saved.records)
        )
    except ValidationError:
        raise foreign from None
    outlines = {entry.id: DesignReport.model_construct(key=entry.id, **dict(entry)) for entry in saved.designs}
    report = judge(evaluator, changes_of(network, outlines[name]))[0].report
    if report is None or abs(report.metrics.resilience - outlines[name].metrics.resilience) > 1e-4:
        raise foreign
    outlines[name] = report = report.model_copy(update={"id": name})
    shared = {key: value for key, value in saved if key in Result.model_fields}
    whole = {"original": evaluator.original(), "designs": list(outlines.values()), "sequence": study.sequence}
    return Result.model_construct(**shared | whole), report
