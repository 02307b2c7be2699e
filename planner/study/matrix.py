"""Distances that the user brings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Floats
from planner.errors import InputError
from planner.wording import listing


@dataclass(frozen=True, eq=False, init=False, repr=False)
class DistanceMatrix:
    """An origin-destination table of the user's own. Each argument is also a read-only attribute.

    Args:
        demand_ids: The id of each row.
        site_ids: The id of each column.
        values: Demand points × sites, in any one unit: 0 or more, or inf where the site cannot serve the
            point. An array of floats is not copied, so leave it unchanged.
        name: What messages call the table.
        notes: Warnings from reading.

    Raises:
        InputError: The shape does not fit the ids, an id is repeated, or a distance is negative or NaN.
    """

    demand_ids: tuple[str, ...]
    site_ids: tuple[str, ...]
    values: Floats
    name: str
    notes: tuple[str, ...]

    def __init__(
        self,
        demand_ids: Iterable[object],
        site_ids: Iterable[object],
        values: ArrayLike,
        *,
        name: str = "The distance table",
        notes: Iterable[str] = (),
    ) -> None:
        points, sites = tuple(map(str, demand_ids)), tuple(map(str, site_ids))
        try:
            table = np.asarray(values, dtype=float).view()
        except (TypeError, ValueError) as error:
            raise InputError(f"{name}: distances must be numbers ({error}).") from None
        if table.shape != (len(points), len(sites)):
            raise InputError(f"{name} needs a row for each demand point and a column for each site.")
        if repeated := [one for ids in (points, sites) for one, times in Counter(ids).items() if times > 1]:
            raise InputError(f"{name}: duplicate id {listing(repeated)}. List each one once.")
        if len(bad := np.argwhere(~(table >= 0))):
            pairs = listing(f"{points[j]} to {sites[i]} ({table[j, i]})" for j, i in bad[:100])
            raise InputError(f"{name}: a distance must be 0 or more, or inf for unreachable. Mend {pairs}.")
        table.setflags(write=False)
        fields = {"demand_ids": points, "site_ids": sites, "values": table, "name": name}
        for field, value in {**fields, "notes": tuple(notes)}.items():
            object.__setattr__(self, field, value)

    def between(self, demand_ids: Sequence[str], site_ids: Sequence[str]) -> Floats:
        """The values for ``demand_ids`` × ``site_ids``, in order. Raises InputError for an unknown id."""
        if (tuple(demand_ids), tuple(site_ids)) == (self.demand_ids, self.site_ids):
            return self.values
        rows = self._find(demand_ids, self.demand_ids, "demand point")
        return self.values[np.ix_(rows, self._find(site_ids, self.site_ids, "site"))]

    def _find(self, wanted: Sequence[str], known: Sequence[str], noun: str) -> list[int]:
        position_of = {one: position for position, one in enumerate(known)}
        if missing := [one for one in wanted if one not in position_of]:
            raise InputError(
                f"{self.name} has no distances for {noun} {listing(missing)}. Add them, or make the ids "
                f"match letter for letter: its {noun}s are {listing(known, 3)}."
            )
        return [position_of[one] for one in wanted]
