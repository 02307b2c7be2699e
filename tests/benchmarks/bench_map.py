"""A frame of the map while it pans or zooms, against a geopandas plot of the same layers.

A frame is all that the window does for one mouse event: a slice of the fresh picture, and the repaint.
"""

import math

import geopandas
import numpy as np
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.gui.map.content import MapContent
from planner.gui.map.picture import ensure_application
from planner.gui.map.view import MapView
from planner.network.sources import open_network
from tests.benchmarks.harness import DATA, print_table, timed
from tests.gui.map.cases import crowd

WIDTH, HEIGHT = 1280, 800
MIDDLE = QPoint(WIDTH // 2, HEIGHT // 2)
FRAMES = 120


def geopandas_seconds(result):
    """The best of three plots. Building the layers is not counted."""
    network, (points, columns, sites) = result.network, result.links
    edges = np.repeat(np.arange(len(network.edge_nodes)), np.diff(network.edge_offsets))
    roads = geopandas.GeoSeries(shapely.linestrings(network.vertices, indices=edges))
    ends = np.stack([result.demand.lonlat[points], result.sites.lonlat[sites]], axis=1)
    links = geopandas.GeoSeries(shapely.linestrings(ends))
    demand, places = (
        geopandas.GeoSeries(shapely.points(one.lonlat)) for one in (result.demand, result.sites)
    )

    def plot():
        figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
        axes = figure.add_axes((0, 0, 1, 1))
        roads.plot(ax=axes, linewidth=0.5, color="grey")
        links[columns == 0].plot(ax=axes, linewidth=0.5)
        links[columns > 0].plot(ax=axes, linewidth=0.5, linestyle="--")
        demand.plot(ax=axes, markersize=4)
        places.plot(ax=axes, marker="s", markersize=9)
        FigureCanvasAgg(figure).draw()

    return min(timed(plot)[1] for _ in range(3))


def frames(view, gesture):
    def frame(step):
        gesture(view, step)
        QApplication.processEvents()

    view.finish_drawing()
    return [timed(frame, step)[1] for step in range(FRAMES)]


def pan(view, step):
    if step == 0:
        QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=MIDDLE)
    QTest.mouseMove(view, MIDDLE + QPoint(round(200 * math.sin(step / 9 + 0.1)), step), delay=0)
    if step == FRAMES - 1:
        QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=MIDDLE)


def zoom(view, step):
    notch, at = QPoint(0, 30 if step < FRAMES / 2 else -30), QPointF(MIDDLE)
    plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(view, QWheelEvent(at, at, QPoint(), notch, *plain))


def redraws(view):
    def redraw():
        view.show_viewport(view.viewport.panned(1, 0))
        view.finish_drawing()

    view.zoom_to_fit()
    view.finish_drawing()
    return [timed(redraw)[1] for _ in range(10)]


def run() -> None:
    result = crowd(
        open_network(DATA / "osm" / "porto_portugal.osm.pbf"), points=10_000, sites=1000, opened=30
    )
    baseline = geopandas_seconds(result)
    ensure_application()
    view = MapView()
    view.resize(WIDTH, HEIGHT)
    view.set_content(MapContent.of(result))
    view.show()
    measured = {
        "A frame while panning": frames(view, pan),
        "A frame while zooming": frames(view, zoom),
        "The whole fresh picture, spread over frames": redraws(view),
    }
    view.close()
    print(
        f"Porto, 10,000 points, 20,000 links, {WIDTH} × {HEIGHT}. The geopandas plot took {baseline:.2f} s.\n"
    )
    rows = (
        [
            name,
            *(f"1/{baseline / one:.0f} ({one * 1000:.0f} ms)" for one in np.quantile(seconds, (0.5, 0.95))),
        ]
        for name, seconds in measured.items()
    )
    print_table(
        ["Share of the plot's time (a frame's target: under 1/20)", "Median", "95th percentile"], rows
    )
