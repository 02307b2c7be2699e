"""What changes from one plan to another. Plans are matched by id, so their layers may differ."""

from dataclasses import dataclass

from planner.study.result import Result
from planner.wording import counted, listing, number


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The difference between two plans, as ``compare`` returns it.

    Attributes:
        before: The plan compared against.
        after: The other plan.
        gained: Ids of the sites that are open only in ``after``.
        lost: Ids of the sites that are open only in ``before``.
        moved: Ids of the demand points that are in both plans and whose primary differs.
        moved_demand: Their total demand, as ``after`` has it.
    """

    before: Result
    after: Result
    gained: tuple[str, ...]
    lost: tuple[str, ...]
    moved: tuple[str, ...]
    moved_demand: float

    @property
    def extra_cost(self) -> float:
        """The cost of ``after`` less that of ``before``, each under its own weights."""
        return self.after.plan.cost - self.before.plan.cost

    @property
    def sentence(self) -> str:
        """The difference in words."""
        before, after = self.before.plan.cost, self.after.plan.cost
        cost = f"costs the same ({number(after)})"
        if abs(self.extra_cost) > 1e-9 * before:
            share = f"{number(abs(self.extra_cost) / before * 100, 2)} % " if before else ""
            side = "more" if after > before else "less"
            cost = f"costs {share}{side} ({number(after)} against {number(before)})"
        gained, lost = self.after.sites.labels_of(self.gained), self.before.sites.labels_of(self.lost)
        changes = [
            f"{verb} {listing(sites)}" for verb, sites in (("opens", gained), ("closes", lost)) if sites
        ]
        return (
            f"Beside {self.before.scenario.name}, {self.after.scenario.name} {cost}. "
            f"It {'; it '.join(changes) or 'opens the same sites'}. "
            f"Another primary for {counted(len(self.moved), 'demand point')}."
        )


def compare(before: Result, after: Result) -> Comparison:
    """Compare two plans. Sites and points are matched by id, so their layers may differ.

    Args:
        before: The plan to compare against.
        after: The other plan.

    Returns:
        The sites opened and closed, and the points whose primary changes.
    """
    was, now = _primaries(before), _primaries(after)
    moved = tuple(point for point, site in now.items() if was.get(point, site) != site)
    open_before, open_after = before.open_ids, after.open_ids
    return Comparison(
        before=before,
        after=after,
        gained=tuple(site for site in open_after if site not in open_before),
        lost=tuple(site for site in open_before if site not in open_after),
        moved=moved,
        moved_demand=float(after.demand.demand[after.demand.positions(moved)].sum()),
    )


def _primaries(result: Result) -> dict[str, str | None]:
    pairs = zip(result.demand.ids, result.plan.assignments[:, 0].tolist(), strict=True)
    return {point: result.sites.ids[site] if site >= 0 else None for point, site in pairs}
