"""The rounding of §4.2, steps A to E."""

from collections import defaultdict
from collections.abc import Iterator

from planner.arrays import Floats
from planner.solver.approximation.filtering import Fractional

Copy = tuple[int, int]
"""A point and one of its ranks."""


class Rounding:
    """Turns a filtered solution into open sites, keeping Σ_r x̂ ≤ ŷ throughout."""

    def __init__(self, solution: Fractional, opening_costs: Floats) -> None:
        self.whole = solution.whole
        self.opened: list[int] = solution.opened.tolist()
        """ŷ: what is left of each site."""
        self.shares: dict[int, dict[int, dict[int, int]]] = defaultdict(dict)
        """x̂ by point, rank and site, for the copies that are still fractional."""
        self.radii: dict[Copy, float] = {}
        self.assigned: dict[Copy, int] = {}
        self._opening_costs: list[float] = opening_costs.tolist()
        self._users: dict[int, dict[int, float]] = defaultdict(dict)
        columns = solution.points, solution.ranks, solution.sites, solution.costs, solution.amounts
        for point, rank, site, cost, amount in zip(*(column.tolist() for column in columns), strict=True):
            self.shares[point].setdefault(rank, {})[site] = amount
            self.radii[point, rank] = self._users[site][point] = cost

    def open_sites(self) -> Iterator[int]:
        """Yield each site once its round of steps B to E is done."""
        # Step A: order the copies by the distance to their farthest site.
        for point, rank in sorted(self.radii, key=self.radii.__getitem__):
            if (point, rank) in self.assigned:
                continue
            # Step B: the copy's cheapest site is the one to open.
            sites = sorted(self.shares[point][rank], key=lambda site: (self._opening_costs[site], site))
            merged = self._merge(sites)
            for user in {user for site in merged for user in self._users[site]}:
                self._reassign(user, merged, sites[0])
            yield sites[0]

    def _merge(self, sites: list[int]) -> dict[int, int]:
        """Step C: take one whole from these sites. The last may be split, and its rest stays for later."""
        merged, missing = {}, self.whole
        for site in sites:
            if missing:
                merged[site] = min(self.opened[site], missing)
                self.opened[site] -= merged[site]
                missing -= merged[site]
        return merged

    def _reassign(self, point: int, merged: dict[int, int], opened_site: int) -> None:
        copies = self.shares[point]
        taken = self._withdraw(copies, merged)
        if not taken:
            return
        # Step D: the lowest copy that used the merged sites goes wholly to the open one.
        lowest, *others = taken
        self.assigned[point, lowest] = opened_site
        # Step E: uncross. What that copy held elsewhere fills the holes in the others, nearest first.
        spare = copies.pop(lowest)
        nearest_last = sorted(spare, key=lambda site: self._users[site][point], reverse=True)
        for rank in others:
            while taken[rank]:
                site = nearest_last[-1]
                moved = min(spare[site], taken[rank])
                copies[rank][site] = copies[rank].get(site, 0) + moved
                taken[rank] -= moved
                spare[site] -= moved
                if not spare[site]:
                    nearest_last.pop()

    @staticmethod
    def _withdraw(copies: dict[int, dict[int, int]], merged: dict[int, int]) -> dict[int, int]:
        """Remove a point's use of the merged sites; what each rank lost. Low ranks go first at a split."""
        left = dict(merged)
        taken: dict[int, int] = {}
        for rank, shares in copies.items():
            for site in shares.keys() & merged.keys():
                if amount := min(shares[site], left[site]):
                    left[site] -= amount
                    shares[site] -= amount
                    taken[rank] = taken.get(rank, 0) + amount
                    if not shares[site]:
                        del shares[site]
        return taken
