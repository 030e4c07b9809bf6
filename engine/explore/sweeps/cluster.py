"""A sweep on a Dask cluster.

A worker gets no function until its Python is known to be this one, since another would crash on the bytecode. Its
phmlens is compared with this one then, and again before each chunk. The grid is sent as the result of a task, so the
scheduler can hand it out again after a worker is lost.
"""

import pickle
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from functools import lru_cache
from importlib import import_module
from itertools import islice
from typing import Any

import pandas as pd

from ...core import version
from ...core.errors import InputError
from .grid import Chunks, Grid

_CONNECT_SECONDS = 10
_REPLACEMENT_SECONDS = 60
"""How long a sweep that has lost every worker waits for another."""
_CHUNKS_PER_THREAD = 4


def on_cluster(grid: Grid, chunks: Sequence[range], address: str) -> Chunks:
    """Each chunk's outputs, in order, from the workers of the scheduler at `address`.

    Raises:
        InputError: The cluster cannot be reached, has no workers left, or has one with a different phmlens.
    """
    try:
        import distributed
    except ImportError:
        raise InputError(
            'A sweep on a cluster needs Dask. In the phmlens folder, run: pip install ".[cluster]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {address}: {error}. Check the address, and that it is running."
        ) from None
    with client:
        try:
            yield from _run(client, grid, chunks)
        except InputError:
            raise
        except CancelledError:
            raise InputError(
                f"The scheduler at {address} was lost, or cancelled the sweep. Check that it is still running."
            ) from None
        except distributed.KilledWorker:
            raise InputError(
                "The same scenarios ended several of the cluster's workers, perhaps for lack of memory. Give each "
                "worker more memory, or fewer threads."
            ) from None
        except Exception as error:  # whatever a worker or the network raises arrives here as itself
            cause = " ".join(f"{type(error).__name__}: {error}".split())[:300]
            raise InputError(
                f"The cluster at {address} could not run the sweep ({cause}). Check that the scheduler is still "
                "running, and see its log and the workers'."
            ) from None


def _run(client: Any, grid: Grid, chunks: Sequence[range]) -> Chunks:
    difference, checked_solve = _worker_functions()
    threads = _threads(client, _CONNECT_SECONDS, "The cluster has no workers. Start one, and try again.")
    _check_workers(client, list(threads), difference)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")  # scattered data would be lost with their worker
        sent = client.submit(bytes, pickle.dumps(grid), pure=False)
    waiting, counted_at = iter(chunks), time.monotonic()
    running: deque[tuple[range, Any]] = deque()

    def submit(rows: range) -> tuple[range, Any]:
        return rows, client.submit(checked_solve, sent, rows, pure=False, priority=-rows.start, workers=list(threads))

    while True:
        # Few at a time and earliest first, so that an interruption finds little finished out of order.
        running += map(submit, islice(waiting, max(0, _CHUNKS_PER_THREAD * sum(threads.values()) - len(running))))
        if not running:
            return
        try:
            worker, found, outputs = running[0][1].result(timeout=1)
        except TimeoutError:
            if running[0][1].status == "error":
                raise
        else:
            if found:
                raise _different_worker(worker, found)
            running.popleft()
            yield outputs
        if time.monotonic() - counted_at > 1:
            lost = (
                f"The cluster lost all its workers, and none joined within {_REPLACEMENT_SECONDS} seconds. Start one."
            )
            before, threads, counted_at = threads, _threads(client, _REPLACEMENT_SECONDS, lost), time.monotonic()
            if threads != before:
                _check_workers(client, list(threads), difference)
                running = deque((rows, task) if task.done() else submit(rows) for rows, task in running)


def _check_workers(client: Any, workers: list[str], difference: Callable[[], str]) -> None:
    versions, ours = client.get_versions(), f"{sys.version_info.major}.{sys.version_info.minor}"
    machines = {f"worker at {address}": about for address, about in versions["workers"].items()}
    for machine, about in {"scheduler": versions["scheduler"], **machines}.items():
        if (theirs := ".".join(about["host"]["python"].split(".")[:2])) != ours:
            raise InputError(f"The {machine} runs Python {theirs}, and this is {ours}. Use the same version on both.")
    for worker, found in client.run(difference, workers=workers, on_error="ignore").items():
        if found:
            raise _different_worker(worker, found)


def _threads(client: Any, seconds: float, complaint: str) -> dict[str, int]:
    """How many each worker has, waiting this long for the first."""
    deadline = time.monotonic() + seconds
    while not (threads := client.nthreads()):
        if time.monotonic() > deadline:
            raise InputError(complaint)
        time.sleep(0.1)
    return dict(threads)


def _different_worker(worker: str, found: str) -> InputError:
    return InputError(
        f"The worker at {worker} has {found}, but this is phmlens {version.__version__} with source digest "
        f"{version.source_digest()}. Install the same phmlens there and restart the worker, or stop it."
    )


def _worker_functions() -> tuple[Callable[[], str], Callable[[bytes, range], Any]]:
    """Nested functions are pickled whole, so these run on a worker that has another phmlens, or none.

    For that they must name nothing of ours but text.
    """
    version_module, this_module = version.__name__, __name__
    expected = version.__version__, version.source_digest()

    def difference() -> str:
        try:
            theirs = import_module(version_module)
        except ImportError as error:
            return f"no phmlens that this one can use ({error})"
        digest = theirs.source_digest() if hasattr(theirs, "source_digest") else "unknown"
        same = (theirs.__version__, digest) == expected
        return "" if same else f"phmlens {theirs.__version__} with source digest {digest}"

    def checked_solve(grid: bytes, rows: range) -> Any:
        worker, found = import_module("distributed").get_worker().address, difference()
        return worker, found, None if found else import_module(this_module).solve_sent(grid, rows)

    return difference, checked_solve


def solve_sent(grid: bytes, rows: range) -> pd.DataFrame:
    """In a worker, the outputs of these rows of a pickled grid."""
    return _unpickled(grid).solve(rows)


@lru_cache(maxsize=1)
def _unpickled(grid: bytes) -> Grid:
    unpickled: Grid = pickle.loads(grid)
    return unpickled
