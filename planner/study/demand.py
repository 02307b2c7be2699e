"""The demand points of a study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.solver.options import check_weights
from planner.study.layers import Cell, Layer

_NONE: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Demand(Layer):
    """The demand points: an immutable table, whose edits return a new one.

    Each argument is also an attribute, with a value per point. What is unstated comes from the scenario.

    Args:
        ids: A unique id per point, kept as text.
        lonlat: Points × 2, WGS 84 degrees. None or NaN where unknown, as with a distance table.
        demand: One amount or one per point, 0 or more, in any unit.
        requirement: The sites that a point needs, primary included: one whole number or one per point. None
            or NaN where unstated.
        weights: For each point its rank weights, primary first and never rising. None or empty where
            unstated.
        columns: The user's other columns, a value per row, carried through to exports.
        name: Where the rows came from, for messages.
        notes: Warnings from reading.
        credit: The source of the data by which rows were placed or named, for exports and the report.

    Raises:
        InputError: An id is empty or repeated, a value is out of range, or there is not one per point.
    """

    NOUN = "demand point"
    ID_PREFIX = "P"
    ROW_FIELDS = ("ids", "lonlat", "demand", "requirement", "weights")

    demand: Floats
    requirement: Floats
    weights: tuple[tuple[float, ...], ...]

    def __init__(
        self,
        ids: Iterable[object] = (),
        lonlat: ArrayLike | None = None,
        *,
        demand: ArrayLike = 1,
        requirement: ArrayLike | None = None,
        weights: Iterable[Sequence[float] | None] | None = None,
        columns: Mapping[str, Iterable[Cell]] | None = None,
        name: str = "",
        notes: Iterable[str] = (),
        credit: str = "",
    ) -> None:
        super().__init__(ids, lonlat, columns=columns, name=name, notes=notes, credit=credit)
        needed = self._numbers("requirement", requirement)
        whole = np.isfinite(needed) & (needed >= 1) & (needed == np.floor(needed))
        self._refuse(~(whole | np.isnan(needed)), "requirement", needed, "Use a whole number, 1 or more.")
        self._set(
            demand=self._amounts("demand", demand), requirement=needed, weights=self._rank_weights(weights)
        )

    @cached_property
    def distinct_weights(self) -> tuple[list[tuple[float, ...]], Ints]:
        """The distinct lists among ``weights``, and the position among them of each point's."""
        if not any(self.weights):
            return [()], np.zeros(len(self), dtype=np.int64)
        kinds = {own: position for position, own in enumerate(dict.fromkeys(self.weights))}
        return list(kinds), np.fromiter(map(kinds.__getitem__, self.weights), np.int64, len(self))

    def _rank_weights(
        self, weights: Iterable[Sequence[float] | None] | None
    ) -> tuple[tuple[float, ...], ...]:
        if weights is None:
            return ((),) * len(self)
        try:
            given = [() if row is None or row is _NONE else tuple(map(float, row)) for row in weights]
        except (TypeError, ValueError):
            raise self._error("weights must hold a list of numbers, or None, for each point.") from None
        rows = self._per_row("weights", given)
        for row in dict.fromkeys(filter(None, rows)):
            try:
                check_weights(row)
            except InputError as error:
                raise self._error(f"demand point {self.ids[rows.index(row)]}: {error}") from None
        return rows
