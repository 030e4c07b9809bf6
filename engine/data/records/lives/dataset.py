"""The lives that a file gives, and the last steps that every layout takes to them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.formatting import counted
from ...tables.reading import BEFORE, FAILED, SKIP, WORKING
from ..columns.layouts import ROUTINE_WORK
from ..columns.roles import Dataset
from ..columns.source import Source
from ..columns.statuses import NO, YES, Statuses, Vocabulary
from ..events import set_aside_lacking

INSTALLED = r"(re ?)?install(ed|ation)?|commission(ed|ing)?|new|start(ed| ?up)?|fitted|put in(to)? service"
"""An event that begins a life."""
RUNNING = (
    r"(still )?(running|working|alive|operating|operational|in service|in use|in operation|active|installed)|ok|healthy"
    r"|ongoing|open|present|current(ly running| hours| reading)?|end( of (observation|study|data|test|records?))?"
    r"|last (seen|reading)|today"
)
"""A unit that is known to be in service."""
INSPECTED = r"insp(ect(ed|ion))?|check(ed)?|(meter )?reading"
"""An event that renews nothing."""
CENSORED = (
    r"(right )?cens(or(ed|ing)?)?|right|susp(ended|ensions?)?|s|c|rc|\+|surviv(ed|or|ing)|unfailed|no(t|n)? fail\w*"
)
"""A life that had not ended in failure, of a unit that may or may not be in service."""
RETIRED = r"scrap(ped)?|retired|decommissioned|sold|disposed|written off"
"""A unit that has left service for good. The user says whether that was a failure."""

INTERVAL = r"interval( censored)?"
VOCABULARY = Vocabulary(
    {FAILED: "failed", WORKING: "still running", BEFORE: "failed before then", SKIP: "skipped"},
    {"f": FAILED, "s": WORKING, "c": WORKING, "rc": WORKING, "+": WORKING, "active": WORKING},
    {
        BEFORE: r"left( censored)?|lc",
        FAILED: rf"exact( failure)?|found failed|{INTERVAL}",
        WORKING: rf"right|{INSTALLED}|(?!(open|present)$)({RUNNING})|{INSPECTED}|{ROUTINE_WORK}",
    },
    usual_other=WORKING,
)
Spans = pd.DataFrame
"""Lives as a layout finds them: the `position` of the table's row that each comes from, and fields of `Lives`."""

_MOST_IN_A_ROW = 10**9
_NARROWEST_INTERVAL = 1e-9
"""As a share of its end. A narrower one is an exact age, since its probability would be lost to rounding."""


@dataclass(frozen=True, eq=False)
class Lives(Dataset):
    """One entry for each life, or for each group of like lives."""

    holds = "lives"
    kind = "lives"
    time_fields = ("time", "entry", "last_working")
    time: Floats
    """The age at failure, or by which the failure had happened, or when last seen running. Above `entry`."""
    failed: Flags
    count: Integers
    """How many units the entry stands for; at least 1."""
    entry: Floats
    """The age at which observation began."""
    last_working: Floats | None = None
    """The last age at which each was known to work: `time`, unless it failed at some unknown age after this one.
    None if every age at failure is exact."""
    removed: Flags | None = None
    """Which left service without failing. None if none is known to have."""
    names: pd.api.extensions.ExtensionArray | None = None
    """Each entry's unit, if the file names them."""
    rows: Integers | None = None
    """The row of the file that each entry comes from, or that began it."""

    @property
    def failures(self) -> int:
        """The number of units that failed."""
        return int(self.count[self.failed].sum())

    @property
    def in_service(self) -> Flags:
        """Which entries are units that are still running."""
        return ~self.failed if self.removed is None else ~(self.failed | self.removed)


def read_counts(source: Source, role: str) -> Floats:
    """A column of numbers of units, in which an empty cell is 0. Raises `InputError` for any other number."""
    count = source.numbers(source.text(role))
    unusable = (count < 0) | (count % 1 > 0) | (count > _MOST_IN_A_ROW)
    source.refuse(unusable, count, f"the count is {{:g}}, and must be a whole number up to {_MOST_IN_A_ROW:,}")
    return np.nan_to_num(count)


def span_for_each_row(source: Source, time: Floats, failed: Flags, **fields: Any) -> Spans:
    """With the count and the age at entry that the file gives. Rows that count no unit are set aside."""
    spans = pd.DataFrame({"position": np.arange(len(time)), "time": time, "failed": failed, **fields})
    if "count" in source.columns:
        spans["count"] = read_counts(source, "count")
        source.set_aside(spans["count"].eq(0).to_numpy(), "with a count of 0 or none")
    if "entry" in source.columns:
        spans["entry"] = entry = np.nan_to_num(source.times(source.text("entry")))
        source.refuse_negative(entry, "age at entry")
        source.refuse(source.keep & (entry > time), entry, "the age at entry, {:g}, is later than the time")
    return spans


def were_removed(statuses: Statuses, failed: Flags) -> Flags:
    """The rows that had not failed, and whose status says that they left service."""
    running, vague = statuses.where(RUNNING), statuses.where("|".join((CENSORED, r"f|\d+|\(empty\)", *YES, *NO)))
    # Beside units called running, those called suspended have been taken out.
    return ~failed & ~running & (~vague | bool(running.any()))


def set_aside_ageless(source: Source, role: str, ageless: Flags, failed: Flags) -> None:
    """Set aside rows whose age is unknown, and ask if they are running units or failures out of proportion."""
    if (ageless := ageless & source.keep).any():
        are_failures = failed[ageless].mean() > failed[source.keep].mean()
        what = "failures" if are_failures else "running units"
        set_aside_lacking(source, role, ageless, failed == are_failures, what)


def to_lives(source: Source, spans: Spans) -> Lives:
    """Keep the spans whose rows were not set aside and that have some length, and account for them."""
    usual: dict[str, Any] = {"count": 1, "entry": 0.0, "last_working": spans["time"], "removed": False}
    if "unit" in source.columns and "names" not in spans:
        usual["names"] = source.labels("unit").array[spans["position"].to_numpy()]
    spans = spans.assign(**{name: value for name, value in usual.items() if name not in spans})
    spans = spans.assign(rows=source.rows[spans["position"]])[source.keep[spans["position"]] & (spans["count"] > 0)]
    source.record_aside(np.array(spans["rows"][spans["time"] == 0]), "at time 0, which says nothing about ageing")
    unwatched = (spans["time"] == spans["entry"]) & (spans["entry"] > 0)
    source.record_aside(np.array(spans["rows"][unwatched]), "watched for no time after entry")
    spans = spans[spans["time"] > spans["entry"]]
    source.keep &= not spans.empty
    time, entry, since = (np.array(spans[name], float) for name in ("time", "entry", "last_working"))
    failed, count = np.array(spans["failed"], bool), np.array(spans["count"], np.int64)
    between = failed & (since < time * (1 - _NARROWEST_INTERVAL))
    if "count" in source.columns:
        source.notes.append(f"By column {source.columns['count']!r}, there are {counted(int(count.sum()), 'unit')}.")
    if late := int(count[entry > 0].sum()):
        source.notes.append(f"Column {source.columns['entry']!r} gives {counted(late, 'unit')} a late start.")
    if between.any():
        unknown, first = (int(count[rows].sum()) for rows in (between, between & (since <= entry)))
        source.notes.append(
            f"The exact age of {counted(unknown, 'failure')} is unknown: {unknown - first:,} came between two "
            f"inspections, and {first:,} before the first."
        )
    return Lives(
        **source.common_fields(),
        time=time,
        failed=failed,
        count=count,
        entry=entry,
        last_working=np.where(between, np.fmax(since, entry), time) if between.any() else None,
        removed=np.array(spans["removed"], bool) if spans["removed"].any() else None,
        names=spans["names"].array if "names" in spans else None,
        rows=np.array(spans["rows"]),
    )
