"""Install Facility Planner in clean environments, and run the main job in each, outside the checkout.

wheel, sdist   built from the checkout
git            pip install from the checkout's git URL, so only what is committed
bundle         the PyInstaller folder, moved, with no Python on the path; it may compile nothing
lowest         every dependency at its lower bound; this one runs the tests too
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from environments import build, install, lowest_versions
from main_job import Trial
from make_bundle import make_bundle
from start import ROOT, prepare_qt
from window_trial import prepare_display

ROUTES = ("wheel", "sdist", "git", "bundle", "lowest")


def installed_command(route: str, python: str, scratch: Path) -> Path:
    folder = scratch / "environment"
    if route == "bundle":
        return make_bundle(scratch).rename(scratch / "moved") / "planner"
    if route == "git":
        interpreter = install(folder, f"git+{ROOT.as_uri()}", python=python)
    elif route == "lowest":
        interpreter = install(folder, f"{ROOT}[test]", *lowest_versions(), python=python, pinned=False)
        subprocess.run([interpreter, "-m", "pytest", "-q", "-n", "2"], check=True, cwd=ROOT)
    else:
        wheel, sdist = build(scratch)
        interpreter = install(folder, wheel if route == "wheel" else sdist, python=python)
    return interpreter.with_name("planner")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("routes", nargs="+", choices=ROUTES)
    parser.add_argument("--python", default=sys.executable, help="the interpreter to install with")
    options = parser.parse_args()
    if not prepare_qt(window=True) or not prepare_display():
        sys.exit(1)
    for route in options.routes:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                command = installed_command(route, options.python, Path(scratch))
            except subprocess.CalledProcessError:
                sys.exit(f"{route}: it failed; the cause is above.")
            Trial(command, Path(scratch, "work")).run_all()
        print(f"{route}: the main job works", flush=True)


if __name__ == "__main__":
    main()
