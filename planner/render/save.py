"""Save a plan's map. Qt draws it, with or without a display, and loads only then."""

from os import PathLike
from pathlib import Path

from planner.analysis.outage import Outage
from planner.errors import InputError
from planner.render.qt import require_qt
from planner.study.result import Result
from planner.study.study import Study


def save_map(
    result: Result, path: str | PathLike[str], *, outage: Outage | None = None, title: str = ""
) -> None:
    """The plan as .png, .svg or .pdf, with its legend, scale bar and credit."""
    require_qt()
    from planner.render.content import MapContent
    from planner.render.picture import save_picture

    if not can_be_mapped(result):
        raise InputError("The points and sites have no coordinates, so there is no map. Give lon and lat.")
    save_picture(MapContent.of(result, outage=outage), Path(path), title=title)


def can_be_mapped(layers: Result | Study) -> bool:
    return bool(layers.demand.located.any() or layers.sites.located.any())
