"""A prediction log's scores in words."""

import pandas as pd

from ...core.formatting import NO_VALUE, counted, percent, percent_as_given, percent_seen, readable
from ...core.study import Result
from ...fitting.scores.banded_metrics import BANDS, METRICS
from ...fitting.scores.predictions import ScoreInputs
from ..common.verdict import Headline, Verdict

_TERMS = {
    "bias": "bias",
    "alpha_lambda_accuracy": "alpha-lambda accuracy",
    "prognostic_horizon": "prognostic horizon",
    "persistence": "persistence",
}
"""The field's names for the scores that the headlines word plainly."""


def verdict(result: Result[ScoreInputs]) -> Verdict:
    """Say how far off a log's predictions are, in one sentence."""
    inputs, summary = result.inputs, result.summary
    if summary["mae"] is None:
        return Verdict("unclear", "No score.", "No row has a true remaining life to compare the prediction with.")
    whose = f"The predictions of “{inputs.model}”" if inputs.model else "The predictions"
    mae, bias = result.number("mae"), result.number("bias")
    leaning = "They lean neither way"
    if abs(bias) > 0.2 * mae:
        leaning = f"They tend to promise too {'much' if bias > 0 else 'little'} life"
    basis = counted(int(result.number("predictions")), "prediction")
    units = f" for {counted(int(summary['units']), 'unit')}" if summary["units"] else ""
    return Verdict(
        "unclear", f"{whose} are off by {inputs.as_time(mae)} on average.", f"{leaning}, judging by {basis}{units}."
    )


def headlines(result: Result[ScoreInputs]) -> list[Headline]:
    """Give those of the main scores that exist."""
    scores = _scores(result)
    shown = ("alpha_lambda_accuracy", "bias", "prognostic_horizon", "persistence")
    return [Headline(*scores[key]) for key in shown if result.summary[key] is not None]


def _scores(result: Result[ScoreInputs]) -> dict[str, tuple[str, str, str]]:
    """Give each score's label, value and meaning, by its key."""
    inputs, allowed = result.inputs, percent_as_given(result.inputs.alpha)
    rows = (
        ("units", "Units", readable, ""),
        ("predictions", "Predictions scored", readable, ""),
        ("mae", "Mean absolute error (MAE)", inputs.as_time, "The usual size of an error"),
        ("rmse", "Root mean square error (RMSE)", inputs.as_time, "The same, but large errors weigh more"),
        ("bias", "Average over-promise", inputs.as_time, "Above 0, it promises more life than remains"),
        (
            "alpha_lambda_accuracy",
            "Close to the truth",
            percent_seen,
            f"Predictions within {allowed} of the truth",
        ),
        ("relative_accuracy", "Relative accuracy", percent, "100% less the mean relative error"),
        (
            "prognostic_horizon",
            "Reliable before failure",
            inputs.as_time,
            f"How long before failure errors stay within {allowed} of the life",
        ),
        (
            "cmapss_score",
            "NASA C-MAPSS score",
            readable,
            "A sum of penalties, steeper when late; lower is better",
        ),
        ("persistence", "Errors that repeat", "{:.2f}".format, "0: each error is new. 1: a unit's error repeats"),
    )
    return {
        key: (label, NO_VALUE if (value := result.summary[key]) is None else show(value), meaning)
        for key, label, show, meaning in rows
    }


def score_table(result: Result[ScoreInputs]) -> pd.DataFrame:
    """Tabulate every score with its meaning."""
    rows = [
        (f"{label} ({_TERMS[key]})" if key in _TERMS else label, value, meaning)
        for key, (label, value, meaning) in _scores(result).items()
    ]
    return pd.DataFrame(rows, columns=["Score", "Value", "Meaning"])


def band_table(result: Result[ScoreInputs]) -> pd.DataFrame:
    """Tabulate the metrics by band. The table is empty if the log has no histories."""
    rows = [
        [name, *(percent_seen(result.number(f"{name}.{band + 1}")) for band in range(BANDS))]
        for name in METRICS
        if result.summary[f"{name}.1"] is not None
    ]
    return pd.DataFrame(rows, columns=["Metric", *(f"Quarter {band + 1}" for band in range(BANDS))])
