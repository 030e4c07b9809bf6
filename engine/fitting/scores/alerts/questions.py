"""Scoring an alert log, unless the scores depend on something that only the user knows.

Each check looks at the log as scored so far, and asks only where the other plausible answer would move the figures. The
checks that follow it assume its likeliest answer, so that all open questions are put at once.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ....core.arrays import Floats, Integers
from ....core.calendar import calendar_year
from ....core.compute.cache import stage
from ....core.errors import InputError, InputQuestion, OpenInputs
from ....core.formatting import counted, percent
from ....data.records.alerts.log import AlertLog
from ....data.records.columns.profiles import says
from ....data.tables.reading import quoted
from .defaults import raised_rows, score_sample, usual_threshold
from .figures import Rules, Scored, score_by
from .inputs import AlertLogInputs
from .scope import Scope, trial_failures

_MATERIAL = 0.1
"""The share of the failures, or of the units, that an open point must touch to be asked about."""
_LONG_GAP = 0.25
"""The share of the trial's length that only one of the two files may cover without a question."""
_FEWEST_SINGLES = 10
_MOST_STATES = 6


def scored(log: AlertLog, inputs: AlertLogInputs, year: float, for_study: bool = True) -> Scored:
    """Score a log.

    Args:
        log: The log, with its failures.
        inputs: How to score it.
        year: A year in the inputs' time unit. 0 will do for a log of ages.
        for_study: Whether the rate of failures is used too, as well as that of false alerts.

    Raises:
        OpenInputs: With every open question.
        InputError: If the inputs do not suit the log.
    """
    scale = _scale(log, inputs, year)
    settings = tuple(getattr(inputs, name) for name in AlertLogInputs.declared())
    if questions := _questions(log, settings, scale, for_study):
        raise OpenInputs(questions)
    return score_by(log, _rules(log, inputs, scale))


def _scale(log: AlertLog, inputs: AlertLogInputs, year: float) -> float:
    """The inputs' time units in one of the log's."""
    own_year = 365 if log.dated else calendar_year(log.time_unit or "")
    if log.dated and not year:
        raise InputError(
            f"{log.name} gives dates, which cannot be turned into {inputs.time_unit}. Set {inputs.title('time_unit')} "
            f"to days, or say how many make a year, as {inputs.title('use_per_year')}."
        )
    users_year = year if log.dated else calendar_year(inputs.time_unit)
    return users_year / own_year if users_year and own_year else 1.0


def _rules(log: AlertLog, inputs: AlertLogInputs, scale: float) -> Rules:
    window, hold = (
        None if isinstance(time, str) else time / scale for time in (inputs.warning_window, inputs.hold_time)
    )
    threshold = None if isinstance(inputs.score_threshold, str) else inputs.score_threshold
    scope = Scope.of(log, inputs, scale)
    return Rules(scope, scale, window, hold, threshold, inputs.score_direction, inputs.unalerted_faults)


@dataclass(frozen=True)
class _Attempt:
    """A log as it is scored under the answers so far."""

    log: AlertLog
    rules: Rules
    found: Scored
    for_study: bool

    def input_text(self, time: float) -> str:
        """A time of the log, as `trial_start` and `trial_end` take it."""
        return self.log.time_text(time if self.log.dated else time * self.rules.scale)


@stage(keep=8)
def _questions(log: AlertLog, settings: tuple[object, ...], scale: float, for_study: bool) -> tuple[InputQuestion, ...]:
    inputs = AlertLogInputs(**dict(zip(AlertLogInputs.declared(), settings, strict=True)))
    questions: list[InputQuestion] = []
    for check in _CHECKS:
        rules = _rules(log, inputs, scale)
        for question in check(_Attempt(log, rules, score_by(log, rules), for_study)):
            questions.append(question)
            inputs = inputs.replace(**{question.name: next(iter(question.answers.values()))})
    return tuple(questions)


def _alerting_states(attempt: _Attempt) -> Iterator[InputQuestion]:
    """Checks with a state, such as green, amber and red, in place of a flag."""
    log = attempt.log
    if log.alert_type is None or log.score is not None or log.flag is not None:
        return
    counts = log.alert_type.value_counts().sort_values()
    if not log.check_step or attempt.rules.scope.alert_type or not 1 < len(counts) <= _MOST_STATES:
        return
    states = list(map(str, counts.index))
    listed = ", ".join(f"{state[:40]!r} ({counted(count, 'row')})" for state, count in zip(states, counts, strict=True))
    choices = [states[:-1], *([state] for state in states), states]
    yield InputQuestion(
        f"The rows of {log.name} come at regular times, as checks do, and are marked {listed}. Which are alerts?",
        "alert_type",
        {" and ".join(chosen): ",".join(chosen) for chosen in choices},
        suggests=bool(counts.iloc[-1] > 2 * counts.iloc[:-1].sum()),  # alerts are the exception
    )


def _uneven_scores(attempt: _Attempt) -> Iterator[InputQuestion]:
    """The scores of alerts are all high. Low ones among them suggest checks, made at uneven times."""
    log, rules = attempt.log, attempt.rules
    if log.score is None or log.flag is not None or log.alert_type is not None or rules.threshold is not None:
        return
    if log.check_step or log.names_alerts or not len(scores := score_sample(log.score)):
        return
    if np.nanmin(log.score) >= scores.max() / 2 > 0 and not _is_health(log):
        return
    is_low = rules.direction == "low" or (rules.direction == "auto" and _is_health(log))
    every, usual = np.nanmax(log.score) if is_low else np.nanmin(log.score), usual_threshold(scores, not is_low)
    yield InputQuestion(
        f"The rows of {log.name} come at uneven times, with scores from {scores.min():g} to {scores.max():g}. "
        "Is each an alert, or a check that raises one only at some score?",
        "score_threshold",
        {"each is an alert": float(every), f"checks, with an alert at {usual:g}": usual},
        "threshold",
    )


def _is_health(log: AlertLog) -> bool:
    return says(log.account.columns.get("score", ""), "health")


def _direction(attempt: _Attempt) -> Iterator[InputQuestion]:
    log, found = attempt.log, attempt.found
    if attempt.rules.direction != "auto" or found.figures.threshold is None:
        return
    higher, error = found.score_ranks or (0.5, 1.0)
    if higher + error < 0.5 or (_is_health(log) and higher - 2 * error < 0.5):
        sign = "tends to fall before a failure" if higher < 0.5 else "may be a health index"
        yield InputQuestion(
            f"The score in {log.name} {sign}. Which way does it point?",
            "score_direction",
            {"a low score shows danger": "low", "a high score shows danger": "high"},
        )


def _episodes(unit: Integers, time: Floats, window: float) -> Integers:
    """For each unit that has any, the number of its separate events. Those within a `window` of the last are one."""
    order = np.lexsort((time, unit))
    is_new = (np.diff(unit[order], prepend=-1) != 0) | (np.diff(time[order], prepend=0) > window)
    return np.unique(unit[order][is_new], return_counts=True)[1]


def _unseen(episodes: Integers, at_least: bool = False) -> float:
    """Estimate the units that had no event from those that had one and those that had two, by Chao's formula.

    For a lower bound (`at_least`), the count of those with two is raised to the top of its 95% range.
    """
    once, twice = int((episodes == 1).sum()), int((episodes == 2).sum())
    return once * (once - 1) / (2 * (float(special.gammaincinv(twice + 1, 0.975)) if at_least else twice + 1))


def _unlogged_units(attempt: _Attempt) -> Iterator[InputQuestion]:
    """A plant's list of failures may cover far more units than the trial did."""
    log, scope = attempt.log, attempt.rules.scope
    failures, names = trial_failures(log, scope), list(log.unit_names[log.logged_units :])
    lacking = int((failures.unit >= log.logged_units).sum())
    if scope.unlogged_units != "auto" or scope.monitored_units or lacking <= _MATERIAL * len(failures.unit):
        return
    if not log.check_step:  # a monitored unit may well have had no alert
        quiet = _unseen(_episodes(log.unit, log.time, attempt.found.figures.trial.window))
        share = max(quiet / (quiet + log.logged_units), _MATERIAL)
        if special.bdtrc(len(names) - 1, len(np.unique(failures.unit)), share) > 0.01:
            return
    yield InputQuestion(
        f"{failures.source} has {counted(lacking, 'failure')} on {counted(len(names), 'unit')} that {log.name} never "
        f"names ({quoted(names, 3)}). If only the spelling differs, correct it. Were they monitored?",
        "unlogged_units",
        {"no: leave them out": "left_out", "yes: their failures were missed": "missed"},
    )


def _period(attempt: _Attempt) -> Iterator[InputQuestion]:
    """Where only one of the files has events, the other was either silent or not being kept."""
    log, scope, window = attempt.log, attempt.rules.scope, attempt.found.figures.trial.window
    failures, watch = trial_failures(log, scope), attempt.found.figures.trial.watch
    start, end = float(watch.first.min()), float(watch.last.max())
    failed, rows = (time[(time >= start) & (time <= end)] for time in (failures.time, log.time))
    if not (len(failed) and len(rows) and end > start):
        return
    is_open = scope.start is None, scope.end is None
    # A failure soon after the last alert may be the one that it foretold.
    outside = np.array([(failed < rows.min() - failures.slack).sum(), (failed > rows.max() + window).sum()]) * is_open
    unwatched = np.array([rows.min() - start, end - rows.max() - window]) @ (outside > 0) / (end - start)
    asks_of_alerts = outside.sum() > _MATERIAL * len(failed) or unwatched > _LONG_GAP
    unlisted = np.array([failed.min() - window - start, end - failed.max()]) / (end - start)
    stray_rows = np.array([(rows < failed.min() - window).mean(), (rows > failed.max()).mean()])
    is_cut = (np.minimum(unlisted, stray_rows) > _LONG_GAP) & ((1 - unlisted) ** len(failed) < 1e-4) & is_open
    sides = (
        ("trial_start", "before the first", "begin", start, rows.min(), failed.min() - window),
        ("trial_end", "after the last", "end", end, rows.max(), failed.max()),
    )
    for side, (name, where, verb, *times) in enumerate(sides):
        widest, by_alerts, by_failures = map(attempt.input_text, times)
        if asks_of_alerts and outside[side] and not log.check_step:
            answers = {f"with the alerts, {by_alerts}": by_alerts, f"{widest}, so it missed them": widest}
            text = (
                f"Of {counted(len(failed), 'failure')} in {failures.source}, {outside[side]:,} came {where} alert in "
                f"{log.name}. When did the monitoring {verb}?"
            )
            # A plant's records usually predate the monitoring. Silence at the end must not flatter it.
            answers = dict(reversed(answers.items())) if side else answers
        elif is_cut[side] and log.dated and failures.account:
            answers = {f"with its failures, {by_failures}": by_failures, f"{widest}, as nothing failed": widest}
            text = (
                f"{percent(stray_rows[side], 0)} of the rows of {log.name} came {where} failure in {failures.source}, "
                f"so its alerts there would all count as false. When does the list of failures {verb}?"
            )
        else:
            continue
        yield InputQuestion(text, name, answers, "date" if log.dated else "age")


def _clock(attempt: _Attempt) -> Iterator[InputQuestion]:
    log, rules, figures = attempt.log, attempt.rules, attempt.found.figures
    if rules.scope.clock_offset is not None or not (log.failures and log.failures.has_unknown_clock):
        return
    shifted = (replace(rules.scope, clock_offset=days) for days in (-0.5, 0.5))
    others = (score_by(log, replace(rules, scope=scope, window=figures.trial.window)).figures for scope in shifted)
    if any(abs(other.detected - figures.detected) > _MATERIAL * figures.judged for other in others):
        yield InputQuestion(
            f"Only one of {log.name} and {log.failures.source} names its time zone, UTC, and some alerts come within "
            "hours of a failure. By how many hours is the failures' clock ahead of the alerts'?",
            "clock_offset",
            {"both are in UTC": 0},
            "hours",
            suggests=False,
        )


def _unalerted_faults(attempt: _Attempt) -> Iterator[InputQuestion]:
    found = attempt.found
    if attempt.rules.unalerted_faults == "auto" and found.unalerted > _MATERIAL * found.figures.judged:
        yield InputQuestion(
            f"No alert came before {counted(found.unalerted, 'fault')} marked as found and mended. Did the monitoring "
            "find them?",
            "unalerted_faults",
            {"no: leave them out": "left_out", "yes: count them as detected": "detected"},
        )


def _monitored_units(attempt: _Attempt) -> Iterator[InputQuestion]:
    """Where many units have only one event, others have none. Ask if the files lack enough of those to move a rate.

    A list of alerts cannot name them. Checks usually do, so there the shortfall must be beyond chance.
    """
    log, figures = attempt.log, attempt.found.figures
    if attempt.rules.scope.monitored_units:
        return
    failures, watch = trial_failures(log, attempt.rules.scope), figures.trial.watch
    named, quiet = watch.units, 0
    unit, time = np.append(log.unit, failures.unit), np.append(log.time, failures.time)
    if log.check_step:
        raised = watch.counts & raised_rows(log, figures.threshold, attempt.found.direction)
        is_event = np.append(raised, np.ones(len(failures.unit), bool))
        quiet = named - len(np.unique(unit[is_event]))
        # A unit that is mostly on alert has one long episode, which is no sign that events are rare.
        mostly = np.flatnonzero(2 * np.bincount(log.unit, raised) > np.bincount(log.unit))
        is_event &= ~np.isin(unit, mostly)
        unit, time = unit[is_event], time[is_event]
    episodes = _episodes(unit, time, figures.trial.window)
    events = figures.false_cases + figures.judged * attempt.for_study
    if (once := int((episodes == 1).sum())) < _FEWEST_SINGLES or not events:
        return
    lacking = max(_unseen(episodes, at_least=bool(log.check_step)) - quiet, 0)
    if named / (named + lacking) < min(special.gammaincinv(events, 0.025) / events, 1 - _MATERIAL):
        sign = (
            f"had just one alert or failure, yet {quiet:,} had none, so healthy units are probably left out"
            if log.check_step
            else "appear only once, so others probably never appear"
        )
        yield InputQuestion(
            f"Of the {named:,} units that the files name, {once:,} {sign}. How many units were monitored in all?",
            "monitored_units",
            {f"only these {named:,}": named},
            "number",
            suggests=False,
        )


_CHECKS: tuple[Callable[[_Attempt], Iterator[InputQuestion]], ...] = (
    _alerting_states,
    _uneven_scores,
    _direction,
    _unlogged_units,
    _period,
    _clock,
    _unalerted_faults,
    _monitored_units,
)
