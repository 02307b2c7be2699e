"""Warning signs beside the points and sites that are far from the network or cut off."""

import numpy as np
from PySide6.QtGui import QPainter

from planner.gui.map.drawing import Steps, scatter
from planner.gui.map.look import Key, Look
from planner.gui.map.symbols import Symbol
from planner.gui.map.viewport import Viewport

MANY_SIGNS = 80


def paint_findings(painter: QPainter, look: Look, viewport: Viewport) -> Steps:
    scene = look.scene
    layers = {"demand": scene.points, "sites": scene.sites}
    # Findings arrive in the background, so one may still be about a row that has just been removed.
    findings = [one for one in reversed(scene.content.findings) if one.position < len(layers[one.layer])]
    pixels = viewport.to_pixels(np.reshape([layers[one.layer][one.position] for one in findings], (-1, 2)))
    rows = np.flatnonzero(viewport.holds(pixels, 10))
    radius = 6.5 if len(rows) <= MANY_SIGNS else 3.5
    signs = [_sign(look, findings[row].kind == "far", radius) for row in rows]
    yield from scatter(painter, pixels[rows] + (radius, -radius), signs)


def finding_keys(look: Look) -> list[Key]:
    findings = look.scene.content.findings
    far = sum(one.kind == "far" for one in findings)
    rows = (("Cut off", False, len(findings) - far), ("Far from the network", True, far))
    return [Key(f"{text} ({count:,})", (_sign(look, is_far, 6.5),)) for text, is_far, count in rows if count]


def _sign(look: Look, is_far: bool, radius: float) -> Symbol:
    fill = look.theme.warning if is_far else look.theme.alarm
    return Symbol("triangle", radius, fill, look.theme.paper, 1, "warning" if radius > 5 else "")
