"""A layer's values while rows are still being placed, left out or added up."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from planner.arrays import Floats, Ints
from planner.study.layers import Cell

LOCATED_BY, MATCHED = "located_by", "matched"
"""The columns that say how a row without coordinates was placed, and at what."""


@dataclass
class LayerRows:
    positions: Ints
    """Of each row in the table."""
    ids: list[str]
    lonlat: Floats
    fields: dict[str, Any] = field(default_factory=dict)
    """The layer's other arguments: an array or a list with a value for each row."""
    columns: dict[str, list[Cell]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def placed(self) -> Ints:
        return np.flatnonzero(np.isfinite(self.lonlat).all(axis=1))

    @property
    def unplaced(self) -> Ints:
        return np.flatnonzero(np.isnan(self.lonlat).any(axis=1))

    def take(self, rows: Sequence[int] | Ints) -> "LayerRows":
        chosen = np.asarray(rows, dtype=np.int64)
        listed = chosen.tolist()

        def pick(values: Any) -> Any:
            return values[chosen] if isinstance(values, np.ndarray) else [values[row] for row in listed]

        return LayerRows(
            pick(self.positions),
            pick(self.ids),
            pick(self.lonlat),
            {name: pick(values) for name, values in self.fields.items()},
            {name: pick(cells) for name, cells in self.columns.items()},
        )
