"""The colours that sites have had on the map, handed on from each plan to the next, provisional or not."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from planner.analysis.site_hues import site_hues
from planner.arrays import Ints
from planner.render.viewport import project
from planner.study.result import Result
from planner.study.sites import Sites


@dataclass(frozen=True)
class ShownColours:
    """Palette indices by site id, the latest last, and the ids that were open in the last plan."""

    hues: Mapping[str, int] = field(default_factory=dict)
    open_ids: tuple[str, ...] = ()

    @classmethod
    def of(cls, result: Result | None) -> "ShownColours":
        if result is None:
            return cls()
        opened = result.plan.open_sites
        return cls(result.site_colours).after(result.sites, opened, site_hues(result)[opened])

    def after(self, sites: Sites, opened: Ints, hues: Ints) -> "ShownColours":
        ids = tuple(sites.ids[site] for site in opened)
        return ShownColours(updated(self.hues, dict(zip(ids, hues.tolist(), strict=True))), ids)

    def for_plan(self, sites: Sites, opened: Ints) -> dict[str, int]:
        """A site that opens for the first time takes the colour of the one that closes nearest to it."""
        from scipy.spatial import KDTree

        was_open, is_open = set(self.open_ids), np.zeros(len(sites), dtype=bool)
        is_open[opened] = True
        new = [site for site in np.flatnonzero(is_open & sites.located) if sites.ids[site] not in self.hues]
        gone = [site for site in np.flatnonzero(~is_open & sites.located) if sites.ids[site] in was_open]
        if not (new and gone):
            return dict(self.hues)
        ours, theirs = project(sites.lonlat[new]), project(sites.lonlat[gone])
        heirs = {}
        nearest_new = KDTree(ours).query(theirs)[1]
        for at, other in enumerate(KDTree(theirs).query(ours)[1]):
            if nearest_new[other] == at:
                heirs[sites.ids[new[at]]] = self.hues[sites.ids[gone[other]]]
        return updated(heirs, self.hues)


def updated(older: Mapping[str, int], newer: Mapping[str, int]) -> dict[str, int]:
    """The newer go last, since the first are the first to give their colour up."""
    return {site: hue for site, hue in older.items() if site not in newer} | dict(newer)
