"""Printing a result, for programs or for people."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import pandas as pd

from ..core.formatting import NO_VALUE
from ..core.study import Caution, Result


@contextmanager
def native_output_dropped() -> Iterator[None]:
    """Keep compiled libraries off the standard output. A stray line from HiGHS would spoil the JSON."""
    kept = os.dup(1)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def print_result(result: Result[Any], blocks: Sequence[str | pd.DataFrame], as_json: bool, tables: bool) -> None:
    """Print a result with its notes.

    Args:
        result: What was computed.
        blocks: The sentences and tables for people.
        as_json: Print one JSON object instead of the blocks.
        tables: Add the result's own tables.
    """
    if as_json:
        document = {
            "inputs": result.inputs.model_dump(mode="json"),
            "summary": result.summary,
            "notes": result.notes,
        }
        if ranges := result.inputs.ranges:
            document["ranges"] = {name: rough.ends() for name, rough in ranges.items()}
        if tables:
            document["tables"] = {name: _records(table) for name, table in result.tables.items()}
        click.echo(json.dumps(document, allow_nan=False, default=_plain))
        return
    texts = [block if isinstance(block, str) else _aligned(block) for block in blocks if len(block)]
    if tables:
        texts += [f"{name}\n{_aligned(table)}" for name, table in result.tables.items()]
    if result.notes:
        texts.append(
            "\n".join(f"{'Warning' if isinstance(note, Caution) else 'Note'}: {note}" for note in result.notes)
        )
    click.echo("\n\n".join(texts))


def _aligned(table: pd.DataFrame) -> str:
    cells = table.map(
        lambda cell: NO_VALUE if pd.isna(cell) else f"{cell:.6g}" if isinstance(cell, float) else str(cell)
    )
    rows = [list(map(str, table.columns)), *cells.to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _plain(value: Any) -> Any:
    """Convert a NumPy scalar or a date to what JSON can hold."""
    return value.item() if hasattr(value, "item") else value.isoformat()
