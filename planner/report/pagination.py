"""Which strips go on which page. Only what is longer than a page is cut, between its rows or lines."""

from collections.abc import Iterator, Sequence
from itertools import chain

from planner.report.document import Block, Text
from planner.report.typesetting import WIDTH, Strip, strips_of

HEIGHT = 742.0
LEAST_MAP = 230.0


def height_of(strips: Sequence[Strip]) -> float:
    return sum(strip.space_before + strip.height for strip in strips)


def map_shape(words: Sequence[Block]) -> float:
    """The height over the width of a map that fills the first page beside these blocks."""
    return max(HEIGHT - height_of(first_page(words)) - 8, LEAST_MAP) / WIDTH


def first_page(blocks: Sequence[Block]) -> list[Strip]:
    return [strip for block in blocks for strip in strips_of(block)]


def later_pages(blocks: Sequence[Block]) -> list[list[Strip]]:
    pages: list[list[Strip]] = [[]]
    for strips in chain.from_iterable(map(_unbroken, _passages(blocks))):
        if pages[-1] and height_of([*pages[-1], *strips]) > HEIGHT:
            pages.append([strips[0].header] if strips[0].header else [])
        pages[-1] += strips
    return pages


def _style(block: Block) -> str:
    return block.style if isinstance(block, Text) else ""


def _introduces(block: Block) -> bool:
    return _style(block) in ("heading", "subheading", "intro")


def _passages(blocks: Sequence[Block]) -> list[list[Block]]:
    """Each table, picture or paragraph, with the headings before it and the notes after it."""
    passages: list[list[Block]] = []
    for block in blocks:
        if not passages or not (_introduces(passages[-1][-1]) or _style(block) == "note"):
            passages.append([])
        passages[-1].append(block)
    return passages


def _unbroken(passage: list[Block]) -> Iterator[list[Strip]]:
    """The passage whole if a page holds it; else without its notes; else in the smallest pieces."""
    parts = [strips_of(block) for block in passage]
    main = next((at for at, block in enumerate(passage) if not _introduces(block)), len(passage) - 1)
    for end in (len(parts), main + 1):
        if height_of(whole := list(chain(*parts[:end]))) <= HEIGHT:
            yield from (whole, *parts[end:])
            return
    piece = list(chain(*parts[:main]))
    for strip in parts[main]:
        piece.append(strip)
        if not strip.stays_with_next:
            yield piece
            piece = []
    yield from parts[main + 1 :]
