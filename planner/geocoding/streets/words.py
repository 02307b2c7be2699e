"""An address as a list of words, and a street's name as what is compared of it."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from planner.geocoding.streets.vocabulary import (
    DIRECTIONS,
    ENGLISH_KINDS,
    FIRST_KINDS,
    JOINED_KINDS,
    KINDS,
    LAST_KINDS,
    NO_NUMBER,
    NUMBER_WORDS,
    PARTICLES,
    SHORT_FORMS,
    TITLES,
)
from planner.geocoding.text import folded_name

Words = tuple[str, ...]
BREAK = ","
ORDINAL = "°"  # ends the word of 5th, 3º or 2-я
MOST_CHARACTERS = 300

_LATIN = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch _ y _ e yu ya e i i e g".replace(
    "_", ""
)
_CYRILLIC = str.maketrans(dict(zip("абвгдежзийклмнопрстуфхцчшщъыьэюяёіїєґ", _LATIN.split(" "), strict=True)))
_RUSSIAN_KINDS = {"пр-т": "prospekt", "пр-кт": "prospekt", "пр-д": "proezd", "б-р": "bulvar", "ш.": "shosse "}
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<![^\W\d])n\.?[º°]|№", "#"),
        # An export that lost a letter, most often an accented vowel. It then counts as one slip at most.
        (r"(?<=[^\W\d])[?\ufffd]|[?\ufffd](?=[^\W\d])", "a"),
        (r"\bs/n\b[º°]?", NO_NUMBER),
        (r"\bпр-к?т\b|\bпр-д\b|\bб-р\b|\bш\.", lambda found: _RUSSIAN_KINDS[found[0]]),
        (r"(?<=\d)(?:\.?[ºª°]|(?:st|nd|rd|th|er|[eè]re|[eè]me|-?[аыо]?[яй]|-ya|-y)\b)", ORDINAL),
        (r"\b([ld]|dell)['’´`]", r"\1 "),
    )
]
_PIECES = re.compile(r"\d+°?|[,;()|#]|[^\d,;()|#]+")
_BREAKS = re.compile(r"\s[-–—]\s|[\n\r]")
_MAY_BREAK = re.compile(r"[-–—\n\r]")
_MISREAD = re.compile(r"[Â-ô][^\0-\x7fÀ-ÿ]")


def words_of(text: str) -> Words:
    """Folded and in Latin letters, with digits apart from letters, and ``BREAK`` for a comma or the like."""
    if not text.isascii() and _MISREAD.search(text):
        with suppress(UnicodeError):  # UTF-8 that was read as Windows text
            text = text.encode("cp1252").decode()
    text = text[:MOST_CHARACTERS]
    if _MAY_BREAK.search(text):
        text = _BREAKS.sub(BREAK, text)
    chunks = text.lower().replace(BREAK, f" {BREAK} ").split()
    return sum(map(_chunk_words, chunks), ())


@lru_cache(maxsize=1 << 16)
def _chunk_words(chunk: str) -> Words:
    if chunk.isascii() and (chunk.isalpha() or chunk.isdigit()):
        return (chunk,)
    chunk = unicodedata.normalize("NFC", chunk)
    for pattern, replacement in _REWRITES:
        chunk = pattern.sub(replacement, chunk)
    words: list[str] = []
    for piece in _PIECES.findall(chunk):
        if piece[0].isdecimal():
            words.append("".join(letter if letter == ORDINAL else str(int(letter)) for letter in piece))
        elif piece in ",;()|#":
            words.append("#" if piece == "#" else BREAK)
        else:
            words += folded_name(piece.translate(_CYRILLIC)).split()
    return tuple(words)


def without_breaks(words: Words) -> Words:
    return tuple(word for word in words if word != BREAK) if BREAK in words else words


def joined_kind(word: str) -> str:
    """The ending that says what kind of street this is, if any."""
    if not word.endswith(JOINED_KINDS):
        return ""
    return next((end for end in JOINED_KINDS if word.endswith(end) and len(word) > len(end) + 1), "")


class Name(NamedTuple):
    """``North Doctor de la Cruz Avenue`` is of the kind avenue, in the direction n, with the core dr cruz."""

    kind: str
    direction: str
    core: Words
    spelling: str
    """All but the kind and direction as one word, so that a slip in a particle or a space is one slip."""
    key: str
    """The core as one word."""

    @property
    def untitled(self) -> Words:
        return tuple(word for word in self.core if word not in TITLES) or self.core


def joined(words: Words) -> str:
    """Müller is typed Mueller or Muller."""
    return "".join(words).replace("ae", "a").replace("oe", "o").replace("ue", "u")


@lru_cache(maxsize=1 << 16)
def name_of(words: Words) -> Name:
    rest = [word.rstrip(ORDINAL) for word in words if word not in (BREAK, "#")]
    direction = ""
    if len(rest) > 2 and rest[-1] in DIRECTIONS and rest[-2] in KINDS:
        direction = DIRECTIONS[rest.pop()]
    kind = _take_kind(rest)
    # Only English puts a direction first. After Rua or Via, S is a saint.
    if len(rest) > 1 and rest[0] in DIRECTIONS and rest[0] == words[0]:
        direction = DIRECTIONS[rest.pop(0)] + direction
    return Name(kind, direction, core := core_of(rest), "".join(rest), joined(core))


def _take_kind(words: list[str]) -> str:
    if not words:
        return ""
    first, last = words[0], words[-1]
    leads = (first in KINDS and first not in LAST_KINDS) or (first in FIRST_KINDS and len(words) > 1)
    if len(words) > 1:
        # Both ends may be kinds: Court Street, Calle Rambla.
        if last in KINDS and (not leads or last in ENGLISH_KINDS):
            return KINDS[words.pop()]
        if leads:
            return (KINDS if first in KINDS else FIRST_KINDS)[words.pop(0)]
        if len(words) > 2 and first.isdigit() and words[1] in KINDS:  # 17-й проезд Марьиной Рощи
            return KINDS[words.pop(1)]
    if ending := joined_kind(last):
        words[-1] = last.removesuffix(ending)
    return KINDS.get(ending, "")


def core_of(words: list[str] | Words) -> Words:
    """Without particles, with numbers as digits, and each abbreviation in one form."""
    core: list[str] = []
    tens = 0
    for word in words:
        if word in PARTICLES and tuple(words[:2]) != (word, "de"):  # Dos de Mayo
            continue
        value = NUMBER_WORDS.get(word, 0)
        if tens and 0 < value < 10:
            core[-1] = str(tens + value)
        else:
            core.append(str(value) if value else TITLES.get(word) or SHORT_FORMS.get(word) or word)
        tens = value if value >= 20 and value % 10 == 0 else 0
    return tuple(core or words)
