"""A register from an export of work orders: each kind's breakdowns, time in service and cost of a failure."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....core.formatting import counted
from ...tables.reading import SKIP, WORKING
from ..columns.source import Source, categories
from ..events import VOCABULARY, account_for_columns, read_types, read_units, set_aside_lacking, set_aside_undone
from .dataset import Entry

ORDER_ROLES = ("unit", "date", "end", "status", "kind", "cost")
_ALL, _NO_KIND = "All equipment", "Kind not given"
_CHANCE_OF_SILENCE = 0.001
"""A unit's silence at an end of the export is too long if chance would give it more rarely than this."""


def entries_from_orders(source: Source) -> list[Entry]:
    """One entry for each value of the column `kind`, or else a single one. A kind's rate holds for all its units."""
    # An order of a type that is skipped still shows that its unit was in service.
    meanings = {value: WORKING if meant == SKIP else meant for value, meant in source.reading.status.items()}
    source.reading = replace(source.reading, status=meanings)
    days, (_, failed) = source.days("date"), read_types(source, VOCABULARY)
    orders = pd.DataFrame({"unit": read_units(source, "")[0], "day": np.floor(days), "failed": failed}, source.rows)
    orders["kind"] = np.asarray(categories(source.labels("kind"), _NO_KIND)) if "kind" in source.columns else _ALL
    orders["cost"] = source.numbers(source.text("cost")) if "cost" in source.columns else np.nan
    set_aside_undone(source, days, failed)
    set_aside_lacking(source, "date", np.isnan(days), failed, "failures")
    account_for_columns(source)
    orders = orders[source.keep]
    if orders["failed"].all():
        source.warn("Only corrective orders are read, so units that never failed are missed. Give the number of units.")
    start, end = orders["day"].min(), orders["day"].max()
    units = orders.groupby(["kind", "unit"], observed=True, sort=False)["day"].agg(["min", "max", "nunique"])
    span, gaps = units["max"] - units["min"], units["nunique"] - 1

    def in_service(silence: "pd.Series[float]") -> "pd.Series[float]":
        """After n gaps at a steady rate that add up to a span, the next exceeds s with chance (span / (span + s))^n."""
        return silence.mask((span / (span + silence)) ** gaps < _CHANCE_OF_SILENCE, 0)

    service = span + in_service(units["min"] - start) + in_service(end - units["max"])
    if shortened := int((service < end - start).sum()):
        source.notes.append(
            f"{counted(shortened, 'unit')} had no orders for too long at the start or the end of the export, and so "
            "count as in service only from their own first order, or until their last."
        )
    breakdowns = orders[orders["failed"]].groupby(["kind", "unit", "day"], observed=True)["cost"].sum()
    counts, costs = breakdowns.groupby("kind").size(), breakdowns[breakdowns > 0].groupby("kind").mean()
    source.notes.append(
        f"The corrective orders make {counted(len(breakdowns), 'breakdown')}, since those on one unit and day are one. "
        "Routine preventive orders are not overhauls, so they give no cost of planned work. A unit with no order at "
        "all is missed, unless its row is given a number of units."
    )
    return [
        Entry(
            str(kind),
            {"failures": float(counts.get(kind, 0)), "service": float(served), "period": float(end - start)}
            | {"listed_units": int(listed)}
            | ({"corrective_cost": round(float(costs[kind]), 2)} if kind in costs else {}),
        )
        for kind, served, listed in service.groupby("kind", sort=False).agg(["sum", "size"]).itertuples()
    ]
