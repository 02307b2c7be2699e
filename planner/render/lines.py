"""Many polylines as flat arrays, cut down to what a view can show."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.arrays import Bools, Floats, Ints
from planner.render.viewport import Viewport

MARGIN = 40
FAR = 600


@dataclass(frozen=True)
class Trace:
    """Polylines in pixels."""

    pixels: Floats
    starts: Bools
    """Whether each vertex begins a line."""

    @classmethod
    def of(cls, lines: Floats) -> "Trace":
        """Build from an array of shape (lines, vertices, 2)."""
        return cls(lines.reshape(-1, 2), np.tile(np.arange(lines.shape[1]) == 0, len(lines)))

    def segments(self) -> Floats:
        return np.stack([self.pixels[:-1], self.pixels[1:]], axis=1)[~self.starts[1:]]

    def dashed(self, dash: float, gap: float) -> "Trace":
        """Each dash as a straight line of its own."""
        if not len(self.pixels):
            return self
        places = self.pixels @ (1, 1j)
        along = np.cumsum(np.where(self.starts, 1, np.abs(np.diff(places, prepend=0))))
        begins, ends = along[self.starts], along[np.roll(self.starts, -1)]
        counts = np.ceil((ends - begins) / (dash + gap)).astype(int)
        turns = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        first = np.repeat(begins, counts) + turns * (dash + gap)
        dashes = np.interp(
            np.column_stack([first, np.minimum(first + dash, np.repeat(ends, counts))]), along, places
        )
        return Trace.of(np.stack([dashes.real, dashes.imag], axis=2))

    def pieces(self, vertices: int) -> Iterator["Trace"]:
        for first in range(0, len(self.pixels) - 1, vertices):
            starts = self.starts[first : first + vertices + 1].copy()
            starts[0] = True
            yield Trace(self.pixels[first : first + vertices + 1], starts)

    def clipped(self, viewport: Viewport) -> "Trace":
        """Clip to the viewport: Qt is slow, then wrong, on lines that run far off its canvas."""
        if np.abs(self.pixels).max(initial=0) < max(viewport.width, viewport.height) + FAR:
            return self
        first, last = self.segments().transpose(1, 0, 2)
        step = np.where(last == first, 1e-9, last - first)
        low = (-MARGIN - first) / step
        high = (np.array([viewport.width, viewport.height]) + MARGIN - first) / step
        enter = np.minimum(low, high).max(axis=1).clip(min=0)
        leave = np.maximum(low, high).min(axis=1).clip(max=1)
        inside = np.stack([first + enter[:, None] * step, first + leave[:, None] * step], axis=1)[
            enter < leave
        ]
        # Segments that still meet are joined again, so that dashes run on.
        kept = np.ones((len(inside), 2), dtype=bool)
        kept[1:, 0] = np.abs(inside[1:, 0] - inside[:-1, 1]).max(axis=1) > 1e-3
        whole = Trace.of(inside)
        return Trace(whole.pixels[kept.ravel()], whole.starts[kept.ravel()])


class Lines:
    """Polylines in world coordinates: line i is ``xy[offsets[i]:offsets[i + 1]]``.

    A line with an unknown vertex is never in view.
    """

    def __init__(self, xy: Floats, offsets: Ints) -> None:
        self.xy, self.offsets = xy, offsets
        self.turns: Ints = np.zeros(len(offsets) - 1, dtype=np.int64)
        self.low = np.minimum.reduceat(xy, offsets[:-1]).T.copy()
        self.high = np.maximum.reduceat(xy, offsets[:-1]).T.copy()

    @classmethod
    def the_short_way(cls, xy: Floats, offsets: Ints) -> "Lines":
        """A line that leaves the world at one side runs on past it, and not back across the map."""
        jumps = np.rint(np.nan_to_num(np.diff(xy[:, 0], prepend=0)))
        jumps[offsets[:-1]] = 0
        if not jumps.any():
            return cls(xy, offsets)
        turns = np.cumsum(jumps)
        turns -= np.repeat(turns[offsets[:-1]], np.diff(offsets))
        lines = cls(xy - np.outer(turns, (1, 0)), offsets)
        lines.turns = turns[offsets[1:] - 1].astype(np.int64)
        return lines

    def copies(self, viewport: Viewport) -> Iterator[tuple[Viewport, Bools]]:
        """The lines in view; then, in turned views, those that come in from the other side of the world."""
        yield viewport, self.in_view(viewport)
        for turn in (-1, 1):
            if (crossing := self.turns == turn).any():
                yield viewport.turned(turn), crossing & self.in_view(viewport.turned(turn))

    def meeting(self, corners: Floats) -> Bools:
        (west, north), (east, south) = corners
        across = (self.high[0] >= west) & (self.low[0] <= east)
        return np.asarray(across & (self.high[1] >= north) & (self.low[1] <= south))

    def in_view(self, viewport: Viewport) -> Bools:
        return self.meeting(viewport.corners(MARGIN))

    def larger_than(self, size: float) -> Bools:
        return np.asarray((self.high - self.low).max(axis=0) > size)

    def trace(self, viewport: Viewport, lines: Ints, *, grain: float = 1.5, filled: bool = False) -> Trace:
        """The lines in pixels, without the vertices within ``grain`` pixels of the one before."""
        sizes = self.offsets[lines + 1] - self.offsets[lines]
        firsts = np.cumsum(sizes) - sizes
        vertices = np.arange(sizes.sum()) + np.repeat(self.offsets[lines] - firsts, sizes)
        pixels = viewport.to_pixels(self.xy.take(vertices, axis=0))
        if filled:
            # Pressing far vertices onto a frame around the view leaves the fill inside it as it was.
            pixels = pixels.clip(-FAR * 4, max(viewport.width, viewport.height) + FAR * 4)
        starts = np.zeros(len(pixels), dtype=bool)
        starts[firsts] = True
        cells = np.floor(pixels / grain)
        kept = starts | np.roll(starts, -1)
        kept[1:] |= (cells[1:, 0] != cells[:-1, 0]) | (cells[1:, 1] != cells[:-1, 1])
        return Trace(pixels.compress(kept, axis=0), starts[kept])
