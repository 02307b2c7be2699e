"""The benchmarks run seldom, so these quick checks keep them in step with the code. Nothing is timed."""

import importlib
import math
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.benchmarks.baseline import export, in_tree
from tests.benchmarks.bench_plans import differences

needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


@pytest.mark.parametrize("name", sorted(path.stem for path in Path(__file__).parent.glob("bench_*.py")))
def test_each_benchmark_imports(name):
    assert callable(importlib.import_module(f"tests.benchmarks.{name}").run)


@pytest.fixture
def repository(tmp_path):
    """One commit, and an edit since."""
    for folder in ("planner", "resources"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "__init__.py").write_text("STATE = 'committed'")
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "First"]):
        subprocess.run([*git, *arguments], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "planner" / "__init__.py").write_text("STATE = 'edited'")
    return tmp_path


@needs_git
def test_a_script_sees_the_package_of_its_tree_and_not_the_installed_one(repository, tmp_path_factory):
    script = tmp_path_factory.mktemp("scripts") / "state.py"
    script.write_text("import json, planner; print(json.dumps(planner.STATE))")
    assert in_tree(export("HEAD", repository), script) == "committed"
    assert in_tree(repository, script) == "edited"


@needs_git
def test_an_unknown_baseline_is_named(repository):
    with pytest.raises(SystemExit, match="baseline no-such-commit cannot be exported"):
        export("no-such-commit", repository)


def test_records_that_differ_are_named_with_their_fields():
    before = {
        "same": {"cost": math.nan},
        "last bit": {"cost": 1.0, "status": "optimal"},
        "refused": {"cost": 2},
    }
    after = before | {"last bit": {"cost": 1.0 + 2**-52, "status": "optimal"}, "refused": {"error": "No"}}
    assert differences(before, after) == {"last bit": ["cost"], "refused": ["cost", "error"]}
