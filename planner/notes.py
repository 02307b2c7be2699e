"""Notes on the inputs and the plan: those that change the question, and remarks that do not."""

from collections.abc import Iterable


class Remark(str):
    """A note that cannot change the plan, such as a title row that was passed over.

    Any other note is a caveat, and stands beside the headline. So a note that nobody classed is never hidden.
    """

    __slots__ = ()


class SpeedNote(str):
    """A note on a network's speeds: a caveat where time is measured, and elsewhere a remark."""

    __slots__ = ()


def caveats(notes: Iterable[str]) -> list[str]:
    """The notes that a reader of the headline must see."""
    return [note for note in notes if not isinstance(note, Remark)]


def remarks(notes: Iterable[str]) -> list[str]:
    """The notes that can wait until after the figures."""
    return [note for note in notes if isinstance(note, Remark)]
