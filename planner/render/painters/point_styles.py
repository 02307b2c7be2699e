"""The symbol of each demand point, by primary site, distance or change, and its legend rows."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from planner.analysis.reach.areas import band_names
from planner.arrays import Bools, Ints
from planner.colours import along, blend
from planner.render.assignment_state import AssignmentState, looked_up
from planner.render.colouring import distance_breaks
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.study.result import mean_and_worst
from planner.wording import number

MOST_DISCS = 150


@dataclass
class Dots:
    """The demand points' symbols and legend rows. A symbol's radius is the least that it is drawn with."""

    symbols: list[Symbol]
    symbol_of: Ints
    keys: list[Key]

    def restyle(self, rows: Ints, symbols: list[Symbol], choices: Ints | int = 0) -> None:
        self.symbol_of[rows] = len(self.symbols) + choices
        self.symbols += symbols


@lru_cache(maxsize=2)
def dots_of(style: MapStyle) -> Dots:
    scene, assignment = style.scene, style.scene.assignment
    plain = _dot(style, style.theme.demand)
    dots = Dots([plain], np.zeros(len(scene.points), dtype=np.int64), [])
    if assignment:
        _colour_by_plan(dots, style, assignment)
    if (dots.symbol_of == 0).any():
        dots.keys.append(Key("Not in this plan" if assignment else "Demand point", (sized(plain, 5),)))
    demand = scene.content.demand.demand
    if len(demand) and demand.min() < demand.max():
        sizes = tuple(Symbol("disc", size, "", style.theme.soft_ink) for size in (2, 6.5))
        dots.keys.append(Key(f"Demand {number(demand.min())} to {number(demand.max())}", sizes))
    return dots


def _colour_by_plan(dots: Dots, style: MapStyle, assignment: AssignmentState) -> None:
    theme, rows = style.theme, style.scene.point_rows
    serving = looked_up(assignment.serving, rows)
    served = np.flatnonzero(serving >= 0)
    coloured = served[assignment.moved[rows[served]]] if assignment.is_change else served
    if len(style.focus_sites):
        coloured = served[np.isin(serving[served], style.focus_sites)]
    muted = Symbol("disc", 0, theme.muted)
    dots.restyle(served, [muted])
    if style.options.colour_by == "distance":
        _colour_by_distance(dots, style, assignment, coloured)
    else:
        symbols = [_dot(style, colour) for colour in style.palette]
        dots.restyle(coloured, symbols, assignment.hues[serving[coloured]])
        hues = np.unique(assignment.hues[serving[coloured]])[:3] if len(coloured) else (0,)
        dots.keys.append(
            Key(_meaning(style, assignment, len(coloured)), tuple(sized(symbols[h], 3.8) for h in hues))
        )
    if len(style.focus_sites):
        _ring_backups(dots, style, assignment, served[~np.isin(served, coloured)])
    elif assignment.is_change:
        detoured = served[assignment.detoured[rows[served]]]
        if assignment.outage:
            _mark_detours(dots, style, assignment, detoured)
        dots.keys.append(
            Key(f"Unchanged ({len(served) - len(coloured) - len(detoured):,})", (sized(muted, 4),))
        )
    elif style.options.colour_by != "distance" and len(beyond := served[assignment.uncovered[rows[served]]]):
        dots.restyle(beyond, [muted])
        dots.keys.append(Key(f"Beyond the cutoff ({len(beyond):,})", (sized(muted, 4),)))
    had_site = looked_up(assignment.result.plan.assignments[:, 0], rows) >= 0
    _cross_out(dots, style, had_site & (serving < 0), "Stranded", theme.alarm)
    # An outage is not to blame for these.
    _cross_out(
        dots,
        style,
        (rows >= 0) & ~had_site,
        "Not served",
        theme.soft_ink if assignment.outage else theme.alarm,
    )


def _cross_out(dots: Dots, style: MapStyle, points: Bools, meaning: str, colour: str) -> None:
    """Mark points with a cross: red alone would be lost among the sites' colours."""
    if count := int(points.sum()):
        disc = Symbol("disc", 5, colour, style.theme.paper, 1, "cross")
        mark = disc if count <= MOST_DISCS else Symbol("cross", 2.6, colour)
        dots.restyle(np.flatnonzero(points), [mark])
        dots.keys.append(Key(f"{meaning} ({count:,})", (sized(mark, 5),)))


def _mark_detours(dots: Dots, style: MapStyle, assignment: AssignmentState, detoured: Ints) -> None:
    def how_much_farther(points: Bools) -> Key:
        extra = (assignment.distances - assignment.result.distances[:, 0])[points]
        mean, _ = mean_and_worst(extra, assignment.result.demand.demand[points])
        return Key(
            f"{assignment.result.in_unit(abs(mean))} {'farther' if mean >= 0 else 'nearer'} on average"
        )

    if assignment.moved.any():
        dots.keys.append(how_much_farther(assignment.moved))
    if len(detoured):
        rings, hues = (
            _rings(style, 0.6),
            assignment.hues[assignment.serving[style.scene.point_rows[detoured]]],
        )
        dots.restyle(detoured, rings, hues)
        key = Key(f"Same primary, by a detour ({len(detoured):,})", (sized(rings[hues[0]], 4.5),))
        dots.keys += [key, how_much_farther(assignment.detoured)]


def _rings(style: MapStyle, paleness: float) -> list[Symbol]:
    return [Symbol("disc", 0, blend(colour, style.theme.land, paleness), colour) for colour in style.palette]


def _meaning(style: MapStyle, assignment: AssignmentState, count: int) -> str:
    if assignment.is_change:
        return f"{'Moved to a backup' if assignment.outage else 'New primary'} ({count:,})"
    return f"Served as primary ({count:,})" if len(style.focus_sites) else "Demand point, by primary"


def _colour_by_distance(dots: Dots, style: MapStyle, assignment: AssignmentState, coloured: Ints) -> None:
    ramp, limits = style.theme.distances, style.scene.content.limits
    # The plan's own classes are kept through an outage, so that the two maps compare.
    breaks = limits or tuple(distance_breaks(assignment.result.distances[:, 0], len(ramp)).tolist())
    colours = [along(ramp, step / len(breaks)) for step in range(len(breaks) + 1)]
    symbols = [_dot(style, style.aged(colour)) for colour in colours]
    dots.restyle(
        coloured, symbols, np.searchsorted(breaks, assignment.distances[style.scene.point_rows[coloured]])
    )
    texts = band_names(assignment.result, breaks)
    dots.keys.append(
        Key(_meaning(style, assignment, len(coloured)) if assignment.is_change else "From the primary")
    )
    dots.keys += [Key(text, (sized(symbol, 5),)) for text, symbol in zip(texts, symbols, strict=True)]


def _ring_backups(dots: Dots, style: MapStyle, assignment: AssignmentState, others: Ints) -> None:
    assigned = assignment.result.plan.assignments[style.scene.point_rows[others]]
    chosen = np.isin(assigned, style.focus_sites)
    first = np.where(chosen.any(axis=1), chosen.argmax(axis=1), 0)
    for column in np.unique(first[first > 0]).tolist():
        rings = _rings(style, 1 - 0.75 * 0.5**column)
        hues = assignment.hues[assigned[first == column, column]]
        dots.restyle(others[first == column], rings, hues)
        dots.keys.append(Key(f"Served as backup {column} ({len(hues):,})", (sized(rings[hues[0]], 4.5),)))


def _dot(style: MapStyle, colour: str) -> Symbol:
    return Symbol("disc", 0, colour, style.theme.land, 0.8)


def sized(symbol: Symbol, radius: float) -> Symbol:
    """The symbol at this radius. A tiny one loses its rim and glyph, which would swamp it."""
    radius = max(radius, symbol.radius)
    if radius >= 3.2:
        return symbol._replace(radius=radius)
    return symbol._replace(radius=radius, rim="", glyph="")
