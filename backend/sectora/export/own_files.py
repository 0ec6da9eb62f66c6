"""Writing files without losing any of the user's.

Each folder that Sectora writes to has a hidden record of those files' digests. A file whose digest is not on it is the
user's own, or has been changed since.
"""

import fcntl
import hashlib
import os
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from sectora.errors import InputError

RECORD = ".sectora.json"

Digests = dict[str, list[str]]
"""By a file's path within the folder. It has two while it is being replaced."""

_DIGESTS = TypeAdapter(Digests)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of(path: Path) -> str | None:
    """A file's digest. A link, a device or a folder has none, since Sectora never writes one."""
    if path.is_symlink() or not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_record(folder: Path) -> Digests:
    try:
        return _DIGESTS.validate_json((folder / RECORD).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValidationError):
        return {}


@contextmanager
def naming_failures(what: object) -> Iterator[None]:
    """Turn the system's refusal, such as for a full disk, into an error for the user."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{what} cannot be written: {error.strerror}. Nothing there was changed.") from error


def check_writable(folder: Path) -> None:
    """Try it, since permissions do not tell of a read-only or full disk."""
    with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
        file.write(b"\0")


def check_replaceable(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse what is never replaced, even if the user asks: an input, a folder or device, and a protected file."""
    if not path.exists():
        return
    if any(each.exists() and path.samefile(each) for each in inputs):
        raise InputError(f"{path} is an input of this command, and is never overwritten. Write somewhere else.")
    if not path.is_file():
        raise InputError(f"{path} cannot be written: it is not a file.")
    if not os.access(path, os.W_OK):
        raise InputError(f"{path} cannot be written: it is read-only.")


def is_own(path: Path, digests: Collection[str]) -> bool:
    """Whether replacing it loses nothing of the user's: it is missing, empty, or has one of these digests."""
    return not os.path.lexists(path) or digest_of(path) in (digest(b""), *digests)


def not_own(paths: Iterable[Path]) -> InputError:
    return InputError(
        f"Sectora cannot tell that it wrote {', '.join(map(str, paths))}, and that nothing has changed since. "
        "So nothing was replaced. Write somewhere else, move what you want to keep, or replace it with --overwrite."
    )


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Have two commands that write to one folder take turns."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # Some network file systems have no locks.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def _beside(path: Path, role: str) -> Path:
    """A hidden name on the same disk. It is the same each time, so that a later run clears what a crash has left."""
    return path.with_name(f".sectora-{digest(os.fsencode(path.name))[:12]}.{role}")


def _stage(path: Path, content: bytes) -> None:
    staged = _beside(path, "new")
    staged.unlink(missing_ok=True)
    with staged.open("xb") as file:
        with suppress(OSError):
            shutil.copymode(path, staged)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _write_record(folder: Path, record: Digests) -> None:
    _stage(folder / RECORD, _DIGESTS.dump_json(record, indent=1))
    _beside(folder / RECORD, "new").replace(folder / RECORD)


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    def move_back() -> None:
        if not os.path.lexists(source):
            target.replace(source)

    undo.callback(move_back)
    source.replace(target)


def _swap(new: list[Path], removed: list[Path]) -> None:
    """The last file leaves first and arrives last, so it never stands beside files that it does not describe."""
    if len(new) == 1 and not removed:
        _beside(new[0], "new").replace(new[0])
        return
    with ExitStack() as undo:
        for path in filter(os.path.lexists, reversed([*removed, *new])):
            _move(path, _beside(path, "old"), undo)
        for path in new:
            _move(_beside(path, "new"), path, undo)
        undo.pop_all()
    for path in (*removed, *new):
        _beside(path, "old").unlink(missing_ok=True)


def replace_files(folder: Path, files: Iterable[tuple[str, bytes]], earlier: Digests) -> None:
    """In a locked folder, put all of these files in the place of the `earlier` ones, or change nothing.

    Nothing is moved until every new file is on the disk.
    """
    new: Digests = {}
    try:
        for name, content in files:
            new[name] = [digest(content)]
            _stage(folder / name, content)
        removed = [name for name in earlier if name not in new]
        record = read_record(folder)
        others = {name: record[name] for name in record if name not in earlier and (folder / name).exists()}
        either = earlier | {name: [*earlier.get(name, []), *new[name]] for name in new}
        _write_record(folder, others | either)  # First, so that a crash leaves no file unknown.
        _swap([folder / name for name in new], [folder / name for name in removed])
        with suppress(OSError):
            _write_record(folder, others | new)
    finally:
        for name in (*new, RECORD):
            _beside(folder / name, "new").unlink(missing_ok=True)


def check_file(path: Path, inputs: Iterable[Path], *, overwrite: bool, content: bytes | None = None) -> None:
    """Raise `InputError` unless `write_file` may write there. A file that already holds `content` loses nothing."""
    with naming_failures(path):
        check_replaceable(path, inputs)
        target = Path(os.path.realpath(path))
        check_writable(target.parent)
        known = read_record(target.parent).get(target.name, [])
        if not (overwrite or is_own(target, known if content is None else [*known, digest(content)])):
            raise not_own([path])


def write_file(path: Path, content: bytes) -> None:
    """Write one file that `check_file` has passed. A link is followed."""
    target = Path(os.path.realpath(path))
    with naming_failures(path), locked(target.parent):
        earlier = {target.name: read_record(target.parent).get(target.name, [])}
        replace_files(target.parent, [(target.name, content)], earlier)
