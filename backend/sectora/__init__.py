"""Plan districts, reducing valves and pipe renewal for a water network, with every design proven by EPANET.

The names in `__all__` are the library's whole public surface. The subpackages are internal, and may change in any
release.
"""

# The names are listed in public.py, and imported on first use. So a command can prepare for Ctrl-C before it spends a
# second on imports.

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sectora.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name.isidentifier() and not name.startswith("_") and find_spec(f"sectora.{name}"):
            return import_module(f"sectora.{name}")
        public = import_module("sectora.public")
        if name not in ("__all__", *public.__all__):
            raise AttributeError(f"module 'sectora' has no attribute {name!r}")
        return getattr(public, name)

    def __dir__() -> list[str]:
        return [*globals(), *import_module("sectora.public").__all__]
