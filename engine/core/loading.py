"""Importing large libraries without the garbage collector at work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading_libraries() -> Iterator[None]:
    """Pause the garbage collector during imports, and then exempt the lasting objects that they made."""
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        gc.enable()
