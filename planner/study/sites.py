"""The sites of a study."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from planner.arrays import Bools, Floats
from planner.study.layers import Cell, Layer, Positions
from planner.study.shown_names import own_name
from planner.wording import folded

STATUSES = ("candidate", "required", "forbidden")
# Generated sites say so in a column, which follows each row through edits, and in a note that begins so.
GENERATED_COLUMN = "generated"
GENERATED_NOTE = "The candidates were generated"
PLACE_COLUMN = "place"


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Sites(Layer):
    """The sites where a facility could open: an immutable table, whose edits return a new one.

    Each argument is also an attribute, with a value per site. From ``cost`` to ``closing_cost``, give
    one value for all sites or one for each. What is unstated comes from the scenario.

    Args:
        ids: A unique id per site, kept as text.
        lonlat: Sites × 2, WGS 84 degrees. None or NaN where unknown, as with a distance table.
        cost: The opening cost, 0 or more. None or NaN where unstated.
        handling_cost: The cost per unit of weighted demand that the site serves.
        status: ``candidate``, ``required`` or ``forbidden``.
        capacity: The greatest load, as the scenario's capacity rule counts it. None, NaN or inf for no
            limit, kept as inf.
        failure_probability: From 0 to 1. None or NaN where unstated.
        existing: Whether it is open today. Such sites are the baseline, and may close unless required.
        closing_cost: Paid once if it is an existing site and closes.
        columns: The user's other columns, a value per row, carried through to exports.
        is_named: Whether the column ``place`` holds generated names, and is not the user's own.
        name: Where the rows came from, for messages.
        notes: Warnings from reading.
        credit: The source of the data by which rows were placed or named, for exports and the report.

    Raises:
        InputError: An id is empty or repeated, a value is out of range, or there is not one per site.
    """

    NOUN = "site"
    ID_PREFIX = "S"
    ROW_FIELDS = (
        "ids", "lonlat", "cost", "handling_cost", "status", "capacity", "failure_probability", "existing",
        "closing_cost",
    )  # fmt: skip

    cost: Floats
    handling_cost: Floats
    status: tuple[str, ...]
    capacity: Floats
    failure_probability: Floats
    existing: Bools
    closing_cost: Floats
    is_named: bool

    def __init__(
        self,
        ids: Iterable[object] = (),
        lonlat: ArrayLike | None = None,
        *,
        cost: ArrayLike | None = None,
        handling_cost: ArrayLike = 0,
        status: str | Iterable[str] = "candidate",
        capacity: ArrayLike | None = None,
        failure_probability: ArrayLike | None = None,
        existing: ArrayLike = False,
        closing_cost: ArrayLike = 0,
        columns: Mapping[str, Iterable[Cell]] | None = None,
        is_named: bool = False,
        name: str = "",
        notes: Iterable[str] = (),
        credit: str = "",
    ) -> None:
        super().__init__(ids, lonlat, columns=columns, name=name, notes=notes, credit=credit)
        statuses = (status,) * len(self) if isinstance(status, str) else self._per_row("status", status)
        unknown = np.array([one not in STATUSES for one in statuses], dtype=bool)
        self._refuse(unknown, "status", statuses, "Use candidate, required or forbidden.")
        room = self._numbers("capacity", capacity)
        self._refuse(room < 0, "capacity", room, "Use a number that is 0 or more, or none for no limit.")
        chance = self._numbers("failure probability", failure_probability)
        self._refuse((chance < 0) | (chance > 1), "failure probability", chance, "Use a number from 0 to 1.")
        exists = self._numbers("existing", existing)
        self._refuse(~np.isin(exists, (0, 1)), "mark of an existing site", exists, "Use True or False.")
        self._set(
            cost=self._amounts("cost", cost, optional=True),
            handling_cost=self._amounts("handling cost", handling_cost),
            status=statuses,
            capacity=np.where(np.isnan(room), np.inf, room),
            failure_probability=chance,
            existing=exists.astype(bool),
            closing_cost=self._amounts("closing cost", closing_cost),
            is_named=bool(is_named),
        )
        if not self.generated.any():
            self._set(notes=tuple(note for note in self.notes if not note.startswith(GENERATED_NOTE)))

    @property
    def generated(self) -> Bools:
        """For each site, whether ``generate_sites`` chose it from more places, which a proof leaves out."""
        is_noted = any(note.startswith(GENERATED_NOTE) for note in self.notes)
        marks = self.columns.get(GENERATED_COLUMN) if is_noted else None
        return np.array([bool(mark) for mark in marks or (None,) * len(self)], dtype=bool)

    @cached_property
    def places(self) -> tuple[str, ...]:
        """For each site, the generated name of its town or street; empty for the user's own sites."""
        cells = self.columns.get(PLACE_COLUMN, (None,) * len(self))
        return tuple(
            cell if isinstance(cell, str) and (self.is_named or cell == one) else ""
            for one, cell in zip(self.ids, cells, strict=True)
        )

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What people read for each site: its name or place and its id, as in ``Joliet IL (S12)``."""
        names = [" ".join(own_name(self, row).split()) or place for row, place in enumerate(self.places)]
        return tuple(map(_label, self.ids, names)) if any(names) else self.ids

    def updated(self, positions: Positions, **values: Any) -> Self:
        """A layer whose rows at ``positions`` have these ``values``: ``updated([3], status="required")``.

        A site that moves loses its generated ``place``. Raises InputError for an unknown field or a value out
        of range.
        """
        sites = super().updated(positions, **values)
        if "lonlat" not in values or not any(self.places[row] for row in positions):
            return sites
        places = np.array(self.columns[PLACE_COLUMN], dtype=object)
        places[(sites.lonlat != self.lonlat).any(axis=1) & self.located] = None
        return replace(sites, columns={**self.columns, PLACE_COLUMN: places.tolist()})

    def having(self, status: str) -> Bools:
        """For each site, whether it has this ``status``."""
        return np.array([one == status for one in self.status], dtype=bool)


def _label(site_id: str, place: str) -> str:
    """An id such as ``Joliet`` or ``Joliet IL 2`` says what ``Joliet IL`` does, but ``40`` names no place."""
    shorter, longer = sorted((f"{folded(site_id)} ", f"{folded(place)} "), key=len)
    is_said = longer.startswith(shorter) and not site_id.isdigit()
    return site_id if is_said or place in ("", site_id) else f"{place} ({site_id})"
