"""The map widget."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QWidget

from planner.arrays import Floats
from planner.gui.map.content import MapContent, MapOptions, Selection


class MapView(QWidget):
    selection_changed = Signal(Selection)
    site_added = Signal(float, float)
    point_added = Signal(float, float)
    moved = Signal(str, int, float, float)
    area_drawn = Signal(float, float, float, float)
    site_clicked = Signal(int)
    road_clicked = Signal(float, float)
    edge_clicked = Signal(int)
    polygon_drawn = Signal(object)
    menu_requested = Signal(QPoint)
    tool_changed = Signal(str)
    cursor_moved = Signal(float, float)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.content, self.options, self.selection = MapContent(), MapOptions(), Selection()
        self.tool = "select"

    def set_content(self, content: MapContent) -> None:
        self.content = content

    def set_options(self, options: MapOptions) -> None:
        self.options = options

    def set_selection(self, selection: Selection) -> None:
        self.selection = selection

    def set_routes(self, lines: Sequence[Floats], ranks: Sequence[int]) -> None:
        self.update()

    def set_tool(self, name: str) -> None:
        self.tool = name

    def zoom_to_fit(self) -> None:
        self.update()

    def zoom_to(self, place: Sequence[float] | Floats) -> None:
        self.update()

    def zoom_in(self) -> None:
        self.update()

    def zoom_out(self) -> None:
        self.update()

    def finish_drawing(self) -> None:
        self.update()
