"""A user's hands and eyes on the map."""

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from planner.render.painters.plan import legend_of

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


def point(view, name):
    layer = view.content.demand
    return view.pixel_of(*layer.lonlat[layer.ids.index(name)])


def site(view, name):
    layer = view.content.sites
    return view.pixel_of(*layer.lonlat[layer.ids.index(name)])


def click(view, at, keys=PLAIN):
    QTest.mouseClick(view, LEFT, keys, at)


def drag(view, *path, keys=PLAIN, button=LEFT):
    QTest.mousePress(view, button, keys, path[0])
    for at in path[1:]:
        QTest.mouseMove(view, at)
    QTest.mouseRelease(view, button, keys, path[-1])


def heard(signal):
    calls = []
    signal.connect(lambda *arguments: calls.append(arguments))
    return calls


def seen(view):
    view.finish_drawing()
    return view.grab().toImage()


def colour_at(view, at, right=0, down=0):
    return seen(view).pixelColor(at + QPoint(right, down)).name()


def pixels_of(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def legend(view):
    return [key.text for key in legend_of(view.map_style)]
