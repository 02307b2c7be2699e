"""Turn restrictions: OpenStreetMap's relations become banned runs of edge sides.

A side is twice an edge's number, plus one if it is travelled against its polyline.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from planner.arrays import Ints
from planner.network.flags import PROFILE_BIT
from planner.network.geometry.polylines import offsets_of
from planner.network.osm.access import MODES

_VEHICLES = ("drive", "bike", "truck")
RESTRICTION_KEYS = (
    "restriction",
    *sorted({f"restriction:{mode}" for one in _VEHICLES for mode in MODES[one]}),
)
# A real chain of via ways has a few edges and no branches. This ends the search through a tangled one.
MOST_STEPS = 1000

Run = tuple[int, ...]


class Restriction(NamedTuple):
    """A relation, with its members' ids. ``banned`` and ``only`` are bits for the profiles that it binds."""

    banned: int
    only: int
    from_ways: tuple[int, ...]
    via_nodes: tuple[int, ...]
    via_ways: tuple[int, ...]
    to_ways: tuple[int, ...]
    u_turn: bool


def restriction_from(tags: Mapping[str, str], members: Sequence[tuple[str, int, str]]) -> Restriction | None:
    """``members`` are (type, id, role), with the type "n", "w" or "r". None if it binds no profile."""
    kind, _, only_for = tags.get("type", "").partition(":")
    if kind != "restriction":
        return None
    values = {profile: _value_for(tags, only_for, profile) for profile in _VEHICLES}
    banned, only = (
        sum(PROFILE_BIT[profile] for profile, value in values.items() if value.startswith(prefix))
        for prefix in ("no_", "only_")
    )
    if not banned | only:
        return None
    from_ways, via_nodes, via_ways, to_ways = (
        tuple(number for member_type, number, role in members if (member_type, role) == wanted)
        for wanted in (("w", "from"), ("n", "via"), ("w", "via"), ("w", "to"))
    )
    u_turn = not any(value.endswith("straight_on") for value in values.values())
    return Restriction(banned, only, from_ways, via_nodes, via_ways, to_ways, u_turn)


def _value_for(tags: Mapping[str, str], only_for: str, profile: str) -> str:
    modes = MODES[profile]
    excepted = {mode.strip() for mode in tags.get("except", "").replace(",", ";").split(";")}
    if profile == "truck":
        excepted.discard("motorcar")
    if excepted.intersection(modes) or (only_for and only_for not in modes):
        return ""
    keys = (*(f"restriction:{mode}" for mode in modes), "restriction")
    value = next((tags[key] for key in keys if key in tags), "")
    return "" if value.endswith("_on_red") else value


class BanFinder:
    """``edge_ways`` has the id of each edge's way, and ``edge_ends`` the ids of its two nodes."""

    def __init__(self, edge_ways: Ints, edge_ends: Ints) -> None:
        self._tails = edge_ends.ravel()
        self._by_way, self._by_tail = _Index(np.repeat(edge_ways, 2)), _Index(self._tails)

    def fields(self, restrictions: Iterable[Restriction]) -> tuple[dict[str, Any], int]:
        """The bans as fields of ``Network``, and the number of restrictions whose members do not join up."""
        bans: dict[Run, int] = defaultdict(int)
        broken = 0
        for restriction in restrictions:
            runs = list(self._runs(restriction))
            ways = (restriction.from_ways, restriction.to_ways)
            # One that leads onto a private way, or out of the extract, is no fault of the map.
            broken += not runs and all(self._by_way.of(ids) for ids in ways)
            for run in runs if restriction.banned else ():
                bans[run] |= restriction.banned
            for run in self._deviations(runs) if restriction.only else ():
                bans[run] |= restriction.only
        ordered = sorted(bans)
        return {
            "ban_sides": np.array([side for run in ordered for side in run], dtype=np.int64),
            "ban_offsets": offsets_of(np.array([len(run) for run in ordered], dtype=np.int64)),
            "ban_profiles": np.array([bans[run] for run in ordered], dtype=np.uint8),
        }, broken

    def _runs(self, restriction: Restriction) -> Iterator[Run]:
        """Each way to drive from a ``from`` way, through the node or all the ``via`` ways, onto a ``to``."""
        first, last = self._by_way.of(restriction.from_ways), set(self._by_way.of(restriction.to_ways))
        if restriction.via_ways:
            yield from self._through_ways(first, restriction.via_ways, last)
            return
        same_way = restriction.from_ways == restriction.to_ways
        # With no via, two ways that meet in one place still say where.
        meetings = {self._head(side) for side in first} & {int(self._tails[side]) for side in last}
        nodes = restriction.via_nodes or (meetings if len(meetings) == 1 else ())
        for side in first:
            for onward in self._after(side) if self._head(side) in nodes else ():
                if onward in last and not (same_way and (onward == side ^ 1) != restriction.u_turn):
                    yield side, onward

    def _through_ways(self, first: list[int], via_ways: Run, last: set[int]) -> Iterator[Run]:
        way_of = {side: way for way in via_ways for side in self._by_way.of([way])}
        waiting: list[Run] = [(side,) for side in first]
        for _ in range(MOST_STEPS):
            if not waiting:
                return
            run = waiting.pop()
            is_through = {way_of[side] for side in run[1:]} == set(via_ways)
            for onward in self._after(run[-1]):
                if is_through and onward in last:
                    yield *run, onward
                elif onward in way_of and onward not in run and onward ^ 1 not in run:
                    waiting.append((*run, onward))

    def _deviations(self, runs: list[Run]) -> list[Run]:
        """Every way to leave the only runs that are allowed."""
        begun = {run[:end] for run in runs for end in range(1, len(run))}
        allowed = begun.union(runs)
        return [(*run, side) for run in begun for side in self._after(run[-1]) if (*run, side) not in allowed]

    def _head(self, side: int) -> int:
        return int(self._tails[side ^ 1])

    def _after(self, side: int) -> list[int]:
        return self._by_tail.of([self._head(side)])


class _Index:
    """The positions at which an array has given values."""

    def __init__(self, keys: Ints) -> None:
        self._order = np.argsort(keys, kind="stable")
        self._keys = keys[self._order]

    def of(self, keys: Iterable[int]) -> list[int]:
        runs = (slice(self._keys.searchsorted(key), self._keys.searchsorted(key, "right")) for key in keys)
        return [position for run in runs for position in self._order[run].tolist()]
