"""Questions for a prediction log whose values, or whose other columns, suggest that it means something else."""

import numpy as np

from ....core.arrays import Floats
from ....core.formatting import counted, readable
from ...tables.reading import WORKING, Answer
from ..columns.profiles import sample, says
from ..columns.selection import listed, tally, word_of
from ..columns.source import Source
from ..columns.statuses import distinct_words, holds_flags
from .columns import BOUNDS
from .outcomes import VOCABULARY

_OTHER_SCALE = 5.0
"""The ratio of typical sizes past which predictions and truth are not in one unit."""
_FEWEST_TO_JUDGE = 3
_MOST_COLUMNS_TRIED = 60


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
