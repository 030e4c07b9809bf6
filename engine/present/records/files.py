"""A file's contents in words, where no fit or score speaks for it."""

import numpy as np
import pandas as pd

from ...core.formatting import counted, percent_seen
from ...data.records.columns.source import Account
from ...data.records.replacements import Replacements
from ..common.verdict import Verdict

_ROWS_LISTED = 8
_GROUPS_LISTED = 20


def set_aside_table(account: Account) -> pd.DataFrame:
    """Tabulate each reason for which rows of a file were set aside, with the first few row numbers."""
    return pd.DataFrame(
        [
            (
                f"{counted(len(rows), 'row')} {reason}",
                ", ".join(map(str, rows[:_ROWS_LISTED])) + (", …" if len(rows) > _ROWS_LISTED else ""),
            )
            for reason, rows in account.set_aside.items()
        ],
        columns=["Set aside", "Rows"],
    )


def replacements_verdict(records: Replacements) -> Verdict:
    """Give the share of the recorded replacements that came in time."""
    total, misses = len(records.missed), int(records.missed.sum())
    span = ""
    if records.date is not None:
        first, last = np.datetime_as_string(records.date[[0, -1]], "D")
        span = f" from {first} to {last}"
    return Verdict(
        "unclear",
        f"{percent_seen(1 - misses / total, total).capitalize()} were replaced in time.",
        f"Of {counted(total, 'replacement')}{span}, {misses:,} followed a failure in place.",
    )


def replacement_tables(records: Replacements) -> list[pd.DataFrame]:
    """Tabulate the replacements by component, failure mode and year, as far as the records tell them."""
    years = None if records.date is None else np.datetime_as_string(records.date, "Y")
    tables = []
    for label, groups in (("Component", records.component), ("Failure mode", records.mode), ("Year", years)):
        if groups is None:
            continue
        counts = pd.Series(records.missed).groupby(np.asarray(groups)).agg(["size", "sum"])
        if len(counts) > _GROUPS_LISTED:
            label = f"{label} (the {_GROUPS_LISTED} commonest of {len(counts):,})"
            counts = counts.nlargest(_GROUPS_LISTED, "size").sort_index()
        rows = [(name, f"{n:,}", f"{late:,}", percent_seen(1 - late / n, n)) for name, n, late in counts.itertuples()]
        tables.append(pd.DataFrame(rows, columns=[label, "Replacements", "Failed in place", "In time"]))
    return tables
