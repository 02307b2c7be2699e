"""What changes from one plan to another. Plans are matched by id, so their layers may differ."""

from dataclasses import dataclass

from planner.study.result import Result
from planner.wording import counted, listing, number


@dataclass(frozen=True, kw_only=True)
class Comparison:
    before: Result
    after: Result
    gained: tuple[str, ...]
    lost: tuple[str, ...]
    moved: tuple[str, ...]
    """The demand points of both plans whose primary differs."""
    moved_demand: float

    @property
    def extra_cost(self) -> float:
        return self.after.plan.cost - self.before.plan.cost

    @property
    def sentence(self) -> str:
        before, after = self.before.plan.cost, self.after.plan.cost
        cost = f"costs the same ({number(after)})"
        if abs(self.extra_cost) > 1e-9 * before:
            share = f"{number(abs(self.extra_cost) / before * 100, 2)} % " if before else ""
            side = "more" if after > before else "less"
            cost = f"costs {share}{side} ({number(after)} against {number(before)})"
        changes = [
            f"{verb} {listing(ids)}" for verb, ids in (("opens", self.gained), ("closes", self.lost)) if ids
        ]
        return (
            f"Beside {self.before.scenario.name}, {self.after.scenario.name} {cost}. "
            f"It {'; it '.join(changes) or 'opens the same sites'}. "
            f"Another primary for {counted(len(self.moved), 'demand point')}."
        )


def compare(before: Result, after: Result) -> Comparison:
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
