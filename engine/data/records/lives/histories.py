"""The layout with one row for each event, such as a work order, by date or by running hours.

Each failure or preventive replacement is taken to make the unit as good as new, so the stretches between them are
its successive lives, and the last is still running.
"""

import contextlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.errors import InputError
from ....core.formatting import counted
from ....models.evidence.patterns import are_even
from ...tables.cell_dates import in_days, read_dates
from ...tables.reading import SKIP, WORKING
from ...tables.table import Table
from .. import events as orders
from ..columns.layouts import known
from ..columns.profiles import finite_numbers, holds_dates, says
from ..columns.source import Source, categories
from ..columns.statuses import LABELS, NO, YES
from ..columns.time_units import factor, stated_unit
from .dataset import CENSORED, INSPECTED, INSTALLED, RETIRED, RUNNING, VOCABULARY, Spans
from .moments import Moments, chosen_end, end_of_observation, read_moments

Events = np.ndarray[Any, Any]
"""Records with the fields that `_events` gives them. On a file of usual size, a data frame is much slower."""

_KINDS_OF_WORK = r"(un)?(planned|scheduled)|prevent\w*|corrective|cm|pm|miss(ed)?|avoided|caught|reactive"
_OF_A_HISTORY = r"status|state|event$|outcome|fail\w*|cens\w*"
"""In the header of a status that tells how a life ended, and not what kind of work was done."""
_OF_WORK = r"\w*labou?r|man|work|actual|est\w*|planned"
_LONGER_FIRST_LIFE = 3.0
_VOCABULARY = replace(VOCABULARY, labels=LABELS | {WORKING: "renewed or running"}, usual_other=SKIP)


def from_history(source: Source) -> Spans:
    """Cut each unit's history into lives at its failures, replacements and installations."""
    clock = "meter" if "meter" in source.columns else "date"
    end = source.columns.get("end", "")
    is_duration = bool(end) and len(finite_numbers(source.table, end)) > 0 and not holds_dates(source.table, end)
    moments = read_moments(source, (clock, "installed", "last_seen", *["end"] * (not is_duration)))
    if is_duration:
        moments.values["end"] = moments.get(clock) + source.times(source.text("end"))
    if moments.scale == "readings":
        source.refuse_negative(moments.get(clock), "reading")
    events, names = _events(source, moments, clock)
    if clock == "meter":
        _refuse_falling_meter(source, events, names)
    orders.account_for_columns(source)
    renewals, begins = _renewals(source, events, moments)
    previous = np.roll(renewals, 1)
    is_downtime = renewals["installs"] & ~previous["installs"]  # from a failure to the installation that follows it
    ended = np.flatnonzero(~_is_first(renewals) & np.roll(begins, 1) & ~is_downtime)
    last = np.flatnonzero(_is_last(renewals) & begins)
    times = (renewals["at"] - previous["back"])[ended]
    so_far = _ends(source, events, moments, renewals["unit"][last]) - renewals["back"][last]
    order = np.argsort(at := np.append(ended, last[so_far > 0]), kind="stable")
    lives, has_ended, time = renewals[at[order]], order < len(ended), np.append(times, so_far[so_far > 0])[order]
    if not len(lives):
        raise InputError(
            f"{source.name} gives no life: no unit has two records, so no time lies between them. Choose the "
            "column of installations, or give the end of observation."
        )
    failures, units = int(renewals["failed"][ended].sum()), counted(len(np.unique(events["unit"])), "unit")
    if moments.scale == "dates" and not end:
        _ask_if_downtime(source, moments.get(clock), time.mean())
    if failures == len(ended) >= 10 and clock not in source.chosen and are_even(times):
        text = "the failures come at even intervals, as readings or routine work do. Keep a row for each failure only."
        source.ask(f"{text} If they are right, choose column {source.columns[clock]!r} again.", [], role=clock)
    source.notes.append(
        f"The events of {units} are cut into lives: {failures:,} ended in failure, "
        f"{len(ended) - failures:,} in a replacement, and {len(lives) - len(ended):,} still run. Each is taken to "
        f"start with the {'component' if 'component' in source.columns else 'unit'} as good as new."
    )
    spans = {"position": lives["position"], "time": time, "names": names[lives["name"]]}
    return pd.DataFrame(spans | {"failed": has_ended & lives["failed"], "removed": has_ended & ~lives["failed"]})


def _is_first(events: Events) -> Flags:
    return np.asarray(np.diff(events["name"], prepend=-1) != 0)


def _is_last(events: Events) -> Flags:
    return np.roll(_is_first(events), -1)


def holds_durations(table: Table, header: str) -> bool:
    """Whether the column holds numbers of minutes, hours or days."""
    return stated_unit(table, header) in ("minutes", "hours", "days") and len(finite_numbers(table, header)) > 0


def _ask_if_downtime(source: Source, starts: Floats, mean_life: float) -> None:
    """Ask about a length of time, or a job's finish, that is short beside the lives, yet enough to change them."""
    table, step, order = source.table, len(starts) // 300 + 1, source.account.date_order or source.reading.date_order
    for header in source.unexplained:
        is_length = holds_durations(table, header) and not says(header, _OF_WORK)
        days = finite_numbers(table, header).mean() * factor(stated_unit(table, header), "days") if is_length else 0
        if header in known(table, "date") and says(header, r"\w*finish\w*|complet\w*|end"):
            with contextlib.suppress(InputError):
                ends = in_days(read_dates(source.name, table.cells[header].iloc[::step], order).values)
                days = pd.Series(ends - starts[::step]).mean()
        if 0.05 < days / mean_life < 0.7:
            source.ask_about(header, "may tell the time out of service. Does it?", {"downtime": {"end": header}})


def _events(source: Source, moments: Moments, clock: str) -> tuple[Events, pd.Index]:
    """The rows in order of time within each name, which is a unit or one component of it, and those names."""
    nothing = np.zeros(len(source.rows), bool)
    at, installed, last_seen = (moments.get(role) for role in (clock, "installed", "last_seen"))
    if moments.scale == "readings":
        installed = np.where(np.isnan(installed) & ~np.isnan(last_seen), 0, installed)
    eventless = np.isnan(at) & ~np.isnan(installed)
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
        skipped = (statuses.by_row == SKIP) & ~np.isnan(installed)
        eventless, source.keep = eventless | skipped, source.keep | skipped
    # A unit that has had no event is listed with its installation alone.
    eventless = eventless & ~failed
    at, installs = np.where(eventless, installed, at), installs | eventless
    observes, closes, censored, retires = (rows & ~eventless for rows in (observes, closes, censored, retires))
    unit, unit_names = orders.read_units(source, "the unit")
    labels, of_whole_unit = unit_names[unit], nothing
    if "component" in source.columns:
        parts = pd.Index(categories(source.labels("component"), ""), dtype=str)
        labels, of_whole_unit = (labels + " " + parts).str.strip() if "unit" in source.columns else parts, parts == ""
        source.set_aside(of_whole_unit & ~observes, "with no component")
    name, names = pd.factorize(labels, sort=True)
    fields: dict[str, Any] = {"position": np.arange(len(at)), "unit": unit, "name": name, "at": at, "failed": failed}
    fields |= {"back": np.fmax(at, moments.get("end")), "installed": installed, "last_seen": last_seen}
    fields |= {"installs": installs, "observes": observes, "closes": closes, "retires": retires}
    fields["of_whole_unit"] = of_whole_unit
    events = np.asarray(np.rec.fromarrays(list(fields.values()), [(key, each.dtype) for key, each in fields.items()]))
    if moments.scale == "dates":
        source.set_aside(at >= chosen_end(source, moments) + 1, "after the end of observation")
    orders.set_aside_undone(source, at, failed)
    orders.set_aside_lacking(source, clock, np.isnan(at), failed, "failures")
    source.require_rows()
    if statuses and not says(source.columns["status"], orders.REPLACEMENT_WORDS):
        replaces = statuses.where(f".*({orders.REPLACEMENT_WORDS}).*")
        is_plain = failed | installs | observes | censored | retires | replaces
        _ask_if_renewing(source, events, source.keep & ~is_plain)

    order = np.flatnonzero(source.keep)
    order = order[np.lexsort([key[order] for key in (installs, censored, observes, at, name)])]
    # A suspension is a replacement if the unit's history goes on, and otherwise the end of its observation.
    final = censored[order] & _is_last(events := events[order])
    events["observes"][final] = events["closes"][final] = True
    return events, pd.Index(names)


def _ask_if_renewing(source: Source, events: Events, planned: Flags) -> None:
    """A planned event renews its unit in a plain history. Among work orders it may as well be routine work."""
    is_routine = bool(planned.any()) and (bool(orders.descriptions(source)) or _keeps_its_calendar(events, planned))
    if is_routine or orders.is_export(source.table) or not says(source.columns["status"], _OF_A_HISTORY):
        ways = dict([("routine work", SKIP), ("work that renews the unit", WORKING)][:: 1 if is_routine else -1])
        text = "Does that planned work leave a unit as good as new?"
        orders.ask_if_routine(source, "status", planned, text, ways, only_if_it_matters=True, is_likely=is_routine)


def _keeps_its_calendar(events: Events, planned: Flags) -> bool:
    """Whether planned work comes at a fixed interval even where a failure has renewed the unit in between."""
    order = np.lexsort((events["at"], events["name"]))
    failures, done = np.cumsum(events["failed"][order])[planned[order]], events[order[planned[order]]]
    return are_even(np.diff(done["at"])[(np.diff(failures) > 0) & ~_is_first(done)[1:]])


def _refuse_falling_meter(source: Source, events: Events, names: pd.Index) -> None:
    """A meter that wraps or was replaced shows in the order of the dates, or of rows that otherwise rise."""
    dates, time_unit = known(source.table, "date")[:1], source.time_unit
    order = source.dates(dates[0]).values[events["position"]] if dates else events["position"]
    source.time_unit = time_unit
    rows = pd.DataFrame(events).assign(order=order).dropna(subset="order").sort_values(["order", "at"])
    steps = rows.groupby("unit")["at"].diff()
    falls = steps < (0 if dates else -rows["at"])
    are_sorted = steps.count() > 5 and (steps < 0).sum() <= 0.2 * steps.count() and "component" not in source.columns
    if falls.any() and (dates or are_sorted):
        first = rows.assign(step=steps)[falls].sort_values("position").iloc[0]
        raise InputError(
            f"{source.name}, row {source.rows[first['position']]}: the reading of {names[first['name']][:40]!r} falls "
            f"from {first['at'] - first['step']:,.10g} to {first['at']:,.10g}. If the meter wrapped or was "
            "replaced, add what it lost to the readings that follow. Otherwise correct or sort the rows, or "
            "choose a column for the role date."
        )


def _renewals(source: Source, events: Events, moments: Moments) -> tuple[Events, Flags]:
    """One record for each moment at which a life ends or begins, and those at which one begins."""
    marks, events = events[~events["observes"]], events[~events["of_whole_unit"]]
    first = events[starts := np.flatnonzero(_is_first(events))]
    origin = np.fmin.reduceat(events["installed"], starts)
    if (early := origin > first["at"]).any():
        row = source.rows[first["position"][early][0]]
        raise InputError(f"{source.name}, row {row}: the event comes before the unit's installation. Correct either.")
    never_go_on, has_installations = _failures_are_final(events), events["installs"].any()
    is_final, is_unknown = never_go_on and not orders.is_export(source.table), np.isnan(origin) & ~first["installs"]
    if moments.scale == "readings" and not _began_late(marks):
        origin[is_unknown] = 0
    elif moments.scale != "readings" and is_final and (unknown := np.isnan(origin) & first["observes"]).any():
        origin[unknown] = first["at"][unknown]
        if "installed" not in source.chosen:
            text = "no column tells when each unit was installed. Was it new at its first record?"
            source.ask_which(text, {"new units": {"installed": None}}, "installed")
    elif unused := int(is_unknown.sum()):
        source.notes.append(
            f"The time before the first event is not used for {unused:,} of the histories, whose start is unknown."
        )
    first["at"], first["back"], first["failed"], first["retires"], first["installs"] = origin, origin, 0, 0, 1
    marks = np.concatenate([first[~np.isnan(origin)], marks])
    marks = marks[np.lexsort((marks["at"], marks["name"]))]
    if "end" in source.columns:  # an event during a stoppage is part of it
        down_until = np.roll(pd.Series(marks["back"]).groupby(marks["name"]).cummax(), 1)
        marks["at"] = pd.Series(marks["at"]).mask((marks["at"] <= down_until) & ~_is_first(marks)).ffill()
        source.notes.append("A life starts at the end of the event before it, so downtime is not counted.")
    merged = marks[starts := np.flatnonzero(_is_first(marks) | (np.diff(marks["at"], prepend=np.nan) != 0))]
    for field in ("back", "position", "failed", "retires"):
        merged[field] = np.maximum.reduceat(marks[field], starts)
    fits_new, others = np.maximum.reduceat(marks["installs"], starts), np.add.reduceat(~marks["installs"] * 1, starts)
    merged["installs"] = others == 0
    if together := int(np.maximum(others - 1, 0).sum()):
        source.notes.append(f"Merged {counted(together, 'event')} with another of the same unit at the same time.")
    begins = fits_new if is_final or (never_go_on and has_installations) else ~merged["retires"]
    return merged, begins | (~merged["failed"] & ~merged["retires"] & (not has_installations))


def _began_late(marks: Events) -> bool:
    """Whether the first readings are far too high to be first lives, as when the records began on old units."""
    later, firsts = np.diff(marks["at"])[~_is_first(marks)[1:]], marks["at"][_is_first(marks)]
    if len(later) < 3 or marks["installs"].any():
        return False
    return bool(np.median(firsts) > _LONGER_FIRST_LIFE * (np.median(later) if len(firsts) >= 3 else later.max()))


def _failures_are_final(events: Events) -> bool:
    """Whether the file follows units by installations or readings, and never has one go on after it failed."""
    installs, observes = events["installs"], events["observes"]
    follows_units = (installs & np.isnan(events["installed"])) | (observes & ~_is_last(events))
    ends = events["failed"] | (~(observes | installs) & installs.any())
    return bool(follows_units.any() and (installs | _is_first(events) | ~np.roll(ends, 1)).all())


def _ends(source: Source, events: Events, moments: Moments, units: Integers) -> Floats:
    """When the observation of each of these units ended."""
    latest, closed, last_seen = highest = np.full((3, events["unit"].max() + 1), np.nan)
    times = events["at"], np.where(events["closes"], events["at"], np.nan), events["last_seen"]
    for of_unit, of_event in zip(highest, times, strict=True):
        np.fmax.at(of_unit, events["unit"], of_event)
    unended = np.isnan(ends := np.fmax(last_seen, np.where(closed >= latest, closed, np.nan))[units])
    end = end_of_observation(source, moments, events["at"]) if unended.any() else np.nan
    if np.isnan(end) and unended.any():
        source.warn(
            f"The history of {counted(len(set(units[unended])), 'unit')} stops at its last event, so only finished "
            "lives are fitted. To count the time since, add a last row with the present reading and the status "
            "'running'."
        )
    return np.asarray(np.fmax(np.where(unended, end, ends), latest[units]))
