"""The layout with one row for each event, such as a work order, by date or by running hours.

Each failure or preventive replacement is taken to make the unit as good as new, so the stretches between them are
its successive lives, and the last is still running.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats
from ....core.errors import InputError
from ....core.formatting import counted
from ...tables.reading import FAILED, SKIP, WORKING
from ...tables.table import Table
from .. import events as orders
from ..columns.layouts import known
from ..columns.profiles import finite_numbers, says
from ..columns.source import Source, categories
from ..columns.statuses import NO, YES
from ..columns.time_units import factor, stated_unit
from .dataset import CENSORED, INSPECTED, INSTALLED, RETIRED, RUNNING, VOCABULARY, Spans
from .moments import Moments, chosen_end, end_of_observation, is_dated, read_moments

_KINDS_OF_WORK = r"(un)?(planned|scheduled)|prevent\w*|corrective|cm|pm|miss(ed)?|avoided|caught|reactive"
_OF_A_HISTORY = r"status|state|event$|outcome|fail\w*|cens\w*"
"""In the header of a status that tells how a life ended, and not what kind of work was done."""
_OF_WORK = r"\w*labou?r|man|work|actual|est\w*|planned"
_LONGER_FIRST_LIFE = 3.0
_VOCABULARY = replace(VOCABULARY, labels={FAILED: "failure", WORKING: "no failure", SKIP: "skipped"}, usual_other=SKIP)


def from_history(source: Source) -> Spans:
    """Cut each unit's history into lives at its failures, replacements and installations."""
    clock = "meter" if "meter" in source.columns else "date"
    end = source.columns.get("end", "")
    is_duration = bool(end) and len(finite_numbers(source.table, end)) > 0 and not is_dated(source.table, end)
    moments = read_moments(source, (clock, "installed", "last_seen", *["end"] * (not is_duration)))
    if is_duration:
        moments.values["end"] = moments.get(clock) + source.times(source.text("end"))
    if moments.scale == "readings":
        source.refuse_negative(moments.get(clock), "reading")
    events = _events(source, moments, clock)
    if clock == "meter":
        _refuse_falling_meter(source, events)
    orders.account_for_columns(source)

    renewals = _renewals(source, events, moments)
    previous = renewals.groupby("name", sort=False).shift()
    was_in_service = previous["begins"].eq(True)
    # From a failure to the installation that follows it, the unit was down.
    is_downtime = renewals["installs"] & previous["installs"].eq(False)
    ended = renewals.assign(time=renewals["at"] - previous["back"], removed=~renewals["failed"])
    ended = ended[was_in_service & ~is_downtime]
    last = renewals.drop_duplicates("name", keep="last")
    last = last[last["begins"]]
    running = last.assign(time=_ends(source, events, moments, last) - last["back"], failed=False, removed=False)
    lives = pd.concat([ended, running[running["time"] > 0]]).sort_values(["name", "at"], kind="stable")
    if lives.empty:
        raise InputError(
            f"{source.name} gives no life: no unit has two records, so no time lies between them. Choose the "
            "column of installations, or give the end of observation."
        )
    failures = int(ended["failed"].sum())
    if moments.scale == "dates" and not end:
        _ask_if_downtime(source, lives["time"].mean())
    if failures == len(ended) >= 10 and clock not in source.chosen and _are_even(ended["time"]):
        text = "the failures come at even intervals, as readings or routine work do. Keep a row for each failure only."
        source.ask(f"{text} If they are right, choose column {source.columns[clock]!r} again.", [], role=clock)
    source.notes.append(
        f"The events of {counted(events['unit'].nunique(), 'unit')} are cut into lives: {failures:,} ended in failure, "
        f"{len(ended) - failures:,} in a replacement, and {len(lives) - len(ended):,} still run. Each is taken to "
        f"start with the {'component' if 'component' in source.columns else 'unit'} as good as new."
    )
    return lives[["position", "time", "failed", "removed"]].assign(names=lives["name"])


def holds_durations(table: Table, header: str) -> bool:
    """Whether the column holds numbers of minutes, hours or days."""
    return stated_unit(table, header) in ("minutes", "hours", "days") and len(finite_numbers(table, header)) > 0


def _ask_if_downtime(source: Source, mean_life: float) -> None:
    """Ask about a length of time that is shorter than the lives, yet long enough to change them."""
    for header in (name for name in source.unexplained if holds_durations(source.table, name)):
        days = finite_numbers(source.table, header).mean() * factor(stated_unit(source.table, header), "days")
        if 0.05 < days / mean_life < 0.7 and not says(header, _OF_WORK):
            source.ask_about(header, "may be the time out of service. Is it?", {"downtime": {"end": header}})


def _events(source: Source, moments: Moments, clock: str) -> pd.DataFrame:
    """The rows in order of time within each name, which is a unit or one component of it."""
    nothing = np.zeros(len(source.rows), bool)
    events = pd.DataFrame({"position": np.arange(len(nothing)), "at": moments.get(clock)})
    events = events.assign(installed=moments.get("installed"), last_seen=moments.get("last_seen"))
    if moments.scale == "readings":
        events["installed"] = events["installed"].fillna(0).where(events["last_seen"].notna(), events["installed"])
    eventless = (events["at"].isna() & events["installed"].notna()).to_numpy()
    installs, observes, censored, closes, retires = (nothing,) * 5
    statuses, failed = orders.read_types(source, _VOCABULARY, needs_none=eventless)
    if statuses:
        flags = statuses.where("|".join(("f", r"\(empty\)", *YES, *NO)))
        flags &= not says(source.columns["status"], _KINDS_OF_WORK)
        installs, retires = statuses.where(INSTALLED) & ~failed, statuses.where(RETIRED)
        closes = (statuses.where(RUNNING) | flags) & ~failed & ~installs
        observes, censored = closes | (statuses.where(INSPECTED) & ~failed), statuses.where(CENSORED) & ~failed
        closes &= ~(flags & orders.is_export(source.table))
        # Work that is skipped still shows that its unit was installed, and may be all that names a sound one.
        skipped = (statuses.by_row == SKIP) & events["installed"].notna().to_numpy()
        eventless, source.keep = eventless | skipped, source.keep | skipped
    # A unit that has had no event is listed with its installation alone.
    eventless = eventless & ~failed
    events["at"] = events["at"].mask(eventless, events["installed"])
    installs = installs | eventless
    observes, closes, censored, retires = (rows & ~eventless for rows in (observes, closes, censored, retires))
    events = events.assign(failed=failed, installs=installs, observes=observes, closes=closes, retires=retires)
    events["censored"] = censored

    events["back"] = np.fmax(events["at"], moments.get("end"))
    codes, names = orders.read_units(source, "the unit")
    events["name"] = events["unit"] = np.asarray(names[codes], object)
    if "component" in source.columns:
        parts = np.asarray(categories(source.labels("component"), ""), object)
        events["name"] = (events["unit"] + " " + parts).str.strip() if "unit" in source.columns else parts
        source.set_aside((parts == "") & ~observes, "with no component")
    at = events["at"].to_numpy()
    if moments.scale == "dates":
        source.set_aside(at >= chosen_end(source, moments) + 1, "after the end of observation")
    orders.set_aside_undone(source, at, failed)
    orders.set_aside_lacking(source, clock, np.isnan(at), failed, "failures")
    source.require_rows()
    if statuses and not says(source.columns["status"], orders.REPLACEMENT_WORDS):
        replaces = statuses.where(f".*({orders.REPLACEMENT_WORDS}).*")
        is_plain = failed | installs | observes | censored | retires | replaces
        _ask_if_renewing(source, events, source.keep & ~is_plain)

    events = events[source.keep].sort_values(["name", "at", "observes", "censored", "installs"], kind="stable")
    # A suspension is a replacement if the unit's history goes on, and otherwise the end of its observation.
    final = events["censored"] & ~events["name"].duplicated(keep="last")
    return events.assign(observes=events["observes"] | final, closes=events["closes"] | final)


def _ask_if_renewing(source: Source, events: pd.DataFrame, planned: Flags) -> None:
    """A planned event renews its unit in a plain history. Among work orders it may as well be routine work."""
    is_routine = bool(planned.any()) and (bool(orders.descriptions(source)) or _keeps_its_calendar(events, planned))
    if is_routine or orders.is_export(source.table) or not says(source.columns["status"], _OF_A_HISTORY):
        ways = dict([("routine work", SKIP), ("work that renews the unit", WORKING)][:: 1 if is_routine else -1])
        text = "Does that planned work leave a unit as good as new?"
        orders.ask_if_routine(source, "status", planned, text, ways, only_if_it_matters=True, is_likely=is_routine)


def _keeps_its_calendar(events: pd.DataFrame, planned: Flags) -> bool:
    """Whether planned work comes at a fixed interval even where a failure has renewed the unit in between."""
    events = events.assign(planned=planned).sort_values("at")
    events["failures"] = events.groupby("name")["failed"].cumsum()
    steps = events[events["planned"]].groupby("name")[["at", "failures"]].diff()
    return _are_even(steps["at"][steps["failures"] > 0])


def _are_even(gaps: "pd.Series[float]") -> bool:
    return len(gaps) >= 3 and bool(np.isclose(gaps, gaps.median(), rtol=0.1).mean() >= 0.8)


def _refuse_falling_meter(source: Source, events: pd.DataFrame) -> None:
    """A meter that wraps or was replaced shows in the order of the dates, or of rows that otherwise rise."""
    dates, time_unit = known(source.table, "date")[:1], source.time_unit
    order = source.dates(dates[0]).values[events["position"]] if dates else events["position"]
    source.time_unit = time_unit
    rows = events.assign(order=order).dropna(subset="order").sort_values(["order", "at"])
    steps = rows.groupby("unit")["at"].diff()
    falls = steps < (0 if dates else -rows["at"])
    are_sorted = steps.count() > 5 and (steps < 0).sum() <= 0.2 * steps.count() and "component" not in source.columns
    if falls.any() and (dates or are_sorted):
        first = rows.assign(step=steps)[falls].sort_values("position").iloc[0]
        raise InputError(
            f"{source.name}, row {source.rows[first['position']]}: the reading of {first['unit'][:40]!r} falls from "
            f"{first['at'] - first['step']:,.10g} to {first['at']:,.10g}. If the meter wrapped or was "
            "replaced, add what it lost to the readings that follow. Otherwise correct or sort the rows, or "
            "choose a column for the role date."
        )


def _renewals(source: Source, events: pd.DataFrame, moments: Moments) -> pd.DataFrame:
    """One row for each moment at which a life ends or `begins`."""
    marks = events[~events["observes"]]
    if "component" in source.columns:  # a reading of the whole unit is no component's first record
        events = events[events["name"].ne(events["unit"]) & events["name"].ne("")]
    first = events.drop_duplicates("name").set_index("name")
    origin = events.groupby("name")["installed"].min().reindex(first.index)
    if (origin > first["at"]).any():
        row = source.rows[first["position"][origin > first["at"]].iloc[0]]
        raise InputError(f"{source.name}, row {row}: the event comes before the unit's installation. Correct either.")
    never_go_on, has_installations = _failures_are_final(events), events["installs"].any()
    is_final = never_go_on and not orders.is_export(source.table)
    if moments.scale == "readings" and not _began_late(marks):
        origin = origin.fillna(0).mask(origin.isna() & first["installs"])
    elif moments.scale != "readings" and is_final and (unknown := origin.isna() & first["observes"]).any():
        origin = origin.mask(unknown, first["at"])
        if "installed" not in source.chosen:
            text = "no column tells when each unit was installed. Was it new at its first record?"
            source.ask_which(text, {"new units": {"installed": None}}, "installed")
    elif unused := int((origin.isna() & ~first["installs"]).sum()):
        source.notes.append(
            f"The time before the first event is not used for {unused:,} of the histories, whose start is unknown."
        )
    origins = first.assign(at=origin, back=origin, failed=False, installs=True, retires=False)
    origins = origins[origin.notna()].reset_index()
    marks = pd.concat([origins, marks])
    if "end" in source.columns:  # an event during a stoppage is part of it
        marks = marks.sort_values(["name", "at"], kind="stable", ignore_index=True)
        down_until = marks.groupby("name")["back"].cummax().groupby(marks["name"]).shift()
        marks["at"] = marks["at"].mask(marks["at"] <= down_until).ffill()
        source.notes.append("A life starts at the end of the event before it, so downtime is not counted.")
    merged = marks.groupby(["name", "at"], as_index=False).agg(
        back=("back", "max"),
        position=("position", "max"),
        failed=("failed", "any"),
        installs=("installs", "all"),
        fits_new=("installs", "any"),
        retires=("retires", "any"),
    )
    if together := int(marks[~marks["installs"]].duplicated(["name", "at"]).sum()):
        source.notes.append(f"Merged {counted(together, 'event')} with another of the same unit at the same time.")
    begins = merged["fits_new"] if is_final or (never_go_on and has_installations) else ~merged["retires"]
    return merged.assign(begins=begins | (~merged["failed"] & ~merged["retires"] & (not has_installations)))


def _began_late(marks: pd.DataFrame) -> bool:
    """Whether the first readings are far too high to be first lives, as when the records began on old units."""
    later = marks.groupby("name")["at"].diff().dropna()
    firsts = marks.drop_duplicates("name")["at"]
    usual = later.median() if len(firsts) >= 3 else later.max()
    return bool(len(later) >= 3 and firsts.median() > _LONGER_FIRST_LIFE * usual and not marks["installs"].any())


def _failures_are_final(events: pd.DataFrame) -> bool:
    """Whether the file follows units by installations or readings, and never has one go on after it failed."""
    installs, observes, names = events["installs"], events["observes"], events["name"]
    follows_units = (installs & events["installed"].isna()) | (observes & names.duplicated(keep="last"))
    ends = events["failed"] | (~(observes | installs) & bool(installs.any()))
    return bool(follows_units.any() and (installs | ends.groupby(names, sort=False).shift().ne(True)).all())


def _ends(source: Source, events: pd.DataFrame, moments: Moments, last: pd.DataFrame) -> Floats:
    """When the observation of each running life ended."""
    by_unit = events.groupby("unit")
    latest = by_unit["at"].max()
    closed = events[events["closes"]].groupby("unit")["at"].max().reindex(latest.index)
    ends = pd.concat([by_unit["last_seen"].max(), closed.where(closed >= latest)], axis=1).max(axis=1)
    units = last["name"].map(events.drop_duplicates("name").set_index("name")["unit"])
    unended = units.map(ends).isna()
    end = end_of_observation(source, moments, events["at"].to_numpy()) if unended.any() else np.nan
    if np.isnan(end) and unended.any():
        source.warn(
            f"The history of {counted(units[unended].nunique(), 'unit')} stops at its last event, so only finished "
            "lives are fitted. To count the time since, add a last row with the present reading and the status "
            "'running'."
        )
    return np.asarray(np.fmax(units.map(ends).fillna(end), units.map(latest)), float)
