"""A frame of the map while it pans or zooms, against a geopandas plot of the same layers.

A frame is all that the window does for one mouse event: a slice of the fresh picture, and a repaint with
the last finished picture shifted or scaled. So the time for a whole fresh picture is given too, and the run
fails if a frame is not painted, or if no fresh picture is finished during a gesture.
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

from planner.analysis.outage import outage
from planner.gui.map.view import MapView
from planner.network.sources import open_network
from planner.render.application import ensure_application
from planner.render.content import MapContent
from tests.benchmarks.harness import DATA, print_table, timed
from tests.render.cases import crowd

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


class CountingView(MapView):
    paints = pictures = 0

    def __init__(self):
        super().__init__()
        self.canvas.changed.connect(self.count_picture)

    def count_picture(self):
        self.pictures += 1

    def paintEvent(self, event):
        super().paintEvent(event)
        self.paints += 1


def frames(view, gesture):
    def frame(step):
        paints, viewport = view.paints, view.viewport
        gesture(view, step)
        QApplication.processEvents()
        assert view.viewport != viewport and view.paints > paints, "The map did not move."

    view.zoom_to_fit()
    view.finish_drawing()
    pictures = view.pictures
    seconds = [timed(frame, step)[1] for step in range(FRAMES)]
    assert view.pictures > pictures, "The picture was only shifted, and never drawn afresh."
    return seconds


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


def knock_outs(view, result):
    def knock_out(site):
        view.set_content(MapContent.of(result, outage=outage(result, [site])))
        view.finish_drawing()

    return [timed(knock_out, site)[1] for site in result.open_ids[:10]]


def run() -> None:
    result = crowd(
        open_network(DATA / "osm" / "porto_portugal.osm.pbf"), points=10_000, sites=1000, opened=30
    )
    baseline = geopandas_seconds(result)
    ensure_application()
    view = CountingView()
    view.resize(WIDTH, HEIGHT)
    view.set_content(MapContent.of(result))
    view.show()
    QTest.qWaitForWindowExposed(view)
    measured = {
        "A frame while panning": frames(view, pan),
        "A frame while zooming": frames(view, zoom),
        "The whole fresh picture, spread over frames": redraws(view),
        "From failing a site to its whole picture": knock_outs(view, result),
    }
    view.close()
    print(
        f"Porto, 10,000 points, 20,000 links, {WIDTH} × {HEIGHT}. The geopandas plot took {baseline:.2f} s.\n"
    )
    rows = (
        [
            name,
            *(
                f"1/{baseline / one:.0f} ({one * 1000:.0f} ms)"
                for one in np.quantile(seconds, (0.5, 0.95, 1))
            ),
        ]
        for name, seconds in measured.items()
    )
    print_table(["Share of the plot's time", "Median", "95th percentile", "Slowest"], rows)
