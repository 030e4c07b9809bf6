"""A sweep's output file, and the file beside it that keeps the finished rows until the sweep is complete."""

import contextlib
import hashlib
import time
from pathlib import Path

import numpy as np
import pandas as pd
from pyarrow import csv

from ..core.errors import InputError
from ..explore.baseline import PROBLEM
from ..explore.sweeps.grid import Grid
from ..present.common.text import to_csv
from .files import OutputFile

_CHECKSUM = "checksum"
_SAVE_SECONDS = 30
_SOLVING_PER_SAVING = 20
"""A large table is saved less often, so that saving takes at most a twentieth of the time."""


class SweepFile:
    """Collects the rows of a sweep, in order. For `grid.csv`, those finished so far are kept in `grid.partial.csv`.

    Raises:
        InputError: Either file cannot be written, or finished rows are there already and `resume` is false.
    """

    def __init__(self, path: Path, resume: bool) -> None:
        self._output = OutputFile(path, (".csv", ".parquet"))
        self._partial = OutputFile(path.with_suffix(f".partial{path.suffix}"))
        self.partial_path = self._partial.path
        if self.partial_path.exists() and not resume:
            raise InputError(
                f"{self.partial_path} holds the rows of an unfinished sweep. Add --resume to finish it, or delete it "
                "to start again."
            )
        self._chunks: list[pd.DataFrame] = []
        self._next_save = time.monotonic() + _SAVE_SECONDS

    def load(self, grid: Grid) -> int:
        """Take up the rows of an earlier run, if there are any, and return how many.

        Raises:
            InputError: They are not this grid's rows as they were saved.
        """
        if not self.partial_path.exists():
            return 0
        try:
            table = self._read()
            outputs = table.drop(columns=[*grid.axes, _CHECKSUM])
            outputs = outputs.astype(dict.fromkeys(outputs.columns.drop(PROBLEM), float))
            is_ours = table[_CHECKSUM].iloc[0] == _checksum(grid, outputs)
        except (OSError, ValueError, LookupError, TypeError, NotImplementedError):
            is_ours = False
        if not is_ours:
            raise InputError(
                f"{self.partial_path} was made with other options, data or another phmlens, or has been changed since. "
                "Repeat the first command exactly with --resume, or delete the file to start again."
            )
        self._chunks = [outputs]
        return len(outputs)

    def add(self, grid: Grid, outputs: pd.DataFrame) -> None:
        """Take the next rows. Now and then all are saved, in case the process is killed or the power fails."""
        self._chunks.append(outputs)
        if (start := time.monotonic()) >= self._next_save:
            with contextlib.suppress(InputError):  # Windows cannot replace a file that another program has open
                self.keep(grid)
            self._next_save = time.monotonic() + max(_SAVE_SECONDS, _SOLVING_PER_SAVING * (time.monotonic() - start))

    def keep(self, grid: Grid) -> int:
        """Save the finished rows, if there are any, and return how many."""
        if not self._chunks:
            return 0
        table = grid.table(self._chunks)
        outputs = table.drop(columns=list(grid.axes))
        self._partial.write(self._content(table.assign(**{_CHECKSUM: _checksum(grid, outputs)})))
        self._chunks = [outputs]
        return len(table)

    def finish(self, grid: Grid) -> pd.DataFrame:
        """Write the complete table and return it.

        Raises:
            InputError: No row has a result, or the file cannot be written.
        """
        table = grid.table(self._chunks)
        if has_results := table[PROBLEM].eq("").any():
            self._output.write(self._content(table))
        self._chunks = []
        with contextlib.suppress(OSError):  # Windows cannot delete a file that another program has open
            self.partial_path.unlink()
        if not has_results:
            raise InputError(f"No scenario of the sweep has a result. {table[PROBLEM].iloc[0]}")
        return table

    def _content(self, table: pd.DataFrame) -> bytes:
        return to_csv(table) if self._output.suffix == ".csv" else table.to_parquet(index=False)

    def _read(self) -> pd.DataFrame:
        with self.partial_path.open("rb") as file:
            if self._output.suffix == ".parquet":
                return pd.read_parquet(file)
            # Unlike older releases of pandas, Arrow reads every digit of a number.
            texts = csv.ConvertOptions(column_types={PROBLEM: "string", _CHECKSUM: "string"})
            table = csv.read_csv(file, parse_options=csv.ParseOptions(newlines_in_values=True), convert_options=texts)
            return pd.DataFrame(table.to_pandas())


def _checksum(grid: Grid, outputs: pd.DataFrame) -> str:
    """Hash the numbers with their grid, to detect another sweep's rows or a spreadsheet's rounding."""
    numbers = outputs.drop(columns=PROBLEM).to_numpy(float)
    content = f"{grid.digest}{list(outputs.columns)}".encode() + np.nan_to_num(numbers, nan=np.inf).tobytes()
    return hashlib.sha256(content).hexdigest()[:12]
