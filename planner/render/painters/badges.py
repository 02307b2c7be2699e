"""Which sites are drawn large, and what each one's mark means."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Floats
from planner.render.assignment_state import AssignmentState
from planner.render.scene import name_of
from planner.render.style import MapStyle
from planner.render.symbols import Symbol
from planner.wording import number


class Badge(NamedTuple):
    """A site that is drawn large and labelled, such as an open or a required one."""

    xy: Floats
    symbol: Symbol
    meaning: str
    name: str
    note: str = ""
    alarming: bool = False


@lru_cache(maxsize=2)
def badges_of(style: MapStyle) -> list[Badge]:
    """The sites that are drawn as badges, the most important first."""
    scene, theme, assignment = style.scene, style.theme, style.scene.assignment
    sites = scene.content.sites
    waiting = Symbol("badge", 7.5, theme.soft_ink, theme.paper, 1.6, "star")
    badges = [
        Badge(scene.sites[site], waiting, "Required site", name_of(sites, site))
        for site in np.flatnonzero(scene.required & ~is_open(style) & ~sites.existing).tolist()
    ]
    badges += _existing_badges(style)
    if assignment is None:
        return badges
    starred = set(scene.site_rows[scene.required].tolist())
    weights = (
        np.abs(assignment.landed - assignment.shed) if assignment.outage else assignment.result.served[:, 0]
    )
    opened = sorted(assignment.result.plan.open_sites.tolist(), key=lambda site: -weights[site])
    badges = [_open_badge(style, assignment, site, site in starred) for site in opened] + badges
    if assignment.outage:
        badges = _during_outage(style, assignment, opened, badges)
    if earlier := assignment.compared:
        lost = _closed_symbol(style)
        places = scene.project(earlier.sites.lonlat[assignment.lost])
        names = [name_of(earlier.sites, site) for site in assignment.lost.tolist()]
        badges += [Badge(xy, lost, "Site lost", name) for xy, name in zip(places, names, strict=True)]
    return sorted(
        badges, key=lambda badge: (not badge.alarming, not badge.note, badge.symbol.glyph != "plus")
    )


def _open_badge(style: MapStyle, assignment: AssignmentState, site: int, required: bool) -> Badge:
    theme, name = style.theme, name_of(assignment.result.sites, site)
    fill = (
        style.aged(theme.ink)
        if style.options.colour_by == "distance"
        else style.palette[assignment.hues[site]]
    )
    glyph, meaning = ("star", "Open, required") if required else ("dot", "Open site")
    if site not in style.scene.site_rows:
        ghost = Symbol("square", 7.5, theme.land, fill, 1.6, "dot")
        return Badge(assignment.sites[site], ghost, "Since moved or removed", name)
    result, radius, note = assignment.result, 8.5, ""
    if assignment.gained[site]:
        glyph, meaning = "plus", "Site gained"
    elif result.sites.existing.any() and not assignment.is_change:
        if not result.sites.existing[site]:
            glyph, meaning, radius, note = "plus", "New site", 10.5, "new"
        else:
            is_today = np.array_equal(result.is_open, result.sites.existing)
            meaning = ("Open today" if is_today else "Kept site") + ", required" * required
    symbol = Symbol("badge", radius, fill, theme.paper, 1.8, glyph)
    return Badge(assignment.sites[site], symbol, meaning, name, note)


def _existing_badges(style: MapStyle) -> list[Badge]:
    """For the sites that are open today, and not in the plan: closed by it, or unknown to it."""
    scene, theme, assignment = style.scene, style.theme, style.scene.assignment
    sites, badges = scene.content.sites, []
    lost = set(assignment.compared.open_ids) if assignment and assignment.compared else set()
    for site in np.flatnonzero(sites.existing & ~is_open(style)).tolist():
        xy, name, row = scene.sites[site], name_of(sites, site), scene.site_rows[site]
        if assignment is None or row < 0 or not assignment.result.sites.existing[row]:
            glyph = "star" if scene.required[site] else "dot"
            badges.append(
                Badge(xy, Symbol("badge", 7.5, theme.soft_ink, theme.paper, 1.6, glyph), "Open today", name)
            )
        elif sites.ids[site] not in lost:
            badges.append(Badge(xy, _closed_symbol(style), "Closed site", name, "closes"))
    return badges


def _closed_symbol(style: MapStyle) -> Symbol:
    return Symbol("badge", 8.5, style.theme.paper, style.theme.alarm, 1.6, "minus")


def _during_outage(
    style: MapStyle, assignment: AssignmentState, opened: list[int], badges: list[Badge]
) -> list[Badge]:
    assert assignment.outage is not None
    failed, overloaded = set(assignment.outage.failed.tolist()), set(assignment.outage.overloaded.tolist())
    cross = Symbol("badge", 10.5, style.theme.alarm, style.theme.paper, 1.8, "cross")
    for row, site in enumerate(opened):
        badge, usual = badges[row], assignment.result.served[site, 0]
        if site in failed:
            badges[row] = badge._replace(symbol=cross, meaning="Failed site", note="failed", alarming=True)
        elif change := assignment.landed[site] - assignment.shed[site]:
            sign, glyph, meaning = (
                ("+", "plus", "Takes on demand") if change > 0 else ("−", "minus", "Loses demand")
            )
            note = sign + number(abs(change))
            note += f" ({sign}{number(100 * abs(change) / usual, 2)} %)" if usual else ""
            note += ", over capacity" if site in overloaded else ""
            symbol = badge.symbol._replace(radius=10, glyph=glyph)
            badges[row] = Badge(badge.xy, symbol, meaning, badge.name, note, site in overloaded)
    return badges


def is_open(style: MapStyle) -> Bools:
    assignment = style.scene.assignment
    return np.isin(style.scene.site_rows, assignment.result.plan.open_sites if assignment else ())
