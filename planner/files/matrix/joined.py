"""A column that holds both ids of a pair, as ArcGIS writes "A - P" in Name."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.files.matrix.cells import Body
from planner.files.tabular.table import quoted, text_of
from planner.study.layers import Cell

_SEPARATORS = (" - ", " – ", "->", "→", " to ", "|")
_ALSO_WITHIN_IDS = ("-", "_")


@dataclass(frozen=True)
class Half:
    """One of the two ids in a joined column. It is offered as a column of its own."""

    column: str
    separator: str
    which: int

    @property
    def name(self) -> str:
        return f"{self.column}, {('first', 'second')[self.which]} part"

    def ids(self, cells: Sequence[Cell], numbers: Sequence[int], body: Body) -> list[Cell]:
        pairs = [_split(text_of(cell), self.separator, body.known_ids) for cell in cells]
        if None in pairs:
            at = pairs.index(None)
            raise body.source.error(
                f"{quoted(cells[at])} in row {numbers[at]} cannot be split into two ids at "
                f"{self.separator!r}. Mend it, or give each id a column of its own."
            )
        return [pair[self.which] for pair in pairs if pair]


def halves_of(column: str, sample: Sequence[str], known: set[str]) -> dict[Half, list[str]]:
    """Both halves with their first ids, or nothing if the column is not joined."""
    if not sample or not known.isdisjoint(sample) or len(set(sample)) < 0.9 * len(sample):
        return {}
    for separator in (*_SEPARATORS, *_ALSO_WITHIN_IDS):
        pairs = [pair for text in sample if (pair := _split(text, separator, known))]
        if len(pairs) >= 0.8 * len(sample) and (
            separator in _SEPARATORS or all(map(known.issuperset, pairs))
        ):
            # A cell that cannot be split is refused by its row, if the halves come to be used.
            pairs = [_split(text, separator, known) or (text, text) for text in sample]
            return {Half(column, separator, which): [pair[which] for pair in pairs] for which in (0, 1)}
    return {}


def _split(text: str, separator: str, known: set[str]) -> tuple[str, str] | None:
    """Where an id has the separator in it too, the study's ids show where to cut."""
    parts = text.split(separator, 20)
    cuts = [
        (separator.join(parts[:at]).strip(), separator.join(parts[at:]).strip())
        for at in range(1, len(parts))
    ]
    if len(cuts) > 1:
        fits = [sum(one in known for one in cut) for cut in cuts]
        cuts = [cut for cut, fit in zip(cuts, fits, strict=True) if fit == max(fits)]
    return cuts[0] if len(cuts) == 1 and all(cuts[0]) else None
