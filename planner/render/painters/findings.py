"""Warning signs beside the points and sites that are far from the network or cut off."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.render.drawing import Steps, scatter
from planner.render.style import Key, MapStyle
from planner.render.symbols import Symbol
from planner.render.viewport import Viewport
from planner.study.checks import Finding

MANY_SIGNS = 80


def paint_findings(painter: QPainter, style: MapStyle, viewport: Viewport) -> Steps:
    scene = style.scene
    layers = {"demand": scene.points, "sites": scene.sites}
    findings = _signed(style)[::-1]
    pixels = viewport.to_pixels(np.reshape([layers[one.layer][one.position] for one in findings], (-1, 2)))
    rows = np.flatnonzero(viewport.holds(pixels, 10))
    radius = 6.5 if len(rows) <= MANY_SIGNS else 3.5
    signs = [_sign(style, findings[row].kind == "far", radius) for row in rows]
    yield from scatter(painter, pixels[rows] + (radius, -radius), signs)


def finding_keys(style: MapStyle) -> list[Key]:
    findings = _signed(style)
    far = sum(one.kind == "far" for one in findings)
    rows = (("Cut off", False, len(findings) - far), ("Far from the network", True, far))
    return [Key(f"{text} ({count:,})", (_sign(style, is_far, 6.5),)) for text, is_far, count in rows if count]


def _signed(style: MapStyle) -> list[Finding]:
    """The findings that get a sign: not those of points already marked as unserved."""
    scene, assignment = style.scene, style.scene.assignment
    if not scene.content.findings:
        return []
    counts = {"demand": len(scene.points), "sites": len(scene.sites)}
    is_marked = (
        np.isin(scene.point_rows, np.flatnonzero(assignment.serving < 0) if assignment else ())
        & style.options.demand
    )
    # Findings arrive in the background, so one may still be about a row that has just been removed.
    findings = (one for one in scene.content.findings if one.position < counts[one.layer])
    return [one for one in findings if not (one.layer == "demand" and is_marked[one.position])]


def _sign(style: MapStyle, is_far: bool, radius: float) -> Symbol:
    fill = style.theme.warning if is_far else style.theme.alarm
    return Symbol("triangle", radius, fill, style.theme.paper, 1, "warning" if radius > 5 else "")
