"""The light and dark colour schemes, and icons that follow them."""

from dataclasses import asdict, dataclass
from string import Template

import qtawesome
from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPalette
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget


@dataclass(frozen=True)
class Colours:
    """The window's colours in one scheme."""

    window: str
    surface: str
    stripe: str
    line: str
    text: str
    muted: str
    faint: str
    accent: str
    on_accent: str
    tint: str
    good: str
    good_tint: str
    warning: str
    warning_tint: str
    bad: str
    bad_tint: str


LIGHT = Colours(
    window="#f4f6f8", surface="#ffffff", stripe="#f8fafb", line="#d8dee5",
    text="#1d2733", muted="#586574", faint="#a3adb8",
    accent="#0b66c3", on_accent="#ffffff", tint="#e1edfa",
    good="#13693f", good_tint="#e0f3e8", warning="#7d5200", warning_tint="#fdf1d3",
    bad="#b3261e", bad_tint="#fce8e6",
)  # fmt: skip
DARK = Colours(
    window="#1b2027", surface="#242b34", stripe="#28303a", line="#3a4450",
    text="#e4e9ef", muted="#a0acba", faint="#66717e",
    accent="#62aaf5", on_accent="#0c1a29", tint="#263d57",
    good="#7fd8a6", good_tint="#1e3b2d", warning="#f0c66b", warning_tint="#42371b",
    bad="#ff9a90", bad_tint="#4a2725",
)  # fmt: skip

# Buttons that Qt makes itself, by object name.
QT_ARROWS = {
    "qt_toolbar_ext_button": "chevron-double-right",
    "qt_menubar_ext_button": "chevron-double-right",
    "backButton": "arrow-left",
    "forwardButton": "arrow-right",
    "toParentButton": "arrow-up",
}

STYLE = Template("""
QToolBar { border: none; border-bottom: 1px solid $line; padding: 3px 6px; spacing: 2px; }
QToolBar::separator { background: $line; width: 1px; margin: 6px 5px; }
QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 4px; background: transparent; }
QToolButton:hover, QToolButton:checked { background: $tint; }
QToolButton:checked, QToolButton:focus { border-color: $accent; }
QToolButton#qt_toolbar_ext_button { padding: 0; }
QPushButton { border: 1px solid $line; border-radius: 5px; padding: 5px 12px; background: $surface; }
QPushButton:hover, QPushButton:checked { background: $tint; }
QPushButton:focus, QPushButton:checked { border-color: $accent; }
QPushButton[kind="primary"] { background: $accent; color: $on_accent; border-color: $accent;
    font-weight: 600; }
QPushButton[kind="primary"]:focus, QPushButton[kind="primary"]:hover { border-color: $text; }
QPushButton:disabled, QPushButton[kind="primary"]:disabled {
    background: $window; color: $faint; border-color: $line; }
QPushButton::menu-indicator { subcontrol-position: right center; right: 4px; }
QPushButton[kind="card"] { padding: 0; border-radius: 8px; }
QPushButton[kind="row"] { padding: 0; border-color: transparent; background: transparent; }
QPushButton[kind="row"]:hover, QPushButton[kind="row"]:focus { background: $tint; }
QPushButton[kind="link"] { padding: 2px 6px; border-color: transparent; background: transparent;
    color: $accent; }
QPushButton[kind="link"]:hover, QPushButton[kind="link"]:focus { background: $tint; }
QLineEdit { border: 1px solid $line; border-radius: 4px; padding: 3px 5px; background: $surface; }
QLineEdit:focus { border-color: $accent; }
QLineEdit:disabled { background: $window; color: $faint; }
QLineEdit[kind="invalid"] { border-color: $bad; background: $bad_tint; }
QAbstractSpinBox QLineEdit, QComboBox QLineEdit, QTableView QLineEdit { border: none; padding: 0; }
QPlainTextEdit { border: 1px solid $line; border-radius: 4px; background: $surface; }
QSpinBox { min-height: 1.4em; }
Choice { border: 1px solid $line; border-radius: 4px; padding: 2px 7px; background: $surface;
    combobox-popup: 0; }
Choice:focus, QPlainTextEdit:focus { border-color: $accent; }
Choice:disabled { background: $window; color: $faint; }
Choice::drop-down { border: none; width: 18px; }
Choice QAbstractItemView { border: 1px solid $line; background: $surface; outline: none;
    selection-background-color: $tint; selection-color: $text; }
Choice QAbstractItemView::item { padding: 3px 4px; }
Choice QAbstractItemView::item:selected { background: $tint; color: $text; }
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {
    width: 12px; height: 12px; border: 1px solid $faint; border-radius: 2px; background: $surface; }
QRadioButton::indicator:unchecked { border-radius: 7px; }
QRadioButton::indicator:checked {
    width: 6px; height: 6px; border: 4px solid $accent; border-radius: 7px; background: $surface; }
QCheckBox::indicator:unchecked:focus { border-color: $accent; }
QAbstractScrollArea::corner { background: $surface; }
QScrollBar { background: transparent; width: 11px; height: 11px; }
QScrollBar::handle { background: $faint; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::handle:hover, QScrollBar::handle:pressed { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QTableView::item { padding: 0 3px; }
QTableView::item:selected { background: $tint; color: $text; }
QTabWidget::pane { border: none; border-top: 1px solid $line; }
QTabBar::tab { border: none; border-bottom: 2px solid transparent; padding: 6px 11px; color: $muted; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $accent; border-bottom-color: $accent; }
QTableView, QListWidget { border: 1px solid $line; background: $surface; alternate-background-color: $stripe;
    selection-background-color: $tint; selection-color: $text; }
QHeaderView { background: $surface; }
QHeaderView::section { background: $surface; color: $muted; border: none; border-bottom: 1px solid $line;
    padding: 4px 6px; }
QProgressBar { border: none; border-radius: 3px; background: $line; max-height: 6px; }
QProgressBar::chunk { border-radius: 3px; background: $accent; }
QStatusBar { border-top: 1px solid $line; color: $muted; }
QStatusBar::item { border: none; }
QMainWindow::separator { background: $line; width: 1px; height: 1px; }
QMenu { background: $surface; border: 1px solid $line; padding: 4px; }
QMenu::item { padding: 4px 18px 4px 8px; border-radius: 4px; }
QMenu::item:selected, QMenuBar::item:selected { background: $tint; color: $text; }
QMenu::item:disabled { color: $faint; }
QMenu::icon, QMenu::indicator { left: 4px; }
QMenu::separator { height: 1px; background: $line; margin: 4px 6px; }
QToolTip { background: $surface; color: $text; border: 1px solid $line; padding: 4px; }
QLabel[kind="muted"], QLabel[kind="section"] { color: $muted; }
QLabel[kind="accent"] { color: $accent; }
QLabel:disabled { color: $faint; }
QFrame[kind="tile"] { background: $surface; border: 1px solid $line; border-radius: 6px; }
QFrame[kind="info"] { background: $tint; border-radius: 5px; }
QFrame[kind="good"] { background: $good_tint; border-radius: 5px; }
QFrame[kind="good"] QLabel { color: $good; }
QFrame[kind="warning"] { background: $warning_tint; border-radius: 5px; }
QFrame[kind="warning"] QLabel { color: $warning; }
QFrame[kind="bad"] { background: $bad_tint; border-radius: 5px; }
QFrame[kind="bad"] QLabel { color: $bad; }
""")


def is_dark() -> bool:
    return QApplication.palette().window().color().lightness() < 128


def colours() -> Colours:
    return DARK if is_dark() else LIGHT


def apply_theme(window: QWidget, choice: str) -> None:
    """``choice`` is light, dark or system."""
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    scheme = DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
    QApplication.setPalette(_palette(scheme))
    window.setStyleSheet(STYLE.substitute(asdict(scheme)))
    redraw_icons(window)


def redraw_icons(window: QWidget) -> None:
    """Draw the icons in the theme's colours. Qt's own arrows are black in any theme, so they are replaced."""
    for child in window.findChildren(QObject):
        if isinstance(child, QAbstractButton) and child.objectName() in QT_ARROWS:
            child.setProperty("glyph", QT_ARROWS[child.objectName()])
            child.setProperty("tone", "text")
        if isinstance(child, QAction | QAbstractButton) and child.property("glyph"):
            set_icon(child, child.property("glyph"), child.property("tone"))


def icon(glyph: str, tone: str = "text") -> QIcon:
    """A Material Design glyph in one of the theme's colours."""
    scheme = colours()
    drawn: QIcon = qtawesome.icon(f"mdi6.{glyph}", color=getattr(scheme, tone), color_disabled=scheme.faint)
    return drawn


def set_icon(target: QAction | QAbstractButton, glyph: str, tone: str = "text") -> None:
    """Set an icon that is drawn again when the theme changes."""
    target.setProperty("glyph", glyph)
    target.setProperty("tone", tone)
    target.setIcon(icon(glyph, tone))


def set_kind(widget: QWidget, kind: str) -> None:
    """Choose which of the style sheet's rules apply."""
    if (widget.property("kind") or "") != kind:
        widget.setProperty("kind", kind)
        for part in (widget, *widget.findChildren(QWidget)):
            part.style().unpolish(part)
            part.style().polish(part)


def _palette(scheme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(scheme.surface), QColor(scheme.window))
    for colour, roles in (
        (scheme.surface, (role.Base, role.ToolTipBase)),
        (scheme.stripe, (role.AlternateBase,)),
        (scheme.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (scheme.muted, (role.PlaceholderText,)),
        (scheme.accent, (role.Highlight, role.Accent, role.Link)),
        (scheme.on_accent, (role.HighlightedText,)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in (role.Text, role.WindowText, role.ButtonText, role.PlaceholderText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(scheme.faint))
    return palette
