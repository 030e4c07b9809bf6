"""Compiling the kernels in the background, before anyone asks for them."""

import threading
from functools import cache

from engine.studies import STUDIES, get_study


def _warm_up() -> None:
    for name in STUDIES:
        get_study(name).warm_up()


@cache
def start_warm_up() -> threading.Thread:
    thread = threading.Thread(target=_warm_up, name="phmlens-warm-up", daemon=True)
    thread.start()
    return thread


def is_warming_up() -> bool:
    return start_warm_up().is_alive()
