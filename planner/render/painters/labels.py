"""Names beside sites and points, the most important first, wherever they cover no other."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QPainter

from planner.arrays import Floats
from planner.render.drawing import Steps
from planner.render.painters.badges import badges_of
from planner.render.painters.links import route_traces
from planner.render.painters.points import radii
from planner.render.painters.sites import PIE_RADIUS, badge_room, badge_scale, candidates_of
from planner.render.painters.suppliers import SUPPLIER_RADIUS
from planner.render.scene import name_of
from planner.render.style import FEW_SELECTED, MapStyle
from planner.render.text import elided, map_font, width_of, write
from planner.render.viewport import Viewport

WIDEST, WIDEST_UNBROKEN = 220, 150
NAME_BREAK = re.compile(r" - | (?=near )")
LINE = 14
ONE_PLACE = 16
MOST_LABELS = 120
LEAST_NAMED_SCALE = 0.6
MOST_DOTS = 3000
MOST_MINOR_LABELS = 70
PIXELS_PER_MINOR_LABEL = 7000
SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))


class Label(NamedTuple):
    """A name to place beside a symbol."""

    pixel: Floats
    radius: float
    name: str
    major: bool = False
    note: str = ""
    alarming: bool = False


def paint_labels(painter: QPainter, style: MapStyle, viewport: Viewport, taken: list[QRectF]) -> Steps:
    """Draw the labels that fit, and add their rectangles to ``taken``."""
    theme, majors = style.theme, [*_major_labels(style, viewport), *_supplier_labels(style, viewport)]
    covered = list(taken)
    taken += [_square(label.pixel, label.radius) for label in majors]
    labels = [*majors, *_minor_labels(style, viewport)] if style.options.labels else majors
    frame = QRectF(2, 2, viewport.width - 4, viewport.height - 4)
    named: dict[str, Floats] = {}
    fonts, note_font = (map_font(11), map_font(12, bold=True)), map_font(11, bold=True)
    dots = best_left_bare(style, viewport)
    for label in islice(labels, MOST_LABELS):
        font, namesake = fonts[label.major], named.get(label.name, np.inf)
        # A depot and a customer often bear the name of one town, which is then written once.
        is_named = np.hypot(*(label.pixel - namesake)) < (1 if label.major else ONE_PLACE)
        name = label.name if style.options.labels else ""
        is_hidden = any(box.contains(*label.pixel.tolist()) for box in covered)
        if is_hidden or is_named or not (name or label.note):
            continue
        named[label.name] = label.pixel
        lines = [
            *((line, font, theme.ink if label.major else theme.soft_ink) for line in _lines_of(name, font)),
            (label.note, note_font, theme.alarm if label.alarming else theme.ink),
        ]
        lines = [line for line in lines if line[0]]
        width = max(width_of(text, font) for text, font, _ in lines)
        boxes = {side: _beside(label, side, width, LINE * len(lines)) for side in SIDES}
        free = [s for s, box in boxes.items() if frame.contains(box) and not any(map(box.intersects, taken))]
        if free:
            # A label at a corner is easier to mistake for a neighbour's.
            box = boxes[min(free, key=lambda side: (dots_under(boxes[side], dots) + 1) * (1 + 2 * all(side)))]
            taken.append(box.adjusted(-3, -1, 3, 1))
            for row, (text, font, colour) in enumerate(lines):
                slack = (width - width_of(text, font)) * (box.right() < label.pixel[0])
                write(
                    painter,
                    box.left() + slack,
                    box.top() + LINE * (row + 0.5),
                    text,
                    font,
                    colour,
                    theme.land,
                )
        yield


def _lines_of(name: str, font: QFont) -> list[str]:
    """A long name breaks between its street and its town."""
    parts = NAME_BREAK.split(name, maxsplit=1) if width_of(name, font) > WIDEST_UNBROKEN else [name]
    return [elided(part, font, WIDEST) for part in parts]


def _major_labels(style: MapStyle, viewport: Viewport) -> Iterator[Label]:
    badges = badges_of(style)
    pixels = viewport.to_pixels(np.reshape([badge.xy for badge in badges], (-1, 2)))
    rows = np.flatnonzero(viewport.holds(pixels))
    scale, room = badge_scale(pixels[rows], viewport), badge_room(viewport)
    selected = set(map(tuple, style.scene.sites[list(style.selection.sites)]))
    # In a crowd of sites names would hide the map, so only the news is told. Zooming in brings them back.
    most_named = room if any(badge.note for badge in badges) else room * 1.6
    all_named = scale >= LEAST_NAMED_SCALE and len(rows) <= most_named
    for row in rows:
        badge = badges[row]
        is_picked = len(selected) <= FEW_SELECTED and tuple(badge.xy) in selected
        name = badge.name if all_named or badge.note or is_picked else ""
        radius = badge.symbol.radius * scale + (8 if tuple(badge.xy) in selected else 3)
        yield Label(
            pixels[row],
            PIE_RADIUS * scale if style.options.relaxation else radius,
            name,
            True,
            badge.note,
            badge.alarming,
        )


def _supplier_labels(style: MapStyle, viewport: Viewport) -> Iterator[Label]:
    suppliers, pixels = style.scene.content.suppliers, viewport.to_pixels(style.scene.suppliers)
    rows = np.flatnonzero(viewport.holds(pixels))
    for row in rows if len(rows) <= badge_room(viewport) else ():
        yield Label(pixels[row], SUPPLIER_RADIUS + 3, name_of(suppliers, int(row)) if suppliers else "")


def _minor_labels(style: MapStyle, viewport: Viewport) -> Iterator[Label]:
    """Candidates and points, once there are few enough in view to name them all."""
    scene = style.scene
    room = min(viewport.width * viewport.height / PIXELS_PER_MINOR_LABEL, MOST_MINOR_LABELS)
    sites, candidates = viewport.to_pixels(scene.sites), candidates_of(style)
    candidates = candidates[viewport.holds(sites[candidates])]
    shown = np.flatnonzero(viewport.shows(scene.points) & style.options.demand)
    if max(len(candidates), len(shown)) > room:
        are_few = len(style.selection.sites) + len(style.selection.points) <= FEW_SELECTED
        candidates = candidates[np.isin(candidates, style.selection.sites) & are_few]
        shown = shown[np.isin(shown, style.selection.points if are_few else ())]
    sizes, points = radii(scene, viewport, shown), viewport.to_pixels(scene.points[shown])
    for at in np.argsort(-sizes, kind="stable").tolist():
        extra = 5 if (point := int(shown[at])) in style.selection.points else 0
        yield Label(points[at], max(sizes[at], 4) + extra, name_of(scene.content.demand, point))
    for site in candidates.tolist():
        yield Label(
            sites[site], 9 if site in style.selection.sites else 5, name_of(scene.content.sites, site)
        )


def best_left_bare(style: MapStyle, viewport: Viewport) -> Floats:
    """Pixels that a label should not cover: the points, and a close row of dots along each route."""
    shown = np.flatnonzero(viewport.shows(style.scene.points))
    points = viewport.to_pixels(style.scene.points[shown[:: len(shown) // MOST_DOTS + 1]])
    routes = [trace.dashed(1, 2).pixels for _, trace in route_traces(style, viewport)]
    groups = (one[viewport.holds(one)] for one in (points, np.vstack([points[:0], *routes])))
    return np.vstack([one[:: len(one) // MOST_DOTS + 1] for one in groups])


def _square(pixel: Floats, radius: float) -> QRectF:
    return QRectF(pixel[0] - radius, pixel[1] - radius, 2 * radius, 2 * radius)


def _beside(label: Label, side: tuple[int, int], width: float, height: float) -> QRectF:
    gap = label.radius + (0.5 if all(side) else 3)
    x, y = label.pixel + np.multiply(side, (gap + width / 2, gap + height / 2))
    return QRectF(x - width / 2, y - height / 2, width, height)


def dots_under(box: QRectF, dots: Floats) -> int:
    x, y = dots.T
    across = np.abs(x - box.center().x()) < box.width() / 2 + 2
    return int(np.count_nonzero(across & (np.abs(y - box.center().y()) < box.height() / 2 + 3)))
