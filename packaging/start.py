"""Set up a checkout, then open the sample or run the tests. It needs only Python 3.11 or newer.

python3 packaging/start.py          the sample, solved
python3 packaging/start.py test     the tests; further arguments go to pytest
"""

import hashlib
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from runpy import run_path


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = python_in(ENVIRONMENT)
PINS = ROOT / "packaging" / "requirements.txt"
SAMPLE_OUTPUT = ROOT / "sample-output"
# By path, since the package's dependencies are not installed yet.
SYSTEM = run_path(str(ROOT / "planner" / "render" / "system.py"))


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run(*command: str | Path) -> int:
    return subprocess.run(command, cwd=ROOT, check=False).returncode


def apt_install(packages: list[str]) -> bool:
    """As root, or through a sudo that needs no password. Otherwise nothing is tried."""
    if sys.platform != "linux" or not shutil.which("apt-get"):
        return False
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if sudo and (not shutil.which("sudo") or subprocess.run([*sudo, "true"], capture_output=True).returncode):
        return False
    say(f"Installing system packages: {' '.join(packages)}")
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    run(*apt, "update")
    return run(*apt, "install", "-y", "--no-install-recommends", *packages) == 0


def prepare_qt(*, window: bool) -> bool:
    missing = SYSTEM["missing_packages"](window=window)
    if not missing or apt_install([*missing, "fonts-dejavu-core"]):
        return True
    say(SYSTEM["install_advice"](missing))
    return False


def compile_modules(python: Path, *folders: Path) -> None:
    """In pip's place: on every core, and without the libraries' own tests. Templates fail, and may."""
    subprocess.run([python, "-m", "compileall", "-qq", "-j0", "-x", r"site-packages.*\btests\b", *folders])


def prepare_environment() -> None:
    """Does nothing where the environment already matches the pins."""
    sources = PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    stamp, wanted = ENVIRONMENT / "installed", hashlib.sha256(sources).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    # Debian and Ubuntu ship Python without the part that makes environments.
    venv_package = "python{}.{}-venv".format(*sys.version_info)
    if find_spec("ensurepip") is None and not apt_install([venv_package]):
        sys.exit(f"Python cannot make an environment. Run: sudo apt-get install {venv_package}")
    say(f"Installing the dependencies in {ENVIRONMENT}. This takes a minute or two, once.")
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if (
        run(sys.executable, "-m", "venv", ENVIRONMENT)
        or run(*pip, "--no-compile", "--requirement", PINS)
        or run(*pip, "--no-deps", "--editable", ".")
    ):
        sys.exit("The installation failed; its cause is above. Check the connection, and run this again.")
    compile_modules(PYTHON, ENVIRONMENT, ROOT / "planner")
    say("Listing the world's towns, and compiling the inner loops.")
    run(PYTHON, "-m", "planner.precompile")
    stamp.write_text(wanted)


def show_sample() -> int:
    planner = (PYTHON, "-m", "planner")
    window = SYSTEM["has_display"]()
    can_draw = prepare_qt(window=window)
    if window and can_draw and (status := run(*planner, "--sample", "warehouses")) != 2:
        return status
    say(f"The window cannot open, so the sample's plan goes to {SAMPLE_OUTPUT}.")
    SAMPLE_OUTPUT.mkdir(exist_ok=True)
    can_draw = can_draw or not SYSTEM["missing_packages"](window=False)
    outputs = [f"--out={SAMPLE_OUTPUT / name}" for name in ("plan.shp", "map.png")[: 1 + can_draw]]
    status = run(*planner, "solve", "--sample", "warehouses", *outputs)
    if not can_draw:
        say("The map picture needs the libraries named above. Install them, and run this again.")
    return status or int(not can_draw)


def run_tests(arguments: list[str]) -> int:
    if not prepare_qt(window=True):
        return 1
    return run(PYTHON, "-m", "pytest", *(arguments or ["-q", "-n", "2", "--dist", "worksteal"]))


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script meets whatever Python is there
        sys.exit("Facility Planner needs Python 3.11 or newer. Run this script with one.")
    if arguments and arguments[0] != "test":
        say(__doc__)
        return 0 if arguments[0] in ("-h", "--help") else 2
    prepare_environment()
    return run_tests(arguments[1:]) if arguments else show_sample()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
