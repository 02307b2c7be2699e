"""A scene with its options and selection applied: all that painters need but the viewport."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.arrays import Floats, Ints
from planner.colours import blend
from planner.render.content import MapOptions, Selection
from planner.render.scene import Scene
from planner.render.symbols import Symbol
from planner.render.theme import DARK, LIGHT, Theme

MOST_TRACED_POINTS = 25
FEW_SELECTED = 5
"""Up to this many, selected places are ringed boldly and named."""


@dataclass(frozen=True)
class Key:
    """A row of the legend: symbols, or a line of a rank, and what they mean. With neither it is a remark."""

    text: str
    symbols: tuple[Symbol, ...] = ()
    rank: int = 0
    colour: str = ""
    dashes: tuple[float, ...] = ()
    """Of a bold line that is no rank's."""


@dataclass(frozen=True, eq=False)
class MapStyle:
    """A scene with its display options, selection and routes: the input of every painter."""

    scene: Scene
    options: MapOptions
    selection: Selection
    routes: tuple[tuple[Floats, int], ...] = ()
    """Lon/lat lines, each with its rank."""

    @property
    def theme(self) -> Theme:
        return DARK if self.options.dark else LIGHT

    @cached_property
    def palette(self) -> tuple[str, ...]:
        return tuple(self.aged(colour) for colour in self.theme.sites)

    def aged(self, colour: str) -> str:
        """The colour, made pale if the plan is outdated."""
        return blend(colour, self.theme.land, 0.45) if self.scene.content.outdated else colour

    @cached_property
    def selected_points(self) -> Ints:
        return np.array(self.selection.points, dtype=np.int64)

    @cached_property
    def focus_sites(self) -> Ints:
        """The selected open sites, in the result's layer, when the map is to show whom they serve."""
        assignment = self.scene.assignment
        if assignment is None or assignment.is_change or self.selection.points:
            return np.empty(0, dtype=np.int64)
        return np.intersect1d(
            self.scene.site_rows[list(self.selection.sites)], assignment.result.plan.open_sites
        )

    @cached_property
    def focus_points(self) -> Ints:
        """The selected points, in the result's layer, when they are few enough to trace each one."""
        few = self.selection.points if len(self.selection.points) <= MOST_TRACED_POINTS else ()
        rows = self.scene.point_rows[list(few)]
        return rows[rows >= 0]
