"""The scores of an alert log, each with a 95% interval.

Shares have Clopper and Pearson's interval. The false-alert rate has the exact Poisson one, widened where some units
have more false cases than others. The median warning has the interval of order statistics, and the mean Student's.
"""

from typing import Annotated

import numpy as np
import pandas as pd
from scipy import special

from ....core.arrays import Floats
from ....core.business_inputs import InvestmentInputs, known_year
from ....core.calendar import calendar_year
from ....core.errors import InputError, InputQuestion, OpenInputs
from ....core.inputs import Input, Values
from ....core.study import Result
from ....data.records.alerts.log import AlertLog
from ....models.evidence.resampling import share_interval
from .figures import Figures, Scored
from .inputs import AlertLogInputs
from .notes import scoring_notes
from .questions import scored

Estimate = tuple[float | None, float | None, float | None]
_UNKNOWN: Estimate = None, None, None


class AlertScoreInputs(AlertLogInputs):
    """The settings for scoring an alert log by itself."""

    time_unit: Annotated[
        str, Input("Time unit", "Of the window and the warnings. Empty for that of the log's ages, or else days.")
    ] = ""
    use_per_year: Annotated[float, InvestmentInputs.declared()["use_per_year"].about] = 0.0


def score_alerts(log: AlertLog, inputs: AlertScoreInputs | None = None) -> Result[AlertScoreInputs]:
    """Score an alert log by events.

    Args:
        log: As `read_data` gives it, with its failures.
        inputs: The window, the threshold and the filters. By default they suit the log.

    Returns:
        The summary of `summary_of`, the table `failures` with each judged failure's warning time and, for a log with
        a score, the table `thresholds`.

    Raises:
        InputError: If the scores depend on something that neither the log nor the inputs say.
    """
    log = AlertLog.required(log, "Scoring alerts")
    inputs, year = _with_unit(log, inputs or AlertScoreInputs())
    found = scored(log, inputs, year, for_study=False)
    notes = scoring_notes(log, inputs, found)
    if not year:
        notes.append(
            f"For false alerts a year, say how many {inputs.time_unit} make one: {inputs.title('use_per_year')}."
        )
    tables = {"failures": failure_table(log, found.figures)}
    if found.by_threshold:
        tables["thresholds"] = threshold_table(found, year)
    return Result(inputs, summary_of(found, year), tables, tuple(notes))


def _with_unit(log: AlertLog, inputs: AlertScoreInputs) -> tuple[AlertScoreInputs, float]:
    """The inputs with their time unit filled in, and a year in that unit."""
    own = "" if log.dated else log.time_unit or ""
    unit = inputs.time_unit or own or "days"
    if own and bool(calendar_year(own)) != bool(calendar_year(unit)):
        raise InputError(
            f"{log.name} counts {own}, which cannot be turned into {unit}. Set {inputs.title('time_unit')} to {own}."
        )
    inputs = inputs.replace(time_unit=unit)
    return inputs, known_year(inputs, inputs.use_per_year)


def questions_ahead(data: object, values: Values, for_study: bool) -> tuple[InputQuestion, ...]:
    """List what scoring will ask about a file, so that it can be asked together with the questions on reading it."""
    try:
        if isinstance(data, AlertLog):
            own = {name: value for name, value in values.items() if name in AlertScoreInputs.declared()}
            scored(data, *_with_unit(data, AlertScoreInputs(**own)), for_study)
    except InputError as error:  # any other fault is reported once the file has been read
        return error.questions if isinstance(error, OpenInputs) else ()
    return ()


def summary_of(found: Scored, year: float) -> dict[str, float | None]:
    """The counts and settings, and each figure with `_low` and `_high`. What the log cannot show is None."""
    figures = found.figures
    warnings = np.sort(figures.known_warnings)
    summary: dict[str, float | None] = {
        "units": figures.trial.watch.units,
        "failures_judged": figures.judged,
        "failures_detected": figures.detected,
        "false_cases": figures.false_cases,
        "detection_by_chance": figures.tally.by_chance if figures.exposure else None,
        "warning_window": figures.window,
        "score_threshold": figures.threshold,
    }
    estimates = {
        "detection": _detection(figures),
        "warning_median": _median(warnings),
        "warning_mean": _mean(warnings, figures.window),
        "false_alerts_per_year": _false_rate(figures, year),
        "precision": _precision(figures),
    }
    for name, values in estimates.items():
        summary |= dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))
    return summary


def failure_table(log: AlertLog, figures: Figures) -> pd.DataFrame:
    """A row for each judged failure: its unit and date or age, whether it was detected, and its warning time."""
    trial = figures.trial
    failures = trial.watch.failures
    time = np.floor(failures.time[trial.judged]) if failures.slack else failures.time[trial.judged]
    when = {"date": np.round(time * 86400).astype("datetime64[s]")} if log.dated else {"age": time}
    return pd.DataFrame(
        {
            "unit": log.unit_names[trial.failed_unit],
            **when,
            "detected": figures.is_detected,
            "warning": figures.warnings,
        }
    )


def threshold_table(found: Scored, year: float) -> pd.DataFrame:
    """A row for each threshold tried, with its detection, mean warning and false alerts a year."""
    rows = [
        (
            figures.threshold,
            figures.detected / figures.judged if figures.judged else None,
            _mean(figures.known_warnings, figures.window)[0],
            _false_rate(figures, year)[0],
        )
        for figures in found.by_threshold
    ]
    return pd.DataFrame(rows, columns=["threshold", "detection", "warning_mean", "false_alerts_per_year"], dtype=float)


def _detection(figures: Figures) -> Estimate:
    if not figures.judged:
        return _UNKNOWN
    share = figures.detected / figures.judged
    return share, *share_interval(share, figures.judged)


def _median(ascending: Floats) -> Estimate:
    count = len(ascending)
    if not count:
        return _UNKNOWN
    outside = int(np.searchsorted(special.bdtr(np.arange(count), count, 0.5), 0.025, "right"))
    if not outside:  # under six warnings
        return float(np.median(ascending)), None, None
    return float(np.median(ascending)), float(ascending[outside - 1]), float(ascending[-outside])


def _mean(warnings: Floats, window: float) -> Estimate:
    if len(warnings) < 2:
        return float(warnings[0]) if len(warnings) else None, None, None
    mean = float(warnings.mean())
    reach = float(special.stdtrit(len(warnings) - 1, 0.975) * warnings.std(ddof=1) / np.sqrt(len(warnings)))
    return mean, max(mean - reach, 0.0), min(mean + reach, window)


def _false_rate(figures: Figures, year: float) -> Estimate:
    if not (figures.exposure and year):
        return _UNKNOWN
    independent, each = figures.false_cases / figures.clustering, figures.clustering * year / figures.exposure
    low = float(special.gammaincinv(independent, 0.025)) if independent else 0.0
    return independent * each, low * each, float(special.gammaincinv(independent + 1, 0.975)) * each


def _precision(figures: Figures) -> Estimate:
    """Estimate the share of alerts that are true. Given all the cases, the number of true ones is binomial."""
    trial, true = figures.trial, figures.detected
    if not (figures.judged and trial.total_exposure and true + figures.false_cases):
        return _UNKNOWN
    false = figures.false_cases / figures.clustering
    weight = figures.clustering * trial.judging_time / trial.total_exposure

    def as_rates(share: float) -> float:
        return share / (share + weight * (1 - share)) if share else 0.0

    low = float(special.betaincinv(true, false + 1, 0.025)) if true else 0.0
    high = float(special.betaincinv(true + 1, false, 0.975)) if false else 1.0
    return as_rates(true / (true + false)), as_rates(low), as_rates(high)
