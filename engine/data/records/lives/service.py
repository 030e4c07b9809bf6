"""The layout with one row for each unit, and the dates or meter readings at which it was installed and removed."""

import numpy as np

from ....core.arrays import Flags
from ....core.formatting import counted
from ...tables.reading import BEFORE, Point, Question
from ..columns.profiles import says
from ..columns.source import Source
from ..orders import far_ahead, read_failures, refuse_future
from .dataset import Spans, set_aside_ageless, span_for_each_row, were_removed
from .moments import Moments, chosen_end, end_of_observation, read_moments
from .words import RUNNING, VOCABULARY

REMOVAL_WORDS = r"remov\w*|replac\w*|retire\w*|decommission\w*|scrap\w*|dispos\w*|uninstall\w*|ausbau\w*|out|off"


def from_service_dates(source: Source) -> Spans:
    """Each life runs from installation to removal or, for a unit still running, to the end of observation."""
    columns = source.columns
    moments = read_moments(source, ("installed", "removed", "last_seen", "lower"))
    statuses, failed = None, ~np.isnan(moments.get("removed"))
    if "status" in columns:
        statuses, failed = read_failures(source, VOCABULARY, ~failed & ("removed" in columns))
    to_come = _without_what_is_to_come(source, moments, failed)
    start, removal, failed = moments.get("installed"), moments.get("removed"), failed & ~to_come
    end = np.where(np.isnan(removal), moments.get("last_seen"), removal)
    end = np.where(np.isnan(end), moments.get("lower"), end)
    last_working = np.nan_to_num(moments.get("lower") - start) if "lower" in columns else end - start

    if statuses:
        if failed.any() and np.isnan(end[failed]).all():
            raise Question(Point(f"{source.name}: which column tells when each unit failed?", role="removed"))
        # A date that many running units share is the day of the records, and not a removal.
        was_taken_out = removal < np.fmax.reduce(end) if moments.scale != "readings" else np.zeros_like(failed)
        removed = (were_removed(statuses, failed) & ~to_come) | (~failed & was_taken_out & ~statuses.where(RUNNING))
        last_working = np.where((statuses.by_row == BEFORE) & ("lower" not in columns), 0, last_working)
    else:
        removed = ~failed & ~np.isnan(end) & says(columns.get("last_seen", ""), REMOVAL_WORDS)
        if header := columns.get("removed"):
            source.notes.append(f"A unit has failed if column {header!r} is filled ({counted(failed.sum(), 'row')}).")
        else:
            source.notes.append("No column tells of failures, so every unit is taken to be still running.")

    unended = source.keep & ~failed & ~removed & np.isnan(end) & ~np.isnan(start)
    if unended.any():
        end = np.where(unended, end_of_observation(source, moments, removal[source.keep]), end)
    time = end - start
    source.refuse(source.keep & (time < 0), -time, "the unit's life ends {:g} before it was installed")
    source.refuse(source.keep & failed & (last_working > time), time, "the unit was seen working after failing at {:g}")
    set_aside_ageless(source, "installed", np.isnan(start), failed)
    set_aside_ageless(source, "removed", np.isnan(end), failed)
    return span_for_each_row(source, time, failed, np.maximum(last_working, 0), removed)


def _without_what_is_to_come(source: Source, moments: Moments, failed: Flags) -> Flags:
    """Drop the dates after the end of observation, and return the rows whose removal is one. A slip is refused."""
    start, removal = moments.get("installed"), moments.get("removed")
    if moments.scale != "dates":
        return np.zeros(len(start), bool)
    until = chosen_end(source, moments) + 1
    ahead = far_ahead(np.append(start, removal)).reshape(2, -1)
    if np.isnan(until) or ahead[1].sum() < 0.1 * np.isfinite(removal).sum():
        refuse_future(source, "removed", ahead[1] & failed)
    source.set_aside((start >= until) | ahead[0], "installed after the end of observation")
    if (to_come := (removal >= until) | ahead[1]).any():
        source.notes.append(f"Removals that were still to come are not counted ({counted(int(to_come.sum()), 'row')}).")
        removal[to_come] = np.nan
    return np.asarray(to_come)
