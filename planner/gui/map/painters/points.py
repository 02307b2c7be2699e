"""Demand points: sized by their demand, and coloured by what the map is telling."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Floats, Ints
from planner.gui.map.colouring import distance_breaks
from planner.gui.map.drawing import Steps, scatter
from planner.gui.map.look import Key, Look
from planner.gui.map.scene import Scene
from planner.gui.map.story import Story, looked_up
from planner.gui.map.symbols import Symbol
from planner.gui.map.theme import blend
from planner.gui.map.viewport import Viewport
from planner.wording import number

USUAL_RADII = (1.7, 6.5)
"""Of a dot with the mean demand, from a crowd to a few points."""
CROWD = 20_000


@dataclass
class Dots:
    """Each point has one of ``styles``, whose radius is the least that it is drawn with."""

    styles: list[Symbol]
    style_of: Ints
    keys: list[Key]

    def restyle(self, rows: Ints, styles: list[Symbol], choices: Ints | int = 0) -> None:
        self.style_of[rows] = len(self.styles) + choices
        self.styles += styles


def radii(scene: Scene, viewport: Viewport) -> Floats:
    """Area follows demand, within limits. Dots grow as zooming makes room for them."""
    demand = scene.content.demand.demand
    usual = float(np.clip(scene.point_spacing * viewport.scale * 0.26, *USUAL_RADII))
    if not demand.any():
        return np.full(len(demand), usual)
    # A few giants must not shrink the rest to specks.
    shares = demand / np.minimum(demand, np.quantile(demand, 0.97) or demand.max()).mean()
    return np.asarray(np.sqrt(shares.clip(0.35, 5)) * usual)


def paint_points(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    if not look.options.demand:
        return
    dots, pixels = dots_of(look), viewport.to_pixels(look.scene.points)
    rows = np.flatnonzero(viewport.holds(pixels, 20))
    if len(rows) > CROWD:
        rows = rows[np.unique(pixels[rows] // 2 @ (1, 1e4) + dots.style_of[rows] * 1e8, return_index=True)[1]]
    sizes, styles = radii(look.scene, viewport)[rows], dots.style_of[rows]
    yield
    # Muted points lie lowest and alarms highest; otherwise small ones lie on large ones.
    height = np.array([bool(one.glyph) - (one.fill == look.theme.muted) for one in dots.styles])
    order = np.lexsort((-sizes, height[styles]))
    kinds, kind_of = np.unique((styles * 1000 + np.rint(sizes * 4).astype(int))[order], return_inverse=True)
    symbols = [_sized(dots.styles[kind // 1000], kind % 1000 / 4, len(rows)) for kind in kinds.tolist()]
    yield from scatter(painter, pixels[rows[order]], [symbols[kind] for kind in kind_of.tolist()])
    selected = np.array(look.selection.points, dtype=int)
    selected = selected[viewport.holds(pixels[selected], 20)]
    rings = np.rint(radii(look.scene, viewport)[selected] * 2) / 2
    if len(selected) > 50:
        marks = [Symbol("disc", size + 0.5, look.theme.selection, look.theme.ink, 0.7) for size in rings]
        yield from scatter(painter, pixels[selected], marks)
        return
    for colour, width in ((look.theme.ink, 4.6), (look.theme.selection, 2.8)):
        yield from scatter(
            painter, pixels[selected], [Symbol("disc", r + 3, "", colour, width) for r in rings]
        )


@lru_cache(maxsize=2)
def dots_of(look: Look) -> Dots:
    scene, story = look.scene, look.scene.story
    plain = _dot(look, look.theme.demand)
    dots = Dots([plain], np.zeros(len(scene.points), dtype=np.int64), [])
    if story:
        _tell(dots, look, story)
    if (dots.style_of == 0).any():
        dots.keys.append(Key("Not in this plan" if story else "Demand point", (_sized(plain, 5),)))
    demand = scene.content.demand.demand
    if len(demand) and demand.min() < demand.max():
        sizes = tuple(Symbol("disc", size, "", look.theme.soft_ink) for size in (2, 6.5))
        dots.keys.append(Key(f"Demand {number(demand.min())} to {number(demand.max())}", sizes))
    return dots


def _tell(dots: Dots, look: Look, story: Story) -> None:
    theme, rows = look.theme, look.scene.point_rows
    serving = looked_up(story.serving, rows)
    served = np.flatnonzero(serving >= 0)
    told = served[story.moved[rows[served]]] if story.is_change else served
    if len(look.focus_sites):
        told = served[np.isin(serving[served], look.focus_sites)]
    muted = Symbol("disc", 0, theme.muted)
    dots.restyle(served, [muted])
    if look.options.colour_by == "distance":
        _colour_by_distance(dots, look, story, told)
    else:
        styles = [_dot(look, colour) for colour in look.palette]
        dots.restyle(told, styles, story.hues[serving[told]])
        hues = np.unique(story.hues[serving[told]])[:3] if len(told) else (0,)
        dots.keys.append(Key(_meaning(look, story, len(told)), tuple(_sized(styles[h], 3.8) for h in hues)))
    if len(look.focus_sites):
        _ring_backups(dots, look, story, np.setdiff1d(served, told))
    elif story.is_change:
        dots.keys.append(Key(f"Same primary ({len(served) - len(told):,})", (_sized(muted, 4),)))
    if len(stranded := np.flatnonzero((rows >= 0) & (serving < 0))):
        alarm = Symbol("disc", 5, theme.alarm, theme.paper, 1, "cross")
        dots.restyle(stranded, [alarm])
        dots.keys.append(Key(f"{'Stranded' if story.outage else 'Not served'} ({len(stranded):,})", (alarm,)))


def _meaning(look: Look, story: Story, count: int) -> str:
    if story.is_change:
        return f"{'Moved to a backup' if story.outage else 'New primary'} ({count:,})"
    return f"Served as primary ({count:,})" if len(look.focus_sites) else "Demand point, by primary"


def _colour_by_distance(dots: Dots, look: Look, story: Story, told: Ints) -> None:
    styles = [_dot(look, look.aged(colour)) for colour in look.theme.distances]
    # The plan's own classes are kept through an outage, so that the two maps compare.
    breaks = distance_breaks(story.result.distances[:, 0], len(styles))
    dots.restyle(told, styles, np.searchsorted(breaks, story.distances[look.scene.point_rows[told]]))
    in_unit = story.result.in_unit
    between = [f"{number(low)} to {in_unit(high)}" for low, high in pairwise(breaks)]
    texts = [f"Up to {in_unit(breaks[0])}", *between, f"Over {in_unit(breaks[-1])}"]
    dots.keys.append(Key(_meaning(look, story, len(told)) if story.is_change else "From the primary"))
    dots.keys += [Key(text, (_sized(style, 5),)) for text, style in zip(texts, styles, strict=True)]


def _ring_backups(dots: Dots, look: Look, story: Story, others: Ints) -> None:
    assigned = story.result.plan.assignments[look.scene.point_rows[others]]
    chosen = np.isin(assigned, look.focus_sites)
    first = np.where(chosen.any(axis=1), chosen.argmax(axis=1), 0)
    for column in np.unique(first[first > 0]).tolist():
        paleness = 1 - 0.5**column
        rings = [
            Symbol("disc", 0, blend(c, look.theme.land, 0.25 + paleness * 0.75), c) for c in look.palette
        ]
        hues = story.hues[assigned[first == column, column]]
        dots.restyle(others[first == column], rings, hues)
        dots.keys.append(Key(f"Served as backup {column} ({len(hues):,})", (_sized(rings[hues[0]], 4.5),)))


def _dot(look: Look, colour: str) -> Symbol:
    return Symbol("disc", 0, colour, look.theme.land, 0.8)


def _sized(style: Symbol, radius: float, crowd: int = 0) -> Symbol:
    """Rims and glyphs would swamp a tiny dot."""
    radius = max(radius, style.radius if crowd < 1500 else style.radius / 2)
    if radius >= 3.2:
        return style._replace(radius=radius)
    return style._replace(radius=radius, rim="", glyph="")
