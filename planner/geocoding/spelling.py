"""The key under which a name is looked up, and the other ways in which people write it."""

import re
import zlib
from collections.abc import Iterator

from planner.geocoding.text import folded_name

KEY_BYTES = 32
# How well a name fits a town, in thousandths. GeoNames' other names run from "München" to "Big Apple".
OWN, OTHER, SHORT, REMOTE = 1000, 500, 300, 20

_IN_FULL = {
    "st": "saint", "ste": "saint", "sainte": "saint", "sankt": "saint", "skt": "saint", "sint": "saint",
    "ft": "fort", "mt": "mount", "mtn": "mountain", "hts": "heights", "spgs": "springs", "jct": "junction",
    "bch": "beach", "twp": "township", "sta": "santa", "sto": "santo", "cd": "ciudad", "pto": "puerto",
    "gral": "general", "gt": "great", "wlkp": "wielkopolski", "maz": "mazowiecki",
}  # fmt: skip
_FIRST_WORDS = {
    "n": ("north",), "no": ("north",), "e": ("east",), "w": ("west",), "so": ("south",), "lk": ("lake",),
    "s": ("south", "san", "sao", "santa", "santo", "saint"), "pt": ("port", "point"), "mount": ("mont",),
    "saint": ("sant", "san"), "the": ("",),
}  # fmt: skip
# Inside a name these are shortened or left out at will: Frankfurt am Main, a. M., /Main, (Main).
_LINKS = frozenset(folded_name("""
    a am an auf b bei d dem den der i im in ob o v vor aan op and on upon under the by
    sur sous s en les le la l de des du del di da do dos das nad n
""").split())  # fmt: skip
# Words for a kind of place, which official lists add to its name.
_KIND_AFTER = re.compile(
    r"( (city|town|township|charter|village|borough|municipality|cdp|balance|urban|county|metro|metropolitan"
    r"|unified|consolidated|government|area|shi|si|ku|cho|machi|stadt|\w+stadt(?<=(?:hanse|kreis|haupt)stadt)"
    r"|cedex|capital|arrondissement|\d+(e|er|eme)?))+$|(?<=..)[市区町村시]$"
)
_KIND_BEFORE = re.compile(
    r"^((city|town|township|village|borough) of|(hanse)?stadt|ville de|greater|г|город|g) "
)
_REGION_KIND = re.compile(
    r"^(the|state|province|provincia|provincie|county|co|estado|region|regione|departement|canton|kanton|land"
    r"|wojewodztwo|woj)( (of|de|del|di|do|da|du|des))? "
    r"| (state|province|county|region|prefecture|oblast|voivodeship|ken|fu|to|sheng|shi|lan|область|обл)$"
    r"|(?<=..)[県府都省市]$"
)
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_SPELT_OUT = re.compile("(?<=[aou])e|(?<=a)a")
_PARTS = re.compile(r"\s*[(/,]\s*|\s+[-–]\s+")


def name_key(name: str) -> str:
    words = folded_name(name)
    return _joined(words.split()) if " " in words else words


def _joined(words: list[str]) -> str:
    if len(words) > 2:
        words = [words[0], *(word for word in words[1:-1] if word not in _LINKS), words[-1]]
    return "".join(map(_IN_FULL.get, words, words) if len(words) > 1 else words)


def packed(key: str) -> bytes:
    """No longer than ``KEY_BYTES``: the end of a long key gives way to its checksum."""
    whole = key.encode(errors="replace")
    return whole if len(whole) <= KEY_BYTES else whole[: KEY_BYTES - 8] + b"%08x" % zlib.crc32(whole)


def region_keys(name: str) -> tuple[str, str]:
    """As it stands, and without a word such as "County"."""
    words = folded_name(name)
    return words.replace(" ", ""), _joined(_REGION_KIND.sub("", words).split())


def transliterated(name: str) -> str:
    """The key of ``Muenchen`` for ``München``."""
    return name_key(name.lower().translate(_UMLAUTS))


def short_keys(name: str) -> set[str]:
    """What a town is called for short: Newcastle, Halle, Jerez, Biel or Bienne, Quezon, Frankfurt a. M."""
    words, parts = folded_name(name).split(), _PARTS.split(name)
    if len(words) < 2:
        return set()
    heads = [words[:at] for at in range(1, len(words) - 1) if words[at] in _LINKS]
    heads += [folded_name(parts[0]).split()] * (len(parts) > 1)
    keys = {_joined(head) + end for head in heads for end in ("", words[-1][0])}
    keys |= {name_key(part) for part in name.split("/")[1:]}
    keys.add(_joined(_KIND_AFTER.sub("", " ".join(words)).split()) if words[-1].isalpha() else "")
    return {key for key in keys if len(key) > 2}


def other_keys(name: str) -> Iterator[str]:
    """What a typed name may stand for, short of a slip."""
    if name.isascii() and name.isalpha():
        yield from (key := name.lower(), _SPELT_OUT.sub("", key))
        return
    if "Ã" in name or "Å" in name:  # UTF-8 that was read as Windows text
        name = name.encode("cp1252", "ignore").decode(errors="ignore")
    words = folded_name(name)
    plain = _KIND_BEFORE.sub("", words)
    shorter = [plain, plain.removesuffix(" city"), _KIND_AFTER.sub("", plain)]
    for text in dict.fromkeys([words, *shorter]):
        if text:
            first, *rest = text.split()
            yield (key := _joined([first, *rest]))
            for word in _FIRST_WORDS.get(_IN_FULL.get(first, first), ()) if rest else ():
                yield _joined([*word.split(), *rest])
            yield _SPELT_OUT.sub("", key)
    if article := re.match(r"(?:[aei][ldnrstxzċż]|ash|l)-(.+)", name, re.IGNORECASE):
        yield name_key(article[1])  # Maltese and Arabic
    if turned := re.fullmatch(r"(.+?)\s*[,(]\s*(l[aeo]s?|l'|el|the|[ao]s?)\)?", name, re.IGNORECASE):
        yield name_key(f"{turned[2]} {turned[1]}")  # as in "Coruña, A" and "Havre (Le)"


def first_keys(name: str) -> Iterator[str]:
    """The town in the name of a district or a merger: Köln-Porz, Louisville/Jefferson County."""
    for cut in reversed(list(re.finditer(r"\s*[(/–-]| OT ", name))):
        if len(key := _joined(_KIND_AFTER.sub("", folded_name(name[: cut.start()])).split())) > 3:
            yield key
