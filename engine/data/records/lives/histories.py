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
from ..columns.passed_over import warn_of_repeats, warn_of_void_rows
from ..columns.profiles import says
from ..columns.source import Source, categories
from ..columns.statuses import NO, YES
from .dataset import Spans, read_failures
from .moments import Moments, end_of_observation, read_moments
from .words import CENSORED, INSPECTED, INSTALLED, RETIRED, RUNNING, VOCABULARY

_KINDS_OF_WORK = r"(un)?(planned|scheduled)|prevent\w*|corrective|cm|pm|miss(ed)?|avoided|caught|reactive"
_LONGER_FIRST_LIFE = 3.0
_VOCABULARY = replace(VOCABULARY, labels={FAILED: "failure", WORKING: "no failure", SKIP: "skipped"})


def from_history(source: Source) -> Spans:
    """Cut each unit's history into lives at its failures, replacements and installations."""
    clock = "meter" if "meter" in source.columns else "date"
    moments = read_moments(source, (clock, "installed", "last_seen"))
    if moments.scale == "readings":
        source.refuse_negative(moments.get(clock), "reading")
    events = _events(source, moments, clock)
    warn_of_repeats(source, is_identified=True)
    warn_of_void_rows(source)

    renewals = _renewals(source, events, moments)
    previous = renewals.groupby("name", sort=False).shift()
    was_in_service = previous["begins"].eq(True)
    # From a failure to the installation that follows it, the unit was down.
    is_downtime = renewals["installs"] & previous["installs"].eq(False)
    ended = renewals.assign(time=renewals["at"] - previous["at"], removed=~renewals["failed"])
    ended = ended[was_in_service & ~is_downtime]
    last = renewals.drop_duplicates("name", keep="last")
    last = last[last["begins"]]
    running = last.assign(time=_ends(source, events, moments, last) - last["at"], failed=False, removed=False)
    lives = pd.concat([ended, running[running["time"] > 0]]).sort_values(["name", "at"], kind="stable")
    if lives.empty:
        raise InputError(
            f"{source.name} gives no life: no unit has two records, so no time lies between them. Choose the "
            "column of installations, or give the end of observation."
        )
    _explain(source, events, ended, int((running["time"] > 0).sum()), moments)
    return Spans(
        lives["position"].to_numpy(int),
        lives["time"].to_numpy(float),
        lives["failed"].to_numpy(bool),
        removed=lives["removed"].to_numpy(bool),
        names=lives["name"],
    )


def _events(source: Source, moments: Moments, clock: str) -> pd.DataFrame:
    """The rows in order of time within each name, which is a unit or one component of it."""
    nothing = np.zeros(len(source.rows), bool)
    events = pd.DataFrame({"position": np.arange(len(nothing)), "at": moments.get(clock), "unit": "the unit"})
    events = events.assign(installed=moments.get("installed"), last_seen=moments.get("last_seen"))
    if moments.scale == "readings":
        events["installed"] = events["installed"].fillna(0).where(events["last_seen"].notna(), events["installed"])
    eventless = (events["at"].isna() & events["installed"].notna()).to_numpy()
    failed, installs, observes, censored, closes, retires = ~eventless, nothing, nothing, nothing, nothing, nothing
    if "status" in source.columns:
        statuses, failed = read_failures(source, _VOCABULARY, needs_none=eventless)
        flags = statuses.where("|".join(("f", r"\(empty\)", *YES, *NO)))
        flags &= not says(source.columns["status"], _KINDS_OF_WORK)
        installs, retires = statuses.where(INSTALLED) & ~failed, statuses.where(RETIRED)
        closes = (statuses.where(RUNNING) | flags) & ~failed & ~installs
        observes, censored = closes | (statuses.where(INSPECTED) & ~failed), statuses.where(CENSORED) & ~failed
    else:
        source.warn("There is no status column, so every row is taken to be a failure.")
    # A unit that has had no event is listed with its installation alone.
    eventless = eventless & ~failed
    events["at"] = events["at"].mask(eventless, events["installed"])
    installs = installs | eventless
    observes, closes, censored = (rows & ~eventless for rows in (observes, closes, censored))
    events = events.assign(failed=failed, installs=installs, observes=observes, closes=closes, retires=retires)
    events["censored"] = censored

    if "unit" in source.columns:
        events["unit"] = np.asarray(categories(source.labels("unit"), ""), object)
        source.set_aside(events["unit"].eq("").to_numpy(), "with no unit")
    else:
        source.notes.append("There is no unit column, so all the events are taken to be of one unit.")
    events["name"] = events["unit"]
    if "component" in source.columns:
        parts = np.asarray(categories(source.labels("component"), ""), object)
        events["name"] = (events["unit"] + " " + parts).str.strip() if "unit" in source.columns else parts
        source.set_aside((parts == "") & ~observes, "with no component")
    _set_aside_undated(source, events["at"].isna().to_numpy(), failed, "date" if clock == "date" else "reading")
    source.require_rows()

    events = events[source.keep].sort_values(["name", "at", "observes", "censored", "installs"], kind="stable")
    # A suspension is a replacement if the unit's history goes on, and otherwise the end of its observation.
    final = events["censored"] & ~events["name"].duplicated(keep="last")
    return events.assign(observes=events["observes"] | final, closes=events["closes"] | final)


def _set_aside_undated(source: Source, undated: Flags, failed: Flags, what: str) -> None:
    if failures := int((undated & failed & source.keep).sum()):
        source.warn_of_bias(f"The rows with no {what} hold {counted(failures, 'failure')}, so the lives are too long.")
    source.set_aside(undated, f"with no {what}")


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
    if moments.scale == "readings":
        origin = origin.fillna(0).mask(origin.isna() & first["installs"])
    elif (unknown := origin.isna() & first["observes"]).any():
        origin = origin.mask(unknown, first["at"])
        source.warn(
            f"The age of {counted(int(unknown.sum()), 'unit')} at the first record is unknown, and is taken as 0. If "
            "they were older, the lives are too short."
        )
    origins = first.assign(at=origin, failed=False, installs=True, retires=False)[origin.notna()].reset_index()
    marks = pd.concat([origins, marks])
    merged = marks.groupby(["name", "at"], as_index=False).agg(
        position=("position", "max"),
        failed=("failed", "any"),
        installs=("installs", "all"),
        fits_new=("installs", "any"),
        retires=("retires", "any"),
    )
    if together := int(marks[~marks["installs"]].duplicated(["name", "at"]).sum()):
        source.notes.append(f"Merged {counted(together, 'event')} with another of the same unit at the same time.")
    begins = merged["fits_new"] if _failures_are_final(events) else ~merged["retires"]
    return merged.assign(begins=begins | (~merged["failed"] & ~merged["retires"] & (not events["installs"].any())))


def _failures_are_final(events: pd.DataFrame) -> bool:
    """Whether the file follows units by installations or readings, and never has one go on after it failed."""
    after_failure = events.groupby("name", sort=False)["failed"].shift().eq(True)
    follows_units = (
        (events["installs"] & events["installed"].isna())
        | (events["observes"] & events["name"].duplicated(keep="last"))
    ).any()
    is_renewed = events["installs"] | ~(after_failure | _follows_replacement(events))
    return bool(follows_units and is_renewed.all())


def _follows_replacement(events: pd.DataFrame) -> "pd.Series[bool]":
    replaced = ~(events["observes"] | events["installs"])
    return replaced.groupby(events["name"], sort=False).shift().eq(True) & bool(events["installs"].any())


def _ends(source: Source, events: pd.DataFrame, moments: Moments, last: pd.DataFrame) -> Floats:
    """When the observation of each running life ended."""
    by_unit = events.groupby("unit")
    latest = by_unit["at"].max()
    closed = events[events["closes"]].groupby("unit")["at"].max().reindex(latest.index)
    ends = pd.concat([by_unit["last_seen"].max(), closed.where(closed >= latest)], axis=1).max(axis=1)
    units = last["name"].map(events.drop_duplicates("name").set_index("name")["unit"])
    unended = units.map(ends).isna()
    end = end_of_observation(source, moments, bool(unended.any()))
    if np.isnan(end) and unended.any():
        source.warn(
            f"The history of {counted(units[unended].nunique(), 'unit')} stops at its last event, so the time run "
            "since is missing and the lives are too short. Add a last row with the present reading and the status "
            "'running', or give one end of observation for all."
        )
    return np.asarray(np.fmax(units.map(ends).fillna(end), units.map(latest)), float)


def _explain(source: Source, events: pd.DataFrame, ended: pd.DataFrame, running: int, moments: Moments) -> None:
    units, failures = events["unit"].nunique(), int(ended["failed"].sum())
    source.warn(
        f"The events of {counted(units, 'unit')} are cut into lives: {failures:,} ended in failure, "
        f"{len(ended) - failures:,} in a replacement, and {running:,} still run. Each event is taken to renew "
        f"the {'component' if 'component' in source.columns else 'unit'}: skip any kind of work that does not."
    )
    first = events.drop_duplicates("name")
    is_from_new = first["installs"] | first["installed"].notna()
    if moments.scale != "readings":
        if unknown := int((~is_from_new & ~first["observes"]).sum()):
            source.notes.append(
                f"The time before the first event is not used for {unknown:,} of the histories, "
                "whose start is unknown. Units with no event are not in the file, which makes the lives shorter."
            )
        return
    is_first = ended["time"].eq(ended["at"])
    if min(is_first.sum(), (~is_first).sum()) >= 3 and not is_from_new.any():
        ratio = ended["time"][is_first].median() / ended["time"][~is_first].median()
        if ratio > _LONGER_FIRST_LIFE:
            source.warn(
                f"Each first life counts from a reading of 0, and they are {ratio:.0f} times as long as later ones. "
                "If the records began later, add a row 'installed' for each unit at the reading where they did."
            )
