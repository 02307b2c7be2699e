"""Looking up a file's addresses, with what the user has already said about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from planner.files.read_options import ReadOptions
from planner.geocoding.records import Locations, Match, Query
from planner.network.network import Network
from planner.network.travel import Travel
from planner.progress import SILENT, Monitor

if TYPE_CHECKING:
    from planner.geocoding.gazetteer import Gazetteer

Subject: TypeAlias = Query | int
"""What some rows say of their place, or the number of a row that says nothing."""
_KNOWN_SHARE = 0.7
_LOCATED_SHARE = 0.4  # a list of villages has many that are not known


@dataclass(frozen=True)
class Locator:
    network: Network | None = None
    monitor: Monitor = SILENT
    answers: Mapping[Subject, Match | None] = field(default_factory=dict)
    """The user's own choices. None leaves the rows out."""
    memory: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    """The last look-up and gazetteer. The import dialog reads its file again after each choice."""
    travel: Travel | None = None
    """Which of the network's roads a raster's points must reach."""

    def locate(self, queries: Sequence[Query], options: ReadOptions) -> Locations:
        asked = (queries, options.country, options.gazetteer, options.geocoder, id(self.network))
        before, found = self.memory.get("locations", (None, None))
        if asked != before:
            found = self.search(queries, options)
            self.memory["locations"] = asked, found
        locations: Locations = found
        return locations

    def search(self, queries: Sequence[Query], options: ReadOptions) -> Locations:
        from planner.geocoding.locate import locate

        return locate(
            queries,
            country=options.country,
            gazetteer=self._gazetteer(options),
            network=self.network,
            server=options.geocoder,
            monitor=self.monitor,
        )

    def knows(self, options: ReadOptions, role: str, texts: Sequence[str]) -> bool:
        """Whether most of the texts name places of this kind. No server is asked."""
        from planner.geocoding.locate import locate
        from planner.geocoding.regions import regions
        from planner.geocoding.text import folded_name

        if not texts:
            return False
        if role in ("state", "country"):
            named = ([regions().all[at] for at in regions().named(text)] for text in texts)
            fitting = sum(any(role == "state" or one.is_country for one in some) for some in named)
            return fitting >= _KNOWN_SHARE * len(texts)
        found = locate(
            [Query(city=text) for text in texts], gazetteer=self._gazetteer(options), monitor=self.monitor
        )
        is_known = np.array([how not in ("", "state", "country") for how in found.located_by])
        for doubt in found.doubts:
            # Almost any word is like the name of some town.
            name = folded_name(doubt.query.city.partition(",")[0])
            is_known[doubt.rows] = role == "city" and any(
                folded_name(one.label).startswith(f"{name} ") for one in doubt.choices
            )
        return bool(is_known.mean() >= (_KNOWN_SHARE if role == "city" else _LOCATED_SHARE))

    def _gazetteer(self, options: ReadOptions) -> "Gazetteer | None":
        if options.gazetteer is None:
            return None
        from planner.files.layers.gazetteers import read_gazetteer

        before, found = self.memory.get("gazetteer", (None, None))
        if before != (path := Path(options.gazetteer)):
            found = read_gazetteer(path, self.monitor)
            self.memory["gazetteer"] = path, found
        gazetteer: Gazetteer = found
        return gazetteer
