"""Runs a script against the ``planner`` of an earlier commit, or of the working tree."""

import io
import os
import subprocess
import tempfile
import zipfile
from pathlib import Path

from tests.benchmarks.harness import ROOT, in_process

BASELINE = os.environ.get("PLANNER_BASELINE") or "74873d6"


def export(commit=BASELINE, repository=ROOT):
    """A folder with that commit's package. It is kept, so that numba compiles there only once."""

    def git(*arguments):
        done = subprocess.run(["git", *arguments], cwd=repository, capture_output=True)
        if done.returncode:
            raise SystemExit(
                f"The baseline {commit} cannot be exported ({done.stderr.decode().strip()}). "
                "Fetch the whole history, or name another commit in PLANNER_BASELINE."
            )
        return done.stdout

    revision = git("rev-parse", "--verify", f"{commit}^{{commit}}").decode().strip()
    tree = repository / "build" / "baselines" / revision
    if not tree.exists():
        archive = zipfile.ZipFile(
            io.BytesIO(git("archive", "--format=zip", revision, "planner", "resources"))
        )
        tree.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=tree.parent) as folder:
            archive.extractall(draft := Path(folder, "tree"))
            draft.rename(tree)
    return tree


def in_tree(tree, script, *arguments, seconds=None):
    """The JSON that the script prints. Sub-packages differ by commit, so it may use only public names."""
    # Ahead of the editable install. ROOT follows, for the harness.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tree, ROOT)))}
    return in_process([script, *arguments], seconds=seconds, environment=environment)
