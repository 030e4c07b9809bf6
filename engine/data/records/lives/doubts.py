"""Warnings for a file of lives whose other columns could change the answer."""

import re

import numpy as np

from ....core.arrays import Floats
from ....core.formatting import counted, readable
from ...tables.cells import is_empty, plain_header
from ...tables.reading import WORKING
from ...tables.table import Table
from ..columns.passed_over import warn_of_repeats
from ..columns.profiles import (
    finite_numbers,
    holds_counts,
    holds_identifiers,
    is_partly_empty,
    measurement_objection,
    numbers_the_rows,
    sample,
    sample_numbers,
    says,
    whole_numbers,
)
from ..columns.proposals import variety
from ..columns.source import Source
from ..columns.statuses import distinct_words, holds_flags
from ..columns.time_units import stated_unit
from .columns import WEIGHT
from .moments import is_dated
from .repeats import CUMULATIVE, Evidence, repeats, running_totals
from .service import FAILURE_WORDS
from .words import ROLE, VOCABULARY

_CIRCUMSTANCES = (
    r"costs?|price|temp\w*|load|stress|volt\w*|current|pressure|speed|rpm|power|size|length|diameter|mass|kg|humidity"
    r"|site|plant|location|region|line|group|class|batch|lot|supplier|vendor|manufacturer|make|model|material|grade"
    r"|sex|treatment|labou?r|down\w*|repair|priority|shift|operator|technician"
)
"""Headers of columns that describe a unit or its repair, and are neither counts nor ages."""
_CAUSES = rf"{FAILURE_WORDS}|mode|cause|fault|defect|damage"
_MOST_COLUMNS_TRIED = 40
_MOST_GROUPED_ROWS = 50
_FEWEST_NAMES = 8
_CURVE = r"percent\w*|pct|fraction|proportion|surviv\w*|(un)?reliability|cdf"


def warn_of_doubts(source: Source) -> None:
    """Warn of values that do not suit their role, and of columns passed over that could change the fit."""
    table, columns = source.table, source.columns
    is_history = bool(columns.keys() & {"date", "meter"})
    if "time" in columns:
        _warn_of_time(source, columns["time"])
    if "meter" in columns and "meter" not in source.chosen and not says(columns["meter"], CUMULATIVE):
        source.warn(
            f"Column {columns['meter']!r} is read as each unit's running total at each event. "
            "If it holds separate lives, choose it as the time."
        )
    if "count" in columns and "count" not in source.chosen:
        _warn_of_count(source, columns["count"])
    if (
        "unit" in columns
        and not is_history
        and repeats(table, columns["unit"])
        and not columns.keys() & {"failures", "count"}
    ):
        warn_of_repeats(source, is_identified=variety(table, columns["unit"]) > 0.5)
        if "time" in columns and ("time" not in source.chosen or _runs_on(source, columns["unit"]).is_conclusive):
            source.warn(
                f"Names repeat in column {columns['unit']!r}, and each row is read as a life of its own. If column "
                f"{columns['time']!r} runs on through a unit's events, choose it as the running total (role meter)."
            )
    for header in [*source.passed_over, *filter(None, [columns.get("component")])][:_MOST_COLUMNS_TRIED]:
        if header not in table.index_headers and (doubt := _doubt(source, header)):
            source.warn(f"Column {header!r} {doubt}")


def _runs_on(source: Source, unit: str) -> Evidence:
    return running_totals(source.table, unit, source.columns["time"], source.columns.get("status"), None)


def _warn_of_count(source: Source, header: str) -> None:
    values = whole_numbers(source.table, header)
    all_differ = len(set(values)) == len(values) >= _FEWEST_NAMES and values.max() < 5 * len(values)
    if re.fullmatch(WEIGHT, plain_header(header)):
        source.warn(f"Column {header!r} is read as a number of units. If it is a mass, use no count column.")
    elif all_differ and re.fullmatch("n|num|number|units|items|parts", plain_header(header)):
        source.warn(
            f"Column {header!r} is read as a number of units, but no two rows have the same. If it only names them, "
            "use no count column."
        )


def _warn_of_time(source: Source, header: str) -> None:
    table = source.table
    if re.search(r"(?i)(^|[_(\[] ?)(ln|log(10)?)([ _(\])]|$)", header):
        source.warn(f"Column {header!r} is read as ages. If it holds their logarithms, give the ages themselves.")
    values, ages = whole_numbers(table, header), finite_numbers(table, header)
    if says(header, "cum|cumul\\w*") and "unit" not in source.columns and (np.diff(ages) > 0).all():
        source.warn(
            f"Column {header!r} is read as separate lives. If it is the running total of one unit at each of its "
            "failures, choose it as that (role meter)."
        )
    if "time" in source.chosen or len(values) < 4 or source.columns.keys() & {"count", "failures"}:
        return
    if len(values) >= 8 and numbers_the_rows(table, header):
        source.warn(f"Column {header!r} is read as the time, but it only numbers the rows.")
    elif (values.min() >= 1950 and values.max() <= 2040) or (values.min() >= 36_000 and values.max() <= 48_000):
        source.warn(
            f"Column {header!r} is read as ages, but its values, {readable(values.min())} to {readable(values.max())}, "
            "could be calendar years or a spreadsheet's dates. If so, give the installation too."
        )


def _doubt(source: Source, header: str) -> str | None:
    """Why a column that was passed over may matter: the rest of a sentence that starts with its header."""
    table, columns = source.table, source.columns
    column, words = table.cells[header], distinct_words(table.cells[header])
    if ROLE["component"].fits(header) or header == columns.get("component"):
        pooled = f"names {counted(len(words), 'kind')} of part, which are fitted together. Their lives may differ."
        return pooled if len(words) > 1 else None
    if "failures" in columns and any(ROLE[role].fits(header) for role in ("suspensions", "inspected", "status")):
        return None
    if ROLE["failures"].fits(header) and "status" not in columns and holds_counts(table, header):
        return (
            "seems to count each unit's failures, and was passed over, so each row is read as one life. A fit needs "
            "the age at every failure: give a row for each."
        )
    if (
        says(header, FAILURE_WORDS)
        and stated_unit(table, header)
        and len(finite_numbers(table, header))
        and "time" in columns
    ):
        return (
            "seems to hold ages at failure, but was passed over. Choose it as the time, or give a row for each failure."
        )
    if says(header, _CIRCUMSTANCES) and not says(header, _CAUSES):
        return None
    has_outcomes = (
        bool(columns.keys() & {"status", "failures", "upper", "suspension_time"}) or "status" in source.chosen
    )
    tells_running = has_outcomes or "removed" in columns or ("time" in columns and _has_marks(source))
    if is_dated(table, header):
        if not tells_running and is_partly_empty(table, header):
            return (
                "has a date for some rows only, and was passed over. If the others are still running, choose it as "
                "the status."
            )
        return None
    if not has_outcomes and _is_curve(source, header):
        return (
            "seems to tell how many had failed or survived by each age, but was passed over, so each row is read as "
            "one failure. Give a life table, with the numbers failed and still working."
        )
    if not has_outcomes and not _has_marks(source) and not holds_flags(column):
        is_named = holds_identifiers(table, header) and "0" not in words
        is_code = 1 < len(words) <= 3 and len(words) < (~is_empty(column)).sum() and not is_named
        is_code = is_code or (len(words) == 1 and is_partly_empty(table, header) and not tells_running)
        is_code = is_code or (says(header, _CAUSES) and "0" in words)
        has_word = WORKING in {VOCABULARY.meaning(word) for word in words if len(word) > 2}
        if is_code or has_word or (says(header, _CAUSES) and is_empty(column).any()):
            return (
                "may tell which units failed, but was passed over. If it does, choose it as the status, or the lives "
                "are too short."
            )
    values = sample_numbers(table, header)
    if values is None:
        return _doubt_of_names(source, header)
    if "time" not in columns or measurement_objection(table, header) or holds_flags(column):
        return None
    guesses = []
    if not {"count", "failures"} & {*columns, *source.chosen} and _could_be_counts(source, header):
        guesses.append("a number of units (role count)")
    if not {"entry", "lower", "upper", "suspension_time"} & {*columns, *source.chosen}:
        guesses += _as_second_time(table, header, values, columns["time"])
    return f"was passed over, but could be {' or '.join(guesses)}. If so, choose it." if guesses else None


def _is_curve(source: Source, header: str) -> bool:
    steps = np.diff(finite_numbers(source.table, header))
    is_monotone = len(steps) > 1 and bool((steps >= 0).all() or (steps <= 0).all()) and bool(steps.any())
    return is_monotone and "time" in source.columns and (says(header, _CURVE) or "%" in header)


def _has_marks(source: Source) -> bool:
    return "time" in source.columns and bool(sample(source.table)[source.columns["time"]].str.endswith("+").any())


def _doubt_of_names(source: Source, header: str) -> str | None:
    columns = source.columns
    if "unit" in columns or "time" not in columns or "unit" in source.chosen:
        return None
    evidence = _runs_on(source, header)
    is_fine_grained = variety(source.table, header) >= 0.1
    if evidence.is_conclusive or (evidence.chance_of_order < 0.001 and is_fine_grained):
        return (
            f"repeats while the times rise, as in a history of each unit. If so, choose it as the unit, and "
            f"{columns['time']!r} as the running total (role meter)."
        )
    return None


def _could_be_counts(source: Source, header: str) -> bool:
    """Grouped data has few rows, no two alike; counts in a longer file are mostly 1."""
    table, values = source.table, whole_numbers(source.table, header)
    if ROLE["count"].fits(header) and not len(values) and not says(header, "weight"):  # such as weights of 1.5
        return True
    if not holds_counts(table, header) or np.ptp(values) == 0 or stated_unit(table, header):
        return False
    keys = [source.columns[role] for role in ("time", "status", "entry", "lower", "upper") if role in source.columns]
    is_grouped = len(table.rows) <= _MOST_GROUPED_ROWS and not table.cells.duplicated(keys).any()
    return is_grouped or (values == 1).mean() > 0.5 or says(header, r"n|num|number|count|qty|total|failures")


def _as_second_time(table: Table, header: str, values: Floats, time: str) -> list[str]:
    ages = sample_numbers(table, time)
    if ages is None:
        return []
    both = np.isfinite(values) & np.isfinite(ages)
    has_values, has_ages = ~np.isnan(values), ~np.isnan(ages)
    is_list = not has_values.all() and (np.diff(has_values.astype(int)) <= 0).all()
    is_alike = 0.1 < np.nanmax(values[np.isfinite(values)], initial=0) / np.nanmax(ages, initial=1e-300) < 10
    if ((has_values & ~has_ages).any() and is_alike) or (is_list and is_alike and has_values.sum() > 1):
        return ["the ages of running units (role suspension_time)"]
    positive = both & (values > 0) & (ages > 0)
    ratios = values[positive] / ages[positive]
    if len(ratios) < 2 or np.ptp(ratios) < 0.01 * ratios.max():  # the same time in another unit
        return []
    if not is_alike:  # a use in hours or km beside an age in years, say
        is_use = stated_unit(table, header) not in (None, stated_unit(table, time)) and np.median(ratios) > 1
        return ["another time"] if is_use else []
    if (values <= ages)[both].all():
        return ["the age when records began (role entry)", "the last inspection before a failure (role lower)"]
    if (values >= ages)[both].all():
        return ["the age by which a unit was found failed (role upper)"]
    return ["another time"] if stated_unit(table, header) or says(header, r"times?|age|life|^column_\d+") else []
