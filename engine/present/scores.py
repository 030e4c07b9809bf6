"""A prediction log's scores in words."""

import pandas as pd

from ..core.numbers import percent, readable
from ..core.study import Result
from ..data.log_metrics import BANDS, METRICS
from ..data.score import ScoreInputs

NO_VALUE = "–"


def score_table(result: Result[ScoreInputs]) -> pd.DataFrame:
    inputs, allowed = result.inputs, f"{result.inputs.alpha:.0%}"
    rows = (
        ("units", "Units", readable, ""),
        ("predictions", "Predictions scored", readable, ""),
        ("mae", "Mean absolute error (MAE)", inputs.as_time, "The usual size of an error"),
        ("rmse", "Root mean square error (RMSE)", inputs.as_time, "The same, but large errors weigh more"),
        ("bias", "Bias", inputs.as_time, "Above 0, it promises more life than remains"),
        (
            "alpha_lambda_accuracy",
            "Alpha-lambda accuracy",
            percent,
            f"Predictions within {allowed} of the truth",
        ),
        ("relative_accuracy", "Relative accuracy", percent, "100% less the mean relative error"),
        (
            "prognostic_horizon",
            "Prognostic horizon",
            inputs.as_time,
            f"How long before failure errors stay within {allowed} of the life",
        ),
        (
            "cmapss_score",
            "NASA C-MAPSS score",
            readable,
            "A sum of penalties, steeper when late; lower is better",
        ),
        ("persistence", "Persistence", "{:.2f}".format, "0: each error is new. 1: a unit's error repeats"),
    )
    return pd.DataFrame(
        [
            (label, NO_VALUE if (value := result.summary[key]) is None else show(value), meaning)
            for key, label, show, meaning in rows
        ],
        columns=["Score", "Value", "Meaning"],
    )


def band_table(result: Result[ScoreInputs]) -> pd.DataFrame:
    """Empty if the log has no histories."""
    rows = [
        [name, *(f"{result.number(f'{name}.{band + 1}'):.3f}" for band in range(BANDS))]
        for name in METRICS
        if result.summary[f"{name}.1"] is not None
    ]
    return pd.DataFrame(rows, columns=["Metric", *(f"Band {band + 1}" for band in range(BANDS))])
