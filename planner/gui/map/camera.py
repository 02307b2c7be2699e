"""Where the map is looking: at all of its content, at some places, or wherever the user left it."""

from dataclasses import replace

import numpy as np

from planner.arrays import Floats
from planner.render.scene import Scene
from planner.render.style import MapStyle
from planner.render.viewport import STREET_SCALE, Viewport, unproject

CLOSER = 6
"""How much closer than the whole study a single place is shown."""


class Camera:
    """Chooses the viewport. It refits its target at every size until the user pans or zooms."""

    def __init__(self) -> None:
        self._held: Viewport | None = None
        self._aim: Floats | None = None
        self._framed: tuple[object, Viewport] | None = None

    def hold(self, viewport: Viewport) -> None:
        self._held, self._aim, self._framed = viewport, None, None

    def release(self) -> None:
        self._held = self._aim = self._framed = None

    def aim(self, xy: Floats) -> None:
        self._aim, self._framed = xy, None

    def follow(self, old: Scene, new: Scene) -> None:
        """Stay over the same ground when the date line moves to the other side of the map."""
        if old.pacific != new.pacific:
            if self._aim is not None:
                self._aim = new.project(unproject(self._aim))
            if self._held:
                x, y = new.project(unproject((self._held.x, self._held.y)))[0]
                self._held = self._held.centred(x + new.turns_to(x), y)

    def viewport(self, style: MapStyle, width: int, height: int) -> Viewport:
        if self._held and self._aim is None:
            return replace(self._held, width=width, height=height)
        subject = (style.scene, style.options.legend, width, height)
        if self._framed is None or self._framed[0] != subject:
            self._framed = subject, self._frame(style, Viewport(width, height))
        return self._framed[1]

    def _frame(self, style: MapStyle, blank: Viewport) -> Viewport:
        whole = style.scene.fit(blank, legend=style.options.legend)
        if self._aim is None:
            return whole
        if np.ptp(self._aim, axis=0).any():
            fitted = blank.fitted(self._aim, margin=min(blank.width, blank.height) * 0.1)
            return replace(fitted, scale=min(fitted.scale, 8 * STREET_SCALE))
        close = min(whole.scale * CLOSER, 2 * STREET_SCALE) if style.scene.has_places else STREET_SCALE / 8
        return replace(blank, scale=max(close, self._held.scale if self._held else 0)).centred(*self._aim[0])
