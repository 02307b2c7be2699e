"""Save a plan's map. Qt draws it, with or without a display, and loads only then."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from planner.analysis.link_criticality import WeakLink
from planner.analysis.outage import Outage
from planner.analysis.reach.areas import ServiceAreas
from planner.errors import InputError
from planner.render.qt import require_qt
from planner.study.result import Result
from planner.study.study import Study


def save_map(
    result: Result,
    path: str | PathLike[str],
    *,
    outage: Outage | None = None,
    title: str = "",
    weakest_links: Sequence[WeakLink] = (),
    areas: ServiceAreas | None = None,
) -> None:
    """Save a plan's map, with its legend, scale bar and credit. It needs no display and fetches no tiles.

    Args:
        result: The solved or evaluated plan.
        path: The file to write or replace. Its extension gives the format: .png (2400 × 1600 pixels),
            .svg or .pdf.
        outage: An outage of ``result``, from ``outage()``, to draw in place of the everyday assignments.
        title: Plain text for the top of the map; empty for none.
        weakest_links: Links of ``result``, from ``weakest_links()``, to draw with their numbers.
        areas: From ``service_areas()``, to draw those of rank 1 in place of the links.

    Raises:
        InputError: No point or site has coordinates, the extension is none of the three, the file cannot
            be written, or Qt cannot be loaded.
    """
    require_qt()
    from planner.render.content import MapContent, MapOptions
    from planner.render.picture import save_picture

    if not can_be_mapped(result):
        raise InputError("The points and sites have no coordinates, so there is no map. Give lon and lat.")
    content = MapContent.of(result, outage=outage, weakest_links=weakest_links, areas=areas)
    options = MapOptions()
    if areas is not None:
        options = MapOptions(colour_by="distance") if areas.note else MapOptions(link_ranks=())
    save_picture(content, Path(path), options=options, title=title)


def can_be_mapped(layers: Result | Study) -> bool:
    return bool(layers.demand.located.any() or layers.sites.located.any())
