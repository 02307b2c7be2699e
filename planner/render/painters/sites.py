"""Sites: small hollow squares until a plan opens them."""

from collections import Counter

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Bools, Floats, Ints
from planner.render.drawing import Steps, scatter
from planner.render.painters.badges import badges_of, is_open
from planner.render.style import FEW_SELECTED, Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport

LEAST_SHARE = 0.005
MANY_CANDIDATES = 150
PIXELS_PER_BADGE = 22_000
BADGE_SPACING = 24
PIE_RADIUS = 17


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
