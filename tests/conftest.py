from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public networks and the referee, which lies beside the checkout and not in it."""
    if not (SHARED / "networks").is_dir():
        pytest.skip("needs the public networks in ../shared/networks")
    return SHARED
