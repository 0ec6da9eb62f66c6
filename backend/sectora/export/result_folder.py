"""A study's result as a folder: result.json, and one exported file for each design."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from pydantic_core import from_json, to_json

from sectora.design.report import DesignReport, Result
from sectora.design.restoring import baseline_of, changes_of
from sectora.errors import InputError
from sectora.export import own_files
from sectora.export.mark import marked
from sectora.export.own_files import Digests, digest, digest_of
from sectora.export.result import ResultFile, summarise
from sectora.kinds import STUDIES
from sectora.network import Network, Patch

_SUMMARY = "result.json"
_BASELINE = "baseline.inp"
_DESIGNS = "designs"
_DESIGN_FILE = re.compile(r"d\d+\.inp", re.IGNORECASE)
_REPAIR_NOTE = re.compile(rb"(?m)^;Repaired by Sectora: [a-z ]+( \(line [\w, ]+ of the uploaded file\))?\r?\n")


def _present(folder: Path) -> list[str]:
    """The files in a folder that have the names of a result's files, whoever wrote them."""
    designs = sorted((folder / _DESIGNS).iterdir()) if (folder / _DESIGNS).is_dir() else []
    names = [f"{_DESIGNS}/{path.name}" for path in designs if _DESIGN_FILE.fullmatch(path.name)]
    return [name for name in (*names, _BASELINE, _SUMMARY) if os.path.lexists(folder / name)]


def result_files(folder: Path) -> list[Path]:
    """The files of the result in a folder."""
    return [folder / name for name in _present(folder)]


def _design_file(baseline: Network, design: DesignReport) -> bytes:
    return marked(baseline, changes_of(baseline, design).export(baseline), design.breaks)


def _made_again(folder: Path, network: Network) -> Digests:
    """The digests of a result that has no record, as from release 0.1, found by exporting its designs once more."""
    digests: Digests = {}
    with suppress(OSError, ValueError, KeyError, InputError):  # What has no digest is not replaced.
        text = (folder / _SUMMARY).read_bytes()
        saved = ResultFile.model_validate_json(text)
        if to_json(from_json(text)) == text:  # Sectora's own spelling, which other programs do not keep.
            digests[_SUMMARY] = [digest(text)]
        baseline = Network.read(folder / _BASELINE) if saved.baseline else network
        present = _present(folder)
        for entry in (each for each in saved.designs if each.file in present):
            found = (folder / entry.file).read_bytes()
            again = _design_file(baseline, DesignReport.model_construct(key=entry.id, **dict(entry)))
            # A baseline has its repairs made, so an export of it does not note them.
            if _REPAIR_NOTE.sub(b"", found) == _REPAIR_NOTE.sub(b"", again):
                digests[entry.file] = [digest(found)]
                if saved.baseline:  # A design repeats the baseline's text.
                    digests[_BASELINE] = [digest(baseline.source)]
    return digests


def _baseline_file(network: Network, baseline: Network, kind: str) -> bytes | None:
    """What designs were judged against, unless that is the user's own file."""
    text = baseline.patched(Patch(untag=True)) if STUDIES[kind].draws_districts else baseline.repaired
    return None if text == network.source else text


def _replaceable(
    folder: Path, network: Network, inputs: Sequence[Path], overwrite: bool, has_baseline: Callable[[], bool]
) -> Digests:
    """The files that a new result replaces or removes. Raises `InputError` if one of them has to stay."""
    names = _present(folder)
    known = own_files.read_record(folder)
    if _SUMMARY in names and _SUMMARY not in known and (folder / _SUMMARY).is_file():
        known = _made_again(folder, network) | known
    foreign = [name for name in names if not own_files.is_own(folder / name, known.get(name, []))]
    if _BASELINE in foreign and not has_baseline():
        foreign.remove(_BASELINE)
        names.remove(_BASELINE)
    for name in names:
        own_files.check_replaceable(folder / name, inputs)
    if foreign and not overwrite:
        raise own_files.not_own(folder / name for name in foreign)
    return {name: known.get(name, []) for name in names}


def check_folder(
    folder: Path, network: Network, kind: str, baseline: Callable[[], Network], inputs: Sequence[Path], overwrite: bool
) -> None:
    """Before a study, raise the `InputError` that writing its result would. It changes nothing.

    `baseline` gives the study's baseline. It is called only if the folder has a baseline.inp of the user's.
    """
    with own_files.naming_failures(folder):
        real = Path(os.path.realpath(folder))
        for each in (real, real / _DESIGNS):
            nearest = next(path for path in (each, *each.parents) if os.path.lexists(path))
            if not nearest.is_dir():
                raise InputError(f"--out: {nearest} is a file, and cannot be a folder.")
            with suppress(FileNotFoundError):
                each.stat()  # For a name that is too long.
            own_files.check_writable(nearest)
        _replaceable(real, network, inputs, overwrite, lambda: _baseline_file(network, baseline(), kind) is not None)


def write_folder(network: Network, result: Result, folder: Path, inputs: Sequence[Path], overwrite: bool) -> None:
    """`write_result`, for a caller that knows which files it has read."""
    baseline = baseline_of(network, result.designs[0]) if result.designs else network
    judged_against = _baseline_file(network, baseline, result.kind)
    summary = summarise(result, _BASELINE if judged_against else None)

    def files() -> Iterator[tuple[str, bytes]]:
        for entry, design in zip(summary.designs, result.designs, strict=True):
            yield entry.file, _design_file(baseline, design)
        if judged_against:
            yield _BASELINE, judged_against
        yield _SUMMARY, summary.model_dump_json().encode()

    with own_files.naming_failures(folder):
        real = Path(os.path.realpath(folder))
        real.mkdir(parents=True, exist_ok=True)
        with own_files.locked(real):
            earlier = _replaceable(real, network, inputs, overwrite, lambda: judged_against is not None)
            (real / _DESIGNS).mkdir(exist_ok=True)
            own_files.replace_files(real, files(), earlier)


def write_result(network: Network, result: Result, folder: str | Path, *, overwrite: bool = False) -> None:
    """Write result.json and designs/d1.inp onwards, in place of any earlier result in that folder.

    Raises `InputError`, and changes nothing, if that would replace the network's own file. So it does for a file that
    Sectora did not write or that has been changed since, unless `overwrite` is set.
    """
    with own_files.naming_failures(folder):
        # A network does not know where it was read from, so its file is found by content.
        model = digest(network.source)
        inputs = [path for path in result_files(Path(os.path.realpath(folder))) if digest_of(path.resolve()) == model]
    write_folder(network, result, Path(folder), inputs, overwrite)
