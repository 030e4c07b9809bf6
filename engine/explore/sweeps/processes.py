"""A sweep in worker processes on this machine."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from multiprocessing import resource_tracker
from typing import Any

import pandas as pd

from ...core.errors import InputError
from .grid import Chunks, Grid

_SETTINGS = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
_SETTINGS["LOKY_MAX_MEMORY_LEAK_SIZE"] = "1e15"  # or it would take the caches for a leak
_grid: Grid
"""In a worker, the sweep that it serves."""


def in_processes(grid: Grid, chunks: Sequence[range], workers: int) -> Chunks:
    """Each chunk's outputs, in order. If a worker dies, perhaps for lack of memory, one fewer do the rest.

    Raises:
        InputError: The last worker has died.
    """
    import loky

    done, (lifeline, held) = 0, multiprocessing.Pipe(duplex=False)
    with lifeline, held:
        for count in range(min(workers, len(chunks)), 0, -1):
            pool = loky.ProcessPoolExecutor(count, initializer=_start, initargs=(grid, lifeline), env=_SETTINGS)
            try:
                with _deaf_to_ctrl_c():
                    tasks = [pool.submit(_solve, rows) for rows in chunks[done:]]
                for task in tasks:
                    yield task.result()
                    done += 1
                return
            except loky.BrokenProcessPool:
                continue
            finally:
                pool.shutdown(kill_workers=True)
    raise InputError("Every worker process ended early, perhaps for lack of memory. Use fewer workers.")


@contextlib.contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """New processes inherit this, so that they print no traceback if it comes while they load."""
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32":
            import loky.backend.resource_tracker

            resource_tracker.ensure_running()  # starting either would unblock the signal
            loky.backend.resource_tracker.ensure_running()
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def _start(grid: Grid, lifeline: Any) -> None:
    global _grid
    _grid = grid
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C does
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    gc.freeze()  # loky collects every second


def _solve(rows: range) -> pd.DataFrame:
    return _grid.solve(rows)


def _end_with_parent(lifeline: Any) -> None:
    with contextlib.suppress(EOFError, OSError):
        lifeline.recv()
    os._exit(1)
