"""Which two columns of a long distance table hold the ids."""

from itertools import combinations

from planner.files.matrix.cells import Body
from planner.files.matrix.ids import share_known
from planner.files.matrix.joined import Half
from planner.files.matrix.layout import SIDES
from planner.files.matrix.titles import end_named, is_usual_end, names_a_detail, names_a_measure
from planner.files.tabular.names import key_of
from planner.files.tabular.numbers import is_number
from planner.wording import listing

Samples = dict[str, list[str]]
"""The top of each column."""

_MOST_RIVALS = 12  # they are tried in pairs
# How much speaks for a column, from the least to the most.
_OTHER, _UNKNOWN, _AMOUNT, _NAME, _JOINED, _CUT_END, _END, _USUAL_END, _KNOWN_JOINED = range(9)
_HOLDS_IDS = 6  # added for the study's ids: more than any title but a usual one


class IdColumns:
    """Picks the pair that holds the study's ids, tells the rows apart, and is titled as ids are."""

    def __init__(self, samples: Samples, halves: dict[str, Half], body: Body) -> None:
        self._samples, self._halves, self._body = samples, halves, body
        self._shares = {
            name: {side: share_known(sample, body.known[side]) for side in SIDES}
            for name, sample in samples.items()
        }
        self._ends = {name: end_named(name) for name in samples}
        self._ranks = {name: self._rank(name) for name in samples}

    def choose(self, given: list[str], free: list[str], has_distance: bool) -> list[str]:
        plain = [name for name in free if name not in self._halves]
        if len(given) + len(plain) >= (2 if has_distance else 3):
            free = [name for name in free if name in plain or self._ranks[name] > _OTHER]
        likeliest = sorted(free, key=self._weight, reverse=True)[:_MOST_RIVALS]
        rivals = [name for name in free if name in likeliest]
        pairs = [(*given, *chosen) for chosen in combinations(rivals, 2 - len(given))]
        merits = {pair: self._merit(*pair) for pair in pairs if given or self._is_whole(pair)}
        best = [pair for pair, merit in merits.items() if merit == max(merits.values())]
        groupings = {frozenset(map(self._grouping, pair)) for pair in best}
        is_in_order = not has_distance and len(given) + len(free) == 3  # two ids, then a distance
        if not best or (len(groupings) > 1 and not is_in_order):
            raise self._body.source.error(
                f"it is not clear which of {listing(map(repr, self._samples), 20)} hold the ids. "
                "Name them with --matrix-demand-column and --matrix-site-column."
            )
        for name in best[0][len(given) :]:
            self._note_alike(name, [one for one in rivals if one not in best[0]])
        return list(best[0])

    def _rank(self, name: str) -> int:
        sample = self._samples[name]
        if half := self._halves.get(name):
            both = [one for one, other in self._halves.items() if other.column == half.column]
            if any(
                max(self._shares[one].values()) >= 0.8 and len(set(self._samples[one])) > 1 for one in both
            ):
                return _KNOWN_JOINED
            is_grid = all(1 < len(set(self._samples[one])) < len(sample) for one in both)
            if is_grid and self._body.prefers_names and not self._body.known_ids:
                return _KNOWN_JOINED
            return _JOINED if is_grid else _OTHER
        if key_of(name) == "demand" and all(map(is_number, filter(None, sample))):
            return _AMOUNT
        if is_usual_end(name):
            return _USUAL_END
        # One word is too little to go by, unless another title names the other end.
        if self._ends[name] and {"matrix_from", "matrix_to"} <= set(self._ends.values()):
            return _CUT_END if name[-1].isdigit() else _END  # a shapefile numbers titles that it cuts alike
        if key_of(name) in ("name", "id"):
            return _NAME
        return _OTHER if names_a_measure(name) or names_a_detail(name) else _UNKNOWN

    def _weight(self, name: str) -> int:
        """Row numbers hold small ids by chance, but unlike ids they never repeat."""
        repeats = len(set(self._samples[name])) < len(self._samples[name])
        holds_ids = any(self._shares[name].values()) and (repeats or self._ranks[name] > _NAME)
        return self._ranks[name] + _HOLDS_IDS * holds_ids

    def _merit(self, one: str, other: str) -> tuple[bool, int, int]:
        first, second = self._samples[one], self._samples[other]
        pairs = len(set(zip(first, second, strict=True)))
        is_one_end = (self._ends[one] is not None and self._ends[one] == self._ends[other]) or (
            len(set(first)) == len(set(second)) == pairs < len(first)
        )
        held = max(
            bool(self._shares[demand]["demand"]) + bool(self._shares[sites]["site"])
            for demand, sites in ((one, other), (other, one))
        )
        return not is_one_end, held, self._weight(one) + self._weight(other)

    def _is_whole(self, pair: tuple[str, ...]) -> bool:
        """Half of a joined column goes only with its other half."""
        return len({self._halves[name].column if name in self._halves else None for name in pair}) == 1

    def _grouping(self, name: str) -> tuple[int, ...]:
        """Equal for two columns that name the same places, such as OriginID and OriginName."""
        first: dict[str, int] = {}
        return tuple(first.setdefault(text, len(first)) for text in self._samples[name])

    def _note_alike(self, name: str, others: list[str]) -> None:
        """Which of two such columns is taken matters only if both hold the study's ids."""
        side, source = max(SIDES, key=self._shares[name].__getitem__), self._body.source
        has_ids = self._shares[name][side] > 0
        alike = [
            one
            for one in others
            if self._ranks[one] > _NAME
            and (self._shares[one][side] > 0) == has_ids
            and self._samples[one] != self._samples[name]
            and self._grouping(one) == self._grouping(name)
        ]
        if alike:
            (source.note if has_ids else source.remark)(
                f"ids were taken from column {name!r}, not {listing(map(repr, alike))}. "
                "To change that, use --matrix-demand-column and --matrix-site-column."
            )
