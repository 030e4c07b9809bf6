"""A log from the field, where most units have not failed: each is still running, or was replaced on its alarm.

The outcome column says which. Without it, a unit whose record stops soon after its first alarm is taken as replaced.
"Its first alarm" is by the rule that was in force while the log was kept. That rule has inputs of its own, which are
filled in once, so that trying other thresholds cannot change what happened.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

import numpy as np

from ..core.arrays import TIE, Flags, Floats
from ..core.compute.cache import stage
from ..core.errors import InputError, InputQuestion, OpenInputs
from ..core.formatting import counted, readable
from ..core.inputs import TIME, Input, Values
from ..core.study import Caution
from ..data.records.predictions.columns import HAS_FAILED, NOT_FAILED, REPLACED, RUNNING
from ..data.records.predictions.log import PredictionLog
from ..models.distributions import Distribution
from ..models.evidence.replay import Replay, first_alarms, raises_alarm, replay
from .histories import LOG_GROUP, Histories, LogInputs, all_histories

_AUTO = {"auto": "Work it out"}
_MOST_THRESHOLDS_TRIED = 60
_MOST_CHECKS_IN_A_LIFE = 1000
# A log shows its own threshold when so many units stop soon after their first alarm at it: as a number, as a share
# of the units that have not failed, and as a share of those among them that raised an alarm.
_FEWEST_STOPS, _LEAST_OF_UNFAILED, _LEAST_OF_ALARMED = 5, 0.25, 0.8


class FieldLogInputs(LogInputs):
    """How to read the units of a log that have not failed, for any study that replays one."""

    unfailed_units: Annotated[
        Literal["auto", "by_alarm", "running", "replaced"],
        Input(
            "Units that have not failed",
            "For units whose outcome the log does not state. Left to itself, it takes a unit as replaced if its record "
            "stops soon after its first alarm, and otherwise as running.",
            group=LOG_GROUP,
            choices={
                **_AUTO,
                "by_alarm": "Replaced if they stop after an alarm",
                "running": "All still running",
                "replaced": "All replaced on an alarm",
            },
        ),
    ] = "auto"
    logged_threshold: Annotated[
        float | Literal["auto"],
        Input(
            "Threshold while the log was kept",
            "The predicted remaining life at which units were really replaced. Left to itself, it is the one that the "
            "log shows, or else the study's.",
            group=LOG_GROUP,
            unit=TIME,
            at_least=0,
            choices=_AUTO,
        ),
    ] = "auto"
    logged_wait: Annotated[
        float | Literal["auto"],
        Input(
            "Longest wait after an alarm",
            "A record that stops within this time of its first alarm ended in a replacement. Left to itself, it is "
            "the study's lead time and one interval.",
            group=LOG_GROUP,
            unit=TIME,
            at_least=0,
            choices=_AUTO,
        ),
    ] = "auto"

    def lowest_threshold(self, histories: Histories) -> float:
        """Give the lowest threshold that a log can judge. It cannot show a later alarm than the one acted on."""
        return self.logged_threshold if histories.replaced.any() and self.logged_threshold != "auto" else 0.0


error_scale = partial(
    Input,
    "Size of the logged errors",
    "What if the algorithm were better or worse? Each logged error is multiplied by this: 100% is the log itself, and "
    "50% halves its errors. Units with no true remaining life keep their predictions.",
    group=LOG_GROUP,
    at_least=0,
    at_most=100,
    slider=(0, 3, 0.05),
    is_share=True,
)
"""Builds the `Input` of a study's `error_scale`, whose default is 1."""

FieldLogInputsT = TypeVar("FieldLogInputsT", bound=FieldLogInputs)


class _Rule(NamedTuple):
    threshold: float
    wait: float
    unfailed_units: str
    is_shown: bool
    """Whether the log itself shows the threshold."""


def logged_interval(values: Values, data: object) -> float:
    """The time between inspections: a log's own unless one was set, thinned if a life would hold too many."""
    if isinstance(data, PredictionLog) and "interval" in values["from_log"]:
        with suppress(InputError):  # the study says why
            histories = all_histories(data, values["first_age"], values["model"])
            if spacing := histories.spacing:
                least = float(np.median(histories.lives)) / _MOST_CHECKS_IN_A_LIFE
                return spacing * max(1, math.ceil(least / spacing))
    return float(values["interval"])


def field_histories(
    log: PredictionLog,
    inputs: FieldLogInputsT,
    threshold: float,
    lead: float,
    interval: float | None = None,
    *,
    uses_ages: bool = True,
) -> tuple[FieldLogInputsT, Histories]:
    """Join a log's rows into the histories of all its units, each of which failed, was replaced or is running.

    Args:
        log: The log.
        inputs: The study's inputs.
        threshold: The study's alarm threshold, as a remaining life.
        lead: The study's time from the alarm to the work.
        interval: The study's time between predictions. Without one, the log's own is used.
        uses_ages: Whether the study's answer depends on how old the units were.

    Returns:
        The inputs with the rule that was in force filled in, if any unit has not failed, and the histories. A result
        must hold these inputs, so that the tools keep the same reading.

    Raises:
        InputError: If no unit has failed or been replaced. `OpenInputs` if the log leaves ages or outcomes open.
    """
    histories = all_histories(log, inputs.first_age, inputs.model)
    questions = [_first_age_question(log)] if uses_ages and log.age is None and inputs.first_age == "auto" else []
    if histories.all_failed and not questions:
        return inputs, histories
    step = interval or histories.spacing or 0.0
    wait = lead + step if inputs.logged_wait == "auto" else inputs.logged_wait
    shown = _threshold_shown(histories, wait, step)
    in_force = (shown or threshold) if inputs.logged_threshold == "auto" else inputs.logged_threshold
    read = _read(histories, _Rule(in_force, wait, inputs.unfailed_units, shown is not None))
    if inputs.unfailed_units == "auto" and shown is None:
        questions += _outcome_question(log, histories, read, in_force)
    if questions:
        raise OpenInputs(questions)
    if read.running.all():
        raise InputError(
            f"No unit in {log.name} has a known age at failure, and none was replaced on an alarm. Add units that "
            "have ended, or an outcome column that says which were replaced."
        )
    if (inputs.logged_threshold, inputs.logged_wait) != (in_force, wait):
        inputs = inputs.model_copy(update={"logged_threshold": float(in_force), "logged_wait": float(wait)})
    return inputs, read


def _first_age_question(log: PredictionLog) -> InputQuestion:
    text = f"{log.name} has no age column, and lives depend on it. How old was each unit at its first prediction?"
    return InputQuestion(text, "first_age", {"new": 0}, "age")


def _outcome_question(log: PredictionLog, stated: Histories, read: Histories, threshold: float) -> list[InputQuestion]:
    """Ask whether units were replaced on alarms, if many would count as replaced but others ran on after theirs."""
    unstated = stated.outcomes == NOT_FAILED
    stopped, alarmed = (int((flags & unstated).sum()) for flags in (read.replaced, _first_alarm(stated, threshold)[0]))
    if stopped >= _LEAST_OF_ALARMED * alarmed or stopped <= max(0.1 * (~read.running).sum(), 1):
        return []
    text = (
        f"{log.name} does not say what became of {counted(int(unstated.sum()), 'unit')}. Of the {alarmed:,} with an "
        f"alarm, the records of {stopped:,} stop soon after it and the others go on. Were units replaced on alarms?"
    )
    answers = {"no: all are running": "running", "yes: those that stop": "by_alarm", "yes: all of them": "replaced"}
    return [InputQuestion(text, "unfailed_units", answers)]


def threshold_to_keep(
    log: object, values: Values, threshold: float, lead: float, interval: float | None = None
) -> dict[str, Any]:
    """Give the changes to a study's inputs when a file is loaded, so that a new threshold cannot change its reading.

    If a log has unfailed units and does not show its own threshold, the present one is kept as `logged_threshold`.
    The last three arguments are those of `field_histories`.
    """
    changes: dict[str, Any] = {"logged_threshold": "auto", "logged_wait": "auto", "unfailed_units": "auto"}
    if isinstance(log, PredictionLog) and np.isnan(log.actual).any():
        with suppress(InputError):  # the study says why
            histories = all_histories(log, values["first_age"], values["model"])
            step = interval or histories.spacing or 0.0
            changes["logged_threshold"] = "auto" if _threshold_shown(histories, lead + step, step) else threshold
    return changes


def with_errors_scaled(histories: Histories, scale: float) -> Histories:
    """The `histories` with predicted = true + `scale` x (predicted - true), for the units that failed."""
    return histories if scale == 1 else _scaled(histories, scale)


@stage(keep=8)
def _scaled(histories: Histories, scale: float) -> Histories:
    scaled = histories.actual + scale * (histories.predicted - histories.actual)
    is_known = (histories.outcomes == HAS_FAILED)[histories.unit]
    return replace(histories, predicted=np.where(is_known, scaled, histories.predicted))


def replay_histories(checks: Histories, threshold: float, lead: float, life: Distribution | None = None) -> Replay:
    """Replay an alarm rule on a log's histories. The arguments are those of `models.evidence.replay.replay`."""
    outcomes = {"running": checks.running, "replaced": checks.replaced}
    return replay(checks.lives, checks.unit, checks.age, checks.predicted, threshold, lead, life=life, **outcomes)


def cut_short(checks: Histories, outcome: Replay, lead: float) -> int:
    """Count the units that were really replaced before the replayed rule would have acted."""
    acts_at = np.minimum(outcome.alarm_ages + lead, outcome.age_limit)
    return int(np.count_nonzero(checks.replaced & (acts_at > checks.lives * (1 + TIE))))


def replaced_too_soon(checks: Histories, outcome: Replay, lead: float) -> tuple[str, ...]:
    """A caution if any units were `cut_short`."""
    if not (units := cut_short(checks, outcome, lead)):
        return ()
    note = f"The log cannot judge so late an alarm: {counted(units, 'unit')} had been replaced before it would act."
    return (Caution(f"{note} They count as saved, but no Yes rests on that."),)


def _first_alarm(histories: Histories, threshold: float) -> tuple[Flags, Floats, Floats]:
    """Whether each unit has an alarm, with the age and the prediction of its first alarm, or else of its last row."""
    starts = np.searchsorted(histories.unit, np.arange(len(histories.lives) + 1))
    first = first_alarms(raises_alarm(histories.predicted, threshold), starts)
    alarmed, has_rows = first < starts[1:], np.diff(starts) > 0
    row = np.where(has_rows, np.minimum(first, starts[1:] - 1), -1)
    age, predicted = (np.append(values, 0.0)[row] for values in (histories.age, histories.predicted))
    return alarmed, np.where(has_rows, age, histories.lives), predicted


@stage(keep=4)
def _threshold_shown(histories: Histories, wait: float, step: float) -> float | None:
    """The multiple of `step` after whose first alarm the records of unfailed units plainly stop, if there is one."""
    unfailed = ~np.isin(histories.outcomes, (HAS_FAILED, RUNNING))
    best, best_fit = None, (0, 0)
    for threshold in step * np.arange(1, _MOST_THRESHOLDS_TRIED + 1) if step and unfailed.any() else ():
        alarmed, age, _ = _first_alarm(histories, threshold)
        waits = (histories.lives - age)[alarmed & unfailed]
        soon = waits[waits <= wait * (1 + TIE)]
        if len(waits) - len(soon) > (1 - _LEAST_OF_ALARMED) * unfailed.sum():
            break  # at a higher threshold still more would have run on
        if len(soon) >= max(_FEWEST_STOPS, _LEAST_OF_UNFAILED * unfailed.sum(), _LEAST_OF_ALARMED * len(waits)):
            # Of thresholds that explain as many, the true one leaves the waits most alike.
            alike = int(np.unique(np.round(soon / step), return_counts=True)[1].max())
            if (fit := (2 * len(soon) - len(waits), alike)) > best_fit:
                best, best_fit = float(f"{threshold:.12g}"), fit
    return best


@stage(keep=4)
def _read(histories: Histories, rule: _Rule) -> Histories:
    stated, (alarmed, age, predicted) = histories.outcomes, _first_alarm(histories, rule.threshold)
    unstated = stated == NOT_FAILED
    stops_soon = alarmed & (histories.lives - age <= rule.wait * (1 + TIE))
    inferred = unstated & (
        stops_soon if rule.unfailed_units in ("auto", "by_alarm") else rule.unfailed_units == "replaced"
    )
    replaced = inferred | ((stated == REPLACED) & (alarmed | (rule.unfailed_units == "replaced")))
    # Predictions may stop at the alarm, though the unit ran on until the work.
    waited = age + max(rule.wait - (histories.spacing or 0.0), 0.0)
    ends = np.where(replaced & histories.ends_at_last_row, np.maximum(histories.lives, waited), histories.lives)
    read = replace(
        histories,
        lives=ends,
        outcomes=np.where(stated == HAS_FAILED, HAS_FAILED, np.where(replaced, REPLACED, RUNNING)),
        life_left=np.where(replaced, np.maximum(age + predicted - ends, 0), 0.0),
    )
    notes = _notes(read, rule, int(unstated.sum()), int(inferred.sum()), int(((stated == REPLACED) & ~replaced).sum()))
    return replace(read, notes=(*histories.notes, *notes))


def _notes(read: Histories, rule: _Rule, unstated: int, inferred: int, unalarmed: int) -> list[str]:
    running, replaced = int(read.running.sum()), int(read.replaced.sum())
    notes = [
        f"Of {counted(len(read.lives), 'logged unit')}, {len(read.lives) - running - replaced:,} failed, {replaced:,} "
        f"were replaced on an alarm and {running:,} count as still running. All are used."
    ]
    if unstated and rule.unfailed_units == "auto":
        notes += [
            Caution(
                f"The log does not say what became of {counted(unstated, 'unit')}. Taken as replaced: {inferred:,}. "
                f"Taken as running: {unstated - inferred:,}. If that is wrong, add an outcome column."
            ),
            f"A unit counts as replaced if its records stop within {readable(rule.wait)} of a first prediction of "
            f"{readable(rule.threshold)} or less. {FieldLogInputs.title('unfailed_units')} overrides that.",
        ]
        if not rule.is_shown:
            notes.append(
                "The log does not show the threshold that was in force. To read it the same way in another run, keep "
                f"{FieldLogInputs.title('logged_threshold')} at {readable(rule.threshold)} and "
                f"{FieldLogInputs.title('logged_wait')} at {readable(rule.wait)}."
            )
    if unalarmed:
        notes += [
            Caution(
                f"No alarm came before the replacement of {counted(unalarmed, 'unit')}, so each counts as running "
                "until then. Check the threshold that was in use."
            ),
            f"An alarm is taken to be a prediction of {readable(rule.threshold)} or less. If units were replaced on "
            f"higher ones, raise {FieldLogInputs.title('logged_threshold')}.",
        ]
    if replaced:
        notes += [
            Caution(
                "For replaced units the answer trusts the algorithm's own predictions, and cannot judge a later alarm."
            ),
            "A replaced unit's life is taken as its age at the alarm plus that prediction.",
        ]
    return notes
