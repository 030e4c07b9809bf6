"""A log as the histories of its units, and those histories at regular checks."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Annotated, Literal

import numpy as np
import pandas as pd

from ..core.arrays import TIE, Flags, Floats, Integers, whole_steps
from ..core.compute.cache import stage
from ..core.errors import InputError
from ..core.formatting import counted, readable
from ..core.inputs import TIME, Input, Inputs
from ..core.study import Caution
from ..data.records.predictions.columns import HAS_FAILED, LIFE_AGREEMENT, NOT_FAILED, REPLACED, RUNNING, UNSTATED
from ..data.records.predictions.log import PredictionLog
from ..models.evidence.patterns import at_ceiling

_MOST_CHECKS_IN_A_LIFE = 1e9
LOG_GROUP = "Prediction log"


class LogInputs(Inputs):
    """What a log may leave unsaid, for any study that reads one."""

    first_age: Annotated[
        float | Literal["auto"],
        Input(
            "Age at the first row",
            "For a log with no age column: each unit's age when its first prediction was made.",
            group=LOG_GROUP,
            unit=TIME,
            at_least=0,
            slider=(0, 200, 5),
            choices={"auto": "Ask if it matters"},
        ),
    ] = "auto"
    model: Annotated[
        str,
        Input("Model", "For a log that holds several models: the name of the one to use.", group=LOG_GROUP),
    ] = ""


@stage(keep=1)
def _rows_by_model(log: PredictionLog) -> dict[str, Integers]:
    groups = pd.Series(log.rows).groupby(np.asarray(log.model)).indices
    return {str(name): np.asarray(positions) for name, positions in groups.items()}


def model_rows(log: PredictionLog, model: str) -> Integers:
    """The positions of the named model's entries. The name may be empty if there is only one."""
    if not model and len(log.models) <= 1:
        return np.arange(len(log.rows))
    if model in log.models:
        return _rows_by_model(log)[model]
    if not log.models:
        raise InputError(f"{log.name} has no model column, so {LogInputs.title('model')} must be empty.")
    fault = f"has no model named {model!r}" if model else f"holds {len(log.models)} models"
    raise InputError(f"{log.name} {fault}. Set {LogInputs.title('model')} to one of: {', '.join(log.models[:20])}.")


class AgeNote(str):
    """A note on how the units' ages were found. A study that uses no ages leaves it out."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Histories:
    """Predictions made before failure, sorted by unit and then age. A unit may have none."""

    names: list[str]
    lives: Floats
    """Each unit's age at the end of its record, which is its failure unless `outcomes` says otherwise."""
    unit: Integers
    """For each prediction, the position of its unit in `names` and `lives`."""
    age: Floats
    predicted: Floats
    notes: tuple[str, ...]
    outcomes: Integers
    """How each unit's record ends: `HAS_FAILED`, `REPLACED`, `RUNNING` or `NOT_FAILED`."""
    ends_at_last_row: Flags
    """For each unit: whether nothing but its last prediction tells where its record ends."""
    life_left: Floats
    """For a unit that was replaced on an alarm: how much longer that prediction gave it. Otherwise 0."""

    @cached_property
    def running(self) -> Flags:
        """Which units had neither failed nor been replaced on an alarm when their record ends."""
        return np.asarray((self.outcomes != HAS_FAILED) & ~self.replaced)

    @cached_property
    def replaced(self) -> Flags:
        """Which units were replaced on an alarm."""
        return np.asarray(self.outcomes == REPLACED)

    @cached_property
    def all_failed(self) -> bool:
        """Whether every unit ran to failure."""
        return bool((self.outcomes == HAS_FAILED).all())

    @property
    def presumed_lives(self) -> Floats:
        """`lives`, with each replaced unit living as long as its alarm predicted."""
        return self.lives + self.life_left

    def as_failures(self, chosen: Flags) -> "Histories":
        """Only the `chosen` units, each taken to fail at its presumed life."""
        lives, count = self.presumed_lives, int(chosen.sum())
        rows = chosen[self.unit] & (self.age < lives[self.unit] * (1 - TIE))
        names, unit = list(compress(self.names, chosen)), (np.cumsum(chosen) - 1)[self.unit[rows]]
        failed = np.full(count, HAS_FAILED), np.zeros(count, bool), np.zeros(count)
        return Histories(names, lives[chosen], unit, self.age[rows], self.predicted[rows], self.notes, *failed)

    @cached_property
    def actual(self) -> Floats:
        """The true remaining life at each prediction, or the time to the record's end if the unit has not failed."""
        return np.asarray(self.lives[self.unit] - self.age)

    @cached_property
    def first_ages(self) -> Floats:
        """Each unit's age at its first prediction, or its life if it has none."""
        first = self.lives.copy()
        np.minimum.at(first, self.unit, self.age)
        return first

    @cached_property
    def progress(self) -> Floats:
        """How far each prediction lies between its unit's first prediction (0) and its failure (1)."""
        first = self.first_ages[self.unit]
        return np.asarray((self.age - first) / (self.lives[self.unit] - first))

    @cached_property
    def spacing(self) -> float | None:
        """The usual time between a unit's predictions."""
        steps = np.diff(self.age)[np.diff(self.unit) == 0]
        return float(f"{np.median(steps):.12g}") if len(steps) else None


@stage(keep=4)
def unit_histories(log: PredictionLog, first_age: float | str, model: str) -> Histories:
    """As `all_histories`, with only the units that ran to failure. Raises `InputError` if there are none."""
    histories = all_histories(log, first_age, model)
    if histories.all_failed:
        return histories
    failed = histories.outcomes == HAS_FAILED
    if not failed.any():
        raise _no_lives(log)
    note = Caution(
        f"Left out {counted(int((~failed).sum()), 'unit')} with no known age at failure. The figures that "
        "need whole lives describe only the units that failed."
    )
    return replace(histories.as_failures(failed), notes=(*histories.notes, note))


def _no_lives(log: PredictionLog) -> InputError:
    return InputError(f"No unit in {log.name} has a known age at failure. Add units that ran to failure.")


@stage(keep=4)
def all_histories(log: PredictionLog, first_age: float | str, model: str) -> Histories:
    """Join a log's rows into the histories of its units, with their outcomes as far as the log states them.

    Args:
        log: The log.
        first_age: Each unit's age at its first row, for a log with no ages. "auto" stands for 0.
        model: The model whose rows to take; empty if there is only one.

    Raises:
        InputError: If the log does not tell how long its units lived.
    """
    chosen, first_age = model_rows(log, model), 0.0 if isinstance(first_age, str) else first_age
    if log.unit is None:
        raise InputError(f"{log.name} has no unit column, so its rows cannot be joined into lives. Name one.")
    rows = pd.DataFrame(
        {
            "row": log.rows,
            "unit": log.unit.codes,
            "predicted": log.predicted,
            "actual": log.actual,
            "outcome": UNSTATED if log.outcome is None else log.outcome,
            "time_to_end": np.nan if log.time_to_end is None else log.time_to_end,
        }
    ).iloc[chosen]
    capped = at_ceiling(log.actual)[chosen]
    notes: list[str] = []
    if log.age is None:
        if capped.any():
            rows["actual"], step = _uncapped(log.name, rows, capped)
            capped = np.zeros_like(capped)
            notes.append(
                f"Where the true remaining life is capped, ages follow from the order of the rows, {readable(step)} "
                "apart as they are elsewhere."
            )
        rows["age"] = _inferred_ages(log.name, rows.fillna({"actual": rows["time_to_end"]}), first_age)
        notes += _count_ages(rows, first_age)
        notes.append(AgeNote(f"The log has no ages, so each unit is taken to start at age {readable(first_age)}."))
    else:
        rows["age"] = log.age[chosen]
        if first_age:
            notes.append(AgeNote(f"The log has an age column, so {LogInputs.title('first_age')} is not used."))
    rows["life"] = (rows["age"] + rows["actual"]).mask(capped) if log.life is None else log.life[chosen]

    units = _ends(rows, _lives(log, rows))
    if units.empty:
        raise _no_lives(log)
    if left_out := rows["unit"].nunique() - len(units):
        notes.append(Caution(f"Left out {counted(left_out, 'unit')} with no known age at failure, or none above 0."))
    ends, failed = (rows["unit"].map(column) for column in (units["end"], units["outcome"] == HAS_FAILED))
    rows = rows[_before_end(rows["age"].to_numpy(), ends.to_numpy(float), failed.eq(True).to_numpy())]
    rows = rows.sort_values(["unit", "age"])
    return Histories(
        names=list(log.unit.categories[units.index]),
        lives=units["end"].to_numpy(float),
        unit=units.index.get_indexer(pd.Index(rows["unit"])),
        age=rows["age"].to_numpy(),
        predicted=rows["predicted"].to_numpy(),
        notes=tuple(notes),
        outcomes=units["outcome"].to_numpy(),
        ends_at_last_row=units["at_last_row"].to_numpy(bool),
        life_left=np.zeros(len(units)),
    )


def _before_end(age: Floats, end: Floats, failed: Flags) -> Flags:
    """A prediction at the very end of a record counts, unless that end is a failure."""
    return np.asarray(age < end * np.where(failed, 1 - TIE, 1 + TIE))


def _ends(rows: pd.DataFrame, lives: "pd.Series[float]") -> pd.DataFrame:
    """The `end` and `outcome` of each unit whose record has an end, and whether that is just its last row."""
    columns = rows[["outcome", "age", "actual"]].assign(given=rows["age"] + rows["time_to_end"])
    highest = columns.groupby(rows["unit"]).max()
    (stated, last, actual, given), life = highest.to_numpy(float).T, lives.reindex(highest.index).to_numpy(float)
    # A unit that is known to fail, though not when, must not pass for a running one.
    unfailed = (stated != HAS_FAILED) & np.isnan(actual) & np.isnan(life)
    outcome = np.where(unfailed, np.where(np.isin(stated, (RUNNING, REPLACED)), stated, NOT_FAILED), HAS_FAILED)
    end = np.where(unfailed, np.where(np.isnan(given), last, given), life)
    units = {"end": end, "outcome": outcome.astype(int), "at_last_row": unfailed & np.isnan(given)}
    return pd.DataFrame(units, highest.index)[end > 0]


def _count_ages(rows: pd.DataFrame, first_age: float) -> list[str]:
    """Fill in the ages of units that have none from the order of their rows, and say so."""
    ageless = rows.groupby("unit")["age"].transform("count") == 0
    steps = rows.groupby("unit")["age"].diff().dropna()
    if not (ageless.any() and len(steps) and (steps > 0).all()):
        return []
    rows.loc[ageless, "age"] = first_age + steps.median() * rows.groupby("unit").cumcount()[ageless]
    return [
        AgeNote(
            f"The ages of units with no true remaining life follow from the order of their rows, "
            f"{readable(float(steps.median()))} apart as the others' are."
        )
    ]


def _uncapped(name: str, rows: pd.DataFrame, capped: Flags) -> tuple["pd.Series[float]", float]:
    """The true remaining life carried on above its cap, a step for each row, and that step."""
    position, known = rows.groupby("unit").cumcount(), rows["actual"].mask(capped)
    steps = known.groupby(rows["unit"]).diff().dropna()
    step = float(steps.median()) if len(steps) else 0.0
    uncapped = (known - step * position).groupby(rows["unit"]).transform("median") + step * position
    slack = LIFE_AGREEMENT * abs(step)
    if not step or ((uncapped - known).abs() > slack).any() or (uncapped < rows["actual"] - slack)[capped].any():
        raise InputError(
            f"{name} has no age column, its true remaining life is capped, and its rows are not evenly spaced and in "
            "order, so the units' lives are unknown. Add an age column."
        )
    return known.mask(capped, uncapped), abs(step)


def _inferred_ages(name: str, rows: pd.DataFrame, first_age: float) -> "pd.Series[float]":
    if not rows["unit"].duplicated().any():
        raise InputError(
            f"{name} has one prediction for each unit and no ages, so there is no history to replay. "
            "Export every prediction over each unit's life."
        )
    known = rows.dropna(subset="actual")
    if (repeated := known.duplicated(["unit", "actual"])).any():
        raise InputError(
            f"{name}, row {known['row'][repeated].iloc[0]}: this unit already has a prediction at the same "
            "true remaining life. Which counts? Remove the other, or name an age or a model column."
        )
    return first_age + rows.groupby("unit")["actual"].transform("max") - rows["actual"]


def _lives(log: PredictionLog, rows: pd.DataFrame) -> "pd.Series[float]":
    """The age at failure of each unit; NaN where it is not known."""
    typical = rows.groupby("unit")["life"].transform("median")
    if (differs := (rows["life"] - typical).abs() > LIFE_AGREEMENT * typical).any():
        row = rows[differs].iloc[0]
        raise InputError(
            f"{log.name}, row {row['row']:.0f}: the unit fails at age {row['life']:g} by this row, but at "
            f"{typical[differs].iloc[0]:g} by its others. Give age and remaining life the same unit of "
            "time, and each replacement its own unit name."
        )
    return rows.groupby("unit")["life"].median()


@stage(keep=4)
def at_checks(histories: Histories, interval: float) -> Histories:
    """The histories at ages that are multiples of `interval`, and before failure.

    A check takes the newest prediction made since the check before it, less the time that has passed.
    """
    if histories.lives.max() > _MOST_CHECKS_IN_A_LIFE * interval:
        raise InputError(f"The interval of {interval:g} is far too short for the log's lives. Lengthen it.")
    check = -whole_steps(-histories.age, interval)
    newest = np.ones(len(check), bool)
    newest[:-1] = (np.diff(histories.unit) != 0) | (np.diff(check) != 0)
    failed = histories.outcomes == HAS_FAILED
    used = newest & _before_end(check * interval, histories.lives[histories.unit], failed[histories.unit])
    age = check[used] * interval
    waited = age - histories.age[used]
    waited[waited < TIE * interval] = 0
    notes = histories.notes
    if late := int(np.count_nonzero(waited)):
        notes += (
            f"At {counted(late, 'check')} the log has no prediction for that exact age, so the newest one "
            "since the check before is used, less the time passed.",
        )
    return replace(
        histories,
        unit=histories.unit[used],
        age=age,
        predicted=histories.predicted[used] - waited,
        notes=notes,
    )


def coverage(checks: Histories, interval: float) -> float:
    """The share of checks, from each unit's first prediction to the end of its record, that have a prediction."""
    due = np.ceil((checks.lives - checks.first_ages) / interval - TIE)
    return min(len(checks.age) / float(np.maximum(due, 1).sum()), 1.0)
