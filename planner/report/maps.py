"""The report's maps, as PNG. There are none without coordinates."""

from collections.abc import Sequence

from planner.analysis.link_criticality import WeakLink
from planner.analysis.reach.areas import ServiceAreas
from planner.analysis.reach.nearest import RANKS
from planner.render.content import MapContent, MapOptions
from planner.render.picture import render_png
from planner.render.save import can_be_mapped
from planner.study.result import Result

# Across a page, the map's labels come out at about 7 points. Two maps fit one page.
SIZE, DENSITY = (860, 580), 2


def plan_map(result: Result, shape: float) -> bytes:
    """``shape`` is its height over its width, at most. Links to backups and sites not chosen are left out."""
    options, size = MapOptions(link_ranks=(1,), candidates=False), (SIZE[0], int(SIZE[0] * min(shape, 0.85)))
    return render_png(MapContent.of(result), options=options, size=size, density=DENSITY)


def links_map(result: Result, links: Sequence[WeakLink]) -> bytes | None:
    if not (can_be_mapped(result) and any(link.matters and link.lonlat for link in links)):
        return None
    return _png(MapContent.of(result, weakest_links=links), MapOptions(link_ranks=()))


def area_maps(result: Result, areas: ServiceAreas) -> list[bytes]:
    if not can_be_mapped(result):
        return []
    looks = [MapOptions(link_ranks=(), candidates=False, demand=False, area_rank=rank) for rank in RANKS]
    content = MapContent.of(result, outage=areas.outage, areas=areas)
    return [_png(content, look) for look in ([MapOptions(colour_by="distance")] if areas.note else looks)]


def _png(content: MapContent, options: MapOptions) -> bytes:
    return render_png(content, options=options, size=SIZE, density=DENSITY)
