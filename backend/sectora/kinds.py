"""The registry of studies. Commands, routes, forms and report titles follow from it."""

from collections.abc import Iterator, MutableMapping
from importlib import import_module
from typing import Any

from sectora.study import Study

_KINDS = ("districts", "pressure", "renewal", "audit")
"""Each is a package of Sectora that has a `STUDY`."""


class _Registry(MutableMapping[str, Study[Any, Any]]):
    """Imports a study when it is first asked for, so that a command does not wait for the others."""

    def __init__(self) -> None:
        self._studies: dict[str, Study[Any, Any] | None] = dict.fromkeys(_KINDS)

    def __getitem__(self, kind: str) -> Study[Any, Any]:
        return self._studies[kind] or import_module(f"sectora.{kind}").STUDY

    def __setitem__(self, kind: str, study: Study[Any, Any]) -> None:
        self._studies[kind] = study

    def __delitem__(self, kind: str) -> None:
        del self._studies[kind]

    def __iter__(self) -> Iterator[str]:
        return iter(self._studies)

    def __len__(self) -> int:
        return len(self._studies)


STUDIES = _Registry()
