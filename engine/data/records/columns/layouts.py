"""What maintenance systems call their columns, and what their codes mean.

A header is matched in lower case, with only its letters and digits and nothing in brackets. Real exports are renamed
and mixed, so a field is looked up in every layout, with or without "work order" before it. The earliest is preferred.
"""

import re

from ....core.compute.cache import stage
from ...tables.cells import mostly, plain_header
from ...tables.table import Table
from .profiles import holds_dates, holds_times_of_day, says

_NUMBER = r"(id|no|nr|num|number|tag|code)"
_MACHINE = (
    r"(unit|equipment|equipo?|eq|assets?|machine|engine|device|pump|motor|vehicle|truck|bus|aircraft|tail|turbine"
    r"|compressor|chiller|transformer|gearbox|locomotive|valve|drive|disk|fan|conveyor|well|plantitem|machinery|maschine|anlage|équipement)"
)

LAYOUTS: dict[str, dict[str, str]] = {
    "SAP notifications": {
        "order": "notification qmnum meldung",
        "date": "malfunct(ion)?start(date)? startofmalfunction ausvn störungsbeginn notif(ication|ictn)?date qmdat"
        " meldungsdatum",
        "end": "malfunct(ion)?end(date)? endofmalfunction ausbs störungsende",
        "other_date": "complet(io)?ndate req(uired)?(start|end) ref(erence)?date",
        "type": "breakdown(indicator)? msaus notif(ication|ictn)?type qmart meldungsart",
        "state": "sys(tem)?status",
    },
    "Maximo orders": {
        "order": "wonum workorder(id)?",
        "unit": "assetnum",
        "site": "siteid",
        "date": "fail(ure)?date report(ed)?date actstart",
        "other_date": "(targ|target|sched|scheduled)(start|comp|finish)(date)? statusdate changedate",
        "type": "worktype",
        "task": "istask",
        "state": "status",
        "cost": "act(ual)?totalcost",
    },
    "SAP orders": {
        "order": "order aufnr auftrag",
        "unit": "equipment equnr",
        "date": "createdon.* erdat erfassungsdatum actualstart.* (basic|bas|bsc)start(date)? gstrp eckstart.*",
        "other_date": "(basic|bas|bsc)fin(ish)?(date)? gltrp eckende actualrelease(date)? (last)?changedon",
        "type": "ordertype auart auftragsart pmtype maint(enance)?act(iv|ivity)?type",
        "kind": "objecttype",
        "cost": "total(sum)?act(ual)?(costs?)?",
    },
    "Maximo assets": {
        "installed": "install(ation)?date",
        "planned_end": "(site|est|estimated|expected|planned)?endoflife(date)? (planned|expected|est|target|next).*"
        " .*(warranty|expir[ye]).* .*due(date|year)?",
        "kind": "assettype",
    },
    "plain": {
        "order": f"(wo|(work)?order|ticket|job|notification){_NUMBER}? (event|record){_NUMBER}",
        "unit": f"{_MACHINE}{_NUMBER}? serial{_NUMBER}? {_MACHINE}name tag funct(ional)?loc(ation)? floc tplnr"
        f" fleet{_NUMBER} rego registration",
        "site": f"(site|.*plant|facility|factory|.*farm|depot|.*station|building|vessel|area)({_NUMBER}|name)?"
        " werk businessunit",
        "component": "(failed)?(componente?|part|lru|assembly|maintainableitem)(name|type)? comp",
        "date": "(failure|fail|breakdown|fault|outage|downtime|stoppage|down|trip)(start)?(date|time|datetime|at|on)?"
        " dateof(failure|breakdown) failed(at|on|date) tripped (event|work|job|order|repair|maintenance)?date"
        " date?time timestamp datum fecha (date)?(reported|raised|created|creation|open(ed)?|requested)(date|on|at)?"
        " (replacement|defect|service)date start(ed)?(date|time|datetime|on|at)? timeon act(ual)?(finish|end).*"
        " (date)?(finish|finished|complet(ed|ion)|closed?|replaced|removed)(date|on|at)?",
        "end": "(failure|breakdown|fault|outage|downtime|stoppage|down)end(date|time)? timeoff"
        " (date)?(restored|resumed|repaired|(back|returned|return)(in|to)service|(back)?up)(date|time|on|at)?",
        "other_date": "due(date)? (last)?(updated|modified)(date|on|at)?",
        "type": "(is)?(corrective|prevent(at)?ive|planned|unplanned)"
        " (wo|workorder|work|job|maintenance|maint|replacement|removal|event)(type|category)",
        "state": "(order|job)status state",
        "kind": "(equipment|asset|machine|unit)(type|class|kind|category) kind",
        "cost": "(total|actual)?costs?(total)?",
    },
}
_DATE_FIELDS = ("date", "end", "other_date", "installed", "planned_end")
_CLOCKS = {
    "malfunct(ion)?start(date)?": "sta?rtmalfn|malfunct(ion)?start(time)?",
    "malfunct(ion)?end(date)?": "endmalfn|malf(unct(ion)?)?end(time)?",
    "datum": "(uhr)?zeit",
}
"""By the header of a date, that of its time of day. Any other is the same header with "time" for "date"."""

NEVER_DONE = r"cancell?ed|void(ed)?|rejected|deleted|duplicate|storniert|annulé|cancelad[oa]"
"""In any column, the value of a row that records nothing."""
STATES = {
    "never done": rf"{NEVER_DONE}|can|canc|cncl|cancel|dlfl|dlt|ncmp|lövm|nabg|incomplete"
    r"|(?!not? ).*\b(cancell?ed|duplicate)\b.*|.*not required",
    "done": r"teco|clsd|cnf|noco|tabg|abgs|comp|closed?|completed?|finished|done|resolved|histedit|cerrad[oa]",
    "not done yet": r"crtd|rel|osno|nopr|nopo|eröf|frei|wappr|appr|wsch|wmatl|wpcond|inprg|open|in progress|on hold"
    r"|approved|pending|scheduled|planned|new|waiting|reopened|assigned|abiert[oa]",
}
"""The codes of an order's state. Where a cell has several, the earliest entry here decides."""
ROUTINE_WORK = r"routine(?: \w+)?|service|servicing|lubrication|greasing|calibration|cleaning|inspection"

_HARMLESS = (
    r"desc\w*|\w*text|txt|comments?|remarks?|notes?|summary|title|details?|message|\w*priority|prio|criticality"
    r"|technicians?|tech|mechanic|engineer|operator|supervisor|planner|crew|team|shift|craft|trade|lead|owner|by|who"
    r"|\w*(entered|changed?|reported|created)by|assigned|assignee|vendor|supplier|contractor|manufacturer|department"
    r"|work_?(ctr|cent(er|re))|\w*costs?|price|sum|amount|spend|currency|usd|eur|gbp|\w*labou?r\w*|\w*hrs|hours"
    r"|duration|dur|downtime|minutes|month|year|week|weekday|day|quarter|period|revision|company|orgid|wbs"
    r"|beschreibung|funct\w*_?loc\w*|floc|abc|sort_field|coding|code_group|object_?part\w*|catalog|waiting"
    r"|fitter|originator|analyst|inspector|priorität|prioridad|arb_?pl|técnico"
)


def _squeezed(header: str) -> str:
    return plain_header(header).replace("_", "")


@stage(keep=32)
def known(table: Table, field: str) -> list[str]:
    """The filled columns that some layout has as this field, the most fitting first."""
    headers = {header: _squeezed(header) for header in table.filled_headers if header not in table.index_headers}
    spellings = [spelling for layout in LAYOUTS.values() for spelling in layout.get(field, "").split()]
    patterns = (re.compile(f"(wo|workorder)?({spelling})") for spelling in spellings)
    found = dict.fromkeys(name for pattern in patterns for name in headers if pattern.fullmatch(headers[name]))
    return [header for header in found if field not in _DATE_FIELDS or holds_dates(table, header)]


def lacks_clock(table: Table, header: str) -> bool:
    """Whether the column holds dates with no time of day."""
    return holds_dates(table, header) and not mostly(table.cells[header], r".*[1-9]\d?:\d\d.*", 0)


def clock_of(table: Table, date: str) -> str | None:
    """The column that holds the time of day for a column of dates, if it lacks one and a header says so."""
    if not lacks_clock(table, date):
        return None
    name = _squeezed(date)
    usual = f"(time|(time|hour)ofday|hour|{re.escape(name.replace('date', ''))}time)"
    pattern = next((clock for day, clock in _CLOCKS.items() if re.fullmatch(day, name)), usual)
    named = (header for header in table.filled_headers if re.fullmatch(pattern, _squeezed(header)))
    return next((header for header in named if holds_times_of_day(table, header)), None)


def is_harmless(header: str) -> bool:
    """Whether the header is of a column that cannot change what a row means, such as a technician or a text."""
    return says(header, "sla|escalation|priority") or (says(header, _HARMLESS) and not says(header, "type|status"))
