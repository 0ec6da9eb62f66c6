import gc
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

QUICK_TIER = [
    "tests/messages",
    "tests/records",
    "tests/network",
    "tests/hydraulics",
    "tests/design",
    "tests/search",
    "tests/samples",
    "tests/nights",
    "tests/independent",
    "tests/test_docs.py",
    "tests/test_released_interface.py",
    # Most tests of the higher layers run a study or a server each, so the tier takes a few of each layer.
    "tests/districts/test_communities.py",
    "tests/renewal/test_inputs.py",
    "tests/decision/test_stress.py",
    "tests/decision/test_timeline.py",
    "tests/export/test_gis.py",
    "tests/service/test_queue.py",
    "tests/service/test_networks.py",
    "tests/service/test_studies.py",
    "tests/test_cli.py::test_inspect_gives_each_junctions_pressures",
]
"""Where `--quick` looks, unless it is given paths. It then leaves out what `is_quick` refuses."""
SLOW_FIXTURES = {"shared", "city", "team"}
"""The public networks, a large generated network, and a second installation with accounts."""
NOT_INSTALLED = {"postgres", "own_postgres", "tls_redis", "ppo"}
"""The fixtures and parameter values that need Postgres, Redis or PyTorch, which the quick tier does not install."""


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run the quick tier: no browser, Postgres, Redis or PyTorch")


def pytest_configure(config):
    if config.getoption("quick") and config.args_source != pytest.Config.ArgsSource.ARGS:
        config.args = [str(config.rootpath / path) for path in QUICK_TIER]


def is_quick(item):
    values = item.callspec.params.values() if hasattr(item, "callspec") else ()
    needs = {*item.fixturenames, *(value for value in values if isinstance(value, str))}
    return not (item.get_closest_marker("slow") or needs & NOT_INSTALLED or SLOW_FIXTURES & set(item.fixturenames))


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
def pytest_collection_modifyitems(config, items):
    """Tests that share running servers go to one process, and the slowest groups start first."""
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = filter(is_quick, items)

    def group(item):
        if item.path.parent.name == "browser":
            return "0-browser"
        if "installed" in item.fixturenames:
            return "1-team" if "team" in item.fixturenames else "1-site"
        return f"{2 if item.path.parent.name in ('service', 'tests') else 3}-{item.path.parent.name}-{item.path.stem}"

    items.sort(key=group)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(group(item)))
