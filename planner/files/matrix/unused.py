"""Warnings on the columns of a distance table that were not used, but look as if they matter."""

from collections.abc import Mapping, Sequence

from planner.files.matrix.cells import Body
from planner.files.matrix.no_route import says_no_route
from planner.files.matrix.titles import end_named, is_usual_end, names_a_detail, names_a_measure, words_of
from planner.files.matrix.values import is_distance, is_quantity
from planner.files.tabular.names import tier_of
from planner.files.tabular.table import Source
from planner.notes import Remark
from planner.wording import listing

_LAYER_ROLES = {"demand": "demand", "requirement": "demand", "cost": "site", "capacity": "site"}
_LAYER_REMEDIES = {"demand": "Such figures come from --demand.", "site": "Such figures come from --sites."}
_STATUS_WORDS = {"status", "reachable", "allowed", "feasible", "valid", "found", "condition", "error", "ok"}


def note_distance(chosen: str, others: Sequence[str], source: Source, noun: str = "column ") -> None:
    passed_over = f", not {listing(map(repr, others))}" if others else ""
    source.note(
        f"{noun}{chosen!r} was taken as the distance{passed_over}. "
        "To change that, use --matrix-distance-column."
    )


def note_unused(
    distance: str, spare: Mapping[str, Sequence[str]], ends: Sequence[Sequence[str]], body: Body
) -> None:
    """``spare`` has the top of each unused column, and ``ends`` that of the two columns of ids."""
    rivals = []
    for name, sample in spare.items():
        is_numeric = any(map(is_quantity, sample)) and all(map(is_distance, filter(None, sample)))
        is_of_one_end = any(_follows(sample, ids) for ids in ends)
        if is_numeric and is_of_one_end and (side := layer_named(name)):
            note_layer_figures(f"column {name!r}", side, body)
        elif names_a_measure(name) and any(map(is_quantity, sample)):
            rivals.append(name)
        elif len(set(sample)) > 1 and (_STATUS_WORDS & {*words_of(name)} or _has_denials(sample, is_numeric)):
            body.source.note(
                f"column {name!r} was not used, so every pair with a distance can be served. "
                "Leave the distance empty where there is no route."
            )
        elif is_numeric and not (is_of_one_end or _is_label(name) or _is_count(sample)):
            rivals.append(name)
    if body.options.matrix_distance_column:
        return
    if rivals or not names_a_measure(distance):
        note_distance(distance, rivals, body.source)
    elif tier_of(distance, "matrix_distance") != 0:
        body.source.remark(f"column {distance!r} was taken as the distance.")


def layer_named(title: str) -> str | None:
    """The side whose own figures a title names: ``demand`` for Population, ``site`` for Capacity."""
    return next((side for role, side in _LAYER_ROLES.items() if tier_of(title, role) is not None), None)


def note_layer_figures(where: str, side: str, body: Body) -> None:
    """With a layer of that side, the figures are taken from there, as the user would expect."""
    tell = body.source.remark if body.known[side] else body.source.note
    tell(f"{where} was not used, since this table gives only distances. {_LAYER_REMEDIES[side]}")


def once_layer_is_given(notes: Sequence[str], side: str) -> list[str]:
    """The notes, with those of ``note_layer_figures`` on that side as remarks."""
    return [Remark(note) if note.endswith(_LAYER_REMEDIES[side]) else note for note in notes]


def _follows(sample: Sequence[str], ids: Sequence[str]) -> bool:
    """Whether an id that is repeated always has the same value."""
    return len(set(zip(ids, sample, strict=True))) == len(set(ids)) < len(ids)


def _has_denials(sample: Sequence[str], is_numeric: bool) -> bool:
    return not is_numeric and any(len(text) > 6 and says_no_route(text) for text in sample)


def _is_label(name: str) -> bool:
    is_id = tier_of(name, "id") is not None or words_of(name)[-1:] in (["id"], ["oid"], ["fid"])
    return is_id or name == "column 1" or is_usual_end(name) or bool(end_named(name)) or names_a_detail(name)


def _is_count(sample: Sequence[str]) -> bool:
    """Row numbers, ranks, and flags of 0 and 1."""
    values = set(sample) - {""}
    return len(values) < 2 or any(values == set(map(str, range(at, at + len(values)))) for at in (0, 1))
