"""Importing large libraries without the garbage collector at work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading_libraries() -> Iterator[None]:
    """Libraries make many lasting objects as they load, which no collection, now or later, need look through."""
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        gc.enable()
