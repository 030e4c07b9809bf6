"""A result's tables, for a solver so quick that making data frames would be much of its time."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import pandas as pd

Columns = dict[str, Any]
"""Arrays of one length, by name."""


def label_column(labels: tuple[str, ...], rows_each: int | tuple[int, ...] = 1) -> pd.api.extensions.ExtensionArray:
    """Make a column of text in which each label fills so many rows."""
    return _labels(labels, rows_each).copy()


@lru_cache(maxsize=32)
def _labels(labels: tuple[str, ...], rows_each: int | tuple[int, ...]) -> pd.api.extensions.ExtensionArray:
    return pd.array(labels, dtype="str").repeat(rows_each)


class Tables(Mapping[str, pd.DataFrame]):
    """Holds each table's columns, and wraps them in a data frame when it is first read."""

    def __init__(self, **columns: Columns) -> None:
        self._columns = columns
        self._frames: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._frames:
            self._frames[name] = pd.DataFrame(self._columns[name], copy=False)
        return self._frames[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return repr(dict(self))
