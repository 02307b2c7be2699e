"""Countries, states and provinces: their names, and the towns that lie in each."""

import json
import re
from bisect import bisect_left
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from planner.arrays import Bools, Ints
from planner.geocoding.index_file import index
from planner.geocoding.spelling import region_keys


class Region(NamedTuple):
    country: str
    name: str
    code: str
    """From ISO 3166, as ``DE`` or ``DE-BY``; empty if it has none."""

    @property
    def is_country(self) -> bool:
        return self.code == self.country


class Regions:
    """The towns that lie in all the same regions share an *area*, so a region is a set of areas."""

    def __init__(self) -> None:
        listed = json.loads(index()["regions"].tobytes())
        self.all = [Region(*region) for region in listed["regions"]]
        self._named: dict[str, list[int]] = listed["named"]
        self._postcodes: dict[str, str] = listed["postcodes"]
        areas = listed["areas"]
        holders = np.array([row for area in areas for row in area])
        self._held = np.repeat(np.arange(len(areas)), [len(area) for area in areas])[holders.argsort()]
        self._offsets = np.append(0, np.bincount(holders, minlength=len(self.all)).cumsum())
        self._keys = list(self._named)
        self.area_country: Ints = np.array([area[0] for area in areas])
        self.area_state: Ints = np.array([area[1] for area in areas])
        """The smallest region that holds each area."""

    def named(self, text: str) -> list[int]:
        whole, bare = region_keys(text)
        return self._named.get(whole) or self._named.get(bare, [])

    def resembling(self, text: str) -> list[int]:
        """Those whose name is cut short or misspelt in the text: Wisc., Pensylvania."""
        from rapidfuzz.distance import OSA
        from rapidfuzz.process import extract

        key = region_keys(text)[1]
        if len(key) < 3 or not key.isalpha():
            return []
        keys = self._keys[bisect_left(self._keys, key) : bisect_left(self._keys, f"{key}\uffff")]
        if len(key) > 3:
            alike = self._keys[bisect_left(self._keys, key[0]) : bisect_left(self._keys, f"{key[0]}\uffff")]
            close = extract(key, alike, scorer=OSA.distance, score_cutoff=1 + (len(key) > 8))
            keys += [name for name, slips, _ in close if slips == close[0][1] and len(name) > 4]
        return sorted({row for name in keys for row in self._named[name]})

    def areas_in(self, rows: list[int]) -> Bools:
        inside = np.zeros(len(self.area_country), dtype=bool)
        for row in rows:
            inside[self._held[self._offsets[row] : self._offsets[row + 1]]] = True
        return inside

    def could_use(self, postcode: str) -> Bools:
        """For each area, whether its country's postcodes look like this one."""
        bare = re.sub(r"\W", "", postcode)
        forms = {postcode, bare, f"0{bare}", f"{bare[:-3]} {bare[-3:]}", f"{bare} 1AA"}
        forms |= {f"{bare[:at]}-{bare[at:]}" for at in range(2, 6)}
        fits = np.ones(len(self.all), dtype=bool)
        for row, region in enumerate(self.all[: len(self._postcodes)]):
            with suppress(re.error):
                pattern = self._postcodes.get(region.country, "").strip()
                fits[row] = any(re.match(pattern, form) for form in forms)
        return fits.take(self.area_country)


@cache
def regions() -> Regions:
    return Regions()
