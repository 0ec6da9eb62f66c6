"""The docstrings under a model's fields.

Pydantic can find them too, but it searches all loaded modules for each class, which takes a tenth of a command's start.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise


def field_docstrings(model: type) -> dict[str, str]:
    """By name, for the fields that this class itself declares."""
    declared = _classes_in(model.__module__).get(model.__name__)
    docstrings = {}
    for statement, following in pairwise(declared.body if declared else []):
        match statement, following:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                docstrings[name] = inspect.cleandoc(text)
    return docstrings


@cache
def _classes_in(module: str) -> dict[str, ast.ClassDef]:
    try:
        source = inspect.getsource(sys.modules[module])
    except (OSError, TypeError):  # as for a class that is typed at a prompt
        return {}
    return {node.name: node for node in ast.parse(source).body if isinstance(node, ast.ClassDef)}
