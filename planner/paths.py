"""Where the shipped resources and the user's own folders are."""

import os
import sys
from pathlib import Path

import platformdirs

APP_NAME = "facility-planner"


def resource(*parts: str) -> Path:
    """A shipped file: inside the package in a wheel or bundle, beside it in a checkout."""
    package = Path(__file__).parent
    folder = package / "resources"
    return (folder if folder.is_dir() else package.parent / "resources").joinpath(*parts)


def cache_folder() -> Path:
    """For what can be fetched again: downloads and tiles."""
    return Path(os.environ.get("PLANNER_CACHE_DIR") or platformdirs.user_cache_dir(APP_NAME))


def state_folder() -> Path:
    """For the window's settings and autosaves."""
    return Path(os.environ.get("PLANNER_STATE_DIR") or platformdirs.user_state_dir(APP_NAME))


def built_folders(kind: str, *, to_write: bool = False) -> list[Path]:
    """Where "kernels" or "places" are kept, in order of preference. A bundle's are read-only."""
    package, chosen = Path(__file__).parent, os.environ.get("NUMBA_CACHE_DIR")
    folders = [Path(chosen) if chosen else cache_folder()]
    if getattr(sys, "frozen", False):
        folders = folders if to_write else [package, *folders]
    elif not chosen:
        folders.insert(0, package / "__pycache__")
    return [folder / kind for folder in folders]
