"""Clean Python environments, and the wheel and sdist to put in them."""

import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

from start import PINS, ROOT, compile_modules, python_in


def project() -> dict[str, Any]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def install(
    folder: Path, *requirements: str | Path, python: str = sys.executable, pinned: bool = True
) -> Path:
    """A new environment that holds the requirements; its interpreter."""
    subprocess.run([python, "-m", "venv", "--clear", folder], check=True)
    pip: list[str | Path] = [python_in(folder), "-m", "pip", "install", "--quiet", "--no-compile"]
    pins: list[str | Path] = ["--constraint", PINS] if pinned else []
    subprocess.run([*pip, "--disable-pip-version-check", *pins, *requirements], check=True, cwd=folder)
    compile_modules(python_in(folder), folder)
    return python_in(folder)


def build(folder: Path) -> tuple[Path, Path]:
    """The wheel and the sdist. The wheel is made from the sdist, so it shows a file missing from either."""
    builder = install(folder / "builder", "build")
    subprocess.run(
        [builder, "-m", "build", "--quiet", "--outdir", folder / "dist", ROOT], check=True, cwd=folder
    )
    return next(folder.glob("dist/*.whl")), next(folder.glob("dist/*.tar.gz"))


def lowest_versions() -> list[str]:
    """Each dependency at its lower bound."""
    about = project()["project"]
    requirements = about["dependencies"] + about["optional-dependencies"]["cluster"]
    return [requirement.partition(",")[0].replace(">=", "==") for requirement in requirements]
