import gc
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public networks and the referee, which lies beside the checkout and not in it."""
    if not (SHARED / "networks").is_dir():
        pytest.skip("needs the public networks in ../shared/networks")
    return SHARED


def pytest_collection_finish():
    """What the test modules import stays for the whole run, so no collection need walk it."""
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share running servers go to one process, and the slowest groups start first."""

    def group(item):
        if item.path.parent.name == "browser":
            return "0-browser"
        if "installed" in item.fixturenames:
            return "1-team" if "team" in item.fixturenames else "1-site"
        return f"{2 if item.path.parent.name in ('service', 'tests') else 3}-{item.path.parent.name}-{item.path.stem}"

    items.sort(key=group)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(group(item)))
