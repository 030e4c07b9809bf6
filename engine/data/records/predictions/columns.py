"""Which column of a prediction log plays each role.

Within one unit the age and the true remaining life add up to a constant, its life. That tells them from their
neighbours whatever their headers say.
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
    finite_numbers,
    holds_dates,
    numbers_the_rows,
    rank_correlation,
    sample,
    sample_numbers,
    says,
)
from ..columns.proposals import most_varied, number_columns, unit_column
from ..columns.roles import UNIT_HEADER, Candidates, Columns, Role, sole, unclaimed
from .outcomes import OUTCOME

LIFE_AGREEMENT = 0.02
"""By what share a unit's rows may disagree on its age at failure."""
_REMAINING = r"(rul|ttf|remaining(_useful)?_life(time)?|time_to_failure)"
_PREDICTED = r"(pred|preds|predicted|predictions?|estimated?|est|forecast|hat)"
_TRUE = r"(actual|true|truth|real|target|observed)"
_END_OF_LIFE = (
    r"fail(ure)?_(time|age|cycles?|hours|date)|(time|age|cycle|date)_(of|at)_failure|end_of_life|eol|failed_(on|at)"
)
_LEFT = rf"{_REMAINING}|remaining|left|residual_life|to_(failure|eol|go)"
_NO_PREDICTION = {
    "errors": r"err|errors?|resid|residuals?(?!_life)|diff|difference|loss|mae|rmse|mse|bias",
    "a spread": r"std|sd|stdev|sigma|var|variance|uncertainty|width",
    "identifiers": r"id|no|nr|number|index|idx|version",
}
BOUNDS = r"lower|upper|low|high|lo|hi|lb|ub|min|max|[pq]_?(0?5|10|25|75|90|95)"
_CENTRE = rf"({_REMAINING}_)?(median|mean|mu|[pq]_?50)(_{_REMAINING})?"
_LEAST_SKILL = 0.3
"""A rank correlation of predictions with the truth."""
_MOST_COLUMNS_TRIED = 12


def _prediction_objection(table: Table, header: str) -> str | None:
    if what := next((what for what, words in _NO_PREDICTION.items() if says(header, words)), None):
        return what
    values = finite_numbers(table, header)
    if len(values) > 3 and set(values) == {0, 1}:
        return "flags of 0 and 1"
    return calendar_objection(table, header)


ROLES = (
    Role("unit", "Unit", UNIT_HEADER, "id"),
    Role(
        "age",
        "Age",
        r"((unit|cutoff|current|operating|running|flight|time|time_in)_)?(age|cycles?|hours|time|days|km)"
        r"|age_(in_)?(h|hours|days|cycles|km|years)|t|time_?step",
    ),
    Role(
        "predicted", "Predicted life left", rf"(\w+_)?{_PREDICTED}(_\w+)?|yhat|ypred", objection=_prediction_objection
    ),
    Role(
        "life",
        "Age at failure",
        rf"({_TRUE}_|total_)?(life|lifetime)|failure_(time|age|cycle)|(time|age)_(of|at)_failure|end_of_life|eol",
        rf"({_TRUE}_)?({_END_OF_LIFE})(_{_TRUE})?",
    ),
    Role(
        "actual",
        "True life left",
        rf"(y_|ground_)?{_TRUE}|{_TRUE}_(\w+_)?{_REMAINING}(_\w+)?|{_REMAINING}(_{_TRUE})?|ytrue",
        objection=calendar_objection,
    ),
    Role("model", "Model", r"(model|algorithm|method|candidate|predictor)(_?(id|name))?"),
    Role("predicted_life", "Predicted age at failure", r"(?!)", is_usual=False),
    OUTCOME,
)


def settle(table: Table, found: Candidates, chosen: Columns) -> None:
    """Correct the candidates in place, where the values show what a column is."""
    if len(found["predicted"]) > 1:  # a prediction beside its bounds
        found["predicted"] = [name for name in found["predicted"] if not says(name, BOUNDS)] or found["predicted"]
    if not chosen.keys() & {"predicted", "predicted_life"}:
        _find_prediction(table, found, chosen)
    if sole(found, chosen, "actual"):  # beside a remaining life, a vaguely named or dated failure adds nothing
        life_role = next(role for role in ROLES if role.name == "life")
        found["life"] = [name for name in found["life"] if life_role.fits(name) and not holds_dates(table, name)]
    _settle_dates(table, found, chosen)
    _settle_unit(table, found, chosen)
    _settle_age(table, found, chosen)
    _settle_truth(table, found, chosen)
    _settle_prediction(table, found, chosen)


def _find_prediction(table: Table, found: Candidates, chosen: Columns) -> None:
    """The centre between bounds, a header that says so in brackets, or the remaining life that is not called true."""
    free = [header for header in unclaimed(table, found, chosen) if not _prediction_objection(table, header)]
    if found["predicted"]:
        centres = [header for header in free if re.fullmatch(_CENTRE, plain_header(header))]
        if centres and all(says(header, BOUNDS) for header in found["predicted"]):
            found["predicted"] = centres
        return
    named = [header for header in (*found["actual"], *free) if re.search(rf"(?i)[(\[] ?{_PREDICTED}\b", header)]
    vague = [header for header in found["actual"] if not re.search(f"(?i){_TRUE}", header)]
    found["predicted"] = named or (vague if len(found["actual"]) == 2 and len(vague) == 1 else [])
    found["actual"] = [header for header in found["actual"] if header not in found["predicted"]]


def _numbers(table: Table, header: str | None) -> Floats | None:
    return sample_numbers(table, header) if header else None


def _steps(table: Table, unit: str | None, *columns: Floats) -> Floats:
    """How each column changes from one of a unit's rows to its next: one row of the result for each column."""
    units = sample(table)[unit].to_numpy() if unit else np.zeros(len(columns[0]))
    steps = pd.DataFrame(np.column_stack(columns)).groupby(units).diff().to_numpy()
    return np.asarray(steps[np.isfinite(steps).all(axis=1)].T)


def add_up(table: Table, unit: str | None, age: Floats, actual: Floats) -> bool:
    """Whether the remaining life falls by as much as the age rises, leaving aside where it is capped or spent."""
    aged, left = _steps(table, unit, age, actual)
    aged, left = aged[left != 0], left[left != 0]
    return len(left) > 1 and bool((np.abs(aged + left) <= LIFE_AGREEMENT * np.abs(left)).mean() > 0.8)


def _settle_dates(table: Table, found: Candidates, chosen: Columns) -> None:
    """A log kept by the calendar: the date of each prediction, and a date of failure, true or predicted."""
    free = [header for header in unclaimed(table, found, chosen) if holds_dates(table, header)]
    predicted = [header for header in free if says(header, _PREDICTED) and says(header, r"fail\w*|eol|end_of_life")]
    if not (found["predicted"] or chosen.keys() & {"predicted", "predicted_life"}):
        found["predicted_life"] = predicted
    ends = (sole(found, chosen, role) for role in ("life", "predicted_life"))
    if any(end and holds_dates(table, end) for end in ends) and "age" not in chosen:
        found["age"] = [header for header in found["age"] if holds_dates(table, header)] or [
            header for header in free if header not in predicted and not says(header, r"install\w*|commission\w*")
        ]
    elif found["actual"] or chosen.get("actual") or found["life"]:
        found["age"] = [header for header in found["age"] if not calendar_objection(table, header)]


def _settle_unit(table: Table, found: Candidates, chosen: Columns) -> None:
    if "unit" in chosen or found["unit"]:
        return
    named = [header for header in unclaimed(table, found, chosen) if says(header, rf"id|no|nr|name|tag|{UNIT_HEADER}")]
    units = [header for header in named if separates_units(table, header, found, chosen)]
    found["unit"] = units[:1]


def separates_units(table: Table, header: str, found: Candidates, chosen: Columns) -> bool:
    """Whether the column's values group the rows into the histories of units."""
    names = sample(table)[header]
    age, actual, life = (_numbers(table, sole(found, chosen, role)) for role in ("age", "actual", "life"))
    if not 1 < names.nunique() < len(names) or holds_dates(table, header):
        return False
    if age is not None and pd.DataFrame({"unit": names, "age": age}).duplicated().any():
        return False
    if life is not None:
        return not _steps(table, header, life).any()
    if actual is None:
        return False
    if age is not None:
        return add_up(table, header, age, actual) and bool((np.prod(_steps(table, header, age, actual), 0) <= 0).all())
    [steps] = _steps(table, header, actual)
    return bool((steps <= 0).all() and steps.any() and (np.diff(actual) > 0).any())


def _settle_age(table: Table, found: Candidates, chosen: Columns) -> None:
    unit, actual = sole(found, chosen, "unit"), _numbers(table, sole(found, chosen, "actual"))
    if "age" in chosen or len(found["age"]) == 1 or not unit or actual is None:
        return
    rivals = found["age"] or number_columns(table, set(table.headers) - set(unclaimed(table, found, chosen)))
    ages = [
        header
        for header in rivals[:_MOST_COLUMNS_TRIED]
        if (age := _numbers(table, header)) is not None and np.nanmin(age) >= 0 and add_up(table, unit, age, actual)
        if not (calendar_objection(table, header) or numbers_the_rows(table, header))
        if not says(header, r"row\w*|index|idx|err\w*")
    ]
    if len(ages) == 1:
        found["age"] = ages


def _settle_truth(table: Table, found: Candidates, chosen: Columns) -> None:
    """A truth that stays level as a unit ages is its age at failure, and one that runs down is its life left."""
    unit, age = sole(found, chosen, "unit"), _numbers(table, sole(found, chosen, "age"))
    headers = found["actual"] + found["life"]
    if not unit or age is None or len(headers) != 1 or chosen.keys() & {"actual", "life"}:
        return
    if (truth := _numbers(table, headers[0])) is None:
        return
    aged, changed = _steps(table, unit, age, truth)
    if add_up(table, unit, age, truth):
        found["actual"], found["life"] = headers, []
    elif aged.any() and not changed.any() and not (truth < age).any() and not says(headers[0], _LEFT):
        found["actual"], found["life"] = [], headers


def _settle_prediction(table: Table, found: Candidates, chosen: Columns) -> None:
    if chosen.get("predicted_life"):
        found["predicted"] = []
    if "predicted_life" in chosen or not sole(found, chosen, "age"):
        return
    for header in [header for header in found["predicted"] if not says(header, _LEFT)]:
        gain = gain_as_age_at_failure(table, header, found, chosen)
        names_an_end = says(header, f"{_END_OF_LIFE}|total_life(time)?")
        if (names_an_end and not gain < 1 / 2) or (says(header, "life|lifetime") and gain > 2):
            found["predicted"].remove(header)
            found["predicted_life"].append(header)
    if found["predicted"]:
        found["predicted_life"] = []


def gain_as_age_at_failure(table: Table, header: str, found: Candidates, chosen: Columns) -> float:
    """By what factor the mean error shrinks if the column predicts the age at failure. NaN if nothing tells."""
    age, actual, life = (_numbers(table, sole(found, chosen, role)) for role in ("age", "actual", "life"))
    if (predicted := _numbers(table, header)) is None or age is None:
        return np.nan
    if actual is None:
        actual = np.full(len(age), np.nan) if life is None else life - age
    known = np.isfinite([predicted, age, actual]).all(axis=0)
    as_left, as_end = (np.abs(predicted[known] - actual[known] - shift).sum() for shift in (0, age[known]))
    return float(as_left / as_end) if as_end else np.inf if as_left else np.nan


def propose(table: Table, settled: Columns) -> Columns:
    """What the values suggest for the roles that the headers left empty."""
    proposal = dict(settled)
    if not (settled.get("actual") or settled.get("life")):
        unit = settled.get("unit") or unit_column(table, settled.values())
        headers = number_columns(table, [unit, settled.get("predicted")])
        columns = {name: _numbers(table, name) for name in headers[:_MOST_COLUMNS_TRIED]}
        usable = {name: values for name, values in columns.items() if values is not None and unit}
        # Row numbers rise as an age does, so they come first and any true age replaces them.
        for age, actual in sorted(permutations(usable, 2), key=lambda pair: not numbers_the_rows(table, pair[0])):
            aged, left = _steps(table, unit, usable[age], usable[actual])
            if aged.sum() > 0 and np.allclose(aged, -left):
                counts_rows = numbers_the_rows(table, age) and sample(table)[unit].nunique() > 1
                proposal = {"unit": unit, "age": None if counts_rows else age, "actual": actual} | dict(settled)
    if "predicted" in proposal or proposal.get("predicted_life"):
        return proposal
    unsuited = [header for header in table.filled_headers if _prediction_objection(table, header)]
    return proposal | {"predicted": most_varied(table, [*proposal.values(), *unsuited])}


def is_borne_out(table: Table, columns: Columns) -> bool:
    """Predictions follow the truth, and a life comes with ages. Lives with a cost or a rank beside them are no log."""
    numbers = {role: sample_numbers(table, header) for role, header in columns.items() if header}
    if (actual := numbers.get("actual")) is None:
        life, age = numbers.get("life"), numbers.get("age")
        if life is None or age is None or (age > life).any():
            return False
        actual = life - age
    return "predicted_life" in numbers or rank_correlation(numbers.get("predicted"), actual) > _LEAST_SKILL
