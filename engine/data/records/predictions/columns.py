"""Which column of a prediction log plays each role.

Headers decide, with one exception. Within a unit the age and the true remaining life add up to a constant, its life,
and that tells them from their neighbours whatever their headers say.
"""

import re

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ...tables.cells import plain_header
from ...tables.table import Table
from ..columns.profiles import (
    ERROR_WORDS,
    calendar_objection,
    holds_dates,
    holds_measurements,
    sample,
    sample_numbers,
    says,
    variety,
)
from ..columns.roles import UNIT_HEADER, Candidates, Columns, Role, prefer, sole, unclaimed
from ..columns.statuses import holds_flags
from .outcomes import OUTCOME

LIFE_AGREEMENT = 0.02
"""By what share a unit's rows may disagree on its age at failure."""
BOUNDS = r"lower|upper|low|high|lo|hi|lb|ub|min|max|[pq]_?(0?5|10|25|75|90|95)"
REMAINING = r"(rul|ttf|remaining(_useful)?_life(time)?|time_to_failure)"
_PREDICTED = r"(pred|preds|predicted|predictions?|estimated?|est|forecast|hat)"
_TRUE = r"(actual|true|truth|real|target|observed)"
_END = (
    r"(fail(ure)?_(time|age|cycles?|hours|date)|(time|age|cycle|date)_(of|at)_failure|end_of_life|eol|failed_(on|at))"
)
_CENTRE = rf"({REMAINING}_)?(median|mean|mu|mid|middle|cent(re|er|ral)|point|[pq]_?50)(_{REMAINING})?"
_NO_PREDICTION = {
    "errors": ERROR_WORDS + "|loss",
    "a spread": r"std|sd|stdev|sigma|var|variance|uncertainty|width",
    "identifiers": r"id|no|nr|number|index|idx|version",
}
_MOST_COLUMNS_TRIED = 12


def _no_prediction(table: Table, header: str) -> str | None:
    what = next((what for what, words in _NO_PREDICTION.items() if says(header, words)), None)
    return what or ("flags" if holds_flags(table.cells[header]) else calendar_objection(table, header))


ROLES = (
    Role(
        "unit",
        "Unit",
        UNIT_HEADER,
        r"id|(?!pred|row|model|fold|candidate|sample|record)[a-z]+_(id|no|nr|tag)",
        holds=lambda table, header: variety(table, header) <= 0.5,
    ),
    Role(
        "age",
        "Age",
        r"((unit|cutoff|current|operating|running|flight|time|time_in)_)?(age|cycles?|hours|time|days|km)"
        r"|age_(in_)?(h|hours|days|cycles|km|years)|t|time_?step",
        holds=holds_measurements,
    ),
    Role(
        "predicted_life",
        "Predicted age at failure",
        rf"{_PREDICTED}_({_END}|(total_)?life(time)?)|{_END}_{_PREDICTED}",
        is_usual=False,
    ),
    Role(
        "predicted",
        "Predicted life left",
        rf"(\w+_)?{_PREDICTED}(_\w+)?|yhat|ypred",
        _CENTRE,
        objection=_no_prediction,
        holds=holds_measurements,
    ),
    Role(
        "life",
        "Age at failure",
        rf"({_TRUE}_|total_)?(life|lifetime)|failure_(time|age|cycle)|(time|age)_(of|at)_failure|end_of_life|eol",
        rf"({_TRUE}_)?{_END}(_{_TRUE})?",
    ),
    Role(
        "actual",
        "True life left",
        rf"(y_|ground_)?{_TRUE}|{_TRUE}_(\w+_)?{REMAINING}(_\w+)?|{REMAINING}(_{_TRUE})?|ytrue",
        objection=calendar_objection,
        holds=holds_measurements,
    ),
    Role("model", "Model", r"(model|algorithm|method|candidate|predictor)(_?(id|name))?"),
    OUTCOME,
)


def evidence(table: Table, columns: Columns) -> float:
    """With no age, and no header that speaks of a prediction, times to failure are more likely lives."""
    return len(columns) if "age" in columns or any(says(header, _PREDICTED) for header in table.headers) else 1


def settle(table: Table, found: Candidates, chosen: Columns) -> None:
    """Correct the candidates in place."""
    if not (chosen.get("predicted") or chosen.get("predicted_life")):
        _settle_prediction(table, found, chosen)
        if not (found["predicted"] or found["age"] or chosen.get("age")):  # without ages, a predicted life is that left
            found["predicted"] = [name for name in found["predicted_life"] if not holds_dates(table, name)]
    prefer(found, chosen, "predicted", "predicted_life")
    if sole(found, chosen, "actual"):  # beside a remaining life, a date of failure adds nothing
        found["life"] = [header for header in found["life"] if not holds_dates(table, header)]
    ends = (sole(found, chosen, role) for role in ("life", "predicted_life"))
    if any(end and holds_dates(table, end) for end in ends):  # a log kept by the calendar
        dates = [header for header in (*found["age"], *unclaimed(table, found, chosen)) if holds_dates(table, header)]
        found["age"] = [header for header in dates if not says(header, r"install\w*|commission\w*")]
        return
    found["age"] = [header for header in found["age"] if not calendar_objection(table, header)]
    unit, truths = sole(found, chosen, "unit"), found["actual"] + found["life"]
    if unit and len(found["age"]) != 1 and (actual := sole(found, chosen, "actual")):
        rivals = (found["age"] or unclaimed(table, found, chosen))[:_MOST_COLUMNS_TRIED]
        ages = [header for header in rivals if _is_age_for(table, unit, header, actual)]
        found["age"] = ages if len(ages) == 1 else found["age"]
    if unit and len(truths) == 1 and (age := sole(found, chosen, "age")) and not chosen.keys() & {"actual", "life"}:
        aged, changed = _steps(table, unit, age, truths[0])
        if _is_age_for(table, unit, age, truths[0]):
            found["actual"], found["life"] = truths, []
        elif aged.any() and not changed.any() and not says(truths[0], f"{REMAINING}|remaining|left"):
            found["actual"], found["life"] = [], truths


def _settle_prediction(table: Table, found: Candidates, chosen: Columns) -> None:
    """The centre between bounds, a header that says so in brackets, or the remaining life that is not called true."""
    free, truths = unclaimed(table, found, chosen), found["actual"]
    unbounded = [header for header in found["predicted"] if not says(header, BOUNDS)]
    centres = [header for header in free if re.fullmatch(_CENTRE, plain_header(header))]
    bracketed = [header for header in (*truths, *free) if re.search(rf"(?i)[(\[] ?{_PREDICTED}\b", header)]
    vague = [header for header in truths if len(truths) == 2 and not re.search(f"(?i){_TRUE}", header)]
    found["predicted"] = unbounded or centres or found["predicted"] or bracketed or (vague if len(vague) == 1 else [])
    found["actual"] = [header for header in truths if header not in found["predicted"]]


def _steps(table: Table, unit: str, age: str, truth: str) -> Floats:
    """How the age and the truth change from one of a unit's rows to its next."""
    both = pd.DataFrame({name: sample_numbers(table, name) for name in (age, truth)}, sample(table).index, dtype=float)
    return np.asarray(both.groupby(sample(table)[unit]).diff().dropna()).T


def _is_age_for(table: Table, unit: str, age: str, actual: str) -> bool:
    """Whether the remaining life falls by as much as the age rises, leaving aside where it is capped or spent."""
    aged, left = _steps(table, unit, age, actual)
    agrees = (np.abs(aged + left) <= LIFE_AGREEMENT * np.abs(left))[left != 0]
    return len(agrees) > 1 and agrees.mean() > 0.8 and holds_measurements(table, age)
