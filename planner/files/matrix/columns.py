"""The role of each column of a long distance table."""

from dataclasses import dataclass

from planner.files.matrix.cells import Body
from planner.files.matrix.id_columns import IdColumns, Samples
from planner.files.matrix.joined import Half, halves_of
from planner.files.matrix.layout import GRID_PARTS, SIDES, ends_given
from planner.files.matrix.titles import end_named, names_a_measure, words_of
from planner.files.matrix.unused import note_unused
from planner.files.matrix.values import is_quantity
from planner.files.tabular.names import given_column, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import text_of
from planner.wording import listing


@dataclass(frozen=True)
class LongColumns:
    ends: dict[str, str | None]
    """The two columns of ids, each with the side that the user gave it, if any."""
    distance: str
    halves: dict[str, Half]
    """Those of ``ends`` that are half of a joined column."""


def long_columns(header: list[str], body: Body) -> LongColumns:
    options, source = body.options, body.source
    if is_number(header[-1]):
        raise source.error("the table has no header. Add a first row of names: demand,site,distance.")
    rows = [cells for _, cells in body.top if sum(map(bool, map(text_of, cells))) > 1]
    samples = {
        name: [text_of(cells[at]) if at < len(cells) else "" for cells in rows]
        for at, name in enumerate(header)
    }
    halves = {}
    for name in header[:50]:
        for half, ids in halves_of(name, samples[name], body.known_ids).items():
            if half.name not in samples:
                halves[half.name], samples[half.name] = half, ids
    body.layout.is_long = True
    body.layout.offer([*samples, *GRID_PARTS], header)
    given = ends_given(list(samples), options, source)
    named = given_column("matrix_distance", header, options, source)
    if named in given:
        raise source.error(
            f"column {named!r} cannot hold both ids and distances. Change --matrix-distance-column."
        )
    usual = [named] if named else _usual_distances([one for one in header if one not in given], samples)
    free = [name for name in samples if name not in (*given, *usual)]
    if len(free) > 2 and free[0] == "column 1":
        del free[0]  # the row numbers that pandas and R write
    ends = IdColumns(samples, halves, body).choose(list(given), free, has_distance=bool(usual))
    ends.sort(key=lambda name: (end_named(name) != "matrix_from", list(samples).index(name)))
    body.layout.roles = _likely_sides(ends, given)
    spare = {name: samples[name] for name in header if name not in ends}
    distance = _only_distance(usual or _possible_distances(spare), header, body)
    body.layout.roles["distance"] = distance
    del spare[distance]
    note_unused(distance, spare, [samples[name] for name in ends], body)
    used_halves = {name: half for name, half in halves.items() if name in ends}
    return LongColumns({name: given.get(name) for name in ends}, distance, used_halves)


def _likely_sides(ends: list[str], given: dict[str, str]) -> dict[str, str]:
    """For the window to show if the reading stops before the ids have settled it."""
    sides = given or {
        name: side for name in ends for side in SIDES if tier_of(name, f"matrix_{side}") is not None
    }
    is_reversed = sides.get(ends[0]) == "site" or sides.get(ends[1]) == "demand"
    return dict(zip(SIDES, ends[::-1] if is_reversed else ends, strict=True))


def _usual_distances(names: list[str], samples: Samples) -> list[str]:
    """Those with the surest name. A total stands for its parts, as total_cost does for network_cost."""
    tiers = {name: tier for name in names if (tier := tier_of(name, "matrix_distance")) is not None}
    best = [name for name, tier in tiers.items() if tier == min(tiers.values())]
    best = [name for name in best if any(map(is_quantity, samples[name]))] or best
    totals = [name for name in best if words_of(name)[0] == "total"]
    return totals if totals and len({words_of(name)[-1] for name in best}) == 1 else best


def _possible_distances(spare: Samples) -> list[str]:
    numeric = [name for name, sample in spare.items() if any(map(is_quantity, sample))]
    measures = [name for name in numeric if names_a_measure(name)]
    # A GIS adds Shape_Length by itself, and it is that of the straight line.
    routed = [name for name in measures if words_of(name)[:1] != ["shape"]]
    return routed or measures or [name for name in numeric if name != "column 1"] or numeric


def _only_distance(names: list[str], header: list[str], body: Body) -> str:
    if len(names) > 1:
        raise body.source.error(
            f"the columns {listing(map(repr, names), 20)} could each be the distance. "
            "Choose one with --matrix-distance-column."
        )
    if not names:
        raise body.source.error(
            f"it is not clear which of {listing(map(repr, header), 20)} holds the distance. "
            "Name it with --matrix-distance-column."
        )
    return names[0]
