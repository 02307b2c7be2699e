"""Placing the rows that have no coordinates, and reporting those that stay in doubt."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from planner.arrays import Floats
from planner.errors import InputError
from planner.files.layers.address_columns import typed
from planner.files.layers.locator import Locator, Subject
from planner.files.layers.rows import LOCATED_BY, MATCHED, LayerRows
from planner.files.read_options import ReadOptions
from planner.files.tabular.table import Table, quoted
from planner.geocoding.records import Doubt, Locations, Match, Query
from planner.network.geometry.great_circle import great_circle_metres
from planner.notes import Remark
from planner.study.layers import Cell
from planner.wording import counted, listing, percent

_MOST_NAMED = 8
_MOST_CHOICES = 4
_MOST_CONTEXT = 500
_BLANK = Query()
_STRAY_METRES, _STRAY_SPANS = 2_000_000, 3


class UnlocatedError(InputError):
    """Some rows have no place. Nothing else is known to be wrong with the file."""


@dataclass(frozen=True)
class DoubtfulRows:
    """Rows that say the same of their place, and were not placed, or only by a guess."""

    subject: Subject
    rows: list[int]
    """Their positions in the table."""
    row_numbers: list[int]
    text: str
    """What they say, or else their id, if they have one."""
    share: float
    """Of all the demand; of the rows, where there is none."""
    reason: str
    choices: tuple[Match, ...]
    guess: Match | None


class Locating:
    """Fills in ``rows.lonlat``. ``doubts`` go by falling share, and include the answered ones."""

    def __init__(self, table: Table, rows: LayerRows, options: ReadOptions, locator: Locator) -> None:
        self._table, self._rows, self._options, self._locator = table, rows, options, locator
        self.doubts: list[DoubtfulRows] = []
        self.credit = ""
        self.matched: list[Cell] = []
        self._is_mixed = len(rows.unplaced) < len(rows)
        self._lacked = "coordinates" if table.xy is None else "geometry"
        amounts: Floats = np.abs(rows.fields.get("demand", np.zeros(len(rows))))
        self._has_demand = bool(amounts.any())
        with np.errstate(all="ignore"):  # the layer refuses amounts that overflow
            self._shares = amounts / amounts.sum() if amounts.any() else np.full(len(rows), 1 / len(rows))

    def place(self, queries: Sequence[Query]) -> None:
        rows, lacking = self._rows, self._rows.unplaced.tolist()
        self._located_by, self.matched = self._own_column(LOCATED_BY), self._own_column(MATCHED)
        for at in rows.placed.tolist():
            self._located_by[at] = self._located_by[at] or "coordinates"
        if asked := [at for at in lacking if queries[at] != _BLANK]:
            wanted = [queries[at] for at in asked] + self._context(queries)
            self._take(asked, self._locator.locate(wanted, self._options), queries)
        for at in lacking if len(asked) < len(lacking) else ():
            if queries[at] == _BLANK:
                self._doubt(self._table.row_numbers[at], [at], "it names no place", ())
        self.doubts.sort(key=lambda one: (-one.share, one.rows[0]))
        picked = []
        for doubt in self.doubts:
            if doubt.subject in self._locator.answers:
                match = self._locator.answers[doubt.subject]
                rows.lonlat[doubt.rows] = np.nan if match is None else match[:2]
                for at in doubt.rows if match else ():
                    self._located_by[at], self.matched[at] = (
                        match and f"{match.located_by}, picked",
                        match and match.label,
                    )
                    picked.append(at)
        if picked:
            self._table.source.remark(f"you picked the place of {self._table.rows(sorted(picked))}.")

    def kept(self, gaps: str) -> LayerRows:
        """The rows that have a place. ``gaps`` words the lack of coordinates, where no address stands in."""
        rows, table, answers = self._rows, self._table, self._locator.answers
        lost = [one for one in self.doubts if np.isnan(rows.lonlat[one.rows[0]]).any()]
        unasked = [one for one in lost if one.subject not in answers]
        is_all = len(rows.unplaced) == len(rows)
        if unasked and (is_all or not self._options.skip_unlocated):
            # The columns may have been guessed wrongly.
            guesses = (note for note in table.source.notes if re.search("--(lon|city)-column", note))
            raise UnlocatedError(
                "\n".join([f"{table.source.name}: {gaps or self._failure(unasked, is_all)}", *guesses])
            )
        if is_all:
            raise table.source.error(f"every {table.row_noun} was left out. Place at least one.")
        if lost:
            self._note_left_out(lost)
        return rows.take(rows.placed) if lost else rows

    def note_unplaced(self) -> None:
        """Where places are optional, such rows stay in the study."""
        if unplaced := self._rows.unplaced.tolist():
            self._table.source.remark(
                f"{self._table.rows(unplaced)} could not be placed, and will not be on the map."
            )

    def _own_column(self, name: str) -> list[Cell]:
        """An earlier export has the column already. One that means something else keeps its name."""
        columns = self._rows.columns
        while name in columns and LOCATED_BY not in self._table.columns:
            name += "_to"
        return columns.setdefault(name, [None] * len(self._rows))

    def _context(self, queries: Sequence[Query]) -> list[Query]:
        """Towns of the rows with coordinates, which tell whose namesake is meant. A server is sent none."""
        placed = self._rows.placed[:: 1 + len(self._rows) // _MOST_CONTEXT].tolist()
        towns = (queries[at]._replace(address="") for at in placed if queries[at].city)
        return [] if self._options.geocoder else list(dict.fromkeys(towns))

    def _take(self, asked: list[int], found: Locations, queries: Sequence[Query]) -> None:
        found = self._without_strays(found, [queries[at] for at in asked])
        self._rows.lonlat[asked], self.credit = found.lonlat[: len(asked)], found.credit
        for at, how, label in zip(asked, found.located_by, found.labels, strict=False):
            self._located_by[at], self.matched[at] = how or None, label or None
        doubted: dict[Query, list[int]] = defaultdict(list)
        reasons = {}
        for doubt in found.doubts:
            for row in doubt.rows[doubt.rows < len(asked)].tolist():
                doubted[queries[asked[row]]].append(asked[row])
                reasons[queries[asked[row]]] = doubt.reason, doubt.choices
        for query, rows in doubted.items():
            self._doubt(query, sorted(set(rows)), *reasons[query])
        # A guess that the user has settled is no caveat.
        settled = {query for query in doubted if query in self._locator.answers}
        told = (
            [row for row, at in enumerate(asked) if queries[at] not in settled]
            if settled
            else range(len(asked))
        )
        if self._is_mixed and (placed := [asked[row] for row in told if self.matched[asked[row]]]):
            self._table.source.note(
                f"for lack of {self._lacked}, {self._table.rows(placed, self.matched)} had to be looked up. "
                f"Column {LOCATED_BY!r} says how exact that is."
            )
        for note in (
            found.notes if len(told) == len(found.labels) else found.notes_on(np.array(told, dtype=int))
        ):
            say = self._table.source.remark if isinstance(note, Remark) else self._table.source.note
            say(note[0].lower() + note[1:])

    def _without_strays(self, found: Locations, queries: list[Query]) -> Locations:
        """A bare name that leads far away from all the rows with coordinates is asked about."""
        if len(known := self._rows.lonlat[self._rows.placed]) < 2 or self._options.country:
            return found
        reach = max(_STRAY_METRES, _STRAY_SPANS * great_circle_metres(known[0], known).max())
        metres = great_circle_metres(known[0], found.lonlat[: len(queries)])
        lonlat, ways, labels, doubts = (
            found.lonlat.copy(),
            [*found.located_by],
            [*found.labels],
            [*found.doubts],
        )
        for row in np.flatnonzero(metres > reach).tolist():
            if not ((query := queries[row]).country or query.state):
                match = Match(lonlat[row, 0], lonlat[row, 1], ways[row], labels[row])
                reason = "the place of that name is far from the rows that have coordinates"
                doubts.append(Doubt(query, np.array([row]), reason, (match,)))
                lonlat[row], ways[row], labels[row] = np.nan, "", ""
        return replace(found, lonlat=lonlat, located_by=ways, labels=labels, doubts=tuple(doubts))

    def _doubt(self, subject: Subject, rows: list[int], reason: str, choices: tuple[Match, ...]) -> None:
        at = rows[0]
        lon, lat = self._rows.lonlat[at].tolist()
        guess = (
            None if np.isnan(lon + lat) else Match(lon, lat, str(self._located_by[at]), str(self.matched[at]))
        )
        name = "" if self._rows.ids[at] == str(at + 1) else self._rows.ids[at]
        text = typed(subject) if isinstance(subject, Query) else name
        numbers = [self._table.row_numbers[row] for row in rows]
        self.doubts.append(
            DoubtfulRows(
                subject, rows, numbers, text, float(self._shares[rows].sum()), reason, choices, guess
            )
        )

    def _how_many(self, doubts: list[DoubtfulRows]) -> str:
        count, share = sum(len(one.rows) for one in doubts), sum(one.share for one in doubts)
        return how_many(count, share if self._has_demand else None, len(self._rows), self._table.row_noun)

    def _named(self, doubt: DoubtfulRows) -> str:
        return self._table.rows(doubt.rows) + (f" ({quoted(doubt.text)})" if doubt.text else "")

    def _failure(self, doubts: list[DoubtfulRows], is_all: bool) -> str:
        cause = f" (with no {self._lacked}, a {self._table.row_noun} is looked up)" if self._is_mixed else ""
        lines = [f"{self._how_many(doubts)} could not be placed{cause}:"]
        for doubt in doubts[:_MOST_NAMED]:
            labels = [one.label for one in doubt.choices]
            more = [f"{len(labels) - _MOST_CHOICES} more"] if labels[_MOST_CHOICES:] else []
            choices = f". It could be {'; '.join(labels[:_MOST_CHOICES] + more)}" if labels else ""
            lines.append(f"  {self._named(doubt)}: {doubt.reason}{choices}.")
        if rest := sum(len(one.rows) for one in doubts[_MOST_NAMED:]):
            lines.append(f"  and {rest:,} more.")
        return "\n".join([*lines, self._remedy(doubts, is_all)])

    def _remedy(self, doubts: list[DoubtfulRows], is_all: bool) -> str:
        queries, options = [one.subject for one in doubts if isinstance(one.subject, Query)], self._options
        remedies = ["Correct them, or add their state, postcode or coordinates."]
        if not options.country and any(not query.country for query in queries):
            remedies.append("If all are in one country, name it with --country.")
        if not (self._locator.network or options.geocoder) and any(query.address for query in queries):
            remedies.append("Streets are found in an extract (--roads), or by your own server (--geocoder).")
        if queries and not options.gazetteer:
            remedies.append("Add your own places or postcodes with --gazetteer.")
        return " ".join(remedies if is_all else [*remedies, "To leave them out, use --skip-unlocated."])

    def _note_left_out(self, lost: list[DoubtfulRows]) -> None:
        table = self._table
        named = [self._named(one) for one in lost[:_MOST_NAMED]]
        fate = "has no place and was" if len(lost) == len(lost[0].rows) == 1 else "have no place and were"
        more = (
            f"; and {sum(len(one.rows) for one in lost[_MOST_NAMED:]):,} more" if lost[_MOST_NAMED:] else ""
        )
        table.source.note(f"{self._how_many(lost)} {fate} left out: {'; '.join(named)}{more}.")
        if more or any(one.rows[5:] for one in lost):
            numbers = sorted(number for one in lost for number in one.row_numbers)
            table.source.remark(f"the {table.row_noun}s left out are {listing(_runs(numbers), 1000)}.")


def how_many(count: int, share: float | None, total: int, noun: str = "row") -> str:
    """``3 rows, with 4 % of the demand,`` or, with no demand, ``3 of 80 rows``."""
    if share is None:
        return f"{count:,} of {counted(total, noun)}"
    return f"{counted(count, noun)}, with {percent(share)} of the demand,"


def _runs(numbers: list[int]) -> list[str]:
    """``2, 3, 4, 9`` as ``2–4`` and ``9``."""
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) != 1) + 1)
    return [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
