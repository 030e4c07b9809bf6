"""Replacement records: for each replacement, whether the unit had failed in place."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Flags
from ..tables.cell_dates import Instants, in_days
from ..tables.reading import FAILED, SKIP, WORKING
from ..tables.table import Table
from . import events
from .columns.layouts import known
from .columns.profiles import COUNT_HEADER, holds_counts, holds_dates, is_headed, says
from .columns.roles import Candidates, Columns, Dataset, FileKind, Role
from .columns.source import UNNAMED, Source, categories
from .columns.statuses import Vocabulary, holds_flags

_NAMED = ("component", "mode")
_VOCABULARY = Vocabulary(
    {FAILED: "failed in place", WORKING: "replaced in time", SKIP: "skipped"},
    {"f": FAILED, "s": WORKING, "replaced": WORKING, "removed": WORKING, "warned": WORKING},
)


@dataclass(frozen=True, eq=False)
class Replacements(Dataset):
    """In date order, or in the file's order if there are no dates. A role that has no column is None."""

    kind = "replacements"
    holds = "replacement records"
    missed: Flags
    date: Instants | None
    component: pd.Categorical | None
    mode: pd.Categorical | None
    """An empty cell of either is `UNNAMED`."""


def _build(source: Source) -> Replacements:
    statuses, missed = events.read_failures(source, _VOCABULARY, role="outcome")
    dates = source.dates("date").values if "date" in source.columns else None
    days = np.zeros(len(missed)) if dates is None else in_days(dates)
    events.set_aside_undone(source, days, missed)
    events.set_aside_lacking(source, "date", np.isnan(days), missed, "failures in place", 1 if not missed.all() else 3)
    header, ways = source.columns["outcome"], {"routine work": SKIP, "replacements in time": WORKING}
    is_order_type = header in known(source.table, "type") and not says(header, events.REPLACEMENT_WORDS)
    if is_order_type and events.descriptions(source):
        planned = source.keep & ~missed & ~statuses.where(f".*({events.REPLACEMENT_WORDS}).*")
        text = "Did each replace a unit before it failed?"
        events.ask_if_routine(source, "outcome", planned, text, ways, is_likely=True)
    for header in source.unexplained:
        if is_headed(header, COUNT_HEADER) and holds_counts(source.table, header) and not says(header, "weight"):
            source.ask_about(header, "seems to count replacements. Give each a row of its own.", {})
    source.explained += [header for field in ("unit", "site", "kind") for header in known(source.table, field)]
    events.account_for_columns(source, dates_matter=False)
    order = np.flatnonzero(source.keep)
    if dates is not None:
        order = order[np.argsort(dates[order], kind="stable")]
        dates = dates[order]
    named = {role: categories(source.labels(role).iloc[order], UNNAMED) for role in _NAMED if role in source.columns}
    component, mode = map(named.get, _NAMED)
    return Replacements(**source.common_fields(), missed=missed[order], date=dates, component=component, mode=mode)


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    """What the layouts of work orders know comes first. Dates only order the records, so any one will do."""
    dated = (header for header in (*found["date"], *table.filled_headers) if holds_dates(table, header))
    dates = [*events.order_columns(table, "date"), *dated]
    found["date"] = [header for header in dates or found["date"] if header not in chosen.values()][:1]
    named = [header for header in found["outcome"] if REPLACEMENTS.roles[0].fits(header)]
    found["outcome"] = (events.status_columns(table, _VOCABULARY, chosen.values()) or named)[:1]
    found |= {role: [name for name in found[role] if name not in found["outcome"]][:1] for role in _NAMED}


REPLACEMENTS = FileKind(
    name="replacements",
    label="Replacement records",
    roles=(
        Role(
            "outcome",
            "Outcome",
            r"outcome|((is|was)_)?(miss|missed|failed|failure|avoided|caught|prevented|planned|unplanned)"
            r"(_in_(place|service))?|(work_order|wo|order|work|maintenance|replacement|removal)_type",
            r"result|status|type|event(_type)?",
        ),
        Role(
            "date",
            "Date",
            r"(\w+_)?date(_\w+)?|datetime|timestamp|datum|(replaced|removed|completed)_(on|at)",
        ),
        Role("component", "Component", r"(component|part|lru|assembly)(_(name|type))?", r"equipment|item|system"),
        Role("mode", "Failure mode", r"((failure|fault)_)?mode", r"((failure|root)_)?cause|mechanism"),
    ),
    needs=(("outcome",),),
    offers={"outcome": lambda table, header: holds_flags(table.cells[header])},
    build=_build,
    settle=_settle,
    vocabulary=_VOCABULARY,
)
