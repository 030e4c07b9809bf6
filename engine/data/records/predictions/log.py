"""A prediction log: an algorithm's predictions of remaining life beside the truth."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....core.arrays import Flags, Floats, Integers
from ....core.errors import InputError
from ....core.formatting import counted, readable
from ....models.evidence.patterns import at_ceiling
from ...tables.cells import Column
from ...tables.reading import Answer, Point, Question
from ..columns.profiles import holds_dates, holds_measurements, holds_repeats
from ..columns.roles import Dataset, FileKind
from ..columns.source import Source
from ..columns.time_units import factor, stated_unit
from ..events import refuse_far_ahead
from . import columns
from .columns import HAS_FAILED, LIFE_AGREEMENT, UNSTATED, account_for_values, read_outcomes


@dataclass(frozen=True, eq=False)
class PredictionLog(Dataset):
    """One entry for each row that holds a prediction. A role that has no column is None."""

    kind = "prediction_log"
    time_fields = ("predicted", "actual", "age", "life", "time_to_end")
    holds = "a prediction log"
    rows: Integers
    predicted: Floats
    actual: Floats
    """The true remaining life; NaN where the unit has not failed."""
    age: Floats | None
    life: Floats | None
    """The age at failure; NaN where the unit has not failed."""
    unit: pd.Categorical | None
    model: pd.Categorical | None
    outcome: Integers | None = None
    """How the record of the row's unit ends, by the numbers in `outcomes`."""
    time_to_end: Floats | None = None
    """Where the outcome is no failure: the time from the row to the end of the unit's record. NaN if not given."""

    @property
    def models(self) -> list[str]:
        """The models' names; none if the log has no model column."""
        return [] if self.model is None else list(self.model.categories)


def _build(source: Source) -> PredictionLog:
    labels = {"model": source.labels("model")} if "model" in source.columns else {}
    if "unit" in source.columns:
        codes, names = source.units()
        labels["unit"] = pd.Series(names[codes], source.rows)
    numbers = _times(source, labels)
    outcome = read_outcomes(source, labels.get("unit")) if "outcome" in source.columns else None
    unfailed = np.zeros(len(source.rows), bool) if outcome is None else ~np.isin(outcome, (UNSTATED, HAS_FAILED))
    for role in ("age", "life"):
        if role in numbers:
            source.refuse_negative(numbers[role], role)
    source.set_aside(_after_failure(numbers, labels), "after the unit's end of life")
    source.refuse_negative(np.where(source.keep, numbers["actual"], 0), "true remaining life")

    source.set_aside(np.isnan(numbers["predicted"]), "with no prediction")
    if "age" in numbers:
        source.set_aside(np.isnan(numbers["age"]), "with no age")
    for role, text in labels.items():
        source.set_aside(text.eq("").to_numpy(), f"with no {role}")
    source.require_rows()

    if outcome is not None:  # what is given as such a unit's life is only the length of its record
        left = numbers["life"] - numbers["age"] if numbers.keys() >= {"life", "age"} else numbers["actual"]
        numbers["time_to_end"] = np.where(unfailed, left, np.nan)
        for role in numbers.keys() & {"actual", "life"}:
            numbers[role] = np.where(unfailed, np.nan, numbers[role])
    kept = {role: values[source.keep] for role, values in numbers.items()}
    named: dict[str, Any] = {role: pd.Categorical(text[source.keep]) for role, text in labels.items()}
    _note_oddities(source, kept["predicted"], kept["actual"])
    unexplained = source.keep & np.isnan(numbers["actual"]) & ~unfailed
    if unknown := int(unexplained.sum()):
        source.notes.append(f"No true remaining life is given in {counted(unknown, 'row')}, which cannot be scored.")
    account_for_values(source, numbers["predicted"], numbers["actual"], numbers.get("age"))
    log = PredictionLog(
        **source.common_fields(),
        rows=source.rows[source.keep],
        predicted=kept["predicted"],
        actual=kept["actual"],
        age=kept.get("age"),
        life=kept.get("life"),
        unit=named.get("unit"),
        model=named.get("model"),
        outcome=None if outcome is None else outcome[source.keep],
        time_to_end=kept.get("time_to_end"),
    )
    _refuse_repeats(source, log)
    return log


def _times(source: Source, labels: Mapping[str, Column]) -> dict[str, Floats]:
    """Each role's numbers, with the true and the predicted remaining life worked out from any ages at failure."""
    roles = [role for role in source.columns if role not in (*labels, "outcome")]
    ages = [role for role in roles if role in ("age", "life", "predicted_life")]
    dated = [role for role in ages if holds_dates(source.table, source.columns[role])]
    roles.sort(key=lambda role: (role not in ("actual", "life"), role == "age"))  # the truth gives the log its unit
    numbers = {}
    for role in (role for role in roles if role not in dated):
        # The errors need no age, and the histories refuse ages that do not keep step with the truth.
        unit = stated_unit(source.table, source.columns[role])
        is_free = [role] == ages == ["age"] and not factor(unit, source.time_unit)
        numbers[role] = (source.numbers if is_free else source.times)(source.text(role))
    if dated:
        if ("age" in ages and len(dated) < len(ages)) or not (per_day := factor("days", source.time_unit)):
            raise InputError(
                f"{source.name}: column {source.columns[dated[0]]!r} holds dates, so the other times must be "
                "dates too, or remaining lives in a unit of the calendar. Give all as dates, or all as ages."
            )
        # A prediction lies ahead by its nature, and so may the end of a unit that is marked as still running.
        for role in (role for role in dated if role == "age" or (role == "life" and "outcome" not in source.columns)):
            refuse_far_ahead(source, role, source.days(role))
        days = {role: source.days(role) * per_day for role in dated}
        units = labels["unit"].to_numpy() if "unit" in labels else np.zeros(len(source.rows))
        first = pd.Series(days[dated[0]] if "age" not in days else days["age"]).groupby(units).transform("min")
        numbers |= {role: values - first.to_numpy() for role, values in days.items()}
        source.notes.append("The times are dates, so ages count from each unit's first prediction.")
    for left, end in (("actual", "life"), ("predicted", "predicted_life")):
        if left not in numbers:
            if "age" not in numbers:
                raise InputError(
                    f"{source.name} gives an age at failure in column {source.columns[end]!r}, but not the unit's age "
                    "at each prediction. Add an age column, or give the remaining life."
                )
            numbers[left] = numbers[end] - numbers["age"]
    return numbers


def _after_failure(numbers: Mapping[str, Floats], labels: Mapping[str, Column]) -> Flags:
    """Rows that go on after a unit's end of life, with a true remaining life that stays at 0 or runs below it."""
    actual = numbers["actual"]
    if "unit" not in labels or not (actual <= 0).any():
        return np.zeros(len(actual), bool)
    history = pd.DataFrame(labels).groupby(list(labels), sort=False).ngroup().to_numpy()
    if "age" not in numbers:
        return np.asarray((actual == 0) & pd.DataFrame({"history": history, "actual": actual}).duplicated())
    age = numbers["age"]
    by_row = age + actual
    # The last rows before failure tell the life best, since earlier ones may be capped.
    nearest = actual == pd.Series(np.where(actual > 0, actual, np.nan)).groupby(history).transform("min").to_numpy()
    life = pd.Series(np.where(nearest, by_row, np.nan)).groupby(history).transform("max").to_numpy()
    first_zero = pd.Series(np.where(actual == 0, age, np.nan)).groupby(history).transform("min").to_numpy()
    late = (actual == 0) & ((age > first_zero) | (age > life * (1 + LIFE_AGREEMENT)))
    overrun = (actual < 0) & (np.abs(by_row - life) <= LIFE_AGREEMENT * life)
    # Where most rows overrun, the ages and lives are more likely in different units, and the log is refused.
    return np.asarray(late | (overrun & (overrun.mean() < 0.5)))


def _note_oddities(source: Source, predicted: Floats, actual: Floats) -> None:
    if negative := int((predicted < 0).sum()):
        source.notes.append(f"Kept {counted(negative, 'negative prediction')}.")
    for values, meaning in ((predicted, "Predictions"), (actual, "True remaining lives")):
        if (capped := at_ceiling(values)).any():
            source.notes.append(
                f"{meaning} look capped at {readable(values[capped][0])} ({counted(int(capped.sum()), 'row')}). "
                "They are scored as they stand, and no life is inferred from their values."
            )


def _refuse_repeats(source: Source, log: PredictionLog) -> None:
    """If another column tells the repeats apart, it may name the model."""
    if log.unit is None or log.age is None:
        return
    keys = pd.DataFrame({"unit": log.unit, "age": log.age, "model": 0 if log.model is None else log.model})
    if (repeated := keys.duplicated().to_numpy()).any():
        second = int(np.argmax(repeated))
        first = int(np.argmax(keys.eq(keys.iloc[second]).all(axis=1).to_numpy()))
        cells = source.table.cells[source.keep]
        labels = [name for name in source.unexplained if cells[name].nunique() <= len(cells) / 2 and log.model is None]
        telling = [name for name in labels if not keys.assign(model=cells[name].to_numpy()).duplicated().any()]
        text = (
            f"{log.name}, rows {log.rows[first]} and {log.rows[second]}: unit {log.unit[second]!r} has two "
            f"predictions at age {log.age[second]:g}. Remove one or, if they come from different models, name the "
            "column that tells them apart."
        )
        raise Question(Point(text, [Answer(f"models named by {name!r}", {"model": name}) for name in telling], "model"))


PREDICTION_LOG = FileKind(
    name="prediction_log",
    label="Prediction log",
    roles=columns.ROLES,
    needs=(("predicted", "predicted_life"), ("actual", "life")),
    build=_build,
    offers={"unit": holds_repeats} | dict.fromkeys(("age", "predicted", "actual"), holds_measurements),
    evidence=columns.evidence,
    settle=columns.settle,
    vocabulary=columns.VOCABULARY,
)
