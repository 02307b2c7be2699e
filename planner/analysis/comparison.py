"""What changes from one plan to another. Plans are matched by id, so their layers may differ."""

from dataclasses import dataclass

from planner.analysis.differences import assumption_difference, everyday_difference, objective_difference
from planner.analysis.objective import is_hand_picked
from planner.study.result import Result
from planner.wording import counted, listing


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
        """``plan.cost`` of ``after`` less that of ``before``, each under its own weights. It is not money."""
        return self.after.plan.cost - self.before.plan.cost

    @property
    def extra_everyday_cost(self) -> float:
        """The everyday cost of ``after`` less that of ``before``."""
        return self.after.everyday_cost - self.before.everyday_cost

    @property
    def sentence(self) -> str:
        """The difference in words: of the everyday cost, or with no money of the mean trip."""
        other, this = self.before.scenario.name, self.after.scenario.name
        if other == this:
            is_solved = is_hand_picked(self.after) and not is_hand_picked(self.before)
            other, this = f"the {'optimised' if is_solved else 'other'} plan", "this one"
        gained, lost = self.after.sites.labels_of(self.gained), self.before.sites.labels_of(self.lost)
        # Where there is a today, "opens" and "closes" would read as changes to it.
        verbs = ("also has", "does without") if self.after.sites.existing.any() else ("opens", "closes")
        changes = [f"{verb} {listing(own)}" for verb, own in zip(verbs, (gained, lost), strict=True) if own]
        told = (
            f"Beside {other}, {this} {everyday_difference(self.after, self.before)}.",
            assumption_difference(self.after, self.before),
            objective_difference(self.after, self.before),
            f"It {'; it '.join(changes) or 'opens the same sites'}.",
            f"Another primary for {counted(len(self.moved), 'demand point')}." * bool(self.moved),
        )
        return " ".join(filter(None, told))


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
