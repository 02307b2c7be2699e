"""Weighted places, as the generators take and give them."""

from typing import NamedTuple

import numpy as np

from planner.arrays import Floats, Ints


class Places(NamedTuple):
    lonlat: Floats
    weights: Floats
    names: tuple[str, ...] = ()  # a layer's ids, or a backbone's node names
    notes: tuple[str, ...] = ()
    is_complete: bool = False  # no place of their kind was left out

    def take(self, rows: Ints) -> "Places":
        names = tuple(self.names[row] for row in rows) if self.names else ()
        return Places(
            self.lonlat[rows], self.weights[rows], names, is_complete=len(rows) == len(self.weights)
        )

    def order(self) -> Ints:
        """The rows by place and weight, so that nothing depends on the order in which they came."""
        names = [np.array(self.names)] if self.names else []
        return np.lexsort((*names, self.weights, *self.lonlat.T))
