"""Loading and compiling in the background, before anyone asks for it."""

import threading
from functools import cache
from importlib import import_module

from engine.core.loading import loading_libraries
from engine.studies import STUDIES, get_study

from .session.start_up import FIRST_PAGE_DRAWN, KERNELS_READY, LIBRARIES_LOADED

_WAIT_FOR_A_VISITOR = 8


def _warm_up() -> None:
    try:
        with loading_libraries():
            import_module("ui.frame.study_page")
            for name in STUDIES:  # here, since two threads that import one package at once can deadlock
                import_module(f"engine.present.studies.{name}")
            import_module("engine.core.compute.jit").start_compiler()
    finally:
        LIBRARIES_LOADED.set()
    # One kernel compiles at a time, so the first visitor's study must not queue behind the others.
    FIRST_PAGE_DRAWN.wait(_WAIT_FOR_A_VISITOR)
    for name in STUDIES:
        get_study(name).warm_up()
    KERNELS_READY.set()
    import_module("clevercsv")  # or the first file would wait for it


@cache
def start_warm_up() -> threading.Thread:
    """Start loading and compiling, once for the process, and return the thread that does it."""
    thread = threading.Thread(target=_warm_up, name="phmlens-warm-up", daemon=True)
    thread.start()
    return thread
