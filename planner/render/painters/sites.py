"""Sites: small hollow squares until a plan opens them."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from planner.arrays import Bools, Floats, Ints
from planner.render.assignment_state import Story
from planner.render.drawing import Steps, scatter
from planner.render.scene import name_of
from planner.render.style import FEW_SELECTED, Key, Look
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport
from planner.wording import number

LEAST_SHARE = 0.005
MANY_CANDIDATES = 150
PIXELS_PER_BADGE = 22_000
BADGE_SPACING = 24
PIE_RADIUS = 17


class Badge(NamedTuple):
    """A site that stands out, and is labelled."""

    xy: Floats
    symbol: Symbol
    meaning: str
    name: str
    note: str = ""
    alarming: bool = False


@lru_cache(maxsize=2)
def badges_of(look: Look) -> list[Badge]:
    """The most important first."""
    scene, theme, story = look.scene, look.theme, look.scene.story
    sites = scene.content.sites
    waiting = Symbol("badge", 7.5, theme.soft_ink, theme.paper, 1.6, "star")
    badges = [
        Badge(scene.sites[site], waiting, "Required site", name_of(sites, site))
        for site in np.flatnonzero(scene.required & ~is_open(look)).tolist()
    ]
    if story is None:
        return badges
    starred = set(scene.site_rows[scene.required].tolist())
    weights = np.abs(story.landed - story.shed) if story.outage else story.result.served[:, 0]
    opened = sorted(story.result.plan.open_sites.tolist(), key=lambda site: -weights[site])
    badges = [_open_badge(look, story, site, site in starred) for site in opened] + badges
    if story.outage:
        badges = _during_outage(look, story, opened, badges)
    if earlier := story.compared:
        lost = Symbol("badge", 8.5, theme.paper, theme.alarm, 1.6, "minus")
        places = scene.project(earlier.sites.lonlat[story.lost])
        names = [name_of(earlier.sites, site) for site in story.lost.tolist()]
        badges += [Badge(xy, lost, "Site lost", name) for xy, name in zip(places, names, strict=True)]
    return sorted(
        badges, key=lambda badge: (not badge.alarming, not badge.note, badge.symbol.glyph != "plus")
    )


def badge_room(viewport: Viewport) -> int:
    """How many badges a view holds at full size, with their names."""
    return max(viewport.width * viewport.height // PIXELS_PER_BADGE, 12)


def badge_scale(pixels: Floats, viewport: Viewport) -> float:
    """Badges shrink when many are in view, or when they huddle."""
    places = np.unique(pixels @ (1, 1j))
    if len(places) < 3:
        return 1.0
    apart = np.abs(places[:: len(places) // 100 + 1, None] - places)
    spacing = np.quantile(np.partition(apart, 1)[:, 1], 0.75)
    scale = min((badge_room(viewport) / len(places)) ** 0.35, spacing / BADGE_SPACING)
    return round(float(np.clip(scale, 0.4, 1)), 1)


def candidates_of(look: Look) -> Ints:
    """The sites that are drawn small."""
    if not look.options.candidates:
        return np.empty(0, dtype=np.int64)
    return np.flatnonzero(~is_open(look) & ~look.scene.required)


def visible_sites(look: Look) -> Ints:
    return np.flatnonzero(look.options.candidates | is_open(look) | look.scene.required)


def paint_candidates(painter: QPainter, look: Look, viewport: Viewport, *, beneath: bool) -> Steps:
    """Candidates lie beneath a plan's points when they are a crowd, or the map tells of a change."""
    rows, story = candidates_of(look), look.scene.story
    pixels = viewport.to_pixels(look.scene.sites[rows])
    in_view = viewport.holds(pixels, 10)
    crowded = in_view.sum() > MANY_CANDIDATES
    if beneath != bool(story and (crowded or story.is_change)):
        return
    candidate, forbidden = _small_symbols(look, 2.4 if crowded else 3.6)
    if beneath and crowded:
        candidate = Symbol("square", 1.9, look.theme.paper, look.theme.major_road, 0.9)
    # On a demand point it is only a speck, so that the point's colour shows around it.
    symbols = (candidate, Symbol("square", 0.7 if crowded else 1.7, look.theme.paper), forbidden)
    is_speck = look.scene.on_a_point & look.options.demand
    kinds = np.where(look.scene.forbidden, 2, is_speck)
    yield from scatter(painter, pixels[in_view], [symbols[kind] for kind in kinds[rows[in_view]]])


def paint_badges(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    yield from _paint_relaxation(painter, look, viewport)
    badges = badges_of(look)[::-1]
    pixels = viewport.to_pixels(np.reshape([badge.xy for badge in badges], (-1, 2)))
    rows = np.flatnonzero(viewport.holds(pixels, 20))
    scale = badge_scale(pixels[rows], viewport)
    symbols = [badges[row].symbol for row in rows]
    scaled = [one._replace(radius=one.radius * scale, rim_width=one.rim_width * scale) for one in symbols]
    yield from scatter(painter, pixels[rows], scaled)
    selected = np.array(look.selection.sites, dtype=int)
    selected = selected[viewport.holds(viewport.to_pixels(look.scene.sites[selected]), 20)]
    sizes = np.where(np.isin(selected, candidates_of(look)), 6.5, 4 + 9.5 * scale).tolist()
    slimming = 0 if len(selected) <= FEW_SELECTED else 1.3
    for colour, width in ((look.theme.ink, 4.6), (look.theme.selection, 2.8)):
        frames = [Symbol("square", size - slimming, "", colour, width - slimming) for size in sizes]
        yield from scatter(painter, viewport.to_pixels(look.scene.sites[selected]), frames)


def site_keys(look: Look) -> list[Key]:
    badges, keys = badges_of(look), []
    for meaning, count in Counter(badge.meaning for badge in badges).items():
        symbol = next(badge.symbol for badge in badges if badge.meaning == meaning)
        fill = look.theme.soft_ink if symbol.fill in look.palette else symbol.fill
        keys.append(Key(f"{meaning} ({count:,})", (symbol._replace(radius=6.5, fill=fill, rim_width=1.2),)))
    is_forbidden = look.scene.forbidden[candidates_of(look)]
    candidate, forbidden = _small_symbols(look, 3.6)
    if look.options.demand and look.scene.on_a_point.all():
        candidate = Symbol("disc", 5.5, look.theme.soft_ink, look.theme.paper, glyph="dot")
    for text, symbol, rows in (
        ("Candidate", candidate, ~is_forbidden),
        ("Forbidden", forbidden, is_forbidden),
    ):
        if rows.any():
            keys.append(Key(f"{text} site ({rows.sum():,})", (symbol,)))
    if (shares := _differing_shares(look)) is not None:
        count = np.isfinite(shares).sum()
        keys.append(Key(f"Share open in the relaxation ({count:,})", (_pie(look, 7.5, 0.7),)))
        keys.append(Key(f"It agrees at every {'other ' * bool(count)}site"))
    return keys


def _open_badge(look: Look, story: Story, site: int, required: bool) -> Badge:
    theme, name = look.theme, name_of(story.result.sites, site)
    fill = look.aged(theme.ink) if look.options.colour_by == "distance" else look.palette[story.hues[site]]
    glyph, meaning = ("star", "Open, required") if required else ("dot", "Open site")
    if site not in look.scene.site_rows:
        ghost = Symbol("square", 7.5, theme.land, fill, 1.6, "dot")
        return Badge(story.sites[site], ghost, "Since moved or removed", name)
    if story.gained[site]:
        glyph, meaning = "plus", "Site gained"
    return Badge(story.sites[site], Symbol("badge", 8.5, fill, theme.paper, 1.8, glyph), meaning, name)


def _during_outage(look: Look, story: Story, opened: list[int], badges: list[Badge]) -> list[Badge]:
    assert story.outage is not None
    failed, overloaded = set(story.outage.failed.tolist()), set(story.outage.overloaded.tolist())
    cross = Symbol("badge", 10.5, look.theme.alarm, look.theme.paper, 1.8, "cross")
    for row, site in enumerate(opened):
        badge, usual = badges[row], story.result.served[site, 0]
        if site in failed:
            badges[row] = badge._replace(symbol=cross, meaning="Failed site", note="failed", alarming=True)
        elif change := story.landed[site] - story.shed[site]:
            sign, glyph, meaning = (
                ("+", "plus", "Takes on demand") if change > 0 else ("−", "minus", "Loses demand")
            )
            note = sign + number(abs(change))
            note += f" ({sign}{number(100 * abs(change) / usual, 2)} %)" if usual else ""
            note += ", over capacity" if site in overloaded else ""
            symbol = badge.symbol._replace(radius=10, glyph=glyph)
            badges[row] = Badge(badge.xy, symbol, meaning, badge.name, note, site in overloaded)
    return badges


def _paint_relaxation(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    shares, story = _differing_shares(look), look.scene.story
    if shares is not None and story:
        pixels = viewport.to_pixels(story.sites)
        rows = np.flatnonzero(np.isfinite(shares) & viewport.holds(pixels, 20))
        # The pie of an open site has to show around its badge.
        sizes = np.where(story.result.is_open, PIE_RADIUS, 10) * badge_scale(pixels[rows], viewport)
        pies = [_pie(look, round(sizes[row]), round(shares[row], 2)) for row in rows]
        yield from scatter(painter, pixels[rows], pies)


def _differing_shares(look: Look) -> Floats | None:
    """NaN where the relaxation and the plan agree: those many whole pies would hide the few that differ."""
    story = look.scene.story
    if not (story and look.options.relaxation) or (shares := story.result.plan.fractional_sites) is None:
        return None
    return np.where(np.abs(shares - story.result.is_open) > LEAST_SHARE, shares, np.nan)


def _pie(look: Look, radius: float, share: float) -> Symbol:
    return Symbol("pie", radius, look.theme.paper, look.theme.ink, share=share)


def _small_symbols(look: Look, radius: float) -> tuple[Symbol, Symbol]:
    theme = look.theme
    return (
        Symbol("square", radius, theme.paper, theme.soft_ink, radius / 3),
        Symbol("square", radius + 1, theme.paper, theme.alarm, radius / 3, "slash"),
    )


def is_open(look: Look) -> Bools:
    story = look.scene.story
    return np.isin(look.scene.site_rows, story.result.plan.open_sites if story else ())
