"""The views that a result or a layer gives of itself, but that packages above ``study`` make.

``study`` knows only this interface. ``planner/__init__.py``, which stands above every package, supplies it.
"""

from collections.abc import Callable
from typing import Any, Protocol


class Frames(Protocol):
    def result_frame(self, result: Any, layer: str, crs: Any, along_roads: bool, areas: Any) -> Any: ...

    def layer_frame(self, layer: Any) -> Any: ...


class Summary(Protocol):
    def result_html(self, result: Any) -> str: ...


# Each loads its module when it is called.
frames: Callable[[], Frames]
summary: Callable[[], Summary]
