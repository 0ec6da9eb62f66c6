"""An earlier release of Sectora, to measure this one against in the same run."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FIRST_RELEASE = "5e65afd"
"""The commit of release 0.1.0."""

_CHECKOUT = Path(__file__).parents[1]
_PACKAGES = ("backend", "worker")


@contextmanager
def released(commit: str) -> Iterator[dict[str, str]]:
    """The environment variables under which `python -m sectora` is that commit, with this environment's libraries."""
    command = ["git", "archive", commit, *_PACKAGES, "alembic"]
    archive = subprocess.run(command, cwd=_CHECKOUT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        folders = [str(Path(folder, package)) for package in _PACKAGES]
        subprocess.run([sys.executable, "-m", "compileall", "-q", *folders], check=True)  # or its first run pays for it
        yield {"PYTHONPATH": os.pathsep.join(folders)}
