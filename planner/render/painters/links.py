"""Links from points to their sites: straight and solid to a primary, bowed and dashed to a backup.

Dense links are thinned to an even sample, and zooming in brings the rest back.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPen

from planner.arrays import Floats, Ints
from planner.render.assignment_state import AssignmentState
from planner.render.drawing import Steps, line_pen, stroke
from planner.render.lines import Lines, Trace
from planner.render.style import FEW_SELECTED, Key, MapStyle
from planner.render.theme import translucent
from planner.render.viewport import Viewport
from planner.study.result import rank_name

DASHES = ((), (5.0, 3.5), (1.5, 3.0))
"""For the primary, the first backup, and every later one."""
FEW_LINKS = 250
FULL_FAN = 25
MOST_CONSIDERED = 50_000
GOLDEN_HASH = np.uint32(2654435769)


class Links(NamedTuple):
    """The point-to-site assignments of one rank."""

    rank: int
    points: Ints
    sites: Ints


def rank_pen(rank: int, colour: str | QColor, width: float) -> QPen:
    return line_pen(colour, width, tuple(length * max(1, width * 0.7) for length in DASHES[min(rank, 3) - 1]))


def paint_links(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    if (assignment := style.scene.assignment) is None:
        return
    strength = 0.3 if len(style.focus_points) else 1.0
    for links in reversed(_links_shown(style, assignment)):
        rank, points, sites = _sampled(links, assignment, viewport)
        yield
        sparse = len(links.points) < 40
        opacity = strength * (0.8 if rank == 1 or sparse else 0.6)
        if not sparse and len(points):
            # Links that run off the map say little, and would streak it.
            opacity *= 0.45 + 0.55 * viewport.holds(viewport.to_pixels(assignment.sites[sites])).mean()
            # The lines of a large fan merge near their site.
            opacity *= np.clip((FULL_FAN / np.bincount(sites).max()) ** 0.5, 0.5, 1)
        for hue, colour in enumerate(style.palette):
            own = assignment.hues[sites] == hue
            trace = _trace(assignment, Links(rank, points[own], sites[own]), viewport)
            colour = style.theme.soft_ink if style.options.colour_by == "distance" else colour
            width = (1.9 if rank == 1 else 1.3) if sparse else 1.0
            yield from stroke(painter, trace, rank_pen(rank, translucent(colour, opacity), width))


def paint_routes(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    boldness = 1.0 if len(style.selection.points) <= FEW_SELECTED else 0.5
    for rank, trace in sorted(route_traces(style, viewport), key=lambda pair: -pair[0]):
        width = (3.2 if rank == 1 else 2.4) * boldness
        yield from stroke(painter, trace, line_pen(style.theme.paper, width + 3 * boldness))
        yield from stroke(painter, trace, rank_pen(rank, style.theme.ink, width))


def route_traces(style: MapStyle, viewport: Viewport) -> list[tuple[int, Trace]]:
    """The selected points' routes, each with its rank; until those are known, their links."""
    traces = [(rank, _route(style, line, viewport)) for line, rank in style.routes if len(line) > 1]
    if not style.routes and (assignment := style.scene.assignment):
        assigned = assignment.result.plan.assignments[style.focus_points]
        for rank, sites in enumerate(assigned.T, start=1):
            links = Links(rank, style.focus_points[sites >= 0], sites[sites >= 0])
            traces.append((rank, _trace(assignment, links, viewport)))
    return traces


def link_keys(style: MapStyle) -> list[Key]:
    if (assignment := style.scene.assignment) is None:
        return []
    if style.routes:
        ranks = sorted({min(rank, 3) for _, rank in style.routes})
        names = ("primary", "backup 1", "later backups")
        # The routes are the plan's own, and take no notice of an outage.
        route = "Usual route" if assignment.outage else "Route"
        return [Key(f"{route} to {names[rank - 1]}", rank=rank, colour=style.theme.ink) for rank in ranks]
    keys = []
    for rank, points, _ in _links_shown(style, assignment):
        name = (
            ("To the backup" if assignment.outage else "To the new primary")
            if assignment.is_change
            else rank_name(rank)
        )
        if len(points):
            text = name + (" (a sample)" if len(points) > FEW_LINKS else "")
            keys.append(Key(text, rank=rank, colour=style.theme.soft_ink))
    return keys


@lru_cache(maxsize=1)
def _links_shown(style: MapStyle, assignment: AssignmentState) -> list[Links]:
    return list(_links_by_rank(style, assignment))


def _links_by_rank(style: MapStyle, assignment: AssignmentState) -> Iterator[Links]:
    if assignment.is_change:
        yield Links(1, np.flatnonzero(assignment.moved), assignment.serving[assignment.moved])
        return
    # A point that has been moved or removed since the solve has no dot for a link to start from.
    present = np.zeros(len(assignment.points) + 1, dtype=bool)
    present[style.scene.point_rows] = True
    for rank, sites in enumerate(assignment.result.plan.assignments.T, start=1):
        if len(style.focus_sites) or rank in style.options.link_ranks:
            wanted = np.isin(sites, style.focus_sites) if len(style.focus_sites) else sites >= 0
            points = np.flatnonzero(wanted & present[:-1])
            yield Links(rank, points, sites[points])


def _sampled(links: Links, assignment: AssignmentState, viewport: Viewport) -> Links:
    """One link per site from each cell of a grid, which is fixed to the ground so that panning keeps it."""
    rank, points, sites = links
    if len(points) > FEW_LINKS:
        shown = np.flatnonzero(viewport.shows(assignment.points, 20)[points])
        # Of a crowd, a fixed share by a hash of the row, so that a small pan keeps the same ones.
        halvings = (len(shown) // MOST_CONSIDERED).bit_length()
        shown = shown[points[shown].astype(np.uint32) * GOLDEN_HASH <= (2**32 - 1) >> halvings]
        points, sites = points[shown], sites[shown]
    kept = np.isfinite(assignment.points[points] + assignment.sites[sites]).all(axis=1)
    points, sites = points[kept], sites[kept]
    if len(points) <= FEW_LINKS / (1 if len(links.points) <= FEW_LINKS else 2 * rank):
        return Links(rank, points, sites)
    cell = 2 ** (np.round(2 * np.log2((42 if rank == 1 else 110) / viewport.scale)) / 2)
    cells, within = np.divmod(assignment.points[points] / cell, 1)
    groups = (cells - cells.min(axis=0)) @ (1, 1e3) + sites * 1e6
    order = np.argsort(np.abs(within - 0.5).sum(axis=1), kind="stable")
    _, firsts, sizes = np.unique(groups[order], return_index=True, return_counts=True)
    # A site that only grazes a cell gets no link from it.
    chosen = order[firsts[sizes >= np.quantile(sizes, 0.3)]]
    return Links(rank, points[chosen], sites[chosen])


def _trace(assignment: AssignmentState, links: Links, viewport: Viewport) -> Trace:
    start = viewport.to_pixels(assignment.points[links.points]) @ (1, 1j)
    end = viewport.to_pixels(assignment.sites[links.sites]) @ (1, 1j)
    # A link that is shorter across the edge of the world is drawn from each of its ends.
    turn = np.rint(np.nan_to_num((end - start).real) / viewport.scale) * viewport.scale
    start, end = np.append(start, (start + turn)[turn != 0]), np.append(end - turn, end[turn != 0])
    along = np.linspace(0, 1, 2 if links.rank == 1 else 17)
    bow = 0.2j * min(links.rank, 4) * along * (1 - along)
    curves = (start[:, None] + (end - start)[:, None] * (along + bow))[np.abs(end - start) > 1]
    return Trace.of(np.stack([curves.real, curves.imag], axis=2)).clipped(viewport)


def _route(style: MapStyle, lonlat: Floats, viewport: Viewport) -> Trace:
    xy = style.scene.project(lonlat)
    xy = xy[np.isfinite(xy).all(axis=1)]
    if len(xy) < 2:
        return Trace.of(np.empty((0, 2, 2)))
    line = Lines.the_short_way(xy, np.array([0, len(xy)]))
    traces = [line.trace(view, np.array([0])) for view, _ in line.copies(viewport)]
    pixels, starts = np.vstack([one.pixels for one in traces]), np.concatenate([one.starts for one in traces])
    return Trace(pixels, starts).clipped(viewport)
