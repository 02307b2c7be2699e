"""Build dist/facility-planner, a folder that runs with no Python: python3 packaging/make_bundle.py"""

import subprocess
import sys
import tempfile
from pathlib import Path

from environments import install, project
from start import ROOT, prepare_qt


def make_bundle(destination: Path) -> Path:
    """The bundle's folder. It is built from a clean installation, so it holds nothing of the tests."""
    # PyInstaller copies the system libraries that Qt links to, and must find them.
    if not prepare_qt(window=True):
        sys.exit(1)
    with tempfile.TemporaryDirectory() as scratch:
        python = install(Path(scratch, "environment"), ROOT, *project()["dependency-groups"]["bundle"])
        options = [
            "--noconfirm",
            "--log-level=WARN",
            f"--distpath={destination}",
            f"--workpath={scratch}/work",
        ]
        spec = ROOT / "packaging" / "bundle" / "planner.spec"
        subprocess.run([python, "-m", "PyInstaller", *options, spec], check=True, cwd=scratch)
    return destination / "facility-planner"


if __name__ == "__main__":
    print(f"The bundle is in {make_bundle(ROOT / 'dist')}")
