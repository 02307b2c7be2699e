"""Which columns of a long distance table hold the ids, and which the distance."""

from dataclasses import dataclass

from planner.files.matrix.cells import Body
from planner.files.matrix.ids import share_known
from planner.files.tabular.names import given_column, guessed_column, key_of, tier_of
from planner.files.tabular.numbers import is_number
from planner.files.tabular.table import text_of
from planner.wording import listing

END_ROLES = ("matrix_demand", "matrix_site", "matrix_from", "matrix_to")


@dataclass(frozen=True)
class LongColumns:
    ends: dict[str, str | None]
    """The two columns of ids, each with the side that the user gave it, if any."""
    distance: str


def long_columns(header: list[str], body: Body) -> LongColumns:
    options, source = body.options, body.source
    if is_number(header[-1]):
        raise source.error("the table has no header. Add a first row of names: demand,site,distance.")
    given = {side: given_column(f"matrix_{side}", header, options, source) for side in ("demand", "site")}
    ends: dict[str, str | None] = {name: side for side, name in given.items() if name}
    named = given_column("matrix_distance", header, options, source)
    distance = named or guessed_column("matrix_distance", [one for one in header if one not in ends], source)
    samples = {name: list(map(text_of, body.sample(at))) for at, name in enumerate(header)}
    free = [name for name in header if name not in (*ends, distance)]
    if len(free) > 2 and free[0] == "column 1":
        del free[0]  # the row numbers that pandas and R write

    def merit(name: str) -> tuple[bool, int]:
        holds_ids = share_known(samples[name], list(body.known_ids)) > 0
        if key_of(name) == "demand" and all(map(is_number, samples[name])):
            return holds_ids, 1  # in many tables this is an amount
        is_end = any(tier_of(name, role) is not None for role in END_ROLES)
        return holds_ids, 3 if is_end else 2 if key_of(name) in ("name", "id") else 0

    ranked = sorted(free, key=merit, reverse=True)
    needed = 2 - len(ends)
    chosen, others = ranked[:needed], ranked[needed:]
    is_tied = bool(chosen and others) and merit(chosen[-1]) == merit(others[0])
    if len(chosen) < needed or (is_tied and (distance or len(others) > 1)):
        raise source.error(
            f"it is not clear which of {listing(map(repr, header), 20)} hold the ids. "
            "Name them with --matrix-demand-column and --matrix-site-column."
        )
    if distance is None:
        numeric = [name for name in others if any(map(is_number, samples[name]))]
        if len(numeric) != 1:
            raise source.error(
                f"it is not clear which of {listing(map(repr, header), 20)} holds the distance. "
                "Name it with --matrix-distance-column."
            )
        distance = numeric[0]
    rivals = [name for name in others if tier_of(name, "matrix_distance") is not None]
    if not named and (tier_of(distance, "matrix_distance") != 0 or rivals):
        source.note(
            f"column {distance!r} was taken as the distance. To change that, use --matrix-distance-column."
        )
    ends |= dict.fromkeys(chosen)
    in_order = sorted(ends, key=lambda name: (tier_of(name, "matrix_from") is None, header.index(name)))
    return LongColumns({name: ends[name] for name in in_order}, distance)
