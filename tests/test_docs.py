import re
from pathlib import Path

import sectora
from sectora.cli.reference import reference
from sectora.design.report import Metrics
from tests.grids import grid

ROOT = Path(__file__).resolve().parents[1]


def page(name):
    return (ROOT / "docs" / name).read_text()


def test_the_parameter_reference_is_up_to_date():
    assert page("parameters.md") == reference()


def test_every_indicator_and_public_name_is_explained():
    assert [name for name in Metrics.model_fields if f"`{name}`" not in page("indicators.md")] == []
    assert [name for name in sectora.__all__ if f"`{name}" not in page("library.md")] == []


def test_the_librarys_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("town.inp").write_text(grid(4).text())
    exec("\n".join(re.findall(r"```python\n(.*?)```", page("library.md"), re.DOTALL)), {})
    assert Path("chosen.inp").read_bytes() == Path("results/designs/d1.inp").read_bytes()


def anchors(file):
    """The names that GitHub gives a page's headings."""
    headings = re.findall(r"(?m)^#+ (.+)$", file.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for file in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", file.read_text()):
            target = file.parent / path if path else file
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{file.name}: {path}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [file.name for file in (ROOT / "docs").glob("*.md") if f"(docs/{file.name})" not in readme] == []


def test_the_readmes_first_screen_has_a_way_in_for_each_platform():
    first_screen = (ROOT / "README.md").read_text().partition("![")[0]
    assert [words for words in ("Linux", "macOS 14", "WSL", "not tested") if words not in first_screen] == []
