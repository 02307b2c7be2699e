"""Matches a distance table's ids to the study's, also where a spreadsheet has reformatted them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from planner.files.matrix.cells import Axis
from planner.files.tabular.table import Source, tidied
from planner.wording import listing

_DECIMAL = re.compile(r"0*(\d+?)(?:\.0*|(\.\d*?)0*)?")


def _as_a_spreadsheet_keeps(text: str) -> str:
    text = tidied(text)
    return number[1] + (number[2] or "") if (number := _DECIMAL.fullmatch(text)) else text.casefold()


def _without_punctuation(text: str) -> str:
    return "".join(filter(str.isalnum, tidied(text).casefold())).lstrip("0")


_LOOSE_SPELLINGS: tuple[Callable[[str], str], ...] = (tidied, _as_a_spreadsheet_keeps, _without_punctuation)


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


def matched_ids(axis: Axis, wanted: Sequence[str], side: str, source: Source) -> list[str]:
    """The table's ids, in the study's spelling. A loose match counts only if it pairs off every one."""
    present, asked = set(axis.ids), set(wanted)
    if not (missing := [one for one in wanted if one not in present]):
        return axis.ids
    spare = [one for one in axis.ids if one not in asked]
    for spell in _LOOSE_SPELLINGS:
        times = Counter(map(spell, spare))
        study_id = {spell(one): one for one in missing}
        if len(study_id) == len(missing) and all(times[key] == 1 for key in study_id):
            renamed = {one: study_id[spell(one)] for one in spare if spell(one) in study_id}
            if spell is not tidied:
                theirs, ours = next(iter(renamed.items()))
                source.note(f"its {side} ids are spelt another way: {theirs!r} was taken as {ours!r}.")
            return [renamed.get(one, one) for one in axis.ids]
    noun, flag = ("demand point", "--demand-id-column") if side == "demand" else ("site", "--sites-id-column")
    raise source.error(
        f"it has no distances for {noun} {listing(map(repr, missing), 5)}; {axis.where} holds "
        f"{listing(map(repr, axis.ids), 3)}. Add the distances, or name the layer's matching ids with {flag}."
    )
