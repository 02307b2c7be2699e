"""Load Qt, or say which system libraries it lacks."""

from importlib import import_module

from planner.errors import InputError
from planner.render.system import install_advice, missing_packages


def require_qt(*, window: bool = False) -> None:
    try:
        import_module("PySide6.QtWidgets")
        import_module("PySide6.QtNetwork")
    except ImportError as error:
        missing = missing_packages(window=window)
        cause = install_advice(missing) if missing else f"Qt cannot be loaded ({error}). Reinstall PySide6."
        raise InputError(cause) from None
