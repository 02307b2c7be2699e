"""Warning signs beside the points and sites that are far from the network or cut off."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.render.drawing import Steps, scatter
from planner.render.style import Key, Look
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport
from planner.study.checks import Finding

MANY_SIGNS = 80


def paint_findings(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    scene = look.scene
    layers = {"demand": scene.points, "sites": scene.sites}
    findings = _signed(look)[::-1]
    pixels = viewport.to_pixels(np.reshape([layers[one.layer][one.position] for one in findings], (-1, 2)))
    rows = np.flatnonzero(viewport.holds(pixels, 10))
    radius = 6.5 if len(rows) <= MANY_SIGNS else 3.5
    signs = [_sign(look, findings[row].kind == "far", radius) for row in rows]
    yield from scatter(painter, pixels[rows] + (radius, -radius), signs)


def finding_keys(look: Look) -> list[Key]:
    findings = _signed(look)
    far = sum(one.kind == "far" for one in findings)
    rows = (("Cut off", False, len(findings) - far), ("Far from the network", True, far))
    return [Key(f"{text} ({count:,})", (_sign(look, is_far, 6.5),)) for text, is_far, count in rows if count]


def _signed(look: Look) -> list[Finding]:
    """Not those that the plan's own mark for an unserved point already tells of."""
    scene, story = look.scene, look.scene.story
    counts = {"demand": len(scene.points), "sites": len(scene.sites)}
    is_marked = (
        np.isin(scene.point_rows, np.flatnonzero(story.serving < 0) if story else ()) & look.options.demand
    )
    # Findings arrive in the background, so one may still be about a row that has just been removed.
    findings = (one for one in scene.content.findings if one.position < counts[one.layer])
    return [one for one in findings if not (one.layer == "demand" and is_marked[one.position])]


def _sign(look: Look, is_far: bool, radius: float) -> Symbol:
    fill = look.theme.warning if is_far else look.theme.alarm
    return Symbol("triangle", radius, fill, look.theme.paper, 1, "warning" if radius > 5 else "")
