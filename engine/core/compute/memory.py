"""Stores of results that share one budget of bytes, however many users and files there are."""

import sys
import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import islice
from types import FunctionType, ModuleType
from typing import Any
from weakref import ref

import numpy as np
import pandas as pd

_ENTRY_BYTES = 1000
"""For an entry's key and bookkeeping."""
_ITEMS_MEASURED = 100
_SMALL_TABLE_CELLS, _CELL_BYTES = 10_000, 32
_SHARED = (type, ModuleType, FunctionType)
_TABLES = (pd.DataFrame, pd.Series)
_COLLECTIONS = (dict, list, tuple, set)


def size_in_bytes(value: object, seen: set[int] | None = None) -> int:
    """Estimate the memory that a value keeps alive, skipping the objects whose ids are in `seen`.

    A long collection is judged by its first items, and a small table by its cells, to keep this quick.
    """
    seen = set() if seen is None else seen
    if id(value) in seen or isinstance(value, _SHARED):
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        if isinstance(value.base, np.ndarray):
            return size_in_bytes(value.base, seen)
        return value.size * (2 * _CELL_BYTES if value.dtype == object else value.itemsize)
    if isinstance(value, _TABLES):
        return value.size * _CELL_BYTES if value.size < _SMALL_TABLE_CELLS else sys.getsizeof(value)
    parts = value if isinstance(value, _COLLECTIONS) else getattr(value, "__dict__", ())
    if not parts:
        return sys.getsizeof(value)
    first = islice(parts.values() if isinstance(parts, dict) else parts, _ITEMS_MEASURED)
    sizes = [size_in_bytes(part, seen) for part in first]
    return sys.getsizeof(parts) + sum(sizes) * len(parts) // len(sizes)


@dataclass(eq=False)
class _Entry:
    store: "ref[Store]"
    key: Hashable
    value: Any


class Budget:
    """A limit on the bytes that several stores hold together. Beyond it, the least recently used results go.

    The newest result always stays, even if it is larger than the bound. The budget refers to results only weakly,
    so they go when their store does.
    """

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self.lock = threading.RLock()
        self._sizes: OrderedDict[ref[_Entry], int] = OrderedDict()
        self._total = 0
        # The collector may run in any thread at any time, so it only lists what has gone.
        self._gone: list[ref[_Entry]] = []

    @property
    def used_bytes(self) -> int:
        """What the stores hold now."""
        with self.lock:
            while self._gone:
                self._total -= self._sizes.pop(self._gone.pop(), 0)
            return self._total

    def _touch(self, entry: _Entry) -> None:
        self._sizes.move_to_end(ref(entry))

    def _admit(self, entry: _Entry, size: int) -> None:
        self._sizes[ref(entry, self._gone.append)] = size
        self._total += size
        while self.used_bytes > self.most_bytes and len(self._sizes) > 1:
            self._drop_oldest()

    def _drop_oldest(self) -> None:
        oldest, size = self._sizes.popitem(last=False)
        self._total -= size
        if (entry := oldest()) and (store := entry.store()):
            store._entries.pop(entry.key, None)


class Store:
    """A least-recently-used cache of at most `keep` results, within a budget. Threads may share it."""

    def __init__(self, budget: Budget, keep: int) -> None:
        self._budget, self._keep = budget, keep
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()

    def get(self, key: Hashable, default: Any = None) -> Any:
        """Look up a result, and mark it as used."""
        with self._budget.lock:
            if (entry := self._entries.get(key)) is None:
                return default
            self._entries.move_to_end(key)
            self._budget._touch(entry)
            return entry.value

    def put(self, key: Hashable, value: Any) -> None:
        """Store a result, and measure its size now."""
        size = _ENTRY_BYTES + size_in_bytes(value)
        with self._budget.lock:
            self._entries[key] = entry = _Entry(ref(self), key, value)
            if len(self._entries) > self._keep:
                self._entries.popitem(last=False)
            self._budget._admit(entry, size)
