from pydantic import BaseModel

from sectora.design.rules.field_help import field_docstrings


class Documented(BaseModel):
    """Not of a field."""

    first: int = 1
    """One line.

    And more.
    """
    bare: int = 2
    last: str = ""
    """The last."""


def test_each_field_has_the_docstring_under_it():
    assert field_docstrings(Documented) == {"first": "One line.\n\nAnd more.", "last": "The last."}


def test_a_class_with_no_source_has_none():
    assert field_docstrings(type("Typed", (), {"__module__": "builtins"})) == {}
