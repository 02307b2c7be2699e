"""What a report calls the sites: their names on the map, and the towns or streets where they stand."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

import numpy as np

from planner.analysis.criticality import Harm
from planner.geocoding.naming import place_names
from planner.geocoding.towns import CREDIT
from planner.report.document import shortened
from planner.study.result import Result
from planner.study.shown_names import shown_name
from planner.wording import folded, listing

LONGEST_NAME, LONGEST_IN_CELL = 44, 28


class SiteNames:
    """For the sites that are open in a plan or today, by position."""

    def __init__(self, result: Result) -> None:
        sites = self._sites = result.sites
        rows = np.flatnonzero(result.is_open | sites.existing).tolist()
        unnamed = [row for row in rows if not sites.places[row]]
        found = dict(zip(unnamed, place_names(sites.lonlat[unnamed], result.network), strict=True))
        self.places = {row: found.get(row, sites.places[row]) for row in rows}
        self._sharing = Counter(self.places.values())
        self.credit = CREDIT if any(found.values()) else ""

    def short(self, site: int) -> str:
        return _isolated(shortened(shown_name(self._sites, site), LONGEST_NAME))

    def brief(self, site: int) -> str:
        """For a list in a cell, where a place that no other site has stands for a long name."""
        name, place = shown_name(self._sites, site), self.places[site]
        width = sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in name)
        is_better = width > max(LONGEST_IN_CELL, len(place)) and place and self._sharing[place] == 1
        return _isolated(place) if is_better else self.short(site)

    def full(self, site: int) -> str:
        """With the id, by which exports know the site."""
        name, label = shown_name(self._sites, site), self._sites.labels[site]
        own_id = f" ({_isolated(shortened(self._sites.ids[site], 60))})" * (name != label)
        return _isolated(shortened(name, 200)) + own_id

    def placed(self, site: int) -> str:
        """With its place, unless the name tells that."""
        name, place = folded(shown_name(self._sites, site)), self.places[site]
        # "Av. Brasil" tells "Avenida Brasil - La Serena".
        words = {word for word in name.split() if not word.endswith(".")}
        is_told = folded(place) in name or (not name.isdigit() and words <= set(folded(place).split()))
        return self._as_noun(site, "a") + (
            "" if is_told else f" ({_isolated(shortened(place, LONGEST_NAME))})"
        )

    def listed(self, sites: Sequence[int], most: int) -> str:
        """All of them, or the first so many after their number."""
        if len(sites) <= most:
            return listing(map(self.placed, sites), most)
        return f"{len(sites):,} sites, among them {listing(map(self.placed, sites[:most]), most)}"

    def of_outage(self, harm: Harm) -> str:
        if harm.zone is not None and len(harm.site_ids) > 1:
            return f"the zone {shortened(harm.zone, LONGEST_NAME)} ({len(harm.site_ids):,} sites)"
        (site,) = self._sites.positions(harm.site_ids).tolist()
        return self._as_noun(site, "the")

    def _as_noun(self, site: int, article: str) -> str:
        """A placed site may be called "near Joliet" or "5 km N of Joliet"."""
        return f"{article} site " * bool(re.match(r"near |\d+ km ", name := self.short(site))) + name


def _isolated(name: str) -> str:
    """A name in Arabic or Hebrew would turn round the figures and brackets that follow it."""
    is_right_to_left = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in name)
    return f"\N{FIRST STRONG ISOLATE}{name}\N{POP DIRECTIONAL ISOLATE}" if is_right_to_left else name
