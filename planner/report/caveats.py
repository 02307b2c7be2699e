"""What stands beside a headline, alike for the window, the terminal and the report."""

from collections.abc import Iterable, Sequence

from planner.study.plan_warnings import short_of_sites
from planner.study.result import Result
from planner.wording import counted, listing, percent


def headline_caveats(result: Result) -> list[str]:
    """The result's caveats, led by the demand that it leaves short, if any."""
    if not len(result.shortfall):
        return list(result.caveats)
    named = short_of_sites(result.demand, result.shortfall)
    return [
        f"{shortfall_summary(result)} In all, {named}",
        *(note for note in result.caveats if note != named),
    ]


def shortfall_summary(result: Result) -> str:
    """Points with no site make a plan look cheaper and nearer, so their share is spelt out."""
    left_out, demand = result.unserved, result.demand.demand
    parts = []
    if count := int(left_out.sum()):
        share = percent(demand[left_out].sum() / (demand.sum() or 1))
        parts.append(f"Not served, so not counted: {counted(count, 'point')}, {share} of the demand.")
    if short := int((~left_out[result.shortfall]).sum()):
        parts.append(f"Short of backups: {counted(short, 'point')}.")
    return " ".join(parts)


def pointer_to(count: int) -> str:
    """What follows a headline that has this many caveats."""
    return {0: "", 1: " Mind the caveat below."}.get(count, f" Mind the {count:,} caveats below.")


def by_scenario(notes: Sequence[tuple[str, Iterable[str]]]) -> list[str]:
    """Each scenario's notes as one list. A note comes once, and names its scenarios unless all have it."""
    owners: dict[str, list[str]] = {}
    for scenario, own in notes:
        for note in dict.fromkeys(own):
            owners.setdefault(note, []).append(scenario)
    # ``type(note)`` keeps a remark a remark.
    return [
        note if len(names) == len(notes) else type(note)(f"In {listing(names, 4)}: {note}")
        for note, names in owners.items()
    ]
