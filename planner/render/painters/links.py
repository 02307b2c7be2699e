"""Links from points to their sites: straight and solid to a primary, bowed and dashed to a backup.

A crowd of links is thinned to an even sample, and zooming in brings the rest back.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPen

from planner.arrays import Floats, Ints
from planner.render.assignment_state import Story
from planner.render.drawing import Steps, line_pen, stroke
from planner.render.lines import Lines, Trace
from planner.render.style import FEW_SELECTED, Key, Look
from planner.render.theme import translucent
from planner.render.viewport import Viewport
from planner.study.result import rank_name

DASHES = ((), (5.0, 3.5), (1.5, 3.0))
"""For the primary, the first backup, and every later one."""
FEW_LINKS = 250
FULL_FAN = 25


class Links(NamedTuple):
    rank: int
    points: Ints
    sites: Ints


def rank_pen(rank: int, colour: str | QColor, width: float) -> QPen:
    return line_pen(colour, width, tuple(length * max(1, width * 0.7) for length in DASHES[min(rank, 3) - 1]))


def paint_links(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    if (story := look.scene.story) is None:
        return
    strength = 0.3 if len(look.focus_points) else 1.0
    for links in reversed(list(_links_shown(look, story))):
        rank, points, sites = _sampled(links, story, viewport)
        yield
        sparse = len(links.points) < 40
        opacity = strength * (0.8 if rank == 1 or sparse else 0.6)
        if not sparse and len(points):
            # Links that run off the map say little, and would streak it.
            opacity *= 0.45 + 0.55 * viewport.holds(viewport.to_pixels(story.sites[sites])).mean()
            # The lines of a large fan merge near their site.
            opacity *= np.clip((FULL_FAN / np.bincount(sites).max()) ** 0.5, 0.5, 1)
        for hue, colour in enumerate(look.palette):
            own = story.hues[sites] == hue
            trace = _trace(story, Links(rank, points[own], sites[own]), viewport)
            colour = look.theme.soft_ink if look.options.colour_by == "distance" else colour
            width = (1.9 if rank == 1 else 1.3) if sparse else 1.0
            yield from stroke(painter, trace, rank_pen(rank, translucent(colour, opacity), width))


def paint_routes(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    boldness = 1.0 if len(look.selection.points) <= FEW_SELECTED else 0.5
    for rank, trace in sorted(route_traces(look, viewport), key=lambda pair: -pair[0]):
        width = (3.2 if rank == 1 else 2.4) * boldness
        yield from stroke(painter, trace, line_pen(look.theme.paper, width + 3 * boldness))
        yield from stroke(painter, trace, rank_pen(rank, look.theme.ink, width))


def route_traces(look: Look, viewport: Viewport) -> list[tuple[int, Trace]]:
    """The selected points' routes, each with its rank; until those are known, their links."""
    traces = [(rank, _route(look, line, viewport)) for line, rank in look.routes if len(line) > 1]
    if not look.routes and (story := look.scene.story):
        assigned = story.result.plan.assignments[look.focus_points]
        for rank, sites in enumerate(assigned.T, start=1):
            links = Links(rank, look.focus_points[sites >= 0], sites[sites >= 0])
            traces.append((rank, _trace(story, links, viewport)))
    return traces


def link_keys(look: Look) -> list[Key]:
    if (story := look.scene.story) is None:
        return []
    if look.routes:
        ranks = sorted({min(rank, 3) for _, rank in look.routes})
        names = ("primary", "backup 1", "later backups")
        # The routes are the plan's own, and take no notice of an outage.
        route = "Usual route" if story.outage else "Route"
        return [Key(f"{route} to {names[rank - 1]}", rank=rank, colour=look.theme.ink) for rank in ranks]
    keys = []
    for rank, points, _ in _links_shown(look, story):
        name = (
            ("To the backup" if story.outage else "To the new primary")
            if story.is_change
            else rank_name(rank)
        )
        if len(points):
            text = name + (" (a sample)" if len(points) > FEW_LINKS else "")
            keys.append(Key(text, rank=rank, colour=look.theme.soft_ink))
    return keys


def _links_shown(look: Look, story: Story) -> Iterator[Links]:
    if story.is_change:
        yield Links(1, np.flatnonzero(story.moved), story.serving[story.moved])
        return
    # A point that has been moved or removed since the solve has no dot for a link to start from.
    present = np.isin(np.arange(len(story.points)), look.scene.point_rows)
    assigned = np.where(present[:, None], story.result.plan.assignments, -1)
    for rank, sites in enumerate(assigned.T, start=1):
        if len(look.focus_sites) or rank in look.options.link_ranks:
            points = np.flatnonzero(np.isin(sites, look.focus_sites) if len(look.focus_sites) else sites >= 0)
            yield Links(rank, points, sites[points])


def _sampled(links: Links, story: Story, viewport: Viewport) -> Links:
    """One link per site from each cell of a grid, which is fixed to the ground so that panning keeps it."""
    rank, points, sites = links
    kept = np.isfinite(story.points[points] + story.sites[sites]).all(axis=1)
    if len(points) > FEW_LINKS:
        kept &= viewport.holds(viewport.to_pixels(story.points[points]), 20)
    points, sites = points[kept], sites[kept]
    if len(points) <= FEW_LINKS / (1 if len(links.points) <= FEW_LINKS else 2 * rank):
        return Links(rank, points, sites)
    cell = 2 ** (np.round(2 * np.log2((42 if rank == 1 else 110) / viewport.scale)) / 2)
    cells, within = np.divmod(story.points[points] / cell, 1)
    groups = (cells - cells.min(axis=0)) @ (1, 1e3) + sites * 1e6
    order = np.argsort(np.abs(within - 0.5).sum(axis=1), kind="stable")
    _, firsts, sizes = np.unique(groups[order], return_index=True, return_counts=True)
    # A site that only grazes a cell gets no link from it.
    chosen = order[firsts[sizes >= np.quantile(sizes, 0.3)]]
    return Links(rank, points[chosen], sites[chosen])


def _trace(story: Story, links: Links, viewport: Viewport) -> Trace:
    start = viewport.to_pixels(story.points[links.points]) @ (1, 1j)
    end = viewport.to_pixels(story.sites[links.sites]) @ (1, 1j)
    along = np.linspace(0, 1, 2 if links.rank == 1 else 17)
    bow = 0.2j * min(links.rank, 4) * along * (1 - along)
    curves = (start[:, None] + (end - start)[:, None] * (along + bow))[np.abs(end - start) > 1]
    return Trace.of(np.stack([curves.real, curves.imag], axis=2)).clipped(viewport)


def _route(look: Look, lonlat: Floats, viewport: Viewport) -> Trace:
    xy = look.scene.project(lonlat)
    xy = xy[np.isfinite(xy).all(axis=1)]
    if len(xy) < 2:
        return Trace.of(np.empty((0, 2, 2)))
    return Lines(xy, np.array([0, len(xy)])).trace(viewport, np.array([0])).clipped(viewport)
