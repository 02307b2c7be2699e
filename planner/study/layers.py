"""What demand points and sites share: ids, places, the user's own columns, and edits."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, count, repeat
from operator import ne
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

import planner.views as views
from planner.arrays import Bools, Floats, Ints
from planner.errors import InputError
from planner.solver.validation import read_only
from planner.wording import counted, joint_credit, listing

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Cell: TypeAlias = str | int | float | bool | None
Positions: TypeAlias = Sequence[int] | Ints


class _Ids(tuple[str, ...]):
    """Ids that have been checked. A layer's edits share them, with their index."""

    @cached_property
    def position_of(self) -> dict[str, int]:
        return dict(zip(self, count()))


@dataclass(frozen=True, eq=False)
class Spots:
    """All that distances depend on. Layers that differ only in amounts have equal spots."""

    ids: tuple[str, ...]
    lonlat: Floats

    def __hash__(self) -> int:
        return len(self.ids)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Spots) or not (self.ids is other.ids or self.ids == other.ids):
            return False
        return self.lonlat is other.lonlat or self.lonlat.tobytes() == other.lonlat.tobytes()


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Layer:
    """An immutable table of places. An edit returns a new layer, so undo and threads need no copies."""

    NOUN: ClassVar[str]
    ID_PREFIX: ClassVar[str]
    ROW_FIELDS: ClassVar[tuple[str, ...]]

    ids: tuple[str, ...]
    lonlat: Floats
    """WGS 84, a row per id; NaN where the place is unknown."""
    columns: Mapping[str, tuple[Cell, ...]]
    """The user's other columns, carried through to exports."""
    name: str
    """Where the rows came from, for messages."""
    notes: tuple[str, ...]
    """Warnings from reading."""
    credit: str
    """The source of the data by which rows were placed or named."""

    def __init__(
        self,
        ids: Iterable[object] = (),
        lonlat: ArrayLike | None = None,
        *,
        columns: Mapping[str, Iterable[Cell]] | None = None,
        name: str = "",
        notes: Iterable[str] = (),
        credit: str = "",
    ) -> None:
        self._set(name=name, notes=tuple(notes), credit=credit)
        self._set(ids=ids if isinstance(ids, _Ids) else self._checked_ids(ids))
        self._set(lonlat=self._places(lonlat))
        self._set(columns={key: self._per_row(key, cells) for key, cells in (columns or {}).items()})

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {counted(len(self), self.NOUN)}>"

    def to_geodataframe(self) -> "GeoDataFrame":
        """The rows as points in WGS 84, in a new frame that ``read_demand`` or ``read_sites`` reads back."""
        return views.frames().layer_frame(self)

    @cached_property
    def located(self) -> Bools:
        """For each row, whether it has coordinates."""
        return read_only(np.isfinite(self.lonlat[:, 0]) & np.isfinite(self.lonlat[:, 1]))

    @property
    def labels(self) -> tuple[str, ...]:
        """What people read for each row."""
        return self.ids

    def labels_of(self, ids: Iterable[str]) -> list[str]:
        """The label of each of ``ids``. An id that is not here stands for itself."""
        return [self.labels[self._position_of[one]] if one in self._position_of else one for one in ids]

    @property
    def spots(self) -> Spots:
        """The ids and places, as one value."""
        return Spots(self.ids, self.lonlat)

    @property
    def _position_of(self) -> dict[str, int]:
        return cast(_Ids, self.ids).position_of

    def rows_in(self, other: "Layer") -> Ints:
        """For each row, the position of its id in the ``other`` layer, or -1."""
        if self.ids is other.ids or self.ids == other.ids:
            return np.arange(len(self))
        # An edit mostly leaves both ends as they were, and only the rows between need looking up.
        head = _shared_start(self.ids, other.ids)
        tail = _shared_start(self.ids[head:][::-1], other.ids[head:][::-1])
        ours, theirs = (layer.ids[head : len(layer) - tail] for layer in (self, other))
        found = map(dict(zip(theirs, count(head))).get, ours, repeat(-1))
        between = np.fromiter(found, np.int64, len(ours))
        return np.concatenate([np.arange(head), between, np.arange(len(other) - tail, len(other))])

    def positions(self, ids: Iterable[str]) -> Ints:
        """The row position of each of ``ids``. Raises InputError for an unknown id."""
        wanted = [ids] if isinstance(ids, str) else [str(one) for one in ids]
        if unknown := [repr(one) for one in wanted if one not in self._position_of]:
            raise InputError(
                f"No {self.NOUN} has the id {listing(unknown)}. Choose from {listing(self.ids)}."
            )
        return np.array([self._position_of[one] for one in wanted], dtype=np.int64)

    def take(self, positions: Positions) -> Self:
        """A layer of the rows at ``positions``, in that order. With no rows, it keeps no notes."""
        rows = np.asarray(positions, dtype=np.int64)
        listed = rows.tolist()

        def pick(values: Any) -> Any:
            return values[rows] if isinstance(values, np.ndarray) else [values[row] for row in listed]

        return replace(
            self,
            notes=self.notes if len(rows) else (),
            columns={key: pick(cells) for key, cells in self.columns.items()},
            **{field: pick(getattr(self, field)) for field in self.ROW_FIELDS},
        )

    def without(self, positions: Positions) -> Self:
        """A layer without the rows at ``positions``."""
        return self.take(np.delete(np.arange(len(self)), np.asarray(positions, dtype=np.int64)))

    def updated(self, positions: Positions, **values: Any) -> Self:
        """A layer whose rows at ``positions`` have these ``values``: ``updated([3], status="required")``.

        Raises InputError for an unknown field or a value out of range.
        """
        changes: dict[str, Any] = {}
        for field, value in values.items():
            if field not in self.ROW_FIELDS:
                raise InputError(f"A {self.NOUN} has no {field!r}. Use {listing(self.ROW_FIELDS)}.")
            old = getattr(self, field)
            if isinstance(old, np.ndarray) and _fits_a_row(value, old):
                changes[field] = old.copy()
                changes[field][np.asarray(positions, dtype=np.int64)] = value
                continue
            changes[field] = list(old)
            for row in positions:
                changes[field][row] = value
        return replace(self, **changes)

    def joined(self, other: Self) -> Self:
        """A layer of these rows, then those of ``other``. Raises InputError if they share an id."""

        def cells(layer: Layer, key: str) -> tuple[Cell, ...]:
            return layer.columns.get(key, (None,) * len(layer))

        def both(ours: Any, theirs: Any) -> Any:
            return np.concatenate([ours, theirs]) if isinstance(ours, np.ndarray) else ours + theirs

        rows = {field: both(getattr(self, field), getattr(other, field)) for field in self.ROW_FIELDS}
        columns = {key: cells(self, key) + cells(other, key) for key in {**self.columns, **other.columns}}
        credit = joint_credit(self.credit, other.credit)
        return replace(self, columns=columns, notes=self.notes + other.notes, credit=credit, **rows)

    def added(self, lonlat: ArrayLike, **values: Any) -> Self:
        """A layer with a new row, under a fresh id, at each of ``lonlat``. ``values`` are its fields."""
        places = np.asarray(lonlat, dtype=float).reshape(-1, 2)
        fresh = (f"{self.ID_PREFIX}{number}" for number in count(len(self) + 1))
        unused = (one for one in fresh if one not in self._position_of)
        return self.joined(type(self)([next(unused) for _ in places], places, **values))

    def _set(self, **values: object) -> None:
        for field, value in values.items():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
            object.__setattr__(self, field, value)

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}" if self.name else message[0].upper() + message[1:])

    def _refuse(self, bad: Bools, field: str, values: Any, remedy: str) -> None:
        if bad.any():
            culprits = listing(f"{self.ids[row]} ({values[row]})" for row in np.flatnonzero(bad))
            raise self._error(f"the {field} is not valid for {self.NOUN} {culprits}. {remedy}")

    def _checked_ids(self, given: Iterable[object]) -> _Ids:
        if hasattr(given, "columns"):  # its headings would become the ids
            kind = type(self).__name__
            raise InputError(
                f"{kind} takes a list of ids. For a whole frame, use read_{kind.lower()}(frame)."
            )
        ids = _Ids(map(str, given))
        if not all(map(str.strip, ids)):
            blank = [row + 1 for row, one in enumerate(ids) if not one.strip()]
            raise self._error(f"{self.NOUN} number {listing(blank)} has an empty id. Give each one an id.")
        if len(set(ids)) < len(ids):
            repeated = [one for one, times in Counter(ids).items() if times > 1]
            raise self._error(f"duplicate id {listing(repeated)}. Give each {self.NOUN} its own id.")
        return ids

    def _per_row(self, field: str, values: Iterable[Any]) -> tuple[Any, ...]:
        rows = tuple(values)
        if len(rows) != len(self):
            raise self._error(
                f"{field} has {counted(len(rows), 'value')} for {counted(len(self), self.NOUN)}. "
                "Give one for each."
            )
        return rows

    def _numbers(self, field: str, values: ArrayLike | None) -> Floats:
        """One number per row, from one or many. None becomes NaN."""
        try:
            numbers = np.array(values, dtype=float)
        except (TypeError, ValueError) as error:
            raise self._error(f"{field} must be numbers ({error}).") from None
        if numbers.ndim == 0:
            return np.full(len(self), numbers)
        if numbers.shape != (len(self),):
            raise self._error(f"{field} must be one number, or {len(self):,}: one for each {self.NOUN}.")
        return numbers

    def _amounts(self, field: str, values: ArrayLike | None, *, optional: bool = False) -> Floats:
        numbers = self._numbers(field, values)
        valid = (np.isfinite(numbers) & (numbers >= 0)) | (optional & np.isnan(numbers))
        self._refuse(~valid, field, numbers, "Use a number that is 0 or more.")
        return numbers

    def _places(self, lonlat: ArrayLike | None) -> Floats:
        if lonlat is None or not self.ids:
            return np.full((len(self), 2), np.nan)
        try:
            places = np.array(lonlat, dtype=float)
        except (TypeError, ValueError):
            places = np.empty(0)
        if places.shape != (len(self), 2):
            raise self._error(f"lonlat must be a longitude and a latitude for each {self.NOUN}.")
        outside = np.asarray((np.abs(places) > (180, 90)).any(axis=1))
        self._refuse(outside, "place", places, "Longitude runs from -180 to 180, latitude from -90 to 90.")
        return places


def _shared_start(first: Sequence[str], second: Sequence[str]) -> int:
    return next(compress(count(), map(ne, first, second)), min(len(first), len(second)))


def _fits_a_row(value: Any, numbers: Floats) -> bool:
    """If not, the layer's own checks will say what is wrong."""
    try:
        return np.array(value, dtype=float).shape == numbers.shape[1:]
    except (TypeError, ValueError):
        return False
