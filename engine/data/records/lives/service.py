"""The layout with one row for each unit, and the dates or meter readings at which it was installed and removed."""

import numpy as np

from ....core.arrays import Flags
from ....core.formatting import counted
from ...tables.reading import BEFORE, ColumnQuestion
from ..columns.profiles import says
from ..columns.source import Source
from .dataset import Spans, read_failures, read_group_sizes, set_aside_ageless, were_removed
from .moments import end_of_observation, read_moments
from .words import RUNNING

FAILURE_WORDS = r"fail\w*|break\w*|broke\w*|death|died|ausfall\w*"
"""In the header of a date that is a failure's."""
REMOVAL_WORDS = r"remov\w*|replac\w*|retire\w*|decommission\w*|scrap\w*|dispos\w*|uninstall\w*|ausbau\w*|out|off"


def from_service_dates(source: Source) -> Spans:
    """Each life runs from installation to removal or, for a unit still running, to the end of observation."""
    columns = source.columns
    if "installed" not in columns:
        raise ColumnQuestion(f"{source.name}: which column tells when each unit was installed?", "installed")
    moments = read_moments(source, ("installed", "removed", "last_seen", "lower"))
    start, removal = moments.get("installed"), moments.get("removed")
    end = np.where(np.isnan(removal), moments.get("last_seen"), removal)
    end = np.where(np.isnan(end), moments.get("lower"), end)
    last_working = np.nan_to_num(moments.get("lower") - start) if "lower" in columns else end - start

    if "status" in columns:
        statuses, failed = read_failures(source, needs_none=np.isnan(removal) & ("removed" in columns))
        if failed.any() and np.isnan(end[failed]).all():
            raise ColumnQuestion(f"{source.name}: which column tells when each unit failed?", "removed")
        # A date that many running units share is the day of the records, and not a removal.
        was_taken_out = removal < np.fmax.reduce(end) if moments.scale != "readings" else np.zeros_like(failed)
        removed = were_removed(statuses, failed) | (~failed & was_taken_out & ~statuses.where(RUNNING))
        last_working = np.where((statuses.by_row == BEFORE) & ("lower" not in columns), 0, last_working)
    else:
        failed = ~np.isnan(removal)
        removed = ~failed & ~np.isnan(end) & says(columns.get("last_seen", ""), REMOVAL_WORDS)
        _note_no_status(source, failed)

    unended = source.keep & ~failed & ~removed & np.isnan(end) & ~np.isnan(start)
    end = np.where(unended, end_of_observation(source, moments, bool(unended.any())), end)
    time = end - start
    source.refuse(source.keep & (time < 0), -time, "the unit's life ends {:g} before it was installed")
    source.refuse(source.keep & failed & (last_working > time), time, "the unit was seen working after failing at {:g}")
    set_aside_ageless(source, np.isnan(start), failed, "with no installation")
    set_aside_ageless(source, np.isnan(end), failed, "with no end")
    count = read_group_sizes(source)
    entry = None
    if "entry" in columns:
        entry = np.nan_to_num(source.numbers(source.text("entry")))
        source.refuse_negative(entry, "age at entry")
        source.refuse(source.keep & (entry > time), entry, "the age at entry, {:g}, is later than the end of life")
    return Spans(np.arange(len(time)), time, failed, count, entry, np.maximum(last_working, 0), removed)


def _note_no_status(source: Source, failed: Flags) -> None:
    header = source.columns.get("removed")
    if not header:
        source.warn("No column tells of failures, so every unit is taken to be still running.")
    elif says(header, FAILURE_WORDS):
        source.notes.append(f"A unit has failed if column {header!r} is filled ({counted(int(failed.sum()), 'row')}).")
    else:
        source.warn(
            f"There is no status column, so each entry in column {header!r} counts as a failure "
            f"({counted(int(failed.sum()), 'row')}). If some units were removed while working, the lives are too short."
        )
