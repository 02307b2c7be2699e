"""The colour of each demand point, by what the map is telling, and the legend's rows for them."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from planner.arrays import Bools, Ints
from planner.render.assignment_state import Story, looked_up
from planner.render.colouring import distance_breaks
from planner.render.style import Key, Look
from planner.render.symbols import Symbol
from planner.render.theme import blend
from planner.study.result import mean_and_worst
from planner.wording import number

MOST_DISCS = 150


@dataclass
class Dots:
    """Each point has one of ``styles``, whose radius is the least that it is drawn with."""

    styles: list[Symbol]
    style_of: Ints
    keys: list[Key]

    def restyle(self, rows: Ints, styles: list[Symbol], choices: Ints | int = 0) -> None:
        self.style_of[rows] = len(self.styles) + choices
        self.styles += styles


@lru_cache(maxsize=2)
def dots_of(look: Look) -> Dots:
    scene, story = look.scene, look.scene.story
    plain = _dot(look, look.theme.demand)
    dots = Dots([plain], np.zeros(len(scene.points), dtype=np.int64), [])
    if story:
        _tell(dots, look, story)
    if (dots.style_of == 0).any():
        dots.keys.append(Key("Not in this plan" if story else "Demand point", (sized(plain, 5),)))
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
        dots.keys.append(Key(_meaning(look, story, len(told)), tuple(sized(styles[h], 3.8) for h in hues)))
    if len(look.focus_sites):
        _ring_backups(dots, look, story, served[~np.isin(served, told)])
    elif story.is_change:
        detoured = served[story.detoured[rows[served]]]
        if story.outage:
            _tell_detours(dots, look, story, detoured)
        dots.keys.append(Key(f"Unchanged ({len(served) - len(told) - len(detoured):,})", (sized(muted, 4),)))
    elif look.options.colour_by != "distance" and len(beyond := served[story.uncovered[rows[served]]]):
        dots.restyle(beyond, [muted])
        dots.keys.append(Key(f"Beyond the cutoff ({len(beyond):,})", (sized(muted, 4),)))
    had_site = looked_up(story.result.plan.assignments[:, 0], rows) >= 0
    _cross_out(dots, look, had_site & (serving < 0), "Stranded", theme.alarm)
    # An outage is not to blame for these.
    _cross_out(
        dots, look, (rows >= 0) & ~had_site, "Not served", theme.soft_ink if story.outage else theme.alarm
    )


def _cross_out(dots: Dots, look: Look, points: Bools, meaning: str, colour: str) -> None:
    """Always a cross: red alone would be lost among the sites' colours."""
    if count := int(points.sum()):
        disc = Symbol("disc", 5, colour, look.theme.paper, 1, "cross")
        mark = disc if count <= MOST_DISCS else Symbol("cross", 2.6, colour)
        dots.restyle(np.flatnonzero(points), [mark])
        dots.keys.append(Key(f"{meaning} ({count:,})", (sized(mark, 5),)))


def _tell_detours(dots: Dots, look: Look, story: Story, detoured: Ints) -> None:
    def how_much_farther(points: Bools) -> Key:
        extra = (story.distances - story.result.distances[:, 0])[points]
        mean, _ = mean_and_worst(extra, story.result.demand.demand[points])
        return Key(f"{story.result.in_unit(abs(mean))} {'farther' if mean >= 0 else 'nearer'} on average")

    if story.moved.any():
        dots.keys.append(how_much_farther(story.moved))
    if len(detoured):
        rings, hues = _rings(look, 0.6), story.hues[story.serving[look.scene.point_rows[detoured]]]
        dots.restyle(detoured, rings, hues)
        key = Key(f"Same primary, by a detour ({len(detoured):,})", (sized(rings[hues[0]], 4.5),))
        dots.keys += [key, how_much_farther(story.detoured)]


def _rings(look: Look, paleness: float) -> list[Symbol]:
    return [Symbol("disc", 0, blend(colour, look.theme.land, paleness), colour) for colour in look.palette]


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
    dots.keys += [Key(text, (sized(style, 5),)) for text, style in zip(texts, styles, strict=True)]


def _ring_backups(dots: Dots, look: Look, story: Story, others: Ints) -> None:
    assigned = story.result.plan.assignments[look.scene.point_rows[others]]
    chosen = np.isin(assigned, look.focus_sites)
    first = np.where(chosen.any(axis=1), chosen.argmax(axis=1), 0)
    for column in np.unique(first[first > 0]).tolist():
        rings = _rings(look, 1 - 0.75 * 0.5**column)
        hues = story.hues[assigned[first == column, column]]
        dots.restyle(others[first == column], rings, hues)
        dots.keys.append(Key(f"Served as backup {column} ({len(hues):,})", (sized(rings[hues[0]], 4.5),)))


def _dot(look: Look, colour: str) -> Symbol:
    return Symbol("disc", 0, colour, look.theme.land, 0.8)


def sized(style: Symbol, radius: float) -> Symbol:
    """Rims and glyphs would swamp a tiny dot."""
    radius = max(radius, style.radius)
    if radius >= 3.2:
        return style._replace(radius=radius)
    return style._replace(radius=radius, rim="", glyph="")
