"""The catalogue fits the source: every message has its Spanish, and every sentence for a user is a message."""

import ast
import json
import re
from pathlib import Path

import sectora
from sectora.messages.wording import PLACEHOLDER, SI, catalogue, labels

PACKAGE = Path(sectora.__file__).parent
NODES = [
    (path.relative_to(PACKAGE).as_posix(), node)
    for path in PACKAGE.rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]
CALLS = [(path, node) for path, node in NODES if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)]
STRINGS = {node.value for _, node in NODES if isinstance(node, ast.Constant) and isinstance(node.value, str)}
TYPES = {"", "number", "percent", "money", "clock", "ids", "count", *SI}
COMMAND_LINE_ONLY = (
    "cli/",
    "api/server.py",
    "export/own_files.py",
    "export/result_folder.py",
    *(f"jobs/{name}.py" for name in ("broker", "broker_url", "settings")),
    "network/interop.py",
    "samples/",
    *(f"store/{name}.py" for name in ("accounts", "backup", "database", "schema")),
)
"""What reaches only a terminal or a Python program may be plain English."""


def placeholders(template):
    found = PLACEHOLDER.findall(template)
    return {(name, "count" if "|" in kind else kind, digits) for name, kind, digits in found}


def user_errors():
    """The names of SectoraError and of all that derive from it."""
    classes = [node for _, node in NODES if isinstance(node, ast.ClassDef)]
    names = {"SectoraError"}
    while new := {each.name for each in classes if names & set(map(ast.unparse, each.bases))} - names:
        names |= new
    return names


def is_bare(node):
    """Whether an expression is English that is written out, or is glued together and so has lost its code."""
    if isinstance(node, ast.IfExp):
        return is_bare(node.body) or is_bare(node.orelse)
    if isinstance(node, ast.BoolOp):
        return any(map(is_bare, node.values))
    if isinstance(node, ast.Call):
        called = ast.unparse(node.func)
        return any(map(is_bare, node.args)) if called == "joined" else called.endswith((".join", ".format"))
    return isinstance(node, ast.JoinedStr | ast.BinOp) or (isinstance(node, ast.Constant) and bool(node.value))


def test_every_message_has_its_spanish_with_the_same_placeholders():
    english, spanish = ({code: placeholders(text) for code, text in catalogue(each).items()} for each in ("en", "es"))
    assert spanish == english


def test_every_placeholder_is_well_formed_and_has_a_known_type():
    for template in [*catalogue("en").values(), *catalogue("es").values()]:
        assert {kind for _, kind, _ in placeholders(template)} <= TYPES, template
        assert not re.search("[{}]", PLACEHOLDER.sub("", template)), template


def test_every_code_is_written_once():
    for language in ("en", "es"):
        files = (PACKAGE / "messages" / language).iterdir()
        codes = [code for file in files for code, _ in json.loads(file.read_bytes(), object_pairs_hook=list)]
        assert sorted(codes) == sorted(catalogue(language))
        assert [code for code in codes if not re.fullmatch(r"[a-z_]+\.[a-z0-9_]+", code)] == []


def test_every_code_is_used():
    assert catalogue("en").keys() - STRINGS == set()


def test_every_message_is_in_the_catalogue_and_is_given_its_values():
    for path, call in CALLS:
        if call.func.id != "Message":
            continue
        given = {keyword.arg for keyword in call.keywords}
        choices = [call.args[0].body, call.args[0].orelse] if isinstance(call.args[0], ast.IfExp) else call.args[:1]
        for code in (each.value for each in choices if isinstance(each, ast.Constant)):
            assert code in catalogue("en"), path
            needed = {name for name, *_ in placeholders(catalogue("en")[code])}
            assert None in given or needed <= given, (path, code)


def test_no_error_for_a_user_is_raised_in_bare_english():
    errors = user_errors()
    bare = [
        f"{path}:{call.lineno}"
        for path, call in CALLS
        if call.func.id in errors and call.args and is_bare(call.args[0]) and not path.startswith(COMMAND_LINE_ONLY)
    ]
    assert bare == []


def test_every_label_of_the_report_is_used():
    templates = "".join(file.read_text(encoding="utf-8") for file in PACKAGE.glob("export/templates/*.html"))
    assert [label for label in labels("es") if label not in STRINGS and f'"{label}"' not in templates] == []
