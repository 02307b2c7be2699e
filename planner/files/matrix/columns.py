"""Which columns of a long distance table hold the ids, and which the distance."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

from planner.files.matrix.cells import Body
from planner.files.matrix.ids import share_known
from planner.files.matrix.joined import Half, halves_of
from planner.files.matrix.layout import GRID_PARTS, SIDES, ends_given
from planner.files.matrix.titles import end_named, is_usual_end, names_a_detail, names_a_measure, words_of
from planner.files.matrix.unused import note_unused
from planner.files.matrix.values import is_quantity
from planner.files.tabular.names import given_column, key_of, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import text_of
from planner.wording import listing

_MOST_RIVALS = 12  # for the ids, which are tried in pairs

Samples = dict[str, list[str]]
"""The top of each column."""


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
    ends = _id_columns(list(given), free, samples, halves, body, needs_distance=not usual)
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
    is_reversed = given.get(ends[0]) == "site" or given.get(ends[1]) == "demand"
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


def _id_columns(
    given: list[str],
    free: list[str],
    samples: Samples,
    halves: dict[str, Half],
    body: Body,
    needs_distance: bool,
) -> list[str]:
    """The pair that best holds the study's ids, tells the rows apart, and is named as ids are."""

    @cache
    def share(name: str, side: str) -> float:
        return share_known(samples[name], body.known[side])

    def rank(name: str) -> float:
        if name in halves:
            repeats = len(set(samples[name])) < len(samples[name])
            return 5 if max(share(name, side) for side in SIDES) == 1 else 2.5 if repeats else -1
        if key_of(name) == "demand" and all(map(is_number, filter(None, samples[name]))):
            return 1  # in many tables this is an amount
        if is_usual_end(name):
            return 4
        if end_named(name):
            return (
                2.75 if name[-1].isdigit() else 3
            )  # a shapefile numbers the later of two titles that it cuts
        is_other = names_a_measure(name) or names_a_detail(name)
        return 2 if key_of(name) in ("name", "id") else -0.5 if is_other else 0

    def merit(pair: tuple[str, ...]) -> tuple[float, ...]:
        one, other = pair
        held = max((share(a, "demand") > 0) + (share(b, "site") > 0) for a, b in (pair, pair[::-1]))
        pairs = len(set(zip(samples[one], samples[other], strict=True)))
        is_one_end = (end_named(one) or one) == end_named(other) or (
            pairs < len(samples[one]) and pairs == len(set(samples[one])) == len(set(samples[other]))
        )
        return not is_one_end, held, rank(one) + rank(other)

    def is_whole(pair: tuple[str, ...]) -> bool:
        """Half of a joined column goes only with its other half."""
        return bool(given) or len({halves[name].column if name in halves else None for name in pair}) == 1

    rivals = sorted(
        free, key=lambda name: (any(share(name, side) for side in SIDES), rank(name)), reverse=True
    )
    rivals = [name for name in free if name in rivals[:_MOST_RIVALS]]
    merits = {
        pair: merit(pair)
        for chosen in combinations(rivals, 2 - len(given))
        if is_whole(pair := (*given, *chosen))
    }
    best = [pair for pair, value in merits.items() if value == max(merits.values())]
    groupings = {frozenset(_grouping(samples[name]) for name in pair) for pair in best}
    is_in_order = needs_distance and len(free) + len(given) == 3  # two ids, then a distance
    if not best or (len(groupings) > 1 and not is_in_order):
        raise body.source.error(
            f"it is not clear which of {listing(map(repr, samples), 20)} hold the ids. "
            "Name them with --matrix-demand-column and --matrix-site-column."
        )
    for name in best[0][len(given) :]:
        side = max(SIDES, key=lambda side: share(name, side))
        others = [one for one in rivals if one not in best[0] and rank(one) > 2]
        _note_other_ids(
            name, [one for one in others if share(one, side) or not body.known_ids], samples, body
        )
    return list(best[0])


def _grouping(sample: list[str]) -> tuple[int, ...]:
    """Equal for two columns that name the same places, such as OriginID and OriginName."""
    first: dict[str, int] = {}
    return tuple(first.setdefault(text, len(first)) for text in sample)


def _note_other_ids(name: str, others: list[str], samples: Samples, body: Body) -> None:
    own = samples[name]
    if alike := [one for one in others if samples[one] != own and _grouping(samples[one]) == _grouping(own)]:
        tell = body.source.note if body.known_ids else body.source.remark
        tell(
            f"ids were taken from column {name!r}, not {listing(map(repr, alike))}. "
            "To change that, use --matrix-demand-column and --matrix-site-column."
        )
