"""The towns of the world."""

from collections.abc import Sequence
from functools import cache

from planner.arrays import Bools, Floats, Ints
from planner.geocoding.index_file import index
from planner.geocoding.regions import Region, regions

CREDIT = "Places © GeoNames, CC BY 4.0"
# Where a town is known by its state's code as well.
WITH_STATE = ("US", "CA", "AU")


class Towns:
    """A row for each town, the most populous first."""

    def __init__(self, rows: int | None) -> None:
        arrays = index()
        self.lonlat: Floats = arrays["lonlat"][:rows]
        self.population: Ints = arrays["population"][:rows].astype(int)
        self.area: Ints = arrays["area"][:rows]
        self.has_post: Bools = arrays["has_post"][:rows]
        """Whether US addresses name it."""
        self._names, self._offsets = arrays["names"].tobytes(), arrays["name_offsets"].data
        self._areas: Sequence[int] = self.area.data
        self._within: list[tuple[Region, Region]] = [
            (regions().all[state], regions().all[country])
            for state, country in zip(
                regions().area_state.tolist(), regions().area_country.tolist(), strict=True
            )
        ]
        self._endings = [_endings(*holders) for holders in self._within]

    def __len__(self) -> int:
        return len(self.population)

    def name(self, row: int) -> str:
        """Short, for a map: ``Joliet IL``, ``Kassel``."""
        state = self._within[self._areas[row]][0]
        code = state.code[3:] if state.country in WITH_STATE else ""
        return f"{self._bare(row)} {code}" if code.isalpha() else self._bare(row)

    def label(self, row: int) -> str:
        """In full: ``Joliet, Illinois, United States``."""
        name, (state, long, short) = self._bare(row), self._endings[self._areas[row]]
        return name + (short if name == state else long)

    def country(self, row: int) -> str:
        """The ISO code of two letters."""
        return self._within[self._areas[row]][1].country

    def _bare(self, row: int) -> str:
        name: str = self._names[self._offsets[row] : self._offsets[row + 1]].decode()
        return name


def _endings(state: Region, country: Region) -> tuple[str, str, str]:
    """The state's name, and the end of a label with it and without it."""
    short = f", {country.name}"
    return state.name, short if state.name in (country.name, "") else f", {state.name}{short}", short


@cache
def towns() -> Towns:
    """GeoNames' towns of 500 people or more, and smaller seats of government."""
    return Towns(int(index()["count"]))


@cache
def towns_and_post_offices() -> Towns:
    """The same rows, and after them the places that only US addresses name."""
    return Towns(None)
