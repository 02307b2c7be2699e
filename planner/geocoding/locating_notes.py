"""What the user is told of how the rows were placed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from planner.arrays import Floats, Ints
from planner.geocoding.cells import STREET, Cells
from planner.geocoding.verdicts import Guess, Verdict
from planner.network.geometry.great_circle import great_circle_metres
from planner.notes import Remark
from planner.wording import counted, listing

# How far an address usually lies from the middle of each, in metres.
USUAL_ERROR = {"street": 200, "postcode": 1500, "town": 3000, "state": 100_000, "country": 300_000}
# An error matters from this share of the rows' usual distance to their middle.
MATTERS = 0.05
MOST_EXAMPLES = 5
_STANDS_IN = ("street", "postcode", "town")

_GUESSES = {
    Guess.NAMESAKE: "Several towns have the name in {rows}, and the likeliest was taken: {examples}. "
    "Add a state, country or postcode if that is wrong.",
    Guess.SPELLING: "No town has just the name in {rows}, so the nearest name was taken: {examples}.",
    Guess.ABROAD: "The town in {rows} is not in the country of the others: {examples}.",
    Guess.UNKNOWN_STATE: "The state or province in {rows} is not known, and was passed over: {examples}.",
    Guess.ZIP: "With no country given, the postcode in {rows} was taken for a US ZIP code: {examples}. "
    "If that is wrong, give the country, and a GeoNames postcode file as the gazetteer.",
    Guess.UNKNOWN_TOWN: "The town in {rows} was not found, so the postcode was used: {examples}.",
    Guess.FOREMOST: "The name in {rows} is also that of far less likely towns: {examples}.",
}
_REMARKS = (Guess.UNKNOWN_TOWN, Guess.FOREMOST)


def guess_notes(queries: Sequence[Cells], verdicts: Sequence[Verdict], counts: Ints) -> Iterator[str]:
    """``counts`` has the rows that each verdict holds for. The examples are those with the most."""
    guessed = defaultdict(list)
    for at in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
        if verdicts[at].guess:
            guessed[verdicts[at].guess].append(at)
    for guess, sentence in _GUESSES.items():
        if some := guessed[guess]:
            shown = [(typed(queries[at]), verdicts[at].match) for at in some[:MOST_EXAMPLES]]
            examples = [f"{text!r} as {match.label}" for text, match in shown if match]
            examples += [f"and {len(some) - len(shown):,} more"] * (len(some) > len(shown))
            note = sentence.format(rows=counted(int(counts[some].sum()), "row"), examples="; ".join(examples))
            yield Remark(note) if guess in _REMARKS else note


def precision_notes(located_by: Sequence[str], fell_back: Sequence[str], lonlat: Floats) -> Iterator[str]:
    """``fell_back`` is how the rows with a street address were placed, where that was not by the address."""
    ways = Counter(located_by)
    del ways[""]
    if not ways:
        return
    ordered = sorted(ways, key=lambda way: (USUAL_ERROR.get(way, 0), way))
    parts = [f"{counted(ways[way], 'row')} by {way}" for way in ordered]
    yield Remark(f"Located {listing(parts)}.")
    for way in ("state", "country"):
        if ways[way]:
            yield (
                f"With only a {way} to go by, {counted(ways[way], 'row')} went to its centre of population. "
                "Distances within it are not measured."
            )
    coarse = Counter(fell_back)
    if not any(coarse[way] for way in _STANDS_IN):
        return
    placed = lonlat[np.isfinite(lonlat[:, 0])]
    spread = float(np.median(great_circle_metres(placed, np.median(placed, axis=0))))
    if coarse_ways := [way for way in _STANDS_IN if coarse[way] and USUAL_ERROR[way] > MATTERS * spread]:
        count = sum(coarse[way] for way in coarse_ways)
        yield (
            f"The street address in {counted(count, 'row')} was not found, so the middle of the "
            f"{' or '.join(coarse_ways)} stands for it. That is coarse for a study of this size. Addresses "
            "are looked up in the study's OpenStreetMap roads; or give coordinates."
        )


def typed(query: Sequence[str]) -> str:
    return ", ".join(filter(None, (cell.strip(f"{STREET}, ") for cell in query)))
