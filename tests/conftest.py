import gc
import os
import tempfile
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
NO_DATA = "the public test data is absent"


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Before the workers start, or each would make its own."""
    from planner.precompile.background import index_places

    index_places()


def pytest_collection_finish():
    """The modules and tests stay to the end, so the garbage collector need not search them each time."""
    gc.freeze()


@pytest.fixture(scope="session")
def data():
    """The public test data beside the checkout."""
    if not SHARED_DATA.is_dir():
        pytest.skip(NO_DATA)
    return SHARED_DATA


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_terminal_summary(terminalreporter):
    """One closing line for the tests that lack the public data, in place of a line for each."""
    stats = terminalreporter.stats
    skipped = stats.get("skipped", [])
    others = [report for report in skipped if not report.longrepr[2].endswith(NO_DATA)]
    if not (count := len(skipped) - len(others)):
        return (yield)
    stats["skipped"] = others
    try:
        return (yield)
    finally:
        stats["skipped"] = skipped  # pytest's totals come next
        tests = "1 test was" if count == 1 else f"{count} tests were"
        terminalreporter.write_line(
            f"{tests} skipped for want of the public test data, which is expected at {SHARED_DATA}",
            yellow=True,
        )


@pytest.fixture(autouse=True)
def private_user_folders(tmp_path_factory, monkeypatch):
    # Not mktemp, which lists all the earlier folders to number the next.
    (parent := tmp_path_factory.getbasetemp() / "users").mkdir(exist_ok=True)
    folder = Path(tempfile.mkdtemp(dir=parent))
    monkeypatch.setenv("PLANNER_CACHE_DIR", str(folder / "cache"))
    monkeypatch.setenv("PLANNER_STATE_DIR", str(folder / "state"))
