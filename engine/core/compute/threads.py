"""The thread pool that all sessions share."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_POOL = ThreadPoolExecutor(CORES, thread_name_prefix="phmlens")
_BATCHES = 32


def map_threads(
    work: Callable[[Item], Outcome], items: Sequence[Item], progress: Callable[[float], None] = lambda share: None
) -> list[Outcome]:
    """Map a function over items in the pool, which it must not use itself. If `progress` raises, the rest stop."""
    futures = [_POOL.submit(work, item) for item in items]
    try:
        outcomes = []
        for future in futures:
            outcomes.append(future.result())
            progress(len(outcomes) / len(futures))
        return outcomes
    finally:
        for future in futures:
            future.cancel()


def seeded_batches(
    work: Callable[[np.random.Generator, int], Outcome],
    total: int,
    seed: int,
    progress: Callable[[float], None] = lambda share: None,
    most_batches: int = _BATCHES,
) -> list[Outcome]:
    """Call `work(generator, size)` on batches that add up to `total`, the same on any number of cores."""
    count = min(_BATCHES, most_batches, total)
    generators = np.random.default_rng(seed).spawn(count)
    sizes = [(total + batch) // count for batch in range(count)]
    return map_threads(lambda batch: work(generators[batch], sizes[batch]), range(count), progress)
