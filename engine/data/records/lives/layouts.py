"""The layouts in which lives are kept, as a table of the headers that each needs and may have.

The first layout that a file's headers fill is taken. If another fills the same columns, the user is asked.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ...tables.cells import mostly, plain_header
from ...tables.reading import Columns
from ...tables.table import Table
from ..columns import profiles
from ..columns.layouts import known
from ..columns.profiles import COUNT_HEADER, is_partly_empty, sample, sample_numbers, says, whole_numbers
from ..columns.roles import TIME_UNITS, UNIT_HEADER, Candidates, Role
from ..columns.source import Source
from ..columns.statuses import holds_flags
from ..columns.time_units import holds_units
from ..events import FAILURE_WORDS, is_export, order_columns, status_columns
from .ages import INSPECTION, RANGE, from_life_table, from_rows, from_two_lists
from .dataset import VOCABULARY, Spans
from .histories import from_history, holds_durations
from .moments import REMOVAL_WORDS, from_service_dates

Finder = Callable[[Table], list[str]]
Headers = Mapping[str, str]
Holds = Callable[[Table, str], Any]

ONE_LIFE = r"life\w*|lives|ttf|tbf|between|since|gap|to_fail\w*"
"""In the header of a time that is neither a running total nor the length of a job."""
_FILLER = re.compile(rf"times?|ages?|bound|limit|at|of|in|the|when|interval|period|value|{TIME_UNITS}")
_NO_AGE = {
    "money": r"\w*costs?|c[ou]sto|kosten|price|fees?|charges?|rate_per|hourly_rate|usd|eur|gbp|amount|spend|preis",
    "times spent on repair": r"\w*labou?r\w*|man|down|downtime|outage|wait\w*|lead|ttr|mttr|wrench|dur"
    r"|(?<!to_)(?<!at_)(?<!between_)(?<!since_)(?<!last_)(?<!before_)repair",
    "planned or mean figures": r"expected|planned|design|rated|useful|warranty|remaining|mtbf|mttf|mean|average",
    "logarithms": r"ln|log|log10",
}
_TIME = (
    r"((failure|survival|operating|running|run|service|flight|event|observed|exit)_?)?"
    r"(times?|life|lives|life_?times?|age|duration)(_(to|at|of)_(failure|event|removal|exit|f_or_s)|_in_service)?"
    rf"(_(in_)?{TIME_UNITS}|_band|_range)?|{TIME_UNITS}_(to|at)_failure|ttf|tbf|t|time_between_failures|state_end_time"
)
_VAGUE_TIME = rf"(\w+_)?{TIME_UNITS}(_run|_in_service)?"
_ENTRY = (
    rf"((age|time)_at_)?entry(_(age|time|{TIME_UNITS}))?|(left_)?truncat(ed|ion)(_(age|time))?|start_age"
    r"|age_at_(start_of_(study|observation|records)|(study|observation)_(start|entry))"
)
_LAST_GOOD = r"(last|prev|previous|prior)_(inspect\w*|ok|good\w*|working|check\w*|pass\w*|seen_\w+|known_good)"
_NUMBER_OF = r"((n|no|nr|num|number|count|qty|quantity|total|units|cum|cumulative)_(of_)?(units_)?)"
_COUNTED = r"(_(count|qty|units|n))?"
_FAILURES = (
    rf"{_NUMBER_OF}?(\w+_)?(failures|fails|deaths|breakdowns|faults|cracked){_COUNTED}|events|(\w+_)?(stops|stoppages)"
    rf"|{_NUMBER_OF}(failed|failing|dead|fail|failure|event|repairs|stops|trips|outages)|(fail|failed|failure|breakdown)_(count|qty|units)"
    r"|(number_)?found_(failed|cracked)"
)
_UNFAILED = r"susp\w*|cens\w*|right_censored|surviv(ors?|ed|ing)|still\w*|running"
_INSTALLATION = (
    r"install\w*|commission\w*|(?<!back_)in_service|fitt(ed|ing)|deploy\w*|einbau\w*|first_(seen|use)|energi[sz]ed|on_wing"
    r"|(hours|hrs|cycles|km)_(on|in)$|date_on$"
)


def age_objection(table: Table, header: str) -> str | None:
    """What the column holds, if that is no age."""
    named = next((what for what, words in _NO_AGE.items() if says(header, words)), None)
    return named or profiles.calendar_objection(table, header)


def _is_number(table: Table, header: str) -> bool:
    is_range = mostly(sample(table)[header], rf"{RANGE}|[<>]=? ?\d+|\d+ ?\+")
    return not age_objection(table, header) and (is_range or sample_numbers(table, header) is not None)


def _is_amount(table: Table, header: str) -> bool:
    """Numbers other than the codes of a status."""
    return _is_number(table, header) and bool(profiles.finite_numbers(table, header).max(initial=0) > 2)


def _is_moment(table: Table, header: str) -> bool:
    is_planned = header in known(table, "planned_end")
    return not is_planned and (profiles.holds_dates(table, header) or profiles.holds_years(table, header))


def _is_count(table: Table, header: str) -> bool:
    """A header that can mean nothing else is taken at its word, so that a bad count is refused by its row."""
    is_plain = profiles.is_headed(header, r"counts?|quantity|qty|freq(uency)?|number_(of_units|in_state)|n_units")
    values = whole_numbers(table, header)
    is_name = len(set(values)) == len(values) >= 8 and values.max() < 5 * len(values)
    is_mass = says(header, "weight|wt|w") and (values.min(initial=6) > 5 or _unit(table))
    return bool(is_plain or (profiles.holds_counts(table, header) and not is_name and not is_mass))


def _named(pattern: str, holds: Holds = _is_number) -> Finder:
    """Headers that match, also without their words for times and bounds: 'Lower bound (h)' is 'lower'."""

    def fits(plain: str) -> bool:
        core = "_".join(word for word in plain.split("_") if not _FILLER.fullmatch(word))
        return bool(re.fullmatch(pattern, plain) or re.fullmatch(pattern, core))

    return lambda table: [name for name in table.filled_headers if fits(plain_header(name)) and holds(table, name)]


def _saying(words: str, holds: Holds = _is_moment) -> Finder:
    return lambda table: [name for name in table.filled_headers if says(name, words) and holds(table, name)]


def _unit(table: Table) -> list[str]:
    others = _named(rf"{UNIT_HEADER}|id|s_?n|name", lambda table, header: header not in known(table, "component"))
    headers = order_columns(table, "unit") + others(table)
    return [header for header in headers if not holds_units(table.cells[header])][:1]


def _failed_part(table: Table) -> list[str]:
    """A column headed "failure" that names what failed."""
    named = _named("failure", lambda table, header: not mostly(table.cells[header], r".|\d+|(?i:yes|no|true|false)"))
    return [header for header in named(table) if not VOCABULARY.is_spoken_in(table.cells[header])]


def _is_whole(table: Table, header: str) -> bool:
    return len(whole_numbers(table, header)) > 0


def _counts_failures(table: Table, header: str) -> bool:
    """Whole numbers are counts of failures if they, or those of a life table's other column, are no status codes."""
    others = _named(rf"{_NUMBER_OF}?({_UNFAILED}|not_failed|inspected|tested|(at_)?risk)", _is_whole)(table)
    most = max(whole_numbers(table, name).max(initial=0) for name in (header, *others))
    return _is_whole(table, header) and bool(most > (2 if plain_header(header) == "failed" and not others else 1))


FINDERS: dict[str, Finder] = {
    "unit": _unit,
    "time": lambda table: [
        name for name in table.filled_headers if ROLES[0].fits(name) and not age_objection(table, name)
    ],
    "vague_time": _named(_VAGUE_TIME),
    "inspection": _named(INSPECTION, _is_amount),
    "exact_time": lambda table: [header for header in FINDERS["time"](table) if is_partly_empty(table, header)],
    "meter": _named(rf"(\w+_)?(odo\w*|meter|smu|[tc]sn|since_new)(_\w+)?|cum(ul\w*)?_(\w+_)?(time|age|{TIME_UNITS})"),
    "lower": _named(rf"lower|left|low|lo|lb|[xt]?l|{_LAST_GOOD}"),
    "upper": _named(r"upper|right|high|hi|ub|[xt]?[ur]|first_(failed|bad)|(failure_)?(found|detected)(_failed)?"),
    "start": _named(r"t?start|from|begin(ning)?|t0|(t|time)?1|enter|von"),
    "stop": _named(r"t?stop|end|to|until|exit|(t|time)?[12]|bis"),
    "entry": _named(_ENTRY),
    "t": _named("t", lambda table, header: FINDERS["lower"](table)),
    "count": _named(COUNT_HEADER, _is_count),
    "failures": _named(f"{_FAILURES}|failed|dead", _counts_failures),
    "at_risk": _named(rf"{_NUMBER_OF}?((at_)?risk(_set)?|entering|at_start|on_test)"),
    "inspected": _named(rf"{_NUMBER_OF}?(inspected|tested|examined|checked){_COUNTED}"),
    "suspensions": _named(rf"{_NUMBER_OF}?({_UNFAILED}|withdraw\w+|removed|lost|remaining){_COUNTED}", _is_whole),
    "passed": _named(rf"{_NUMBER_OF}?(unfailed|(not_|un)(failed|cracked)|passed){_COUNTED}"),
    "failed_ages": _named(r"fail[a-z]*|ttf|f|to_failure", _is_amount),
    "running_ages": _named(f"{_UNFAILED}|unfailed|not_failed|current|now|today|s", _is_amount),
    "first_reading": _saying(_INSTALLATION, _is_number),
    "last_reading": _saying(f"{FAILURE_WORDS}|{REMOVAL_WORDS}", _is_amount),
    "installed": _saying(_INSTALLATION),
    "made": _saying(r"built|manufactur\w*|purchase\w*|birth|deliver\w*|ship\w*|sale|sold|vintage"),
    "failed_on": _saying(FAILURE_WORDS),
    "removed": _saying(f"{REMOVAL_WORDS}|returned"),
    "last_good": _saying(_LAST_GOOD),
    "last_seen": _saying(r"last_(seen|known)|censor\w*|as_(of|at)|cut_?off|extract\w*|today|current|observ\w*"),
    "start_date": _saying(r"start\w*|begin\w*|from|date_in$"),
    "stop_date": _saying(r"end\w*|stop\w*|to|until|date_out$"),
    "end_date": _named(r"(date_)?(end|ended|stop|stopped|to|until)(_date|_year)?", _is_moment),
    "any_date": _named("date", lambda table, header: not _is_number(table, header)),
    "failed_part": _failed_part,
    "downtime": _saying(r"down_?time|(breakdown|outage|stoppage)_dur\w*", holds_durations),
    **{field: partial(order_columns, field=field) for field in ("date", "end", "component")},
}
"""Ways to find a column by its header. Its values only have to be of the right type."""
_TIMES = "time,vague_time,inspection"


def repeats(table: Table, header: str | None) -> bool:
    """Whether any name comes twice in the column."""
    return bool(header and (names := sample(table)[header])[names.ne("")].duplicated().any())


def _has_histories(table: Table, columns: Headers) -> bool:
    return repeats(table, columns.get("unit"))


def _is_fixed(table: Table, columns: Headers) -> bool:
    """Whether units repeat, and each has the same installation or present reading on every row of its history."""
    keys = [columns[role] for role in ("unit", "component") if role in columns]
    cells, header = sample(table), columns.get("installed") or columns["last_seen"]
    cells = cells[cells[header].ne("")].drop_duplicates()  # a title on each page is no unit that repeats
    return bool(keys and cells.duplicated(keys).any() and (cells.groupby(keys)[header].nunique() <= 1).all())


def _are_orders(table: Table, columns: Headers) -> bool:
    """Whether the rows are work orders that have no life or installation of their own."""
    has_lives = any(says(name, f"{ONE_LIFE}|age") for way in _TIMES.split(",") for name in FINDERS[way](table))
    return is_export(table) and not has_lives and ("installed" not in columns or _is_fixed(table, columns))


def _have_all_ended(table: Table, columns: Headers) -> bool:
    """With no open end and no status of failure, a start and an end may as well be a stoppage's."""
    is_told = any(VOCABULARY.is_spoken_in(column) or holds_flags(column) for _, column in sample(table).items())
    return not (is_told or is_partly_empty(table, columns["end"]))


def _is_one_list_short(table: Table, columns: Headers) -> bool:
    return is_partly_empty(table, columns["time"]) and not status_columns(table, VOCABULARY, columns.values())


def _are_in_order(table: Table, columns: Headers) -> bool:
    """Whether the first of two ages is the lower. Only an upper bound, or a removal by name, may be left open."""
    pairs = ("lower", "upper"), ("installed", "removed"), ("entry", "time")
    roles = next(pair for pair in pairs if {*pair} <= {*columns})
    low, high = (sample_numbers(table, columns[role]) for role in roles)
    may_be_open = "upper" in roles or says(columns[roles[0]], _INSTALLATION)
    return not (low is None or high is None or (low > high).mean() > 0.1) and (may_be_open or all(np.isfinite(high)))


class Form(NamedTuple):
    """What some columns hold, how lives are made of it, and the further roles that it can use."""

    label: str
    read: Callable[[Source], Spans]
    may: str


class Layout:
    """One way of heading a form, if the values `fit`. A role is written with its `FINDERS`, the surest first."""

    def __init__(self, form: Form, must: str, fits: Callable[[Table, Headers], bool] = lambda table, columns: True):
        self.form, self.fits = form, fits
        self.needs, may = ({way.split("=")[0]: way.split("=")[-1] for way in ways.split()} for ways in (must, form.may))
        self.roles = self.needs | {role: ways for role, ways in may.items() if role not in self.needs}


_ROW = "unit entry=entry,t count status"
_EVENT = "unit component=component,failed_part installed=installed,made last_seen status"
_RIVALS = ("at_risk", "inspected", "suspensions", "passed")
_LIVES = Form("separate lives", from_rows, _ROW)
_WATCHED = Form("ages when watching began and ended", from_rows, _ROW)
_BOUNDS = Form("ages between which the unit failed", from_rows, f"{_ROW} time=exact_time")
_TABLE = Form("a life table", from_life_table, f"unit entry {' '.join(_RIVALS)}")
_LISTS = Form("two lists", from_two_lists, "unit")
_ENDS = "lower=last_good removed=failed_on,removed,end_date last_seen=last_seen,removed"
_SERVICE = Form("installation and removal", from_service_dates, f"{_ENDS} {_ROW}")
_METER = Form("running totals", from_history, _EVENT)
_DATES = Form("the dates of events", from_history, f"{_EVENT} end=end,downtime")
LAYOUTS = (
    Layout(_TABLE, "lower=lower,start upper=upper,stop failures"),
    Layout(_BOUNDS, "lower upper=upper,stop"),
    Layout(_BOUNDS, f"lower upper={_TIMES}", _are_in_order),
    Layout(_BOUNDS, f"upper lower=start,{_TIMES}", _are_in_order),
    Layout(_METER, "unit meter", _has_histories),
    Layout(_DATES, "date", _are_orders),
    Layout(_METER, "unit meter=failed_ages last_seen=running_ages", _is_fixed),
    Layout(_TABLE, f"time={_TIMES} failures"),
    Layout(_LISTS, "time=failed_ages suspension_time=running_ages"),
    Layout(_LISTS, f"time=failed_ages,{_TIMES} suspension_time=running_ages,{_TIMES}", _is_one_list_short),
    Layout(_WATCHED, f"entry=start time=stop,{_TIMES}", _are_in_order),
    Layout(_WATCHED, "time=stop entry=time", _are_in_order),
    Layout(_BOUNDS, "upper=stop lower=start,time", _are_in_order),
    Layout(_SERVICE, "installed=first_reading,start removed=last_reading,stop", _are_in_order),
    Layout(_LIVES, f"time={_TIMES},meter,failed_ages"),
    Layout(_DATES, "installed=installed,made date=date,failed_on", _is_fixed),
    Layout(_SERVICE, "installed=installed,made"),
    Layout(_DATES, "date", lambda table, columns: says(columns["date"], FAILURE_WORDS)),
    Layout(_DATES, "unit date=start_date end=stop_date", _has_histories),
    Layout(_DATES, "date=start_date end=stop_date", _have_all_ended),
    Layout(_SERVICE, "installed=start_date removed=failed_on,removed,stop_date"),
    Layout(_DATES, "date=date,failed_on,any_date"),
    Layout(_METER, "meter"),
    Layout(_BOUNDS, "lower time"),  # the user may choose either bound as the time
    Layout(_BOUNDS, "upper time"),
)


def matching(table: Table, chosen: Columns) -> Iterator[tuple[Layout, Candidates]]:
    """The layouts that the headers and the user's choices fill, each with the candidates for its roles."""
    given, find = {role: header for role, header in chosen.items() if header}, cache(lambda way: FINDERS[way](table))
    for layout in (layout for layout in LAYOUTS if given.keys() <= layout.roles.keys()):
        found = {role: [header] for role, header in given.items()}
        for role, ways in layout.roles.items():
            if role not in (*chosen, "status") and not (role in _RIVALS and found.keys() & _RIVALS):
                taken = {*table.index_headers, *chain(*found.values())}
                frees = ([header for header in find(way) if header not in taken] for way in ways.split(","))
                if free := next(filter(None, frees), None):
                    found[role] = free if role == "time" else free[:1]
            if role in layout.needs and role not in found:
                break
        else:
            columns = {role: headers[0] for role, headers in found.items()}
            if layout.needs.keys() - {"time", "unit"} <= given.keys() or layout.fits(table, columns):
                if "status" in layout.roles and "status" not in chosen:
                    dates = [name for name in find("failed_on") if "time" in found and is_partly_empty(table, name)]
                    found["status"] = (status_columns(table, VOCABULARY, columns.values()) or dates)[:1]
                yield layout, {role: headers for role, headers in found.items() if headers}


_RARE = {
    "component": "Component",
    "lower": "Lower bound",
    "upper": "Upper bound",
    "failures": "Number failed",
    "suspensions": "Number suspended",
    "at_risk": "Number at risk",
    "inspected": "Number inspected",
    "passed": "Number found working",
    "suspension_time": "Ages of running units",
    "installed": "Installation",
    "removed": "Removal",
    "last_seen": "End of observation",
    "date": "Event date",
    "end": "End of the event",
    "meter": "Running total",
}
ROLES: tuple[Role, ...] = (  # These patterns only help to find the row of headers: `LAYOUTS` gives out the columns.
    Role("time", "Time", _TIME, _VAGUE_TIME, objection=age_objection),
    Role("status", "Status", r"(is_)?(failed|failure|event|cens\w*|suspended)|status|state|outcome", r"(\w+_)?type"),
    Role("count", "Count", COUNT_HEADER),
    Role("entry", "Age at entry", _ENTRY),
    Role("unit", "Unit", UNIT_HEADER),
    *(
        Role(name, label, name, rf"\w*{name[:7]}\w*" if len(name) > 3 else None, is_usual=False)
        for name, label in _RARE.items()
    ),
)
