"""The towns that bear a name, or one very like it."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import pairwise, starmap

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import extract

from planner.arrays import Ints
from planner.geocoding.index_file import index
from planner.geocoding.spelling import packed
from planner.network.geometry.polylines import offsets_of, spans

# A town's row, its area, and how well the name fits it in thousandths.
Bearer = tuple[int, int, int]
# The shortest names in which one slip, and two, are corrected.
ONE_SLIP, TWO_SLIPS = 4, 9
MOST_COMPLETIONS = 200


class NameSearch:
    def __init__(self) -> None:
        arrays = index()
        self._keys, self._by_ending = arrays["keys"], arrays["by_ending"]
        self._endings, self._letters, self._ending_letters = (
            arrays[name] for name in ("endings", "key_letters", "ending_letters")
        )
        # A memoryview gives single numbers several times faster than an array.
        self._offsets, self._towns, self._fits, self._areas = (
            arrays[name].data for name in ("key_offsets", "key_towns", "key_fits", "area")
        )
        self._found: dict[bytes, list[Bearer]] = {}

    def exactly(self, key: str) -> list[Bearer]:
        return self._bearers(packed(key))

    def fetch(self, keys: Iterable[str]) -> None:
        """Looks up many names at once, so that ``exactly`` has them at hand."""
        typed = np.array(names := list(map(packed, keys)), dtype=self._keys.dtype)
        at = self._keys.searchsorted(typed).clip(max=len(self._keys) - 1)
        offsets = np.asarray(self._offsets)
        counts = (offsets[at + 1] - offsets[at]) * (self._keys[at] == typed)
        towns = np.asarray(self._towns)[entries := spans(offsets[at], counts)]
        columns = towns, np.asarray(self._areas)[towns], np.asarray(self._fits)[entries]
        bearers = list(zip(*(column.tolist() for column in columns), strict=True))
        parts = starmap(slice, pairwise(offsets_of(counts).tolist()))
        self._found.update(zip(names, map(bearers.__getitem__, parts), strict=True))

    def names_of(self, towns: Ints) -> dict[bytes, list[int]]:
        """For each name of these towns, which are in rising order, the positions of those that bear it."""
        bearers, named = np.asarray(self._towns), defaultdict(list)
        entries = np.flatnonzero(np.isin(bearers, towns, kind="table"))
        keys = self._keys[np.searchsorted(self._offsets, entries.astype(np.int32), "right") - 1]
        for key, at in zip(keys.tolist(), np.searchsorted(towns, bearers[entries]).tolist(), strict=True):
            named[key].append(at)
        return named

    def starting(self, key: str) -> list[Bearer]:
        names = self._keys[self._starting(packed(key))][:MOST_COMPLETIONS].tolist()
        return [one for name in names for one in self._bearers(name)]

    def nearly(self, key: str) -> list[tuple[int, list[Bearer]]]:
        """With the count of letters dropped, added, changed or swapped. One half must be right."""
        if not (most := most_slips(key)):
            return []
        typed = packed(key)
        half, letters = max(2, (len(typed) - 1) // 2), sum({1 << byte % 32 for byte in typed})
        starting, ending = self._starting(typed[:half]), self._ending(typed[-min(half, 8) :])
        # Each name has a bit for each letter in it, and a slip changes at most two.
        first = (np.bitwise_count(self._letters[starting] ^ letters) <= 2 * most).nonzero()[0]
        last = (np.bitwise_count(self._ending_letters[ending] ^ letters) <= 2 * most).nonzero()[0]
        places = np.concatenate([first + starting.start, self._by_ending[ending].take(last)])
        close = extract(
            typed, self._keys.take(places).tolist(), scorer=OSA.distance, score_cutoff=most, limit=None
        )
        found = {places.item(at): int(slips) for _, slips, at in close if slips}
        return [(slips, self._bearers_at(at)) for at, slips in found.items()]

    def _bearers(self, key: bytes) -> list[Bearer]:
        if (found := self._found.get(key)) is None:
            at, found = int(self._keys.searchsorted(key)), []
            if at < len(self._keys) and self._keys.item(at) == key:
                found = self._bearers_at(at)
            self._found[key] = found
        return found

    def _bearers_at(self, at: int) -> list[Bearer]:
        entries = range(self._offsets[at], self._offsets[at + 1])
        return [(town := self._towns[one], self._areas[town], self._fits[one]) for one in entries]

    def _starting(self, start: bytes) -> slice:
        limits = np.array([start, start[:-1] + bytes([start[-1] + 1])], dtype=self._keys.dtype)
        return slice(*self._keys.searchsorted(limits).tolist())

    def _ending(self, end: bytes) -> slice:
        """``endings`` holds the last eight bytes of each name, backwards, as a number."""
        limits = [int.from_bytes(end[::-1].ljust(8, filler)) for filler in (b"\0", b"\xff")]
        return slice(*self._endings.searchsorted(np.array(limits, dtype=np.uint64)).tolist())


def most_slips(key: str) -> int:
    return (len(key) >= ONE_SLIP) + (len(key) >= TWO_SLIPS)


def is_like(key: str, keys: Collection[str]) -> bool:
    return key in keys or (bool(key) and any(OSA.distance(key, one) <= most_slips(key) for one in keys))
