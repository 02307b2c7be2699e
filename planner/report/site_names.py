"""What a report calls the sites: their names on the map, and the towns or streets where they stand."""

import re
from collections.abc import Sequence

import numpy as np

from planner.analysis.criticality import Harm
from planner.geocoding.naming import place_names
from planner.geocoding.towns import CREDIT
from planner.report.document import shortened
from planner.study.result import Result
from planner.study.shown_names import shown_name
from planner.wording import folded, listing

LONGEST_NAME = 44


class SiteNames:
    """For the sites that are open in a plan or today, by position."""

    def __init__(self, result: Result) -> None:
        sites = self._sites = result.sites
        rows = np.flatnonzero(result.is_open | sites.existing).tolist()
        unnamed = [row for row in rows if not sites.places[row]]
        found = dict(zip(unnamed, place_names(sites.lonlat[unnamed], result.network), strict=True))
        self.places = {row: found.get(row, sites.places[row]) for row in rows}
        self.credit = CREDIT if any(found.values()) else ""

    def short(self, site: int) -> str:
        return shortened(shown_name(self._sites, site), LONGEST_NAME)

    def full(self, site: int) -> str:
        """With the id, by which exports know the site."""
        name, label = shown_name(self._sites, site), self._sites.labels[site]
        return shortened(name if name == label else f"{name} ({self._sites.ids[site]})", 200)

    def placed(self, site: int) -> str:
        """With its place, unless the name tells that."""
        name, place = folded(shown_name(self._sites, site)), self.places[site]
        is_told = folded(place) in name or (not name.isdigit() and f"{folded(place)} ".startswith(f"{name} "))
        return self.short(site) + ("" if is_told else f" ({shortened(place, LONGEST_NAME)})")

    def listed(self, sites: Sequence[int], most: int) -> str:
        return listing(map(self.placed, sites), most + (len(sites) == most + 1))

    def of_outage(self, harm: Harm) -> str:
        if harm.zone is not None and len(harm.site_ids) > 1:
            return f"the zone {shortened(harm.zone, LONGEST_NAME)} ({len(harm.site_ids):,} sites)"
        (site,) = self._sites.positions(harm.site_ids).tolist()
        # A placed site may be called "near Joliet" or "5 km N of Joliet".
        return "the site " * bool(re.match(r"near |\d+ km ", name := self.short(site))) + name
