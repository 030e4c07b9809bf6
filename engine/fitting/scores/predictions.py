"""The usual scores of a prediction log."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd

from ...core.arrays import TIE, Floats
from ...core.errors import InputError
from ...core.formatting import readable
from ...core.inputs import TIME, Input
from ...core.study import Result
from ...core.units import in_asked_unit
from ...data.records.predictions.log import PredictionLog
from ..histories import Histories, LogInputs, at_checks, model_rows, unit_histories
from .banded_metrics import BANDS, METRICS, banded_metrics, decisive_window, persistence

_HISTORY_KEYS = (
    "prognostic_horizon",
    *(f"{metric}.{band + 1}" for metric in METRICS for band in range(BANDS)),
    "persistence",
)


class ScoreInputs(LogInputs):
    """The choices in scoring a prediction log."""

    time_unit: Annotated[str, Input("Time unit", "A log that states another calendar unit is converted.")] = ""
    alpha: Annotated[
        float,
        Input(
            "Error allowed",
            "A prediction counts as accurate within this share of the true remaining life. The prognostic "
            "horizon allows this share of the whole life.",
            symbol="α",
            above=0,
            at_most=1,
            is_share=True,
        ),
    ] = 0.2
    interval: Annotated[
        float | Literal["all"],
        Input(
            "Time between inspections",
            "Measure the banded metrics and persistence at multiples of this age, as the availability "
            "study does, or on every row.",
            unit=TIME,
            above=0,
            choices={"all": "Every row"},
        ),
    ] = "all"
    alarm_intervals: Annotated[
        int, Input("Alarm threshold", "With an interval: as in the availability study.", at_least=1)
    ] = 5
    lead_intervals: Annotated[
        int, Input("Lead time", "With an interval: as in the availability study.", at_least=1)
    ] = 3


def score(log: PredictionLog, inputs: ScoreInputs | None = None) -> Result[ScoreInputs]:
    """Score a prediction log. An error is predicted minus true remaining life, pooled over rows.

    Args:
        log: What `read_data` gives for a prediction log.
        inputs: The model to score, the error allowed, and any interval between checks.

    Returns:
        The keys that the manual defines, and the table `models` if there are several. A score that the log cannot
        support is None, and a note says why.

    Raises:
        InputError: If the data are of another kind.
    """
    inputs, log = in_asked_unit(inputs or ScoreInputs(), PredictionLog.required(log, "Scoring"))
    notes, tables = list(log.notes), {}
    if len(log.models) > 1:
        tables["models"] = _ranking(log, inputs.alpha)
        if not inputs.model:
            inputs = inputs.replace(model=tables["models"]["model"].iloc[0])
            notes.append(f"Of {len(log.models)} models, these scores are for {inputs.model}, which has the lowest MAE.")
    chosen = model_rows(log, inputs.model)
    summary: dict[str, float | None] = {"units": None if log.unit is None else len(log.unit[chosen].unique())}
    if log.unit is None:
        notes.append("The units cannot be counted, since the log has no unit column.")
    summary |= _row_scores(log.predicted[chosen], log.actual[chosen], inputs.alpha)
    if summary["mae"] is None:
        notes.append("No row has a true remaining life, so no error can be scored.")
    elif summary["relative_accuracy"] is None:
        notes.append("Every true remaining life is 0, so no relative error exists.")
    if summary["mae"] is not None and summary["cmapss_score"] is None:
        notes.append("The C-MAPSS score is made for errors of tens of cycles, and overflows on this log.")

    summary |= dict.fromkeys(_HISTORY_KEYS)
    try:
        histories = unit_histories(log, inputs.first_age, inputs.model)
    except InputError as error:
        notes.append(f"The prognostic horizon, banded metrics and persistence need whole histories. {error}")
    else:
        summary |= _history_scores(histories, inputs, notes)
    return Result(inputs, summary, tables, tuple(notes))


def _row_scores(predicted: Floats, actual: Floats, alpha: float) -> dict[str, float | None]:
    known = ~np.isnan(actual)
    error, actual = (predicted - actual)[known], actual[known]
    relative = np.abs(error[actual > 0]) / actual[actual > 0]
    # NASA's penalty is steeper for a late prediction than for an early one.
    exponent = np.where(error < 0, -error / 13, error / 10)
    return {
        "predictions": len(error),
        "mae": float(np.abs(error).mean()) if len(error) else None,
        "rmse": float(np.sqrt((error**2).mean())) if len(error) else None,
        "bias": float(error.mean()) if len(error) else None,
        "alpha_lambda_accuracy": float((relative <= alpha + TIE).mean()) if len(relative) else None,
        "relative_accuracy": float(1 - relative.mean()) if len(relative) else None,
        "cmapss_score": float(np.expm1(exponent).sum()) if len(error) and exponent.max() < 600 else None,
    }


def _ranking(log: PredictionLog, alpha: float) -> pd.DataFrame:
    entries = {model: model_rows(log, model) for model in log.models}
    rows = [{"model": model, **_row_scores(log.predicted[at], log.actual[at], alpha)} for model, at in entries.items()]
    return pd.DataFrame(rows).astype({"mae": float}).sort_values("mae", kind="stable", ignore_index=True)


def last_of_life(histories: Histories) -> tuple[float, float]:
    """The true remaining lives over which persistence is measured when no alarm rule is given."""
    mean = float(histories.lives.mean())
    return 0.05 * mean, 0.2 * mean


def _history_scores(histories: Histories, inputs: ScoreInputs, notes: list[str]) -> dict[str, float | None]:
    if inputs.interval == "all":
        checks = histories
        shortest, longest = last_of_life(histories)
    else:
        checks = at_checks(histories, inputs.interval)
        shortest, longest = decisive_window(inputs.interval, inputs.lead_intervals, inputs.alarm_intervals)
    notes += checks.notes
    if not len(checks.age):
        notes.append("No prediction comes before failure at this interval, so the histories cannot be scored.")
        return {}
    metrics = banded_metrics(checks)
    notes += metrics.notes
    repeats = persistence(checks, shortest, longest)
    window = f"true remaining lives of {readable(shortest)} to {readable(longest)}"
    notes.append(
        f"Persistence needs two units and a repeated prediction at {window}."
        if repeats is None
        else f"Persistence is measured over {window}."
    )
    banded = {
        f"{name}.{band}": value for name, profile in metrics.profiles.items() for band, value in enumerate(profile, 1)
    }
    return {
        "prognostic_horizon": _prognostic_horizon(histories, inputs.alpha),
        **banded,
        "persistence": repeats,
    }


def _prognostic_horizon(histories: Histories, alpha: float) -> float:
    """Find the mean remaining life from which all of a unit's errors stay within alpha times its whole life."""
    outside = np.abs(histories.predicted - histories.actual) > (alpha + TIE) * histories.lives[histories.unit]
    last_outside = np.full(len(histories.lives), -1.0)
    np.maximum.at(last_outside, histories.unit[outside], histories.age[outside])
    settled = histories.age > last_outside[histories.unit]
    horizons = np.zeros(len(histories.lives))
    np.maximum.at(horizons, histories.unit[settled], histories.actual[settled])
    return float(horizons.mean())
