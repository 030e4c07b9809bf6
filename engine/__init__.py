"""The phmlens library. Its public names are those of __init__.pyi; see docs/library.md.

Each is loaded on first use, so that starting the dashboard does not wait for pandas and numba twice.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
