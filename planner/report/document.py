"""What a report says, apart from its format. The web page and the PDF are both made from it."""

from dataclasses import dataclass
from typing import Literal

from planner.render.text import one_line
from planner.report.tables import Table

Style = Literal["title", "heading", "subheading", "lead", "intro", "body", "note", "caveat"]


@dataclass(frozen=True)
class Text:
    """A paragraph. A heading or an intro stays with what follows, and a note with what it follows."""

    text: str
    style: Style = "body"


@dataclass(frozen=True)
class Grid:
    """A table, which may have no header."""

    table: Table
    words: tuple[int, ...] = (0,)
    """The columns that hold words. The others hold figures, and are set to the right."""


@dataclass(frozen=True)
class Picture:
    png: bytes
    description: str


Block = Text | Grid | Picture


@dataclass(frozen=True)
class Document:
    title: str
    summary: list[Block]
    """The first page."""
    details: list[Block]


def texts(style: Style, *sentences: str) -> list[Block]:
    """A paragraph for each sentence that is not empty."""
    return [Text(sentence, style) for sentence in sentences if sentence]


def shortened(text: str, most: int) -> str:
    """On one line, and with at most so many letters. The end stays, since names often differ only there."""
    text, tail = one_line(text), most // 4
    return text if len(text) <= most else f"{text[: most - tail - 1].rstrip()}…{text[-tail:].lstrip()}"
