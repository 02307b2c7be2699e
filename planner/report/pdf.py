"""The report's page as PDF. Qt sets it, since it finds a font for any script."""

from pathlib import Path

from PySide6.QtCore import QEventLoop, QMarginsF
from PySide6.QtGui import QPageSize, QPdfWriter, QTextDocument

from planner.about import NAME
from planner.errors import InputError


def print_page(page: str, title: str, path: Path) -> None:
    # The layout starts timers, and Qt complains of each in a thread that has never had an event loop.
    QEventLoop()
    writer = QPdfWriter(str(path))
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    # Printing adds margins of 2 cm and page numbers itself.
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator(NAME)
    document = QTextDocument()
    font = document.defaultFont()
    font.setPointSizeF(8.5)
    document.setDefaultFont(font)
    document.setHtml(page)
    document.print_(writer)
    del writer
    # Qt does not report a failed write.
    if not path.read_bytes().rstrip().endswith(b"%%EOF"):
        raise InputError(f"Cannot write {path.name}. Free some disk space, or choose another folder.")
