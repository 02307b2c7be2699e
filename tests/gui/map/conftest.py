import pytest

from planner.gui.map.view import MapView
from planner.render.content import MapContent
from tests.render.conftest import result

__all__ = ["result"]


@pytest.fixture
def view(qtbot, result):
    view = MapView()
    qtbot.addWidget(view)
    view.resize(900, 600)
    view.set_content(MapContent.of(result))
    view.show()
    qtbot.waitExposed(view)
    return view
