"""Tick boxes that choose a file's rows by the values in a column."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import streamlit as st

from engine.core.formatting import counted
from engine.data.records.columns.profiles import says
from engine.data.records.columns.selection import word_of
from engine.data.tables.reading import Reading
from engine.data.tables.table import Table
from engine.present.common.text import for_label

from ..controls.widgets import mirror

_MOST_IN_VIEW = 6


def kept_values(reading: Reading, header: str, values: Collection[str]) -> list[str]:
    """Those of a column's `values` whose rows the `reading` keeps."""
    wanted, unwanted = (
        {word_of(value) for value in each.get(header, ())} for each in (reading.where, reading.where_not)
    )
    return [value for value in values if word_of(value) in (wanted or {word_of(value)}) - unwanted]


def keeping(reading: Reading, header: str, values: Collection[str], kept: Collection[str]) -> Reading:
    """The `reading` with only the `kept` of a column's `values`, stated by the shorter of the two lists."""
    where, where_not = (
        {name: each[name] for name in each if name != header} for each in (reading.where, reading.where_not)
    )
    ignore, dropped = (
        [name for name in reading.ignore if name != header],
        [value for value in values if value not in kept],
    )
    if not dropped:
        ignore.append(header)
    elif 0 < len(kept) <= len(dropped):
        where[header] = list(kept)
    else:
        where_not[header] = dropped
    return replace(reading, where=where, where_not=where_not, ignore=ignore)


def descriptions(table: Table | None, header: str) -> dict[str, str]:
    """Each code in a column with its text, if a column such as "code description" gives that."""
    for other in table.headers if table else ():
        if table and other != header and other.startswith(header) and says(other, r"desc\w*|text|name"):
            pairs = table.cells[[header, other]].drop_duplicates(header)
            return {code: f"{code} {text}" for code, text in pairs.itertuples(index=False)}
    return {}


def tick_boxes(
    key: str,
    values: Mapping[str, int],
    kept: Collection[str],
    on_change: Callable[[list[str]], None],
    described: Mapping[str, str],
    fixed: Collection[str] = (),
) -> None:
    """Draw a tick box for each value, with its number of rows. `on_change` gets the ticked values.

    `described` has a longer label for some. `fixed` ones are disabled, as their rows are set aside for another reason.
    """
    place = st.container()
    if len(values) > _MOST_IN_VIEW:
        place = st.expander(f"Choose among the {len(values)} values", key=f"{key}.values")
    with place, st.container(horizontal=True, gap="small"):
        for number, (value, rows) in enumerate(values.items()):

            def tick(is_ticked: bool, ticked: str = value) -> None:
                on_change([each for each in values if (is_ticked if each == ticked else each in kept)])

            label = for_label(f"{described.get(value, value)[:70]}, {counted(rows, 'row')}")
            st.checkbox(
                label, disabled=value in fixed, **mirror(f"{key}.{number}", value in kept and value not in fixed, tick)
            )
