"""What a test run says when the public data is not beside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SUITE = """
import pytest

@pytest.fixture
def extract(data):
    return data / "osm"

@pytest.mark.parametrize("case", range(2))
def test_on_data(data, case): ...

def test_through_a_fixture(extract): ...

def test_without_data(): ...

@pytest.mark.skip(reason="another system")
def test_elsewhere(): ...
"""


def report(folder, *options):
    tests = folder / "clone" / "tests"
    tests.mkdir(parents=True)
    shutil.copy(Path(__file__).with_name("conftest.py"), tests)
    (tests / "test_suite.py").write_text(SUITE, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "-q", "-ra", "--color=no", "-p", "no:pytest-qt", *options]
    return subprocess.run(command, cwd=tests.parent, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("options", [(), ("-n", "2")], ids=["one process", "xdist"])
def test_one_closing_line_counts_the_tests_that_lack_the_data(tmp_path, options):
    *earlier, closing, totals = report(tmp_path, *options).splitlines()
    assert closing.startswith("3 tests were skipped for want of the public test data")
    assert closing.endswith(str(tmp_path.resolve() / "shared" / "data"))
    assert totals.startswith("1 passed, 4 skipped")
    assert [line.rpartition(": ")[2] for line in earlier if "SKIPPED" in line] == ["another system"]


def test_nothing_is_said_when_the_data_is_there(tmp_path):
    (tmp_path / "shared" / "data").mkdir(parents=True)
    text = report(tmp_path)
    assert "4 passed, 1 skipped" in text
    assert "public test data" not in text
