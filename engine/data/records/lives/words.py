"""The words of a file of lives: what a status says about a life, and the headers that name each column's role.

The patterns match values as `plain_word` spells them, and headers as `plain_header` does.
"""

from ...tables.reading import BEFORE, FAILED, SKIP, WORKING
from ...tables.table import Table
from ..columns.profiles import COUNT_HEADER, calendar_objection, says
from ..columns.roles import TIME_UNITS, UNIT_HEADER, Role
from ..columns.statuses import Vocabulary

INSTALLED = r"(re ?)?install(ed|ation)?|commission(ed|ing)?|new|start(ed| ?up)?|fitted|put in(to)? service"
"""An event that begins a life."""
RUNNING = (
    r"(still )?(running|working|alive|operating|operational|in service|in use|in operation|active|installed)|ok|healthy"
    r"|ongoing|open|present|current(ly running| hours| reading)?|end( of (observation|study|data|test|records?))?"
    r"|last (seen|reading)|today"
)
"""A unit that is known to be in service."""
INSPECTED = r"inspect(ed|ion)|check(ed)?|(meter )?reading"
"""An event that renews nothing."""
CENSORED = (
    r"(right )?cens(or(ed|ing)?)?|right|susp(ended|ensions?)?|s|c|rc|\+|surviv(ed|or|ing)|unfailed|no(t|n)? fail\w*"
)
"""A life that had not ended in failure, of a unit that may or may not be in service."""
RETIRED = r"scrap(ped)?|retired|decommissioned|sold|disposed|written off"
"""A unit that has left service for good. The user says whether that was a failure."""
BETWEEN_INSPECTIONS = r"interval( censored)?"

VOCABULARY = Vocabulary(
    {FAILED: "failed", WORKING: "still running", BEFORE: "failed before then", SKIP: "skipped"},
    {"f": FAILED, "s": WORKING, "c": WORKING, "rc": WORKING, "+": WORKING, "active": WORKING},
    {
        BEFORE: r"left( censored)?|lc",
        FAILED: rf"exact( failure)?|found failed|{BETWEEN_INSPECTIONS}",
        WORKING: rf"right|{INSTALLED}|(?!(open|present)$)({RUNNING})|{INSPECTED}",
    },
)


_NUMBER_OF = r"((n|no|nr|num|number|count|qty|quantity|total|units|cum|cumulative)_(of_)?(units_)?)"
_COUNTED = r"(_(count|qty|units|n))?"
_REPAIR_TIME = r"labou?r|man|down|downtime|repair|outage|wait\w*|lead|ttr|mttr|wrench|breakdown_dur\w*"
_BY_LAYOUT = r"(?!)"
"""Matches nothing: the role is found from a header's words together with the columns beside it."""


def _age_objection(table: Table, header: str) -> str | None:
    if says(header, _REPAIR_TIME) and not says(header, r"(to|between|since|before|at)_(last_)?repairs?"):
        return "times spent on repair"
    return calendar_objection(table, header)


def _rare(name: str, label: str, pattern: str = _BY_LAYOUT) -> Role:
    return Role(name, label, pattern, is_usual=False)


ROLES = (
    Role(
        "time",
        "Time",
        r"((failure|survival|operating|running|run|service|flight|event|observed|exit)_?)?"
        rf"(times?|life|lives|life_?times?|age|duration)(_(to|at|of)_(failure|event|removal|exit|f_or_s)|_in_service)?"
        rf"(_(in_)?{TIME_UNITS})?|{TIME_UNITS}_(to|at)_failure|ttf|tbf|t|time_between_failures|state_end_time",
        rf"(\w+_)?{TIME_UNITS}(_run|_in_service)?",
        objection=_age_objection,
    ),
    Role(
        "status",
        "Status",
        r"((is|has|right)_)?(failed|failure|fail|event|cens|censor|censored|censoring|suspended|suspension|running"
        r"|survived|alive|dead)(_(flag|indicator|type|status|observed))?|status|state|outcome|f_(or_)?s",
        r"type|category|result|delta|(work_order|wo|order|work|maintenance|replacement|removal)_?type"
        r"|(removal_)?reason(_for_removal)?",
        VOCABULARY.is_spoken_in,
    ),
    Role("count", "Count", COUNT_HEADER, objection=calendar_objection),
    Role(
        "entry",
        "Age at entry",
        rf"((age|time)_at_)?entry(_(age|time|{TIME_UNITS}))?|(left_)?truncat(ed|ion)(_(age|time))?|start_age"
        r"|age_at_(start_of_(study|observation|records)|(study|observation)_(start|entry))",
        objection=calendar_objection,
    ),
    _rare("component", "Component", r"(component|part|lru|assembly|maintainable_item)(_(name|type))?|comp"),
    Role("unit", "Unit", UNIT_HEADER),
    _rare("lower", "Lower bound"),
    _rare("upper", "Upper bound"),
    _rare(
        "failures",
        "Number failed",
        rf"{_NUMBER_OF}?(failures|fails|deaths|breakdowns|cracked){_COUNTED}|{_NUMBER_OF}(failed|failing|dead|fail|event)"
        r"|fail(ed|ure)_(count|qty|units)|(number_)?found_(failed|cracked)|events",
    ),
    _rare(
        "suspensions",
        "Number suspended",
        rf"{_NUMBER_OF}?(suspensions|survivors|withdrawals|withdrawn|remaining|surviving){_COUNTED}"
        rf"|{_NUMBER_OF}(suspended|censored|censor|running|survived|removed|lost)"
        r"|(suspension|suspended|censored)_(count|qty|units)",
    ),
    _rare("at_risk", "Number at risk", rf"{_NUMBER_OF}?(at_)?risk(_set)?|{_NUMBER_OF}?(entering|at_start|on_test)"),
    _rare("inspected", "Number inspected", rf"{_NUMBER_OF}?(inspected|tested|examined|checked){_COUNTED}"),
    _rare("passed", "Number found working", rf"{_NUMBER_OF}?(unfailed|(not_|un)(failed|cracked)|passed){_COUNTED}"),
    _rare("suspension_time", "Ages of running units"),
    _rare("installed", "Installation", r"(date_)?(of_)?(install|installed|installation|commissioned)(_(date|on))?"),
    _rare("removed", "Removal", r"(date_)?(of_)?(removal|removed)(_(date|on))?|failure_date"),
    _rare("last_seen", "End of observation"),
    _rare("date", "Event date", r"date"),
    _rare("meter", "Running total"),
)
ROLE = {role.name: role for role in ROLES}
