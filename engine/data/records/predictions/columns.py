"""Which column of a prediction log plays each role, and questions where the values suggest another.

Headers decide, with one exception. Within a unit the age and the true remaining life add up to a constant, its life,
and that tells them from their neighbours whatever their headers say.
"""

import re

import numpy as np
import pandas as pd

from ....core.arrays import Floats, Integers
from ....core.formatting import counted, readable
from ...tables.cells import plain_header
from ...tables.reading import FAILED, SKIP, WORKING, Answer
from ...tables.table import Table
from ..columns.profiles import ERROR_WORDS, calendar_objection, holds_dates, sample, sample_numbers, says
from ..columns.roles import UNIT_HEADER, Candidates, Columns, Role, prefer, sole, unclaimed
from ..columns.selection import listed, tally, word_of
from ..columns.source import Source
from ..columns.statuses import NO, YES, Vocabulary, distinct_words, holds_flags

UNSTATED, NOT_FAILED, RUNNING, REPLACED, HAS_FAILED = range(5)
"""A unit takes the highest that any of its rows gives."""

_REPLACED = (
    r"(replace|remove|change|exchange|overhaul|repair|maintain|renew|swap|prevent|planned|scheduled|pm|pdm|predict"
    r"|proactive|condition based|cbm|caught|avoided).*"
)
_RUNNING = r"(still )?(running|working|alive|operating|in service|in use|active|installed|ok|healthy)"
_OWN_WORDS = "replaced,replacement,removed,changed,exchanged,overhauled,renewed,swapped,in use,active,installed"
_LABELS = {FAILED: "failed", WORKING: "did not fail", SKIP: "skipped"}
VOCABULARY = Vocabulary(_LABELS, dict.fromkeys(_OWN_WORDS.split(","), WORKING))
LIFE_AGREEMENT = 0.02
"""By what share a unit's rows may disagree on its age at failure."""
BOUNDS = r"lower|upper|low|high|lo|hi|lb|ub|min|max|worst|best|(pess|opt)imistic|[pq]_?(0?5|10|25|75|90|95)"
REMAINING = r"(rul|ttf|remaining((_useful)?_life(time)?)?|time_to_failure)"
_PREDICTED = r"(pred|preds|predicted|predictions?|estimated?|est|forecast|hat)"
_TRUE = r"(actual|true|truth|real|target|observed)"
_END = (
    r"(fail(ure)?_(time|age|cycles?|hours|date)|(time|age|cycle|date)_(of|at)_failure|end_of_life|eol|failed_(on|at))"
)
_CENTRE = (
    rf"({REMAINING}_)?(median|mean|expected|mu|mid|middle|cent(re|er|ral)|point|most_likely|[pq]_?50)(_{REMAINING})?"
)
_NO_PREDICTION = {
    "errors": ERROR_WORDS + "|loss",
    "a spread": r"std|sd|stdev|sigma|var|variance|uncertainty|width",
    "identifiers": r"id|no|nr|number|index|idx|version",
}
_OTHER_SCALE = 5.0
"""The ratio of typical sizes past which predictions and truth are not in one unit."""
_FEWEST_TO_JUDGE = 3
_MOST_COLUMNS_TRIED = 40


def _no_outcome(table: Table, header: str) -> str | None:
    words = distinct_words(table.cells[header])
    is_known = any(VOCABULARY.meaning(word) or re.fullmatch(_REPLACED, word) for word in words)
    return None if is_known or (words and words <= YES | NO) else "words other than failed, replaced and running"


def read_outcomes(source: Source, units: "pd.Series[str] | None") -> Integers:
    """For each row, how its unit's record ends. Raises `Question` for an unknown word."""
    statuses = source.statuses("outcome", VOCABULARY, needs_none=np.ones(len(source.rows), bool))
    failed, working = (statuses.by_row == meaning for meaning in (FAILED, WORKING))
    kinds = [failed, working & statuses.where(_REPLACED), working & statuses.where(_RUNNING), working]
    by_row = np.select(kinds, [HAS_FAILED, REPLACED, RUNNING, NOT_FAILED], UNSTATED)
    return by_row if units is None else pd.Series(by_row).groupby(units.to_numpy()).transform("max").to_numpy()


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
    Role("outcome", "Outcome", r"((unit|final)_)?outcome|end_(state|reason)", objection=_no_outcome),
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
    unbounded = [header for header in found["predicted"] if not says(re.sub(r"[(\[]", " ", header), BOUNDS)]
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
    return len(agrees) > 1 and agrees.mean() > 0.8 and not says(age, rf"row\w*|index|idx|{ERROR_WORDS}")


def account_for_values(source: Source, predicted: Floats, actual: Floats, age: Floats | None) -> None:
    """Add the points and cautions to the `source`. The arrays hold remaining lives and ages, for each of its rows."""
    known = source.keep & ~np.isnan(actual)
    if known.sum() >= _FEWEST_TO_JUDGE:
        _ask_about_predictions(source, predicted[known], actual[known], 0.0 if age is None else age[known])
    unpredicted = np.isnan(predicted) & ~np.isnan(actual)
    if known.any() and unpredicted.sum() >= _FEWEST_TO_JUDGE:
        near_failure = actual <= np.quantile(actual[known | unpredicted], 0.25)
        if unpredicted[near_failure].mean() > 0.1 + 2 * unpredicted[~near_failure].sum() / len(actual):
            source.warn(
                f"The {counted(int(unpredicted.sum()), 'row')} with no prediction lie mostly near failure, where "
                "predictions matter most. The scores cover only the predictions that were made."
            )
    for header in source.unexplained[:_MOST_COLUMNS_TRIED]:
        column = source.table.cells[header]
        words = distinct_words(sample(source.table)[header]) and distinct_words(column)
        if len(words) > 1 and words & {"train", "training"}:
            trained = [value for value in tally(column) if word_of(value) in ("train", "training")]
            unseen = Answer("all but the training data", choices={"where_not": {header: trained}})
            source.ask_about_values(column, "Scores on the data that an algorithm learned from flatter it.", unseen)
        elif "outcome" not in source.columns and len(words) > 1 and _marks_running_units(source, header, words, actual):
            answers = [Answer("the outcome", {"outcome": header}), Answer("all failed", choices={"ignore": [header]})]
            text = "Is it each unit's outcome, or did all run to failure, since they have a true remaining life?"
            source.ask(f"column {header!r} holds {listed(tally(column))}. {text}", answers)


def _ask_about_predictions(source: Source, predicted: Floats, actual: Floats, age: Floats | float) -> None:
    roles = {"predicted": "the life left", "predicted_life": "the age at failure"}
    role, other = roles if "predicted" in source.columns else reversed(roles)
    header, shift = source.columns[role], -age if role == "predicted" else age
    as_read, sizes = {role: header}, np.median(np.abs([predicted, actual]), axis=1)
    if role in source.chosen:
        return
    if np.abs(predicted + shift - actual).mean() < min(np.abs(predicted - actual).mean(), actual.mean()) / 3:
        text = f"column {header!r} is much nearer to {roles[other]} than to {roles[role]}. Which is it?"
        source.ask_which(text, {roles[other]: {other: header, role: None}, roles[role]: as_read}, is_likely=True)
    elif sizes.max() > _OTHER_SCALE * sizes.min():
        text = (
            "predictions and truth seem to be on different scales, as they are typically "
            f"{readable(sizes[0])} and {readable(sizes[1])}. If their units differ, state each in its header, as in "
            "'predicted (days)'; a share must be converted. Or are the numbers right as they stand?"
        )
        source.ask_which(text, {"the numbers as they stand": as_read})
    elif np.array_equal(predicted, actual):
        source.warn(f"Every value in column {header!r} equals the truth. Check that it holds predictions.")
    elif says(header, BOUNDS) and not says(header, "min$"):
        source.warn(f"These are the scores of column {header!r}, whose header suggests a bound on the prediction.")


def _marks_running_units(source: Source, header: str, words: set[str], actual: Floats) -> bool:
    """A status that never changes within a unit, and says of some that they were still working."""
    column, scored = source.table.cells[header], source.keep & ~np.isnan(actual)
    is_flag = holds_flags(column) and says(header, r"event|failed|cens\w*|suspended|observed|status")
    if not (is_flag or (VOCABULARY.is_spoken_in(column) and WORKING in map(VOCABULARY.meaning, words))):
        return False
    units = source.text("unit")[scored] if "unit" in source.columns else source.rows[scored]
    return column[scored].nunique() > 1 and bool((column[scored].groupby(units).nunique() == 1).all())
