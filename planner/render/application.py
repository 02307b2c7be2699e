"""The Qt application that drawing needs when there is no window."""

from importlib.util import find_spec
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase, QFontMetrics

# A QGuiApplication would do for drawing, but the process could then never open a window.
from PySide6.QtWidgets import QApplication  # noqa: TID251

from planner.about import NAME


def ensure_application() -> None:
    """Start an offscreen application if none runs, and load a font if the system has none."""
    if QApplication.instance() is None:
        QApplication([NAME, "-platform", "offscreen"])
    # Qt lists stand-in families even where there is no font, so ask for a letter.
    if (
        not QFontMetrics(QFont()).inFontUcs4(ord("a"))
        and (matplotlib := find_spec("matplotlib"))
        and matplotlib.origin
    ):
        for face in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            QFontDatabase.addApplicationFont(
                str(Path(matplotlib.origin).parent / "mpl-data/fonts/ttf" / face)
            )
        QApplication.setFont(QFont("DejaVu Sans"))
