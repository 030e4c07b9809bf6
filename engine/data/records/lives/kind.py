"""Lives as a kind of file: building them by their layout, and asking about the columns that may change them."""

import re

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....core.calendar import today
from ....core.errors import InputError
from ....core.formatting import counted
from ....models.evidence.agreement import Ages, agree
from ...tables.cell_dates import in_days
from ...tables.cells import is_empty, plain_header
from ...tables.reading import Answer, Columns, Point, Question, quoted
from ...tables.table import Table
from ..columns import profiles
from ..columns.layouts import is_harmless, known
from ..columns.profiles import finite_numbers, is_partly_empty, sample, sample_dates, sample_numbers, says, variety
from ..columns.roles import Candidates, FileKind
from ..columns.selection import listed, tally
from ..columns.source import Source
from ..columns.statuses import distinct_words, holds_flags
from ..columns.time_units import stated_unit
from ..events import FAILURE_WORDS, set_aside_copies, set_aside_void
from .dataset import CENSORED, INSTALLED, RUNNING, VOCABULARY, Lives, read_counts, to_lives
from .layouts import FINDERS, LAYOUTS, ONE_LIFE, ROLES, age_objection, matching, repeats

_CIRCUMSTANCES = (
    r"temp\w*|load|stress|volt\w*|pressure|speed|rpm|power|length|diameter|mass|weight|kg|humidity|site|plant|location"
    r"|region|line|group|class|batch|lot|make|model|material|grade|sex|treatment|repairs|org\w*"
)
"""Headers of columns that describe a unit, and are neither statuses, counts nor ages."""
_CAUSES = rf"{FAILURE_WORDS}|mode|cause|defect|damage"
_CURVE = r"percent\w*|pct|fraction|proportion|surviv\w*|(un)?reliability|cdf"
_SO_FAR = r"age|run\w*|operat\w*|service"
_MOST_COLUMNS_TRIED, _MOST_GROUPED_ROWS, _MOST_FAILURES = 40, 50, 1000


def refuse_totals(source: Source) -> None:
    """Raise an `InputError` if each row is an asset or a model, with its time in service and its number of failures."""
    table, columns = source.table, source.columns
    if not {"time", "failures"} <= columns.keys():
        return
    is_table = profiles.is_monotonic(table, columns["time"]) or columns.keys() - {"time", "failures"}
    is_doubtful = "failures" not in source.chosen and (not is_table or says(columns["time"], "total|calendar|exposure"))
    if (name := _row_names(source)) or is_doubtful:
        remedy = f"ignore column {name!r}" if name else f"choose {columns['failures']!r} for the role failures"
        time, failures = np.nansum(source.times(source.text("time"))), int(read_counts(source, "failures").sum())
        raise InputError(
            f"{source.name} holds totals: a time in service and a number of failures in each row. Their MTBF is "
            f"{time / max(failures, 1):,.5g} ({time:,.10g} {source.time_unit or 'time units'} over "
            f"{counted(failures, 'failure')}), but totals cannot show wear-out. For a fit, give the age or the date of "
            f"each failure. If it is a life table after all, {remedy}."
        )


def _row_names(source: Source) -> str | None:
    """The column that names each row's asset or model."""
    texts = (name for name in source.passed_over if sample_numbers(source.table, name) is None)
    return source.columns.get("unit") or next((name for name in texts if variety(source.table, name) > 0.5), None)


def _may_be_running_totals(source: Source, unit: str, time: str) -> bool:
    """Whether the times rise through each unit's rows by date or by row, or one status marks the highest."""
    table, status = source.table, source.columns.get("status")
    if says(time, ONE_LIFE) or (times := sample_numbers(table, time)) is None:
        return False
    rows = pd.DataFrame({"unit": sample(table)[unit].replace("", None), "time": times})
    dates = [days for header in known(table, "date")[:1] for days in sample_dates(table, header)]
    orders = [rows, rows[::-1], *(rows.iloc[np.argsort(days, kind="stable")] for days in dates)]
    rises = max((order.groupby("unit")["time"].diff().dropna() > 0 for order in orders), key=np.sum)
    is_highest = rows["time"].eq(rows.groupby("unit")["time"].transform("max")).groupby(sample(table)[status or unit])
    end_last = (is_highest.all() & (is_highest.size() > 2)).any()
    return bool((len(rises) > 2 and rises.mean() >= 0.8) or (len(rises) > 5 and end_last))


def account_for_ages(source: Source) -> None:
    """Ask about a time that may be no life, and about each column that plays no role but may change the lives."""
    table, columns = source.table, source.columns
    set_aside_void(source)
    if "unit" in columns and "count" not in columns and 0.5 < source.text("unit").nunique() / len(source.rows) < 1:
        set_aside_copies(source, ~is_empty(source.text("unit")))
    if (header := columns.get("passed")) and "passed" not in source.chosen:
        source.ask_which(
            "is each row a separate group that was inspected once, or did its failures come at that age?",
            {"groups inspected once": {"passed": header}, "failures at that age": {"suspensions": header}},
        )
    source.explained += known(table, "planned_end") + known(table, "component")
    for header in known(table, "component") + known(table, "kind"):
        if len(words := distinct_words(table.cells[header])) > 1:
            source.notes.append(f"The {len(words)} kinds in column {header!r} are fitted together.")
    is_bare = columns.keys() - {"unit"} == {"time"} and "status" not in source.chosen and not _is_marked(source)
    is_doubtful = is_bare and source.unexplained and _may_be_no_life(source, time := columns["time"])
    for header in source.unexplained[:_MOST_COLUMNS_TRIED]:
        if says(header, _CAUSES) or not says(header, _CIRCUMSTANCES):
            _ask_about_column(source, header)
    if is_doubtful and not source.open_points:
        text = f"no column tells which units failed. Did each fail at its {time!r}, or is this no list of lives at all?"
        source.ask_which(text, {"failures only": {"status": None}}, "status")


def _may_be_no_life(source: Source, header: str) -> bool:
    """Whether a time may be a named unit's age so far, or is vague as "Std hours" is, or "Hours" beside a price."""
    if says(header, FAILURE_WORDS):
        return False
    is_so_far = says(header, rf"{_SO_FAR}|mileage|odo\w*")
    is_vague = "_" in plain_header(header) or any(says(other, "prices?|fees?") for other in source.unexplained)
    return "unit" in source.columns if is_so_far else is_vague and not ROLES[0].fits(header)


def _ask_about_time(source: Source, time: str) -> None:
    """Raise a `Question` if the time may be no life. What else to ask depends on the answer."""
    table, columns, values = source.table, source.columns, finite_numbers(source.table, time)
    if "time" in source.chosen and any(time in FINDERS[way](table) for way in ("time", "vague_time", "meter")):
        return
    ways: dict[str, Columns] = {"separate lives": {"time": time, "meter": None}}
    is_sorted, is_repeated = (np.diff(values) > 0).all(), repeats(table, columns.get("unit"))
    names = [name for name in source.unexplained[:10] if not (len(finite_numbers(table, name)) or is_sorted)]
    names = [name for name in names if 0.1 < variety(table, name) < 0.6 and not says(name, _CIRCUMSTANCES)]
    units = [columns["unit"]] if "unit" in columns else names
    unit = next((unit for unit in units if _may_be_running_totals(source, unit, time)), None)
    dates = [name for name in (*known(table, "date"), *source.unexplained) if _could_date_events(table, name)]
    dates = [name for name in dates if not (is_partly_empty(table, name) or name in FINDERS["installed"](table))]
    is_start = set(map(plain_header, dates)) == {"start"}
    is_bare = "unit" not in columns and not (is_start or _tells_survival(table, columns.get("status")))
    is_log = known(table, "order") or ((is_repeated or is_bare) and not says(time, _SO_FAR))
    is_no_age = profiles.could_be_calendar(values) or (len(values) >= 8 and profiles.numbers_the_rows(table, time))
    if unit or ((is_sorted or dates) and "unit" not in columns and time in FINDERS["meter"](table)):
        text = f"the times in column {time!r} rise. Are they separate lives, or a unit's running total at each event?"
        ways = {"running totals": {"meter": time, "time": None} | ({"unit": unit} if unit else {})} | ways
    elif dates and is_log and not says(time, f"{ONE_LIFE}|at_failure"):
        text = f"does column {time!r} hold lives, or something else, such as the length of each job?"
        ways = {"the dates of events": {"date": dates[0]}} | ways
    elif "time" not in source.chosen and len(values) >= 4 and is_no_age:
        text = f"column {time!r} looks like calendar years, a spreadsheet's dates or row numbers. Does it hold ages?"
    else:
        return
    raise Question(Point(f"{source.name}: {text}", [Answer(*way) for way in ways.items()], "time"))


def _ask_about_column(source: Source, header: str) -> None:
    table, column, taken = source.table, source.table.cells[header], {*source.columns, *source.chosen}
    values, has_gaps = sample_numbers(table, header), is_partly_empty(table, header)
    lacks_status = not (_is_marked(source) or taken & {"status", "failures", "upper", "suspension_time"})
    if profiles.holds_dates(table, header):
        role = "removed" if "installed" in source.columns else "status"
        is_past = any((in_days(dates) < today() + 1).any() for dates in sample_dates(table, header))
        may_end = (has_gaps or lacks_status) if role == "removed" else (has_gaps and lacks_status)
        if role not in taken and may_end and is_past and not is_harmless(header):
            source.ask_about(header, "holds dates. Did the units fail then?", {"dates of failure": {role: header}})
    elif "time" not in source.columns and header in FINDERS["failures"](table):
        source.ask_about(header, "counts failures. For a fit, give the age or the date of each instead.", {})
    elif lacks_status and values is not None and (says(header, _CURVE) or "%" in header):
        source.ask_about(header, "seems to give a share failed or surviving. Give the numbers of units instead.", {})
    elif lacks_status and not is_harmless(header) and _may_be_status(table, header):
        is_likely = has_gaps or holds_flags(column) or values is not None
        text = f"holds {listed(tally(column))}. Does it tell which units failed? If not, all are taken to have."
        source.ask_about(header, text, {"the status": {"status": header}} | _as_totals(source, header), int(is_likely))
    elif VOCABULARY.is_spoken_in(column) or (VOCABULARY.header_meaning(header) and holds_flags(column)):
        if "status" in source.columns.keys() - source.chosen:
            text = f"may tell the failures, as {source.columns['status']!r} does. Which counts?"
            source.ask_about(header, text, {repr(header): {"status": header}}, 0, only_if_it_matters=True)
    elif values is not None and "time" in source.columns and (uses := _uses(source, header, values)):
        is_telling = says(header, FAILURE_WORDS) or any("failures" in {*taken, *use} for use in uses.values())
        text = "may bear on the lives. What does it hold?"
        source.ask_about(header, text, uses, len(uses) * is_telling, only_if_it_matters=not is_telling)


def _is_marked(source: Source) -> bool:
    return "time" in source.columns and bool(sample(source.table)[source.columns["time"]].str.contains("[+>]").any())


def _may_be_status(table: Table, header: str) -> bool:
    words, has_gaps = distinct_words(table.cells[header]), is_partly_empty(table, header)
    is_code = 1 < len(words) + has_gaps < min(4, len(table.rows)) and finite_numbers(table, header).max(initial=0) < 10
    is_cause = bool(words) and says(header, _CAUSES) and ("0" in words or has_gaps)
    return is_code or is_cause or _tells_survival(table, header)


def _tells_survival(table: Table, header: str | None) -> bool:
    words = distinct_words(table.cells[header]) if header else set()
    is_worded = any(re.fullmatch(f"{CENSORED}|{RUNNING}", word) for word in words if len(word) > 2 or "f" in words)
    return is_worded or bool(header and holds_flags(table.cells[header]))


def _as_totals(source: Source, header: str) -> dict[str, Columns]:
    """Where named rows have a time and no status, small whole numbers may count each one's failures."""
    is_bare = source.columns.keys() - {"unit"} == {"time"} and not stated_unit(source.table, header)
    may_count = is_bare and 1 < profiles.whole_numbers(source.table, header).max(initial=0) < _MOST_FAILURES
    return {"the failures in that time": {"failures": header}} if may_count and _row_names(source) else {}


def _uses(source: Source, header: str, values: Floats) -> dict[str, Columns]:
    """The roles that a column of numbers could have beside the time."""
    table, columns, taken = source.table, source.columns, {*source.columns, *source.chosen}
    if not profiles.holds_measurements(table, header) or age_objection(table, header):
        return {}
    is_counts = profiles.holds_counts(table, header) and not stated_unit(table, header)
    is_grouped = is_counts and len(values) <= _MOST_GROUPED_ROWS and "unit" not in columns
    if "failures" in columns:
        ways = {"one batch": "at_risk", "separate groups": "inspected", "units still working": "suspensions"}
        is_open = is_counts and not taken & {*ways.values(), "passed"}
        return {way: {role: header} for way, role in ways.items() if is_open}
    if is_grouped and "count" in columns and "status" not in taken:
        return {"the failures among those counted": {"failures": header, "at_risk": columns["count"]}}
    uses: dict[str, Columns] = {}
    if "count" not in taken and np.nanmin(values) > 0 and (is_grouped or (is_counts and (values == 1).mean() > 0.5)):
        uses["a number of units"] = {"count": header}
    uses |= _as_totals(source, header)
    ages = sample_numbers(table, columns["time"])
    if ages is not None and 0.1 * np.nanmax(ages, initial=0) < np.nanmax(values) < 10 * np.nanmax(ages, initial=0):
        if np.isnan(values + ages).any() and not taken & {"status", "suspension_time", "count", "entry"}:
            uses["the ages of running units"] = {"suspension_time": header}
        elif not (values > ages).any() and not taken & {"entry", "lower", "upper", "suspension_time"}:
            uses["the age when records began"] = {"entry": header}
            uses["the last inspection before a failure"] = {"lower": header, "upper": columns["time"]}
    if says(header, rf"{FAILURE_WORDS}|{ONE_LIFE}|removal") and "time" not in source.chosen and not is_counts:
        uses["the lives"] = {"time": header}
    return uses


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    _, filled = next(matching(table, chosen), (None, {}))
    found.update({role: filled.get(role, []) for role in found})


def _build(source: Source) -> Lives:
    columns = source.columns
    usable = [layout for layout in LAYOUTS if columns.keys() <= layout.roles.keys()]
    if not (layout := next((each for each in usable if each.needs.keys() <= columns.keys()), None)):
        raise InputError(
            f"{source.name}: the roles {', '.join(columns)} (columns {quoted(list(columns.values()))}) cannot be used "
            f"together{f' without the role {min(usable[0].needs.keys() - columns.keys())}' if usable else ''}. "
            "Choose the roles of one layout."
        )
    if not source.chosen & (columns.keys() - {"unit", "status", "count"}):
        _ask_which_layout(source)
    refuse_totals(source)
    if "time" in columns and columns.keys() <= {"time", "status", "unit"} and "meter" not in source.chosen:
        _ask_about_time(source, columns["time"])
    if columns.keys() >= {"date", "unit"} and "date" not in source.chosen and not source.reading.observed_until:
        _ask_if_meter(source, columns["unit"])
    spans = layout.form.read(source)
    if not columns.keys() & {"date", "meter"}:
        account_for_ages(source)
    return to_lives(source, spans)


def _ask_if_meter(source: Source, unit: str) -> None:
    """Ask about a number that rises through each unit's dated events, since lives may be counted by it."""
    others = (name for name in source.unexplained if not (name in known(source.table, "order") or is_harmless(name)))
    for header in others:
        is_serial = profiles.is_monotonic(source.table, header)  # as an order's number is
        is_amount = not is_serial and profiles.holds_measurements(source.table, header)
        if is_amount and _may_be_running_totals(source, unit, header):
            uses: dict[str, Columns] = {"lives by that meter": {"meter": header, "date": None}}
            source.ask_about(header, "rises as a meter does. Are lives counted by it, or by the calendar?", uses)


def _ask_which_layout(source: Source) -> None:
    """Ask if two layouts need the same columns."""
    answers: dict[str, Answer] = {}
    for layout, found in matching(source.table, {}):
        columns = {role: found[role][0] for role in layout.needs if role != "unit"}
        first = next(iter(answers.values()), Answer("", columns)).columns
        if len(columns) > 1 and {*columns.values()} == {*first.values()} and "suspension_time" not in columns:
            answers.setdefault(layout.form.label, Answer(layout.form.label, columns))
        elif not answers:
            return
    if len(answers) > 1:
        headers = [header for header in source.table.headers if header in first.values()]
        raise Question(Point(f"{source.name}: what are {quoted(headers, joint=' and ')}?", list(answers.values())))


def _is_offered_as_age(table: Table, header: str) -> bool:
    """The last column of numbers is not offered just because the headers rule the others out, as in a price list."""
    numbers = [name for name in table.filled_headers if profiles.holds_measurements(table, name)]
    ages = [name for name in numbers if not (age_objection(table, name) or name in FINDERS["failures"](table))]
    return header in ages and (len(ages) > 1 or ages == numbers or bool(FINDERS["failures"](table)))


def _could_date_events(table: Table, header: str) -> bool:
    return profiles.holds_dates(table, header) and not says(header, "alerts?|alarms?|warnings?")


def _evidence(table: Table, columns: Columns) -> float:
    """Names and dates are in every kind of file, and work orders are replacement records until asked to be lives."""
    has = {role for role, header in columns.items() if header}
    words = distinct_words(table.cells[columns["status"] or ""]) if "status" in has else set()
    tells_lives = {"installed"} < has or ("date" in has and any(re.fullmatch(INSTALLED, word) for word in words))
    return len(has - {"unit", "component", "date", "end"}) + 3 * tells_lives


LIVES = FileKind(
    name="lives",
    label="Lives",
    roles=ROLES,
    needs=(("time", "upper", "date", "installed", "meter"),),
    offers={"date": _could_date_events, "time": _is_offered_as_age, "installed": _could_date_events},
    build=_build,
    settle=_settle,
    evidence=_evidence,
    agree=lambda *both: agree(*(Ages(one.time, one.failed, one.count, one.entry, one.last_working) for one in both)),
    vocabulary=VOCABULARY,
)
