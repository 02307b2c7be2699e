"""Place warehouses or caches so that service survives a failure.

The names in ``__init__.pyi`` are the public interface; the sub-packages are internal.
Each loads on first use, so that the command and the window start quickly.
"""

import lazy_loader

import planner.views as _views

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def _frames() -> _views.Frames:
    from planner.notebook import frames

    return frames


def _summary() -> _views.Summary:
    from planner.notebook import summary

    return summary


_views.frames, _views.summary = _frames, _summary
