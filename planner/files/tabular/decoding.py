"""Which encoding a text file has."""

import codecs
import re
from functools import partial
from pathlib import Path

from charset_normalizer import from_bytes

from planner.files.tabular.table import Source, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What Windows saves as "ANSI", the commonest first.
_LATIN = ["cp1252", "cp1250", "cp850"]
_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
_DOUBLE_BYTE = ["gbk", "cp932", "cp950", "cp949"]
_ENOUGH_BYTES = 200  # for letter frequencies to mean anything
_FOREIGN_WORD = re.compile(rb"(?<![@-~])[@-~]*[\x80-\xff][@-~\x80-\xff]*")
_FOREIGN_RUN = re.compile(rb"[\x80-\xff]{3,}|[\x81-\x9f][@-~][\x81-\x9f]")
_EVERYDAY_HANGUL = re.compile(rb"(?:[ -~]|[\xb0-\xc8][\xa1-\xfe])*")
_PUNCTUATION = re.compile(r"[@\[-`{-~’‘“”«»´–—…°²®™€\u00a0]|^£|[£³]$")
_MOST_WORDS = 5000


def encoding_of(path: Path, given: str | None, source: Source) -> str:
    """A byte-order mark settles it, then the user's word, then the bytes."""
    with path.open("rb") as file:
        start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if given:
        return given
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return guess_encoding(foreign_words(path), source)


def foreign_words(path: Path, start: int = 0) -> list[bytes]:
    """A sample of the words that are not ASCII, from the whole file."""
    words: dict[bytes, None] = {}
    with path.open("rb") as file:
        file.seek(start)
        for block in iter(partial(file.read, 1 << 20), b""):
            if not (whole_lines := block + file.readline(1 << 20)).isascii():
                words.update(dict.fromkeys(_FOREIGN_WORD.findall(whole_lines)))
            if len(words) > _MOST_WORDS:
                break
    return list(words)[:_MOST_WORDS]


def guess_encoding(words: list[bytes], source: Source) -> str:
    legacy = [word for word in words if not _decodes(word, "utf-8")]
    if len(legacy) <= len(words) / 2:
        return "utf-8"
    sample = b" ".join(words)
    # Latin words have an accent here and there; other scripts have whole runs of high bytes.
    is_latin = sum(map(bool, map(_FOREIGN_RUN.search, words))) < len(words) / 2
    candidates = _LATIN if is_latin else _likely_scripts(words)
    readable = [encoding for encoding in candidates if _decodes(sample, encoding)] or ["latin-1"]
    encoding = max(readable, key=partial(_well_spelt, words)) if is_latin else readable[0]
    if (
        not is_latin
        and len(sample) > _ENOUGH_BYTES
        and (best := from_bytes(sample, cp_isolation=readable).best())
    ):
        encoding = best.encoding
    example = quoted(legacy[0].decode(encoding, "replace"))
    source.remark(
        f"the text is not UTF-8, and was read as {encoding}, giving {example}. "
        "If that is misspelt, name the code page with --encoding."
    )
    return encoding


def _well_spelt(words: list[bytes], encoding: str) -> int:
    """The wrong Latin code page puts signs and capitals inside words: £ódŸ for Łódź."""
    spelt = [word.decode(encoding) for word in words if len(word) > 2 and re.search(rb"[A-Za-z]", word)]
    parts = (filter(None, _PUNCTUATION.split(word)) for word in spelt)
    return sum(all(map(_is_natural, word)) for word in parts)


def _is_natural(word: str) -> bool:
    return word.isalpha() and (word.islower() or word.istitle() or word.isupper())


def _likely_scripts(words: list[bytes]) -> list[str]:
    # Double-byte text, read as Cyrillic, has signs and capitals in the middle of its words.
    spelt = [word.decode("cp1251", "replace") for word in words]
    if sum(map(_is_natural, spelt)) >= 0.8 * len(words):
        return _ALPHABETS + _DOUBLE_BYTE
    sample = b" ".join(words)
    if _EVERYDAY_HANGUL.fullmatch(sample):
        return ["cp949", "gbk"]
    if not _decodes(sample, "gb2312") and _decodes(sample, "shift_jis"):
        return ["cp932", "gbk"]
    return _DOUBLE_BYTE + _ALPHABETS


def read_text(path: Path, given: str | None, source: Source) -> str:
    encoding = encoding_of(path, given, source)
    try:
        return path.read_text(encoding)
    except UnicodeError:
        raise source.error(undecodable(path, encoding)) from None


def undecodable(path: Path, encoding: str) -> str:
    """Where and why a file fails to decode, for a message."""
    try:
        with path.open(encoding=encoding, errors="replace") as file:
            number, line = next(((n, line) for n, line in enumerate(file, 1) if "\ufffd" in line), (1, ""))
    except UnicodeError:
        return f"the text is not {encoding}. Name its code page with --encoding."
    if line.endswith("\ufffd"):
        return f"the file is cut off in the middle of a letter, in row {number}. Save or download it again."
    around = line[max(0, line.find("\ufffd") - 15) :].strip()
    return (
        f"row {number} is not {encoding} text ({quoted(around)}). "
        "Retype it, or name the file's code page with --encoding."
    )


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
