"""Warnings that every kind of file shares, about columns that were passed over and rows that were set aside."""

import numpy as np
import pandas as pd

from ....core.arrays import Flags
from ....core.formatting import counted
from ...tables.cells import is_empty
from .profiles import holds_dates, says
from .source import Source, first_of
from .statuses import Vocabulary, distinct_words, holds_flags

_RECORD_NUMBER = r"order|wo|workorder|ticket|notification|job|record|event_(id|no|number)|auftrag"
_VOID = frozenset({"cancelled", "canceled", "void", "voided", "rejected", "deleted", "duplicate"})


def warn_of_repeats(source: Source, is_identified: bool) -> None:
    """Warn of rows that repeat an earlier one, or its order number. They still count.

    Args:
        source: The file, with its rows set aside.
        is_identified: Whether the columns in use (a date, a unit's name) should make each row differ.
    """
    table = source.table
    cells = table.cells.loc[source.keep, [name for name in table.filled_headers if name not in table.index_headers]]
    numbers = [name for name in source.passed_over if says(name, _RECORD_NUMBER) and not holds_dates(table, name)]
    numbers = [name for name in numbers if not says(name, "type|description|text|status|cost|hours")]
    numbers = [name for name in numbers if cells[name].nunique() > 0.5 * len(cells)]
    if numbers:
        repeats, what = cells[numbers[0]].duplicated() & ~is_empty(cells[numbers[0]]), f"an earlier {numbers[0]!r}"
    elif is_identified:
        repeats, what = cells.duplicated(), "an earlier row in every column"
    else:
        return
    if count := int(repeats.sum()):
        source.warn(
            f"Found {counted(count, 'row')} repeating {what} ({first_of(cells.index[repeats])}). Repeats are counted "
            "again: remove any that record the same event twice."
        )


def warn_of_void_rows(source: Source) -> None:
    """Warn if a column that was passed over marks some rows as cancelled."""
    for header in source.passed_over:
        if void := sorted(distinct_words(source.table.cells[header]) & _VOID):
            source.warn(
                f"Column {header!r} marks some rows as {void[0]}, but was passed over, so they count. Remove them "
                "if the work was never done."
            )


def warn_of_other_statuses(source: Source, vocabulary: Vocabulary, failed: Flags) -> None:
    """Warn of a column that was passed over, reads as a status, and disagrees with `failed` (one for each row)."""
    for header in source.passed_over:
        column = source.table.cells[header]
        is_flag = holds_flags(column) and vocabulary.header_meaning(header) is not None
        if is_flag or vocabulary.is_spoken_in(column):
            known = source.keep & ~is_empty(column)
            outcomes = pd.Series(failed[known]).groupby(column[known].str.lower().to_numpy()).nunique()
            if (outcomes > 1).any() or (len(outcomes) > 1 and len(np.unique(failed[known])) == 1):
                source.warn(
                    f"Column {header!r} also reads as a status, and does not agree with the one used. It was passed "
                    "over: choose it if it is the one that tells failures."
                )
