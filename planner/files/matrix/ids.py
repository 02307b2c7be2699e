"""Matches a distance table's ids to the study's, also where they are reformatted, or only positions."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import takewhile

from planner.files.matrix.cells import Axis
from planner.files.tabular.names import key_of
from planner.files.tabular.table import Source, tidied
from planner.wording import counted, listing

_DECIMAL = re.compile(r"0*(\d+?)(?:\.0*|(\.\d*?)0*)?")
_POSITION = re.compile(r"([VX]|\[?,?)(0|[1-9]\d{0,8})(?:\.0|,?\])?")  # R writes V1, X1, [,1] and [1,]
_TITLE_OF_POSITIONS = re.compile(
    r"|.*(index|idx|position)|(origin|destination|in|near)[of]id|row|col(umn)?\d*|var\d|[ij]|unnamed0"
)
_LAYERS = {"demand": ("demand point", "--demand-id-column"), "site": ("site", "--sites-id-column")}


def _as_a_spreadsheet_keeps(text: str) -> str:
    text = tidied(text)
    return number[1] + (number[2] or "") if (number := _DECIMAL.fullmatch(text)) else text.casefold()


def _without_punctuation(text: str) -> str:
    return "".join(filter(str.isalnum, tidied(text).casefold())).lstrip("0")


_LOOSE_SPELLINGS: tuple[Callable[[str], str], ...] = (tidied, _as_a_spreadsheet_keeps, _without_punctuation)


def _without_shared_words(ids: Sequence[str]) -> Callable[[str], str]:
    """The spelling that leaves out what all these begin or end with, as in dist_P or P (km)."""
    words = [re.split(r"([\W_]+)", one) for one in ids]
    start, end = "".join(_shared_start(words)), "".join(_shared_start([one[::-1] for one in words])[::-1])
    return lambda text: text.removeprefix(start).removesuffix(end)


def _shared_start(lists: list[list[str]]) -> list[str]:
    shared = takewhile(lambda words: len(words) > 1 and len(set(words)) == 1, zip(*lists, strict=False))
    return [words[0] for words in shared]


def share_known(ids: Sequence[str], known: Sequence[str]) -> float:
    """The share of ``ids`` that are among ``known``, in the spelling that suits them best."""
    if not ids:
        return 0.0
    best = 0
    for spell in (str, *_LOOSE_SPELLINGS):
        spelt = set(map(spell, known))
        best = max(best, sum(spell(one) in spelt for one in ids))
        if best == len(ids):
            break
    return best / len(ids)


def first_number(ids: Sequence[str]) -> int | None:
    """0 or 1, if the ids count up from there, in any order."""
    found = [match for one in ids if (match := _POSITION.fullmatch(one))]
    numbers = sorted(int(match[2]) for match in found if match[1] == found[0][1])
    return next((at for at in (0, 1) if ids and numbers == list(range(at, at + len(ids)))), None)


def fit(axis: Axis, wanted: Sequence[str]) -> float:
    """From 0 to 1: how well one side of a table suits a layer."""
    share = 0.0 if axis.is_numbered else share_known(wanted, axis.ids)
    return 0.99 if share < 1 and len(wanted) == len(axis.ids) and _counts_positions(axis, wanted) else share


def _counts_positions(axis: Axis, wanted: Sequence[str]) -> bool:
    """Numbers from 1 may well be real ids, so they must have no such title, and none may be the layer's."""
    if axis.is_numbered:
        return True
    if (first := first_number(axis.ids)) == 0:
        return "0" not in wanted
    is_untitled = _TITLE_OF_POSITIONS.fullmatch(key_of(axis.title))
    return bool(first and is_untitled) and share_known(wanted, axis.ids) == 0


def _by_position(axis: Axis, wanted: Sequence[str], side: str, source: Source) -> list[str]:
    noun, flag = _LAYERS[side]
    if len(wanted) != len(axis.ids):
        raise source.error(
            f"{axis.where} have no ids, and there are {len(axis.ids):,} of them for "
            f"{counted(len(wanted), noun)}. Give one for each {noun}, in the layer's order, or add their ids."
        )
    numbers = [int(match[2]) for one in axis.ids if (match := _POSITION.fullmatch(one))]
    first = min(numbers)
    remedy = "add ids to the table" if axis.is_numbered else f"name the layer's matching ids with {flag}"
    source.note(
        f"the {noun}s were matched to {axis.where} by position, from {wanted[0]!r} to {wanted[-1]!r}. "
        f"If their order differs, {remedy}."
    )
    return [wanted[number - first] for number in numbers]


def matched_ids(axis: Axis, wanted: Sequence[str], side: str, source: Source) -> list[str]:
    """The table's ids, in the study's spelling. A loose match counts only if it pairs off every one."""
    if axis.is_numbered:
        if wanted:
            return _by_position(axis, wanted, side, source)
        source.remark(f"{axis.where} have no ids, so they were numbered from {axis.ids[0]}.")
    present, asked = set(axis.ids), set(wanted)
    if not (missing := [one for one in wanted if one not in present]):
        return axis.ids
    spare = [one for one in axis.ids if one not in asked]
    for spell in (*_LOOSE_SPELLINGS, _without_shared_words(spare)):
        times = Counter(map(spell, spare))
        study_id = {spell(one): one for one in missing}
        if len(study_id) == len(missing) and all(times[key] == 1 for key in study_id):
            renamed = {one: study_id[spell(one)] for one in spare if spell(one) in study_id}
            if spell is not tidied:
                theirs, ours = next(iter(renamed.items()))
                source.note(f"its {side} ids are spelt another way: {theirs!r} was taken as {ours!r}.")
            return [renamed.get(one, one) for one in axis.ids]
    if len(wanted) == len(axis.ids) and _counts_positions(axis, wanted):
        return _by_position(axis, wanted, side, source)
    noun, flag = _LAYERS[side]
    raise source.error(
        f"it has no distances for {noun} {listing(map(repr, missing), 5)}; {axis.where} holds "
        f"{listing(map(repr, axis.ids), 3)}. Add the distances, or name the layer's matching ids with {flag}."
    )
