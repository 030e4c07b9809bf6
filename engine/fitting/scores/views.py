"""Tables behind the charts of a prediction log, small enough to draw whatever the log's size."""

import numpy as np
import pandas as pd

from ...core.arrays import TIE
from ...core.errors import InputError
from ...data.records.predictions.log import PredictionLog
from ..histories import model_rows, unit_histories
from .predictions import ScoreInputs, last_of_life

MOST_POINTS = 1500
MOST_UNITS = 150
_BINS = 20
_TAILS = {"low": 0.1, "median": 0.5, "high": 0.9}


def _scored_rows(log: PredictionLog, model: str) -> pd.DataFrame:
    rows = pd.DataFrame({"unit": log.unit, "actual": log.actual, "predicted": log.predicted})
    rows = rows.iloc[model_rows(log, model)].dropna(subset="actual")
    if rows.empty:
        raise InputError(f"No row of {log.name} has a true remaining life to compare with. Add units that have failed.")
    return rows


def unit_names(log: PredictionLog, model: str) -> list[str]:
    """The units that have a scored prediction by this `model`, in the file's order."""
    return [] if log.unit is None else list(_scored_rows(log, model)["unit"].unique())


def alpha_lambda(log: PredictionLog, inputs: ScoreInputs, unit: str = "") -> pd.DataFrame:
    """Predicted and true remaining life, and whether they are within alpha. A seeded sample if there are many."""
    rows = _scored_rows(log, inputs.model)
    rows = rows[rows["unit"] == unit] if unit else rows
    rows = rows.sample(MOST_POINTS, random_state=0) if len(rows) > MOST_POINTS else rows
    within = (rows["predicted"] - rows["actual"]).abs() <= (inputs.alpha + TIE) * rows["actual"]
    return rows.assign(within=within).sort_values("actual", ascending=False, ignore_index=True)


def _spread(values: "pd.Series[float]", groups: np.ndarray) -> pd.DataFrame:
    grouped = values.groupby(groups)
    return pd.DataFrame({name: grouped.quantile(share) for name, share in _TAILS.items()} | {"rows": grouped.size()})


def error_over_life(log: PredictionLog, inputs: ScoreInputs) -> pd.DataFrame:
    """The error's median and middle 80%, by `life_used` or, where lives are unknown, by `actual`."""
    try:
        histories = unit_histories(log, inputs.first_age, inputs.model)
    except InputError:
        histories = None
    if histories and len(histories.age):
        name, error = "life_used", pd.Series(histories.predicted - histories.actual)
        position = histories.age / histories.lives[histories.unit]
    else:
        rows = _scored_rows(log, inputs.model)
        name, error, position = "actual", rows["predicted"] - rows["actual"], rows["actual"].to_numpy()
    edges = np.quantile(position, np.linspace(0, 1, min(_BINS, max(len(position) // 12, 1)) + 1))
    groups = np.searchsorted(edges[1:-1], position, side="right")
    table = _spread(error, groups)
    table.insert(0, name, pd.Series(position).groupby(groups).mean())
    return table.reset_index(drop=True)


def errors_by_unit(log: PredictionLog, inputs: ScoreInputs) -> pd.DataFrame:
    """Each unit's relative errors where persistence is measured, from the most underrated unit up."""
    histories = unit_histories(log, inputs.first_age, inputs.model)
    shortest, longest = last_of_life(histories)
    inside = (histories.actual >= shortest * (1 - TIE)) & (histories.actual <= longest * (1 + TIE))
    if not inside.any():
        raise InputError(
            f"{log.name} has no prediction near failure, where persistence matters. Add later predictions."
        )
    table = _spread(pd.Series(histories.predicted[inside] / histories.actual[inside] - 1), histories.unit[inside])
    table.insert(0, "unit", [histories.names[position] for position in table.index])
    table = table.sort_values("median", ignore_index=True)
    evenly = np.unique(np.linspace(0, len(table) - 1, MOST_UNITS).round().astype(int))
    return table.iloc[evenly].reset_index(drop=True)
