"""What a status says about a life. The patterns match values as `plain_word` spells them."""

from ...tables.reading import BEFORE, FAILED, SKIP, WORKING
from ..columns.statuses import Vocabulary

INSTALLED = r"(re ?)?install(ed|ation)?|commission(ed|ing)?|new|start(ed| ?up)?|fitted|put in(to)? service"
"""An event that begins a life."""
RUNNING = (
    r"(still )?(running|working|alive|operating|operational|in service|in use|in operation|active|installed)|ok|healthy"
    r"|ongoing|open|present|current(ly running| hours| reading)?|end( of (observation|study|data|test|records?))?"
    r"|last (seen|reading)|today"
)
"""A unit that is known to be in service."""
INSPECTED = r"insp(ect(ed|ion))?|check(ed)?|(meter )?reading"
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
    usual_other=WORKING,
)
