"""What a study of monitoring works with: the user's claims and life, or what an alert log and a file of lives show."""

import math
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError
from ..core.formatting import counted, percent, readable
from ..core.study import Caution
from ..data.records.alerts.log import AlertLog
from ..data.records.columns.roles import Dataset
from ..data.records.lives import Lives
from ..fitting.life.completion import study_life
from ..fitting.scores.alerts.figures import Scored
from ..fitting.scores.alerts.notes import scoring_notes, why_none_judged
from ..fitting.scores.alerts.questions import scored
from ..models.distributions import Discrete, Distribution
from ..models.warnings import Monitoring
from .inputs import FROM_LOG, MonitoredInputs

MonitoredT = TypeVar("MonitoredT", bound=MonitoredInputs)


@dataclass(frozen=True, eq=False)
class MonitoredProblem(Generic[MonitoredT]):
    """A life and its monitoring, as settled from the inputs and the files."""

    inputs: MonitoredT
    """With what the files supply, and the rate that a quoted precision gives, filled in."""
    life: Distribution
    notes: tuple[str, ...]
    trial: Scored | None = None
    life_failures: int | None = None
    """If the typical life comes from the alert log: the number of failures that it rests on."""
    lives: Lives | None = None
    """A file of lives, if one is loaded."""

    def observed_warnings(self, inputs: MonitoredInputs, mended_in_time: bool = True) -> Floats | None:
        """The warning of each judged failure, NaN if it was missed, scaled to the `mean_warning` of `inputs`.

        A mended fault's warning is a lower bound, and with `mended_in_time` is stretched to the response time, within
        the window. None if the warnings are lognormal.
        """
        if not (self.trial and "warning_variation" in inputs.from_log and self.trial.figures.detected):
            return None
        return self.trial.figures.warnings_for(inputs.response_time if mended_in_time else 0) * self.stretch(inputs)

    def stretch(self, inputs: MonitoredInputs) -> float:
        """The `mean_warning` of `inputs` over the log's."""
        assert self.trial
        logged = self.trial.figures.mean_warning
        return inputs.mean_warning / logged if logged else 1.0

    def monitoring(self, **changes: Any) -> Monitoring:
        """The alerts that are acted on, with these unchecked changes to the inputs."""
        inputs, warning = self.inputs.model_copy(update=changes), None
        if (observed := self.observed_warnings(inputs)) is not None:
            times, counts = np.unique(observed[~np.isnan(observed)], return_counts=True)
            warning = Discrete(times, counts.astype(float))
        if changes and inputs.quoted_precision != "none" and "false_alerts_per_year" not in changes:
            rate = inputs.false_alerts_for_precision(self.life, warning)
            inputs = inputs.model_copy(update={"false_alerts_per_year": rate})
        return inputs.monitoring(warning)


def monitored_problem(inputs: MonitoredT, data: Dataset | None) -> MonitoredProblem[MonitoredT]:
    """Settle the life and the monitoring.

    Args:
        inputs: The study's inputs.
        data: Nothing, a file of lives, or an alert log, which may have lives with it.

    Raises:
        InputError: If a file cannot supply what `from_log` or `from_lives` asks of it.
    """
    log = data if isinstance(data, AlertLog) else None
    lives = log.lives if log else data if isinstance(data, Lives) else None
    trial = scored(log, inputs, inputs.year) if log else None
    notes, life_failures = scoring_notes(log, inputs, trial) if log and trial else [], None
    if log and trial:
        _require_evidence(log, inputs, trial)
        if not lives and inputs.from_lives and inputs.life != "observed":
            inputs, life_failures = _with_logged_life(log, inputs, trial, notes)
    inputs, life, life_notes = study_life(inputs, lives)
    notes += life_notes
    if not isinstance(precision := inputs.quoted_precision, str):
        rate = inputs.false_alerts_for_precision(life)
        inputs = inputs.replace(false_alerts_per_year=rate, quoted_precision=precision, from_log=inputs.from_log)
        notes.append(f"On this life, the quoted precision means {readable(rate)} false alerts a year for each unit.")
    if log and trial:
        inputs = _with_logged_figures(log, inputs, trial, notes)
    return MonitoredProblem(inputs, life, tuple(notes), trial, life_failures, lives)


def _require_evidence(log: AlertLog, inputs: MonitoredInputs, trial: Scored) -> None:
    figures = trial.figures
    if not figures.judged and set(inputs.from_log) - {"false_alerts_per_year"}:
        raise InputError(
            f"{why_none_judged(log, inputs, figures)} So the log cannot show how many failures are caught. Add "
            f"failures, shorten {inputs.title('warning_window')}, or leave only false_alerts_per_year in "
            f"{inputs.title('from_log')}."
        )
    if not figures.exposure and "false_alerts_per_year" in inputs.from_log:
        raise InputError(
            f"{log.name} is too short to show false alerts with a window of {inputs.as_time(figures.window)}. "
            f"Shorten {inputs.title('warning_window')}."
        )


def _with_logged_life(
    log: AlertLog, inputs: MonitoredT, trial: Scored, notes: list[str]
) -> tuple[MonitoredT, int | None]:
    """What the user has not set of the life is that of a constant failure rate, as seen in the log."""
    watch, unset = trial.figures.trial.watch, inputs.from_lives
    if "life_scale" not in unset:
        return inputs, None
    if not watch.failures_within:
        raise InputError(f"{log.name} has no failures to give a life. Set {inputs.title('life_scale')}, or add lives.")
    mean = watch.unit_time * trial.figures.scale / watch.failures_within
    shape = 1.0 if "life_shape" in unset and inputs.life == "weibull" else inputs.life_shape
    mean_over_scale = math.gamma(1 + 1 / shape) if inputs.life == "weibull" else math.exp(shape**2 / 2)
    source = f"one failure in {inputs.as_time(mean)}, from the {counted(watch.failures_within, 'failure')} in the trial"
    if "life_shape" in unset and inputs.life == "weibull":
        notes.append(
            f"No life was given, so units are taken to fail at a constant rate: {source}. No schedule can then help. "
            "If yours wear out, set the life or load a file of lives."
        )
    else:
        notes.append(f"The typical life is set to give {source}.")
    return inputs.replace(life_shape=shape, life_scale=mean / mean_over_scale, from_lives=unset), watch.failures_within


def _with_logged_figures(log: AlertLog, inputs: MonitoredT, trial: Scored, notes: list[str]) -> MonitoredT:
    figures = trial.figures
    logged: dict[str, float] = {}
    if figures.judged:
        logged["detection"] = figures.credited * figures.detected / figures.judged
    if figures.credited < 1 and "detection" in inputs.from_log:
        notes.append(
            Caution(
                f"An alert came before {percent(figures.detected / figures.judged)} of the failures, but alerts at "
                f"random would precede {percent(trial.by_chance)}. So the monitoring is credited with catching "
                f"{percent(logged['detection'])}."
            )
        )
    if len(warnings := figures.known_warnings):
        logged["mean_warning"] = mean = figures.mean_warning
        logged["warning_variation"] = min(round(float(warnings.std()) / mean, 12), 10.0) if mean else 0.0
    if figures.exposure:
        logged["false_alerts_per_year"] = figures.false_cases * inputs.year / figures.exposure
    taken = {name: value for name, value in logged.items() if name in inputs.from_log}
    claims = {
        f"claimed_{name}": getattr(inputs, name) for name in FROM_LOG if getattr(inputs, f"claimed_{name}") == "entered"
    }
    if given := [inputs.declared()[name].about.label.lower() for name in FROM_LOG if name not in inputs.from_log]:
        notes.insert(0, Caution(f"This is a what-if. Set by you, and not taken from {log.name}: {'; '.join(given)}."))
    else:
        notes.append(
            f"The detection, the warning times and the false alerts come from {log.name}, not from the claims."
        )
    quote = {"quoted_precision": "none" if "false_alerts_per_year" in taken else inputs.quoted_precision}
    return inputs.replace(**taken, **claims, **quote, from_log=inputs.from_log)
