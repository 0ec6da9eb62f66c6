"""The page says the server's sentences again in Spanish, and knows them by their English wording."""

import ast
import json
import re
from pathlib import Path

import sectora

TEMPLATES = Path(__file__).parents[2] / "frontend" / "src" / "lib" / "server"
RUN = 3


def runs_of_words(text):
    words = re.findall(r"[A-Za-z']+", text)
    return {tuple(words[at : at + RUN]) for at in range(len(words) - RUN + 1)}


def test_no_template_has_outlived_its_sentence():
    """A sentence may be put together from several strings, so a few of a template's runs of words may be unwritten."""
    written = set()
    for path in Path(sectora.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                written |= runs_of_words(node.value)
    ours = [path for path in TEMPLATES.glob("*.json") if path.stem != "pydantic"]
    templates = [key for path in ours for key in json.loads(path.read_text(encoding="utf-8"))]
    assert templates
    wanted = {each: set().union(*map(runs_of_words, re.split(r"\{\w+\}", each))) for each in templates}
    assert [each for each, runs in wanted.items() if len(runs - written) > len(runs) / 2] == []
