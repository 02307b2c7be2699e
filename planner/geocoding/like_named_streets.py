"""An address that fits several streets of one name, settled by where the other rows are."""

from collections.abc import Sequence

import numpy as np

from planner.arrays import Ints
from planner.geocoding.locating_notes import MOST_EXAMPLES, typed
from planner.geocoding.records import Match, Query
from planner.geocoding.verdicts import Verdict
from planner.network.geometry.great_circle import EARTH_RADIUS_KM, on_unit_sphere
from planner.wording import counted

NEIGHBOURS_KM = 2
# How many times as many rows must be round the house as round all the other streets.
ODDS = 5


def settled_by_other_rows(
    queries: Sequence[Query], verdicts: list[Verdict], counts: Ints
) -> tuple[list[Verdict], list[str]]:
    """Only where one street alone has the number. Each stays a doubt, and a note tells of them."""
    open_rows = [at for at, one in enumerate(verdicts) if not one.match and _has_one_house(one.choices)]
    if not open_rows:
        return verdicts, []
    sure = {one.match[:2] for one in verdicts if one.match and one.match.located_by in ("address", "street")}
    if not sure:
        return verdicts, []
    from scipy.spatial import KDTree

    tree, verdicts, settled = KDTree(on_unit_sphere(np.array(list(sure)))), list(verdicts), []
    places = list({one[:2] for at in open_rows for one in verdicts[at].choices})
    near = tree.query_ball_point(
        on_unit_sphere(np.array(places)), NEIGHBOURS_KM / EARTH_RADIUS_KM, return_length=True
    )
    neighbours = dict(zip(places, near.tolist(), strict=True))
    for at in open_rows:
        choices = verdicts[at].choices
        own, *others = (neighbours[one[:2]] for one in choices)
        if own >= ODDS * (sum(others) + 1):
            verdicts[at] = verdicts[at]._replace(match=choices[0])
            settled.append(at)
    shown = sorted(settled, key=lambda at: (-counts[at], queries[at]))[:MOST_EXAMPLES]
    examples = [f"{typed(queries[at])!r} as {verdicts[at].choices[0].label}" for at in shown]
    examples += [f"and {len(settled) - len(shown):,} more"] * (len(settled) > len(shown))
    note = (
        f"Several streets have the name in {counted(int(counts[settled].sum()), 'row')}. The one that has "
        f"the number and lies among the other rows was taken: {'; '.join(examples)}. "
        "Add a town or postcode if that is wrong."
    )
    return verdicts, [note] * bool(settled)


def _has_one_house(choices: tuple[Match, ...]) -> bool:
    kinds = [one.located_by for one in choices]
    return kinds[:1] == ["address"] and set(kinds[1:]) == {"street"}
