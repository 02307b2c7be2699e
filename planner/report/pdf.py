"""A report as PDF. Qt sets it, since it finds a font for any script."""

from pathlib import Path

from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from planner.about import NAME
from planner.errors import InputError
from planner.report.document import Document, shortened
from planner.report.pagination import HEIGHT, first_page, height_of, later_pages
from planner.report.typesetting import FACES, WIDTH, Lines, Strip

LEFT, TOP = 48, 44


def write_pdf(document: Document, path: Path) -> None:
    pages = [first_page(document.summary), *later_pages(document.details)]
    writer = QPdfWriter(str(path))
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(72)
    writer.setTitle(document.title)
    writer.setCreator(NAME)
    with QPainter(writer) as painter:
        for number, strips in enumerate(pages, start=1):
            if number > 1:
                writer.newPage()
            _paint_page(painter, strips)
            footer = f"{shortened(document.title, 60)} · page {number} of {len(pages)}"
            Lines(footer, FACES["note"], WIDTH, to_right=True).paint(painter, LEFT, TOP + HEIGHT + 14)
    del writer
    # Qt does not report a failed write.
    if not path.read_bytes().rstrip().endswith(b"%%EOF"):
        raise InputError(f"Cannot write {path.name}. Free some disk space, or choose another folder.")


def _paint_page(painter: QPainter, strips: list[Strip]) -> None:
    # Only the first page can be too full, and it is then set smaller.
    scale = min(1, HEIGHT / height_of(strips))
    painter.save()
    painter.translate(LEFT + WIDTH * (1 - scale) / 2, TOP)
    painter.scale(scale, scale)
    for at, strip in enumerate(strips):
        painter.translate(0, strip.space_before * bool(at))
        strip.paint(painter)
        painter.translate(0, strip.height)
    painter.restore()
