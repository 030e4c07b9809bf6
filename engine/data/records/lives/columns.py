"""Telling the layout of a file of lives, and so which column plays each role, from headers and values together."""

import re
from itertools import permutations

import numpy as np

from ...tables.cells import mostly, plain_header, plain_word
from ...tables.reading import FAILED, WORKING
from ...tables.table import Table
from ..columns.profiles import (
    calendar_objection,
    finite_numbers,
    holds_counts,
    holds_years,
    is_partly_empty,
    numbers_the_rows,
    sample,
    sample_numbers,
    says,
    whole_numbers,
)
from ..columns.proposals import free_columns, most_varied, number_columns, unit_column, variety
from ..columns.roles import TIME_UNITS, Candidates, Columns, prefer, sole, unclaimed
from ..columns.statuses import YES, distinct_words, holds_flags, holds_ticks
from .ages import INSPECTION, RANGE
from .calendar import are_repairs, is_fixed, settle_calendar
from .moments import is_dated
from .repeats import CUMULATIVE, repeats, running_totals
from .service import FAILURE_WORDS
from .words import CENSORED, INSTALLED, ROLE, VOCABULARY

AGE_ROLES = ("time", "lower", "upper", "suspension_time", "failures", "suspensions", "at_risk", "inspected", "passed")
_FILLER = re.compile(rf"times?|ages?|bound|limit|at|of|in|the|when|interval|period|value|{TIME_UNITS}")
_LOWER = (
    r"lower|left|low|lo|lb"
    r"|(last|prev|previous|prior)_(inspect\w*|ok|good|working|check\w*|pass\w*|seen_\w+|known_good)"
)
_UPPER = r"upper|right|high|hi|ub|found(_failed)?|first_(failed|bad)|(failure_)?(found|detected)"
_START = r"t?start|from|begin(ning)?|t0|(t|time)?1|enter|von"
_END = r"t?stop|end|to|until|exit|(t|time)?[12]|bis"
_SUSPENDED = (
    r"susp\w*|cens\w*|right_censored|surviv(ors?|ed|ing)|unfailed|not_failed|still\w*|current|running|now|today"
)
_EQUIPMENT = (
    r"id|tag|s_?n|name|(pump|motor|vehicle|truck|bus|aircraft|tail|turbine|compressor|valve|transformer|system|drive"
    r"|disk|gearbox|locomotive|(functional_)?loc(ation)?|floc|plant_item|eq|equip)(_?(id|no|nr|number|name|tag))?"
    r"|(?!.*(order|wo|ticket|event|record|row|job|notif|site|plant|model|type|user|tech|subset|group|batch|lot))"
    r"\w+_(id|tag)"
)
WEIGHT = r"weight|wt|w"
_SMALL_GROUP = 5
_MONEY = r"costs?|price|usd|eur|gbp|amount|spend"


def core_words(header: str) -> str:
    """A header less its words for times and bounds: 'Lower bound (h)' and 'time_lower' are both 'lower'."""
    return "_".join(word for word in plain_header(header).split("_") if not _FILLER.fullmatch(word))


def settle(table: Table, found: Candidates, chosen: Columns) -> None:
    """Correct the candidates in place, and leave only those of one layout."""
    dated = [
        header
        for header in table.filled_headers
        if header not in chosen.values() and (is_dated(table, header) or holds_years(table, header))
    ]
    for role, headers in found.items():
        headers[:] = [] if role in ("installed", "removed", "date") else [h for h in headers if h not in dated]

    def free() -> list[str]:
        return [header for header in unclaimed(table, found, chosen) if header not in dated]

    _settle_names(table, found, chosen, free())
    _settle_status(table, found, chosen, free())
    if not any(chosen.get(role) for role in ("installed", "removed", "date", "meter")):
        _settle_bounds(table, found, chosen, free())
        _settle_counts(table, found, chosen, free())
        _settle_lists(table, found, chosen, free())
        _settle_running_totals(table, found, chosen, free(), dated)
    else:
        found |= {role: [] for role in AGE_ROLES}
        found["count"] = [name for name in found["count"] if holds_counts(table, name) and not says(name, WEIGHT)]
    if found["time"] or found["upper"] or chosen.get("time") or chosen.get("upper"):
        failure_dates = [header for header in dated if says(header, FAILURE_WORDS) and is_partly_empty(table, header)]
        has_outcomes = any(found[role] or role in chosen for role in ("status", "failures", "suspension_time", "upper"))
        found["status"] = found["status"] if has_outcomes else failure_dates[:1]
    else:
        settle_calendar(table, found, chosen, dated, free())
    if any(found[role] or chosen.get(role) for role in ("date", "meter")):
        _settle_history(table, found, chosen)
    else:
        found["component"] = []
    if not (found["failures"] or chosen.get("failures")):
        found |= {"suspensions": [], "at_risk": [], "inspected": [], "passed": []}


def _settle_names(table: Table, found: Candidates, chosen: Columns, free: list[str]) -> None:
    """Names never raise a question. Of several, the most exact one that repeats is a unit with a history."""
    named = found["unit"] + [header for header in free if re.fullmatch(_EQUIPMENT, plain_header(header))]
    has_dates = any(is_dated(table, header) for header in table.filled_headers)
    named.sort(key=lambda header: (has_dates and not repeats(table, header), -variety(table, header)))
    found["unit"] = [] if "unit" in chosen else named[:1]
    found["component"] = found["component"][:1]


def _settle_status(table: Table, found: Candidates, chosen: Columns, free: list[str]) -> None:
    """A column whose words tell failures comes before one that is merely headed 'status', as a work order's is."""

    def tells(header: str) -> bool:
        words = distinct_words(table.cells[header])
        return VOCABULARY.is_spoken_in(table.cells[header]) and FAILED in map(VOCABULARY.meaning, words)

    if "status" not in chosen and not any(len(finite_numbers(table, header)) for header in found["status"]):
        flagged = any(holds_flags(table.cells[header]) for header in found["status"])
        telling = list(filter(tells, found["status"])) or list(filter(tells, free if not flagged else ()))
        found["status"] = telling if telling and not flagged else found["status"]
    if not (found["status"] or "status" in chosen):  # yes and no under a header that is itself a status
        worded = [name for name in (*free, *found["passed"]) if VOCABULARY.header_meaning(name) and len(name) > 1]
        answers = [name for name in worded if holds_flags(table.cells[name]) or holds_ticks(table.cells[name])]
        found["status"] = answers if len(answers) == 1 and not found["failures"] else []
        found["passed"] = [header for header in found["passed"] if header not in found["status"]]
    elif len(found["status"]) == 2 and _are_opposites(table, *found["status"]):
        found["status"] = found["status"][:1]


def _are_opposites(table: Table, first: str, second: str) -> bool:
    """Whether every row says yes under just one of two headers, such as 'failed' and 'suspended'."""
    columns = [sample(table)[header] for header in (first, second)]
    if {VOCABULARY.header_meaning(first), VOCABULARY.header_meaning(second)} != {FAILED, WORKING}:
        return False
    if not all(holds_flags(column) or holds_ticks(column) for column in columns):
        return False
    one, other = (column.map(plain_word).isin(YES) for column in columns)
    return bool((one != other).all())


def _in_order(table: Table, first: str, second: str) -> bool:
    """Whether the first column never exceeds the second."""
    low, high = sample_numbers(table, first), sample_numbers(table, second)
    if low is None or high is None:
        return False
    both = ~np.isnan(low) & ~np.isnan(high)
    return not both.any() or bool((low <= high)[both].mean() >= 0.9)


def _is_open(table: Table, header: str) -> bool:
    values = sample_numbers(table, header)
    return values is not None and bool(not np.isfinite(values).all() or sample(table)[header].str.endswith("+").any())


def _settle_bounds(table: Table, found: Candidates, chosen: Columns, free: list[str]) -> None:
    """Two ages in a row: the bounds of a failure, or the ages at which watching began and ended."""
    if not (found["time"] or "time" in chosen):
        bounded = [header for header in free if mostly(sample(table)[header], rf"{RANGE}|[<>]=? ?\d+|\d+ ?\+")]
        found["time"] = bounded[:1]
    if not (found["time"] or "time" in chosen):
        inspections = [header for header in free if re.fullmatch(INSPECTION, core_words(header))]
        found["time"] = [header for header in inspections if len(finite_numbers(table, header))]
    if any(re.fullmatch(_LOWER, core_words(header)) for header in free):  # then 'found failed' is an age, not a count
        free = free + [header for header in found["failures"] if re.fullmatch(_UPPER, core_words(header))]
        found["failures"] = [header for header in found["failures"] if header not in free]
    numbers = [header for header in (*found["time"], *free) if sample_numbers(table, header) is not None]

    def named(pattern: str, besides: str | None = None) -> str | None:
        return next((name for name in numbers if name != besides and re.fullmatch(pattern, core_words(name))), None)

    if chosen.keys() & {"lower", "upper"}:
        if chosen.get("lower") and chosen.get("upper"):
            found["time"] = []
        elif chosen.get("lower") and (end := named(f"{_UPPER}|{_END}")):
            found["time"], found["upper"] = [], [end]
        return
    first = named(_LOWER) or named(_START)
    second = named(_UPPER) or named(_END, besides=first)
    times = [time] if (time := chosen.get("time")) else [name for name in found["time"] if name not in (first, second)]
    start, end = first or (times[0] if times else None), second or (times[0] if times else None)
    if not (start and end and start != end and len(times) <= 1):
        return
    if not (_in_order(table, start, end) or (core_words(start), core_words(end)) == ("lower", "upper")):
        return
    if first and second and times and not (_in_order(table, first, times[0]) and _in_order(table, times[0], second)):
        return
    is_named_so = bool(named(_LOWER) or named(_UPPER))
    status = sole(found, chosen, "status")
    is_table = bool(found["failures"]) or any(_is_count_of(table, name, FAILED, True) for name in found["status"])
    if is_named_so or is_table or _is_open(table, end) or (found["count"] and not status):
        if first and second and times and not (is_named_so and is_partly_empty(table, times[0])):
            if not is_named_so:
                return
            times = []
        found["time"] = [name for name in times if name not in chosen.values()]
        found["lower"], found["upper"] = [first] if first else [], [second] if second else []
    elif not (found["entry"] or "entry" in chosen or start in chosen.values() or (first and second and times)):
        found["entry"], found["time"] = [start], [] if "time" in chosen else [end]


def _is_count_of(table: Table, header: str, meaning: str, is_paired: bool) -> bool:
    """Whether a column headed like a status holds numbers of units, and not codes."""
    values = whole_numbers(table, header)
    is_named_so = VOCABULARY.header_meaning(header) == meaning and not says(header, "event|flag|indicator|type")
    return is_named_so and len(values) > 0 and bool(values.max() > (1 if is_paired else 2))


def _settle_counts(table: Table, found: Candidates, chosen: Columns, free: list[str]) -> None:
    """Counts of like units, or the columns of a life table."""
    found["count"] = [header for header in found["count"] if _suits_count(table, header, sole(found, chosen, "unit"))]
    time = sole(found, chosen, "upper") or sole(found, chosen, "time")
    if not time:
        return
    others = [header for role in ("suspensions", "at_risk", "inspected", "passed") for header in found[role]]
    numeric = [header for header in found["status"] if len(whole_numbers(table, header))]
    is_paired = bool(others) or len(numeric) > 1 or bool(found["failures"])
    if is_paired or variety(table, time) == 1:
        is_table = bool(found["failures"] or chosen.get("failures")) or any(
            _is_count_of(table, header, meaning, is_paired) for header in numeric for meaning in (FAILED, WORKING)
        )
        for role, meaning in (("failures", FAILED), ("suspensions", WORKING)):
            moved = [header for header in numeric if is_table and VOCABULARY.header_meaning(header) == meaning]
            if moved and role not in chosen and (is_paired or role == "failures") and not says(moved[0], "event"):
                found[role] += moved
                found["status"] = [header for header in found["status"] if header not in moved]
    if not (found["status"] or "status" in chosen):  # yes and no under a header such as 'cracked'
        worded = [header for header in found["failures"] if not len(finite_numbers(table, header))]
        found["status"] = [header for header in worded if holds_flags(table.cells[header])]
    for role in ("failures", "suspensions", "at_risk", "inspected", "passed"):
        found[role] = [header for header in found[role] if len(whole_numbers(table, header))]
    if "failures" in chosen and not chosen["failures"]:
        return
    if found["failures"] and (found["status"] or chosen.get("status")):
        # Beside a status, a number of failures is the size of each row's group, or something else altogether.
        found["failures"] = []
    elif found["failures"] and not (others or found["suspensions"]) and holds_flags(table.cells[found["failures"][0]]):
        found["status"], found["failures"] = found["failures"], []
    elif found["failures"] and found["unit"] and variety(table, found["unit"][0]) == 1 and not others:
        found["failures"] = []  # each unit's own tally, which tells no age at failure
    elif found["failures"] or chosen.get("failures"):
        totals = found["count"] + [header for header in free if says(header, "total|population|size")]
        if not any(found[role] or role in chosen for role in ("suspensions", "at_risk", "inspected", "passed")):
            found["inspected"] = [header for header in totals if len(whole_numbers(table, header))][:1]
        found["count"], found["status"] = [], []
        prefer(found, chosen, "at_risk", "inspected", "suspensions", "passed")


def _suits_count(table: Table, header: str, unit: str | None) -> bool:
    """A header that can mean nothing else is taken at its word, so that a bad count is refused by its row."""
    is_plain = re.fullmatch(
        r"counts?|quantity|qty|freq(uency)?|n|number_(of_units|in_state)|n_units", plain_header(header)
    )
    if is_plain or not holds_counts(table, header):
        return bool(is_plain)
    if re.fullmatch(WEIGHT, plain_header(header)):  # a mass, unless the rows are groups and some are small
        return not unit and bool(whole_numbers(table, header).min() <= _SMALL_GROUP)
    return True


def _settle_lists(table: Table, found: Candidates, chosen: Columns, free: list[str]) -> None:
    """Ages at failure in one column, and those of running units in another."""
    if chosen.get("suspension_time"):
        found["status"] = []
    if (
        found["upper"]
        or found["lower"]
        or chosen.keys() & {"suspension_time", "upper", "lower"}
        or chosen.get("status")
    ):
        return
    roles = ("time", "status", "failures", "suspensions", "passed")
    candidates = [*(header for role in roles for header in found[role]), *free]
    ages = [name for name in candidates if len(values := finite_numbers(table, name)) and values.max() > 2]
    if any(name not in ages for name in found["status"]) or (found["failures"] and sole(found, chosen, "time")):
        return
    failed = [time] if (time := chosen.get("time")) else []
    failed = failed or [name for name in ages if says(name, rf"{FAILURE_WORDS}|ttf|f") and not says(name, _SUSPENDED)]
    running = [name for name in ages if name not in failed and re.fullmatch(f"{_SUSPENDED}|s", core_words(name))]
    if not running and len(failed) == 1 and is_partly_empty(table, failed[0]):
        running = [name for name in found["time"] if name not in failed]
    if not failed and len(running) == 1 and is_partly_empty(table, running[0]):
        failed = [name for name in found["time"] if name not in running]
    if len(failed) == len(running) == 1:
        found |= {role: [] for role in roles} | {"suspension_time": running}
        found["time"] = [] if "time" in chosen else failed


def _settle_running_totals(table: Table, found: Candidates, chosen: Columns, free: list[str], dated: list[str]) -> None:
    if not (found["time"] or found["upper"] or "time" in chosen):
        found["time"] = [name for name in free if says(name, CUMULATIVE) and not says(name, _MONEY)]
        found["time"] = [
            name for name in found["time"] if says(name, rf"odo\w*|meter|smu|[tc]sn|time|age|{TIME_UNITS}")
        ]
    unit = sole(found, chosen, "unit")
    if unit and found["suspension_time"] and found["time"] and is_fixed(table, [unit], found["suspension_time"][0]):
        # Each failure's row repeats the unit's present reading.
        found |= {"meter": found["time"], "last_seen": found["suspension_time"], "time": [], "suspension_time": []}
    is_plain = not any(found[role] or chosen.get(role) for role in (*AGE_ROLES[1:], "entry", "count"))
    if unit and is_plain and len(found["time"]) == 1 and "meter" not in chosen:
        date = next((header for header in dated if is_dated(table, header)), None)
        if running_totals(table, unit, found["time"][0], sole(found, chosen, "status"), date).is_conclusive:
            found["meter"], found["time"] = found["time"], []


def _settle_history(table: Table, found: Candidates, chosen: Columns) -> None:
    """A column headed 'failure' that names what failed is the component, and every row a failure."""
    found["count"], found["entry"] = [], []
    for header in found["status"]:
        words = distinct_words(table.cells[header])
        is_unknown = not len(finite_numbers(table, header)) and not any(map(VOCABULARY.meaning, words))
        names_parts = is_unknown and len(words) > 1 and not holds_flags(table.cells[header])
        if names_parts and says(header, FAILURE_WORDS) and not (found["component"] or "component" in chosen):
            found["component"], found["status"] = [header], []


def propose(table: Table, settled: Columns) -> Columns:
    """What the values suggest where the headers say too little. A column of flags is proposed even when the time is
    known: to miss it would count running units as failed."""
    has = {role for role, header in settled.items() if header}
    free = free_columns(table, settled.values())
    if has & {"upper", "lower", "failures", "suspension_time"}:
        return {} if has & {"time", "upper"} else {"time": most_varied(table, settled.values())}
    may_have_bounds = not (has & {"installed", "removed", "date", "meter"} or settled.keys() & {"lower", "upper"})
    if may_have_bounds and (bounds := _propose_bounds(table, settled)):
        return bounds
    status = None if "status" in has else next((name for name in free if holds_flags(table.cells[name])), None)
    if not (status or "status" in has):
        status = next((name for name in free if _names_running_units(table, name)), None)
    if has & {"time", "installed", "date", "meter"}:
        return {"status": status}
    dates = [header for header in free if is_dated(table, header)]
    taken = [*settled.values(), status, *(header for header in free if says(header, _MONEY))]
    time = most_varied(table, [*taken, *(header for header in free if ROLE["time"].objects_to(table, header))])
    if len(table.headers) == 1 and not (
        calendar_objection(table, table.headers[0]) or says(table.headers[0], "serial|id")
    ):
        time = next(iter(number_columns(table, taken)), None)
    unit = settled.get("unit") or unit_column(table, [*settled.values(), status, *number_columns(table, ())])
    if len(dates) == 2 and not time and not are_repairs(table, unit, *dates):
        first, second = sorted(dates, key=lambda header: is_partly_empty(table, header))
        return {"installed": first, "removed": second, "status": status}
    if (
        (len(dates) == 1 or (len(dates) == 2 and are_repairs(table, unit, *dates)))
        and (not time or is_of_work(table, settled.get("status")))
        and (not unit or repeats(table, unit))
    ):
        is_name = bool(unit) and not sample(table)[unit].str.contains(r" .* ").any()
        return {"date": dates[0], "unit": unit if is_name else None, "status": status}
    return {"time": time, "status": status}


def _names_running_units(table: Table, header: str) -> bool:
    """As in a column of failure modes, some of whose cells say 'censored'."""
    words = distinct_words(table.cells[header])
    return any(len(word) > 5 and re.fullmatch(f"{CENSORED}|(still )?running|in service", word) for word in words)


def is_of_work(table: Table, status: str | None) -> bool:
    """Whether the status column holds the kinds of work order, such as corrective and preventive."""
    words = distinct_words(table.cells[status]) if status else set()
    return any(says(word, r"corrective|prevent(at)?ive|cm|em|pm|breakdown|reactive|emergency") for word in words)


def _propose_bounds(table: Table, settled: Columns) -> Columns:
    """Two columns in order, of which the second is sometimes infinite, or whose single letters pair up."""
    time = settled.get("time")
    numbers = [
        name
        for name in free_columns(table, [header for role, header in settled.items() if role != "time"])[:12]
        if sample_numbers(table, name) is not None and not numbers_the_rows(table, name)
    ]
    for lower, upper in permutations(numbers, 2):
        letters = plain_header(lower), plain_header(upper)
        ends = sample_numbers(table, upper)
        is_pair = letters in (("l", "u"), ("l", "r"), ("xl", "xr"), ("tl", "tr"), ("tl", "tu"))
        if ends is None or not (is_pair or np.isinf(ends).any()) or not _in_order(table, lower, upper):
            continue
        others = [name for name in numbers if name not in (lower, upper)]
        if is_pair or not any(_in_order(table, lower, other) for other in others):
            entries = [name for name in others if _in_order(table, name, lower) and (name == time or len(name) == 1)]
            return {"lower": lower, "upper": upper, "entry": next(iter(entries), None)}
    return {}


def evidence(table: Table, columns: Columns) -> float:
    """Names and dates are in every kind of file, and work orders are replacement records until asked to be lives."""
    has = {role for role, header in columns.items() if header}
    words = distinct_words(table.cells[columns["status"] or ""]) if "status" in has else set()
    tells_lives = {"installed"} < has or ("date" in has and any(re.fullmatch(INSTALLED, word) for word in words))
    return len(has - {"unit", "component", "date"}) + 3 * (tells_lives and bool(has & {"removed", "last_seen", "date"}))
