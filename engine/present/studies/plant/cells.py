"""A register's figures as text and back, and tables of where they come from."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ....core.formatting import counted
from ....core.rough import RoughNumber
from ....data.records.register.dataset import FIGURES
from ....studies.plant.inputs import ASKED, PlantInputs, UnitInputs
from ....studies.plant.rows import ALL_ROWS, ASSUMED, CASE, FILE, FROM_CASE, IF_BLANK, PRICES, TYPED, PlantRow
from ...common.typed import NumberBox

_SOURCES = {
    FILE: "The register",
    PRICES: "The prices",
    TYPED: "Typed here",
    ALL_ROWS: "One answer for all rows",
    CASE: "The case",
    ASSUMED: "Assumed",
}
_ALWAYS_LISTED = (
    "fleet_size",
    "life_shape",
    *ASKED,
    "group_standby",
    "sudden_share",
    "round_cost",
    "detection",
    "mean_warning",
    "false_alerts_per_year",
    "response_time",
    "installation_cost",
    "unit_fee",
)


def _box(inputs: PlantInputs, column: str) -> NumberBox:
    box = NumberBox.with_ranges(FIGURES[column], vars(inputs))
    return box.named("Units") if column == "fleet_size" else box


def column_label(inputs: PlantInputs, column: str) -> str:
    """A column's label with its unit."""
    return _box(inputs, column).label


def cell_text(inputs: PlantInputs, column: str, cell: Any) -> str:
    """A number, a range or a word as the page shows it."""
    if isinstance(cell, str):
        return FIGURES[column].about.choices.get(cell, cell)
    box = _box(inputs, column)
    return " to ".join(box.text(float(f"{end:.4g}")) for end in cell) if isinstance(cell, tuple) else box.text(cell)


def read_cell(inputs: PlantInputs, column: str, text: str, row: str, old: Any) -> Any:
    """Read a typed cell of the register, where a blank is empty text. Raises `InputError`."""
    item, text = FIGURES[column], text.strip()
    words = {spelling.lower(): word for word, label in item.about.choices.items() for spelling in (word, label)}
    if not text or text.lower() in words or item.kind in ("choice", "list"):
        return words.get(text.lower(), text)
    box = _box(inputs, column)
    box, old = box.named(f"{box.about.label} of “{row}”"), old if isinstance(old, int | float) else None
    value = box.read(text, old)
    return (value.low, value.high) if isinstance(value, RoughNumber) else value


def _otherwise(inputs: PlantInputs, column: str) -> str:
    """The figure of the rows that give none."""
    name = f"default_{column}" if column in ASKED else column
    is_set = column in (*ASKED, *FROM_CASE)
    value = inputs.ranges.get(name, getattr(inputs, name)) if is_set else IF_BLANK.get(column, FIGURES[column].default)
    return "Not given" if value == "none" or column == "life_scale" else cell_text(inputs, column, value or 0)


def sources_table(inputs: PlantInputs, rows: Sequence[PlantRow]) -> pd.DataFrame:
    """For each figure, how many rows take it from each source."""
    given, lines = {column for row in rows for column in row.own}, []
    for column in dict.fromkeys(("fleet_size", "observed_mtbf", *_ALWAYS_LISTED, *FIGURES)):
        if column not in given and column not in _ALWAYS_LISTED:
            continue
        counts = Counter(row.source(column) for row in rows)
        told = [
            _SOURCES[source]
            + (f" ({_otherwise(inputs, column)})" if source in (ALL_ROWS, CASE, ASSUMED) else "")
            + (f": {counted(count, 'row')}" if len(counts) > 1 else "")
            for source, count in counts.most_common()
        ]
        lines.append((column_label(inputs, column), "; ".join(told)))
    return pd.DataFrame(lines, columns=["Figure", "Comes from"])


def row_table(inputs: PlantInputs, row: PlantRow, unit: UnitInputs) -> pd.DataFrame:
    """The figures of one row, each with its source."""
    columns = dict.fromkeys((*row.own, *_ALWAYS_LISTED))
    lines = [
        (
            column_label(inputs, column),
            cell_text(inputs, column, row.own.get(column, unit.ranges.get(column, getattr(unit, column)))),
            _SOURCES[row.source(column)],
        )
        for column in columns
    ]
    return pd.DataFrame(lines, columns=["Figure", "Value", "Comes from"])
