"""One coordinate as people write it: degrees, minutes and seconds, with a sign or a side."""

import re
from functools import lru_cache
from typing import NamedTuple

_SIDE_WORDS = {
    "N": "n|north|nord|norte|noord|北纬|北緯|с\\.? ?ш",
    "S": "s|south|s[uü]d|su[rl]|zuid|z|南纬|南緯|ю\\.? ?ш",
    "E": "e|east|este?|leste|l|oo?st|东经|東経|в\\.? ?д",
    "W": "w|west|oeste|ouest|ovest|西经|西経|з\\.? ?д",
    "O": "o",  # oeste and ouest, but also Ost and oost
}
_SIDE = f"(?:{'|'.join(_SIDE_WORDS.values())})\\.?"
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_GAP = r"[-:_](?=\w)| "  # a minus at the end is a sign, as in accounts
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})? ?(?P<sign>[-+])? ?{_PART}"
    rf"(?:(?: ?(?:[°*度]|d(?:eg(?:rees?)?)?\.?) ?|{_GAP})(?:{_PART}"
    rf"(?:(?: ?(?:['分]|m(?:in)?\.?) ?|{_GAP})(?:{_PART} ?(?:[\"秒]|sec\.?)?)?)?)?)?"
    rf"[ ,]?(?P<after>{_SIDE})?",
    re.IGNORECASE,
)
# 0723733W and 4203.744N, as in aviation and GPS logs, and 72.37.33W. The side shows that they are angles.
_PACKED = [
    re.compile(rf"(?P<before>[NSEWO])? ?(?P<sign>){digits} ?(?P<after>[NSEWO])?")
    for digits in (
        r"(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)",
        r"(\d{2,3})(\d\d(?:\.\d+)?)()",
        r"(\d{1,3})\.(\d\d)\.(\d\d(?:\.\d+)?)",
    )
]
_LOOKALIKES = str.maketrans("º˚∘′’‘´`ʹ″”“ʺ−–", "°°°''''''\"\"\"\"--")
_LETTERED_SECONDS = re.compile(r"(?<=m)( ?[\d.,]+ ?)s")  # in 42d03m44s, the s is not south


class Angle(NamedTuple):
    degrees: float
    """Negative to the south and west."""
    side: str
    """N, S, E or W; O, which leaves the sign in doubt; or empty."""

    @property
    def axis(self) -> str | None:
        return None if not self.side else "lat" if self.side in "NS" else "lon"


def angle_in(text: str) -> Angle | None:
    if len(text) > 60:
        return None
    text = " ".join(text.translate(_LOOKALIKES).replace("''", '"').split())
    text = _LETTERED_SECONDS.sub(r'\1"', text)
    found = _ANGLE.fullmatch(text) or _packed(text)
    if not found or (found["before"] and found["after"]):
        return None
    side = side_of(found["before"] or found["after"] or "") or ""
    parts = [float(part.replace(",", ".")) for part in found.groups()[2:5] if part]
    # Only the last part has decimals. Seconds may have been rounded up to 60.
    if any(part % 1 for part in parts[:-1]) or any(part > 60 for part in parts[1:]) or 60 in parts[1:2]:
        return None
    if found["sign"] == "-" and side in ("N", "E"):
        return None
    size = sum(part / 60**place for place, part in enumerate(parts))
    return Angle(-size if found["sign"] == "-" or side in ("S", "W") else size, side)


def _packed(text: str) -> re.Match[str] | None:
    found = next(filter(None, (form.fullmatch(text) for form in _PACKED)), None)
    return found if found and (found["before"] or found["after"]) else None


@lru_cache(maxsize=256)
def side_of(word: str) -> str | None:
    bare = word.strip().removesuffix(".").lower()
    return next((side for side, words in _SIDE_WORDS.items() if re.fullmatch(words, bare)), None)
