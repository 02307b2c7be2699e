"""The towns that bear a name, or one very like it."""

from bisect import bisect_left

from planner.geocoding.index_file import index
from planner.geocoding.spelling import packed

# A town's row, its area, and how well the name fits it in thousandths.
Bearer = tuple[int, int, int]
# The shortest names in which one slip, and two, are corrected.
ONE_SLIP, TWO_SLIPS = 4, 9
MOST_COMPLETIONS = 200


class NameSearch:
    def __init__(self) -> None:
        arrays = index()
        self._keys, self._by_ending = arrays["keys"], arrays["by_ending"]
        # A memoryview gives single numbers several times faster than an array.
        self._offsets, self._towns, self._fits, self._areas = (
            arrays[name].data for name in ("key_offsets", "key_towns", "key_fits", "area")
        )
        self._found: dict[bytes, list[Bearer]] = {}

    def exactly(self, key: str) -> list[Bearer]:
        return self._bearers(packed(key))

    def starting(self, key: str) -> list[Bearer]:
        return [one for name in self._starting(packed(key))[:MOST_COMPLETIONS] for one in self._bearers(name)]

    def nearly(self, key: str) -> list[tuple[int, list[Bearer]]]:
        """With the count of letters dropped, added, changed or swapped. One half must be right."""
        from rapidfuzz.distance import OSA
        from rapidfuzz.process import extract

        if len(key) < ONE_SLIP:
            return []
        typed = packed(key)
        half = max(2, (len(typed) - 1) // 2)
        names = self._starting(typed[:half]) + self._ending(typed[-half:])
        close = extract(
            typed, names, scorer=OSA.distance, score_cutoff=1 + (len(key) >= TWO_SLIPS), limit=None
        )
        return [(slips, self._bearers(name)) for name, slips in {one[:2]: 0 for one in close} if slips]

    def _bearers(self, key: bytes) -> list[Bearer]:
        if (found := self._found.get(key)) is None:
            at, found = int(self._keys.searchsorted(key)), []
            if at < len(self._keys) and self._keys.item(at) == key:
                entries = range(self._offsets[at], self._offsets[at + 1])
                found = [(town := self._towns[one], self._areas[town], self._fits[one]) for one in entries]
            self._found[key] = found
        return found

    def _starting(self, start: bytes) -> list[bytes]:
        first, last = self._keys.searchsorted([start, start[:-1] + bytes([start[-1] + 1])])
        names: list[bytes] = self._keys[first:last].tolist()
        return names

    def _ending(self, end: bytes) -> list[bytes]:
        def backwards(row: int) -> bytes:
            key: bytes = self._keys.item(row)
            return key[::-1]

        first = bisect_left(order := self._by_ending.data, end[::-1], key=backwards)
        last = bisect_left(order, end[::-1] + b"\xff", first, key=backwards)
        names: list[bytes] = self._keys[self._by_ending[first:last]].tolist()
        return names
