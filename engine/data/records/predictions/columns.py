"""Which column of a prediction log plays each role.

Headers decide, with one exception. Within a unit the age and the true remaining life add up to a constant, its life,
and that tells them from their neighbours whatever their headers say.
"""

import re
from itertools import permutations

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ...tables.cells import plain_header
from ...tables.table import Table
from ..columns.profiles import (
    calendar_objection,
    holds_dates,
    numbers_the_rows,
    rank_correlation,
    sample,
    sample_numbers,
    says,
)
from ..columns.proposals import number_columns, unit_column
from ..columns.roles import UNIT_HEADER, Candidates, Columns, Role, prefer, sole, unclaimed
from ..columns.statuses import holds_flags
from .outcomes import OUTCOME

LIFE_AGREEMENT = 0.02
"""By what share a unit's rows may disagree on its age at failure."""
LEAST_SKILL = 0.3
"""The rank correlation with the truth below which a column does not follow it."""
BOUNDS = r"lower|upper|low|high|lo|hi|lb|ub|min|max|[pq]_?(0?5|10|25|75|90|95)"
REMAINING = r"(rul|ttf|remaining(_useful)?_life(time)?|time_to_failure)"
_PREDICTED = r"(pred|preds|predicted|predictions?|estimated?|est|forecast|hat)"
_TRUE = r"(actual|true|truth|real|target|observed)"
_END = (
    r"(fail(ure)?_(time|age|cycles?|hours|date)|(time|age|cycle|date)_(of|at)_failure|end_of_life|eol|failed_(on|at))"
)
_CENTRE = rf"({REMAINING}_)?(median|mean|mu|mid|middle|cent(re|er|ral)|point|[pq]_?50)(_{REMAINING})?"
_NO_PREDICTION = {
    "errors": r"err|errors?|resid|residuals?(?!_life)|diff|difference|loss|mae|rmse|mse|bias",
    "a spread": r"std|sd|stdev|sigma|var|variance|uncertainty|width",
    "identifiers": r"id|no|nr|number|index|idx|version",
}
_MOST_COLUMNS_TRIED = 12


def _no_prediction(table: Table, header: str) -> str | None:
    what = next((what for what, words in _NO_PREDICTION.items() if says(header, words)), None)
    return what or ("flags" if holds_flags(table.cells[header]) else calendar_objection(table, header))


ROLES = (
    Role("unit", "Unit", UNIT_HEADER, r"id|(?!pred|row|model|fold|candidate|sample|record)[a-z]+_(id|no|nr|tag)"),
    Role(
        "age",
        "Age",
        r"((unit|cutoff|current|operating|running|flight|time|time_in)_)?(age|cycles?|hours|time|days|km)"
        r"|age_(in_)?(h|hours|days|cycles|km|years)|t|time_?step",
    ),
    Role(
        "predicted_life",
        "Predicted age at failure",
        rf"{_PREDICTED}_({_END}|(total_)?life(time)?)|{_END}_{_PREDICTED}",
        is_usual=False,
    ),
    Role(
        "predicted", "Predicted life left", rf"(\w+_)?{_PREDICTED}(_\w+)?|yhat|ypred", _CENTRE, objection=_no_prediction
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
    ),
    Role("model", "Model", r"(model|algorithm|method|candidate|predictor)(_?(id|name))?"),
    OUTCOME,
)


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
        aged, changed = steps(table, unit, age, truths[0])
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


def steps(table: Table, unit: str, *headers: str) -> Floats:
    """For each column, how it changes from one of a unit's rows to its next. Empty unless all hold numbers."""
    columns = [values for header in headers if (values := sample_numbers(table, header)) is not None]
    if len(columns) < len(headers):
        return np.empty((len(headers), 0))
    changes = pd.DataFrame(np.column_stack(columns)).groupby(sample(table)[unit].to_numpy()).diff().to_numpy()
    return np.asarray(changes[np.isfinite(changes).all(axis=1)].T)


def _is_age_for(table: Table, unit: str, age: str, actual: str) -> bool:
    """Whether the remaining life falls by as much as the age rises, leaving aside where it is capped or spent."""
    aged, left = steps(table, unit, age, actual)
    aged, left = aged[left != 0], left[left != 0]
    if len(left) < 2 or (np.abs(aged + left) <= LIFE_AGREEMENT * np.abs(left)).mean() <= 0.8:
        return False
    counts_rows = numbers_the_rows(table, age) and sample(table)[unit].nunique() > 1
    return not (counts_rows or calendar_objection(table, age) or says(age, r"row\w*|index|idx|err\w*"))


def propose(table: Table, settled: Columns) -> Columns:
    """An age and a truth that add up, and as the prediction the column that is nearest to the truth."""
    proposal = dict(settled)
    if not (settled.get("actual") or settled.get("life")):
        if not (unit := settled.get("unit") or unit_column(table, settled.values())):
            return {}
        for age, actual in permutations(number_columns(table, [unit])[:_MOST_COLUMNS_TRIED], 2):
            if _is_age_for(table, unit, age, actual) and steps(table, unit, age).sum() > 0:
                proposal = {"unit": unit, "age": age, "actual": actual} | dict(settled)
    numbers = {role: sample_numbers(table, header) for role, header in proposal.items() if header}
    life, aged = numbers.get("life"), numbers.get("age")
    truth = numbers.get("actual", None if life is None or aged is None else life - aged)
    if truth is None or np.isnan(truth).all() or "predicted" in proposal or proposal.get("predicted_life"):
        return proposal
    errors = {
        header: float(pd.Series(np.abs(values - truth)).mean())
        for header in number_columns(table, proposal.values())
        if (values := sample_numbers(table, header)) is not None
        if not (_no_prediction(table, header) or numbers_the_rows(table, header))
        and rank_correlation(values, truth) > LEAST_SKILL
    }
    near = [header for header, error in errors.items() if error < np.nanmean(truth)]
    return proposal | {"predicted": min(near, key=lambda header: (says(header, BOUNDS), errors[header]), default=None)}
