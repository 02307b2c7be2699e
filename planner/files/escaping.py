"""Escaping of users' text for CSV and XML, including against formula injection."""

import re
from collections.abc import Iterable

_FORMULA_START = re.compile(r"'*[=+\-@＝＋－＠\t\r\n\0]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_NEEDS_QUOTES = re.compile(r"[\",;|\t\r\n]|^\s|\s$")
# Among texts that are joined by NUL, whatever either of the above might match.
_MAY_NEED_CARE = re.compile(r"[\",;|\t\r\n]|\0[\s'=+\-@＝＋－＠\0]|\0(?<=\s\0)")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ODBL = (
    "Contains data from OpenStreetMap (https://www.openstreetmap.org/copyright), under the Open Database "
    "License, ODbL 1.0 (https://opendatacommons.org/licenses/odbl/1-0/)."
)


def guarded(text: str) -> str:
    """With an apostrophe before what could run as a formula. ``unguarded`` undoes it exactly."""
    return f"'{text}" if _FORMULA_START.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def csv_field(cell: object) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = guarded(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def are_plain(texts: Iterable[str]) -> bool:
    """A quick test, true only if CSV takes all these texts as they are. None of them may be empty."""
    return not _MAY_NEED_CARE.search("\0".join(["", *texts, ""]))


def csv_encoding(cells: Iterable[object]) -> str:
    """Excel reads UTF-8 only after a byte-order mark, which plain ASCII can do without."""
    return "utf-8" if all(cell.isascii() for cell in cells if isinstance(cell, str)) else "utf-8-sig"


def xml_safe(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def full_credit(credit: str) -> str:
    """For what leaves the app: OpenStreetMap's licence has to be named and linked."""
    return f"{credit.rstrip('.')}. {_ODBL}" if "OpenStreetMap" in credit else credit
