"""Place warehouses or caches so that service survives a failure.

The names in ``__init__.pyi`` are the public interface; the sub-packages are internal.
Each loads on first use, so that the command and the window start quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
