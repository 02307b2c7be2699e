"""Sites: small hollow squares until a plan opens them."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Bools, Floats, Ints
from planner.render.assignment_state import AssignmentState
from planner.render.drawing import Steps, scatter
from planner.render.scene import name_of
from planner.render.style import FEW_SELECTED, Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport
from planner.wording import number

LEAST_SHARE = 0.005
MANY_CANDIDATES = 150
PIXELS_PER_BADGE = 22_000
BADGE_SPACING = 24
PIE_RADIUS = 17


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


def badge_room(viewport: Viewport) -> int:
    """How many badges a view holds at full size, with their names."""
    return max(viewport.width * viewport.height // PIXELS_PER_BADGE, 12)


def badge_scale(pixels: Floats, viewport: Viewport) -> float:
    """The factor by which badges shrink when many are in view or they lie close together."""
    places = np.unique(pixels @ (1, 1j))
    if len(places) < 3:
        return 1.0
    apart = np.abs(places[:: len(places) // 100 + 1, None] - places)
    spacing = np.quantile(np.partition(apart, 1)[:, 1], 0.75)
    scale = min((badge_room(viewport) / len(places)) ** 0.35, spacing / BADGE_SPACING)
    return round(float(np.clip(scale, 0.4, 1)), 1)


def candidates_of(style: MapStyle) -> Ints:
    """The sites that are drawn small."""
    if not style.options.candidates:
        return np.empty(0, dtype=np.int64)
    return np.flatnonzero(~_are_badges(style))


def visible_sites(style: MapStyle) -> Ints:
    return np.flatnonzero(style.options.candidates | _are_badges(style))


def _are_badges(style: MapStyle) -> Bools:
    return is_open(style) | style.scene.required | style.scene.content.sites.existing


def paint_candidates(painter: QPainter, style: MapStyle, viewport: Viewport, *, beneath: bool) -> Steps:
    """Draw the small sites: beneath the points when they are many, or when a change is shown."""
    rows, assignment = candidates_of(style), style.scene.assignment
    pixels = viewport.to_pixels(style.scene.sites[rows])
    in_view = viewport.holds(pixels, 10)
    crowded = in_view.sum() > MANY_CANDIDATES
    if beneath != bool(assignment and (crowded or assignment.is_change)):
        return
    candidate, forbidden = _small_symbols(style, 2.4 if crowded else 3.6)
    if beneath and crowded:
        candidate = Symbol("square", 1.9, style.theme.paper, style.theme.major_road, 0.9)
    # On a demand point it is only a speck, so that the point's colour shows around it.
    symbols = (candidate, Symbol("square", 0.7 if crowded else 1.7, style.theme.paper), forbidden)
    is_speck = style.scene.on_a_point & style.options.demand
    kinds = np.where(style.scene.forbidden, 2, is_speck)
    yield from scatter(painter, pixels[in_view], [symbols[kind] for kind in kinds[rows[in_view]]])


def paint_badges(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    yield from _paint_relaxation(painter, style, viewport)
    badges = badges_of(style)[::-1]
    pixels = viewport.to_pixels(np.reshape([badge.xy for badge in badges], (-1, 2)))
    rows = np.flatnonzero(viewport.holds(pixels, 20))
    scale = badge_scale(pixels[rows], viewport)
    symbols = [badges[row].symbol for row in rows]
    scaled = [one._replace(radius=one.radius * scale, rim_width=one.rim_width * scale) for one in symbols]
    yield from scatter(painter, pixels[rows], scaled)
    selected = np.array(style.selection.sites, dtype=int)
    selected = selected[viewport.holds(viewport.to_pixels(style.scene.sites[selected]), 20)]
    sizes = np.where(np.isin(selected, candidates_of(style)), 6.5, 4 + 9.5 * scale).tolist()
    slimming = 0 if len(selected) <= FEW_SELECTED else 1.3
    for colour, width in ((style.theme.ink, 4.6), (style.theme.selection, 2.8)):
        frames = [Symbol("square", size - slimming, "", colour, width - slimming) for size in sizes]
        yield from scatter(painter, viewport.to_pixels(style.scene.sites[selected]), frames)


def site_keys(style: MapStyle) -> list[Key]:
    badges, keys = badges_of(style), []
    for meaning, count in Counter(badge.meaning for badge in badges).items():
        symbol = next(badge.symbol for badge in badges if badge.meaning == meaning)
        fill = style.theme.soft_ink if symbol.fill in style.palette else symbol.fill
        keys.append(Key(f"{meaning} ({count:,})", (symbol._replace(radius=6.5, fill=fill, rim_width=1.2),)))
    is_forbidden = style.scene.forbidden[candidates_of(style)]
    candidate, forbidden = _small_symbols(style, 3.6)
    if style.options.demand and style.scene.on_a_point.all():
        candidate = Symbol("disc", 5.5, style.theme.soft_ink, style.theme.paper, glyph="dot")
    for text, symbol, rows in (
        ("Candidate", candidate, ~is_forbidden),
        ("Forbidden", forbidden, is_forbidden),
    ):
        if rows.any():
            keys.append(Key(f"{text} site ({rows.sum():,})", (symbol,)))
    if (shares := _differing_shares(style)) is not None:
        count = np.isfinite(shares).sum()
        keys.append(Key(f"Share open in the relaxation ({count:,})", (_pie(style, 7.5, 0.7),)))
        keys.append(Key(f"It agrees at every {'other ' * bool(count)}site"))
    return keys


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


def _paint_relaxation(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    shares, assignment = _differing_shares(style), style.scene.assignment
    if shares is not None and assignment:
        pixels = viewport.to_pixels(assignment.sites)
        rows = np.flatnonzero(np.isfinite(shares) & viewport.holds(pixels, 20))
        # The pie of an open site has to show around its badge.
        sizes = np.where(assignment.result.is_open, PIE_RADIUS, 10) * badge_scale(pixels[rows], viewport)
        pies = [_pie(style, round(sizes[row]), round(shares[row], 2)) for row in rows]
        yield from scatter(painter, pixels[rows], pies)


def _differing_shares(style: MapStyle) -> Floats | None:
    """Each site's opening in the LP relaxation; NaN where it agrees with the plan, to avoid clutter."""
    assignment = style.scene.assignment
    if (
        not (assignment and style.options.relaxation)
        or (shares := assignment.result.plan.fractional_sites) is None
    ):
        return None
    return np.where(np.abs(shares - assignment.result.is_open) > LEAST_SHARE, shares, np.nan)


def _pie(style: MapStyle, radius: float, share: float) -> Symbol:
    return Symbol("pie", radius, style.theme.paper, style.theme.ink, share=share)


def _small_symbols(style: MapStyle, radius: float) -> tuple[Symbol, Symbol]:
    theme = style.theme
    return (
        Symbol("square", radius, theme.paper, theme.soft_ink, radius / 3),
        Symbol("square", radius + 1, theme.paper, theme.alarm, radius / 3, "slash"),
    )


def is_open(style: MapStyle) -> Bools:
    assignment = style.scene.assignment
    return np.isin(style.scene.site_rows, assignment.result.plan.open_sites if assignment else ())
