"""The demand points of a study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Floats
from planner.errors import InputError
from planner.solver.options import check_weights
from planner.study.layers import Cell, Layer


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Demand(Layer):
    """Who must be served. What a point leaves unstated comes from the scenario."""

    NOUN = "demand point"
    ID_PREFIX = "P"
    ROW_FIELDS = ("ids", "lonlat", "demand", "requirement", "weights")

    demand: Floats
    requirement: Floats
    """Whole numbers; NaN where unstated."""
    weights: tuple[tuple[float, ...], ...]
    """A ladder per point; empty where unstated."""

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
    ) -> None:
        super().__init__(ids, lonlat, columns=columns, name=name, notes=notes)
        needed = self._numbers("requirement", requirement)
        whole = np.isfinite(needed) & (needed >= 1) & (needed == np.floor(needed))
        self._refuse(~(whole | np.isnan(needed)), "requirement", needed, "Use a whole number, 1 or more.")
        self._set(demand=self._amounts("demand", demand), requirement=needed, weights=self._ladders(weights))

    def _ladders(self, weights: Iterable[Sequence[float] | None] | None) -> tuple[tuple[float, ...], ...]:
        if weights is None:
            return ((),) * len(self)
        try:
            ladders = [() if row is None else tuple(map(float, row)) for row in weights]
        except (TypeError, ValueError):
            raise self._error("weights must hold a list of numbers, or None, for each point.") from None
        rows = self._per_row("weights", ladders)
        for ladder in dict.fromkeys(filter(None, rows)):
            try:
                check_weights(ladder)
            except InputError as error:
                raise self._error(f"demand point {self.ids[rows.index(ladder)]}: {error}") from None
        return rows
