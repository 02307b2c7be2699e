"""One column of a layer of lines: its name as words, and its values as codes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from enum import IntEnum
from functools import cached_property
from typing import Any

from planner.network.readers.merged_tags import merged_tag
from planner.wording import listing

MOST_CODES = 60
"""A column with more distinct values holds names or measurements."""
YES = frozenset(
    {"yes", "y", "true", "t", "1", "-1", "x", "ja", "j", "oui", "si", "sí", "sim", "vrai", "wahr"}
)
NO = frozenset({"no", "n", "false", "f", "0", "nein", "nee", "non", "não", "nao", "faux", "falsch"})
_MISSING = frozenset({"nan", "nat", "null", "<null>", "n/a", "na", "-"})
_NUMBER = re.compile(r"[+-]?\d{1,15}([.,]\d+)?(e[+-]\d\d?)?")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")


class Fit(IntEnum):
    """How well a column's values suit a role."""

    OTHER = 0  # they are plainly about something else
    UNKNOWN = 1
    TELLING_IN_PART = 2  # some suit no other role, and the rest are not known
    READABLE = 3  # as 0 and 1 are, which would suit other roles too
    TELLING = 4  # they suit no other role


def words_of(text: str) -> list[str]:
    """``maxSpeed (km/h)`` becomes max, speed, km and h."""
    plain = "".join(
        one
        for one in unicodedata.normalize("NFKD", text.replace("ß", "ss"))
        if not unicodedata.combining(one)
    )
    return [word.casefold() for word in _WORD.findall(plain)]


def code_of(value: Any, key: str = "") -> str:
    """Lower case, with whole numbers as integers and missing values empty."""
    text = "" if value is None else unicodedata.normalize("NFKC", merged_tag(key, value)).strip().lower()
    return "" if text in _MISSING else re.sub(r"(?<=\d)\.0+$", "", text)


def number_of(code: str) -> float | None:
    return float(code.replace(",", ".")) if _NUMBER.fullmatch(code) else None


class Column:
    """The heading ``Speed (mph)`` has the ``key`` speed_mph, and the ``words`` "speed mph"."""

    def __init__(self, heading: str, values: Any) -> None:
        self.heading, self.values = heading, values
        self.key = re.sub(r"[^\w:@]+", "_", heading.lower()).strip("_")
        self.words = " ".join(words_of(heading))

    def is_called(self, pattern: str) -> bool:
        """Whether the pattern matches whole words of the heading."""
        return re.search(rf"\b(?:{pattern})\b", self.words) is not None

    def shown(self, codes: Iterable[str]) -> str:
        """A few codes as the file spells them, for a message."""
        ordered = sorted(codes)
        values = [self.values[self.codes.index(code)] for code in ordered[:5]]
        spelled = [one if isinstance(one, str) else code for one, code in zip(values, ordered, strict=False)]
        return listing((repr(text[:30]) for text in spelled + ordered[5:]), most=5)

    @cached_property
    def codes(self) -> list[str]:
        """One for each row."""
        texts = [value if value is None else str(_listed(value)) for value in self.values.tolist()]
        code = {text: code_of(text, self.key) for text in set(texts)}
        return [code[text] for text in texts]

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.codes)

    @cached_property
    def found(self) -> set[str]:
        """The codes, without the empty one."""
        return self.counts.keys() - {""}

    @cached_property
    def sampled(self) -> Counter[str]:
        """The codes of some rows, for a quick look at a column whose name says nothing."""
        return Counter(map(code_of, self.values[:: max(1, len(self.values) // 1000)].tolist()))

    @cached_property
    def may_hold_words(self) -> bool:
        """A quick look, which spares a wide layer the reading of every column."""
        sample = self.values[:: max(1, len(self.values) // 1000)]
        return self.values.dtype.kind == "O" and len(set(map(str, sample))) <= MOST_CODES


def _listed(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value
