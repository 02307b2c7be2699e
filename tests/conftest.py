import os
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The public test data beside the checkout."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the public test data is not at ../shared/data")
    return SHARED_DATA


@pytest.fixture(autouse=True)
def private_user_folders(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("PLANNER_CACHE_DIR", str(folder / "cache"))
    monkeypatch.setenv("PLANNER_STATE_DIR", str(folder / "state"))
