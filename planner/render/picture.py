"""The map as a picture, with its legend, scale bar and credit. It needs no display and fetches no tiles."""

import math
import os
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import (
    QImageWriter,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
)
from PySide6.QtSvg import QSvgGenerator

from planner.about import NAME
from planner.errors import InputError
from planner.files.atomic import staged
from planner.render.application import ensure_application
from planner.render.content import MapContent, MapOptions, Selection
from planner.render.drawing import blank_image
from planner.render.overlays import Overlays
from planner.render.painters.land import paint_land
from planner.render.painters.plan import paint_plan
from planner.render.painters.roads import paint_network
from planner.render.scene import Scene
from planner.render.style import MapStyle
from planner.render.text import one_line
from planner.render.viewport import Viewport

USUAL_OPTIONS = MapOptions()
USUAL_SIZE = (2400, 1600)
LAYOUT_SIZE = (1200, 800)
"""A picture larger than this is drawn sharper, with the same layout."""
SIDES = (200, 16_000)


def save_picture(
    content: MapContent,
    path: str | os.PathLike[str],
    *,
    options: MapOptions = USUAL_OPTIONS,
    size: tuple[int, int] = USUAL_SIZE,
    bounds: Sequence[float] | None = None,
    title: str = "",
) -> None:
    """PNG, SVG or PDF, by extension. ``size`` is in pixels; ``bounds`` are west, south, east, north."""
    formats = {".png": _Picture.png, ".svg": _Picture.svg, ".pdf": _Picture.pdf}
    if (render := formats.get(Path(path).suffix.lower())) is None:
        raise InputError(f"{path}: a map cannot be saved under this extension. Use .png, .svg or .pdf.")
    with staged(path) as (draft,):
        draft.write_bytes(render(_compose(content, options, size, bounds, title)))


def render_png(
    content: MapContent,
    *,
    options: MapOptions = USUAL_OPTIONS,
    size: tuple[int, int] = USUAL_SIZE,
    bounds: Sequence[float] | None = None,
    title: str = "",
    density: int = 1,
) -> bytes:
    """``density`` multiplies the pixels and keeps the layout, for print."""
    picture = _compose(content, options, size, bounds, title)
    return replace(picture, size=(size[0] * density, size[1] * density)).png()


@dataclass(frozen=True)
class _Picture:
    style: MapStyle
    viewport: Viewport
    size: tuple[int, int]
    title: str

    def png(self) -> bytes:
        image, buffer = blank_image(*self.size, 1), _open_buffer()
        image.setDevicePixelRatio(
            max(self.size[0] / self.viewport.width, self.size[1] / self.viewport.height)
        )
        self._paint(image)
        QImageWriter(buffer, b"png").write(image)
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        svg, buffer = QSvgGenerator(), _open_buffer()
        svg.setOutputDevice(buffer)
        svg.setResolution(96)
        svg.setSize(QSize(self.viewport.width, self.viewport.height))
        svg.setViewBox(QRect(0, 0, self.viewport.width, self.viewport.height))
        svg.setTitle(self.title or "Map")
        svg.setDescription(f"Made with {NAME}")
        self._paint(svg)
        return bytes(buffer.data().data())

    def pdf(self) -> bytes:
        buffer = _open_buffer()
        pdf = QPdfWriter(buffer)
        pdf.setResolution(72)
        page = QSizeF(self.viewport.width, self.viewport.height)
        pdf.setPageSize(QPageSize(page, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
        pdf.setPageMargins(QMarginsF())
        pdf.setTitle(self.title or "Map")
        pdf.setCreator(NAME)
        self._paint(pdf)
        return bytes(buffer.data().data())

    def _paint(self, device: QPaintDevice) -> None:
        style, viewport = self.style, self.viewport
        overlays = Overlays(style, viewport, title=self.title, printed=True)
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            deque(paint_land(painter, style, viewport), 0)
            deque(paint_network(painter, style, viewport), 0)
            deque(paint_plan(painter, style, viewport, overlays.covered), 0)
            overlays.paint(painter)


def _compose(
    content: MapContent,
    options: MapOptions,
    size: tuple[int, int],
    bounds: Sequence[float] | None,
    title: str,
) -> _Picture:
    if not all(SIDES[0] <= side <= SIDES[1] for side in size):
        raise InputError(
            f"A map cannot be {size[0]} × {size[1]} pixels. Keep each side from {SIDES[0]} to {SIDES[1]:,}."
        )
    if bounds is not None and not (len(bounds) == 4 and all(map(math.isfinite, bounds))):
        raise InputError(f"A map cannot show {bounds}. Give west, south, east and north in degrees.")
    ensure_application()
    sharpness = max(1, min(max(size) / LAYOUT_SIZE[0], min(size) / LAYOUT_SIZE[1]))
    scene, viewport = Scene(content), Viewport(round(size[0] / sharpness), round(size[1] / sharpness))
    if bounds is None:
        viewport = scene.fit(viewport, legend=options.legend, top=40 if title else 0)
    else:
        viewport = scene.fit_bounds(viewport, bounds)
    return _Picture(
        MapStyle(scene, replace(options, tiles=False), Selection()), viewport, size, one_line(title)
    )


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer
