"""Turn what a caller gives into checked arrays, or say what is wrong with it."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planner.arrays import Floats, Ints
from planner.errors import InputError
from planner.solver.options import DEFAULT_REQUIREMENT, check_weights, default_weights
from planner.wording import counted, listing

# A larger table is shared with the caller instead of copied.
COPIED_PAIRS = 1_000_000
# Products of three such numbers still fit a float.
GREATEST_NUMBER = 1e90
MOST_RANKS = 1000

Array = TypeVar("Array", bound=NDArray[Any])


@dataclass(frozen=True)
class Names:
    """What the points, or the sites, are called in messages."""

    noun: str
    count: int
    names: Sequence[str] | None

    def __post_init__(self) -> None:
        if self.names is not None and len(self.names) != self.count:
            raise InputError(
                f"There are {counted(len(self.names), 'name')} for {counted(self.count, self.noun)}. "
                "Give one for each."
            )

    def __getitem__(self, position: int) -> str:
        return str(position if self.names is None else self.names[position])

    def phrase(self, positions: Iterable[int]) -> str:
        """``site A``, ``sites A and B``."""
        names = [self[position] for position in positions]
        return f"{self.noun}{'' if len(names) == 1 else 's'} {listing(names)}"


class Dimensions(NamedTuple):
    """What a constraint's arguments are checked against, and what its messages name."""

    points: Names
    sites: Names
    ranks: int
    unit: str


def read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view


def numbers(values: object, what: str) -> Floats:
    if isinstance(values, np.ndarray) and np.iscomplexobj(values):
        raise InputError(f"The {what} must be numbers without an imaginary part.")
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The {what} must be numbers, in rows of equal length ({error}).") from None


def distance_table(distances: ArrayLike) -> Floats:
    table = numbers(distances, "distances")
    if table.ndim != 2 or table.size == 0:
        raise InputError(
            f"The distances have the shape {table.shape}. Give a table with a row for each demand point "
            "and a column for each site, and at least one of each."
        )
    return read_only(table.copy() if table.size <= COPIED_PAIRS else np.ascontiguousarray(table))


def check_distances(table: Floats, points: Names, sites: Names) -> None:
    if table.min() >= 0 and table.max() <= GREATEST_NUMBER:
        return
    bad = ~((table >= 0) & ((table <= GREATEST_NUMBER) | (table == np.inf)))
    if count := int(np.count_nonzero(bad)):
        point, site = divmod(int(bad.argmax()), sites.count)
        others = f" ({counted(count, 'distance')} cannot be used)" if count > 1 else ""
        raise InputError(
            f"The distance between {points.phrase([point])} and {sites.phrase([site])} is "
            f"{table[point, site]:g}{others}. Use 0 or more, or inf where the site cannot serve the point."
        )


def one_each(values: ArrayLike, what: str, owners: Names, *, least: int = 0, endless: bool = False) -> Floats:
    """One number for all, or one per owner. ``endless`` allows inf."""
    if values is None:
        raise InputError(f"The {what} is missing. Give one number, or one for each {owners.noun}.")
    given = numbers(values, f"{what} values")
    if given.shape not in ((), (owners.count,)):
        raise InputError(
            f"There are {counted(given.size, f'{what} value')} for {counted(owners.count, owners.noun)}. "
            f"Give one number, or a flat list with one for each {owners.noun}."
        )
    good = (given >= least) & ((given <= GREATEST_NUMBER) | (endless & (given == np.inf)))
    if not good.all():
        bad = np.flatnonzero(~good)
        whose = f" of {owners.phrase(bad)}" if given.ndim else ""
        shown = listing(f"{value:g}" for value in given.ravel()[bad])
        kind = "a number" if endless else "a finite number"
        raise InputError(f"The {what}{whose} is {shown}. Use {kind}, {least} or more.")
    return read_only(np.broadcast_to(given, owners.count).copy())


def labels(values: object, what: str, owners: Names) -> tuple[Hashable, ...] | None:
    """One label per owner, with None for a blank or NaN. None if there is no label at all."""
    if values is None:
        return None
    given = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if len(given) != owners.count or not all(isinstance(value, Hashable) for value in given):
        raise InputError(
            f"There are {counted(len(given), f'{what} label')} for {counted(owners.count, owners.noun)}. "
            f"Give a flat list with a name, or None, for each {owners.noun}."
        )
    found = tuple(None if _is_blank(value) else value for value in given)
    return found if any(label is not None for label in found) else None


def _is_blank(label: object) -> bool:
    return not label.strip() if isinstance(label, str) else isinstance(label, Real) and math.isnan(label)


def numbered(labels: Sequence[Hashable]) -> tuple[list[Hashable], Ints]:
    """The distinct labels, and the position among them of each one given; -1 for None."""
    places = {label: place for place, label in enumerate(dict.fromkeys(x for x in labels if x is not None))}
    return list(places), np.array([places.get(label, -1) for label in labels], dtype=np.int64)


def amount(value: object, what: str) -> float:
    if not isinstance(value, Real) or not float(value) >= 0:
        raise InputError(f"The {what} is {_shown(value)}. Use a number, 0 or more.")
    return float(value)


def whole(value: object, what: str, least: int) -> int:
    if not isinstance(value, Real) or value % 1 != 0 or value < least:
        raise InputError(f"The {what} is {_shown(value)}. Use a whole number, {least} or more.")
    return int(value) if isinstance(value, int) else int(float(value))


def _shown(value: object) -> str:
    return f"the text {value!r}" if isinstance(value, str) else str(value)


def site_positions(values: Iterable[int], what: str, sites: Names) -> Ints:
    given = list(values) if isinstance(values, Iterable) else [values]
    if any(isinstance(value, bool | np.bool_) for value in given):
        raise InputError(f"The {what} sites are given as true and false. List their positions instead.")
    positions = [whole(value, f"position of a {what} site", 0) for value in given]
    if beyond := [position for position in positions if position >= sites.count]:
        raise InputError(
            f"There is no {what} site at position {listing(beyond)}. Use 0 to {sites.count - 1}."
        )
    return read_only(np.unique(np.array(positions, dtype=np.int64)))


def rank_weights(
    requirements: ArrayLike | None, weights: ArrayLike | None, points: Names
) -> tuple[Ints, Floats]:
    """Each point's requirement, and its weights with 0 past that."""
    given = None if weights is None else _weight_rows(weights, points)
    if requirements is None:
        requirements = DEFAULT_REQUIREMENT if given is None else given[1]
    wanted = one_each(requirements, "requirement", points, least=1)
    if (bad := np.flatnonzero((wanted % 1 != 0) | (wanted > MOST_RANKS))).size:
        shown = listing(f"{value:g}" for value in np.unique(wanted[bad]))
        raise InputError(
            f"The requirement of {points.phrase(bad)} is {shown}. Use a whole number, 1 to {MOST_RANKS:,}."
        )
    needs = wanted.astype(np.int64)
    ranks = int(needs.max())
    rows, lengths = given or _weight_rows(default_weights(ranks), points)
    if (bad := np.flatnonzero(needs > lengths)).size:
        raise InputError(
            f"The requirement of {points.phrase(bad)} is up to {needs[bad].max()}, but the weights stop "
            f"at rank {lengths[bad].min()}. Give a weight for each rank, or lower the requirement."
        )
    used = np.where(np.arange(ranks) < needs[:, None], rows[:, :ranks], 0.0)
    good = ((used >= 0) & (used <= GREATEST_NUMBER)).all(axis=1) & (used[:, 1:] <= used[:, :-1]).all(axis=1)
    if (bad := np.flatnonzero(~good)).size:
        raise InputError(
            f"The weights of {points.phrase(bad)} cannot be used: the first has "
            f"{listing(f'{weight:g}' for weight in used[bad[0], : needs[bad[0]]])}. "
            "Use finite numbers, 0 or more, that do not increase from the primary to the last backup."
        )
    return needs, used


def _weight_rows(weights: Any, points: Names) -> tuple[Floats, Ints]:
    """A row of weights per point, and how many each row has."""
    if isinstance(weights, list | tuple) and weights and all(isinstance(w, list | tuple) for w in weights):
        lengths = np.array([len(row) for row in weights])
        longest = int(lengths.max())
        rows = numbers([[*row, *[0] * (longest - len(row))] for row in weights], "weights")
    else:
        rows = np.atleast_1d(numbers(weights, "weights"))
        lengths = np.full(points.count, rows.shape[-1])
    if rows.ndim == 1:
        check_weights(rows.tolist())
    elif rows.ndim > 2 or len(rows) != points.count:
        raise InputError(
            f"The weights have the shape {rows.shape}. Give one list, or a row for each of the "
            f"{counted(points.count, points.noun)}."
        )
    return np.broadcast_to(rows, (points.count, rows.shape[-1])), lengths
