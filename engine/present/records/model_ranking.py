"""The models of one log, ranked by error and by money."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ...core.formatting import NO_VALUE, percent
from ...studies.availability.inputs import AvailabilityInputs
from ..common.chart import BLUE, Chart, axis, bars, markers
from ..common.text import for_plotly
from ..common.verdict import Verdict

_MOST_SHOWN = 40


def ranking(errors: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
    """Rank the models by error and by cost, in order of error. A model that cannot be replayed has no cost."""
    table = errors.merge(costs, on="model", how="left").astype({"mae": float, "cost_rate": float})
    return table.assign(error_rank=table["mae"].rank(method="min"), cost_rank=table["cost_rate"].rank(method="min"))


def verdict(table: pd.DataFrame, inputs: AvailabilityInputs) -> Verdict:
    """Say which model has the smallest error, and which costs least."""
    best = table.iloc[0]
    if pd.isna(best["mae"]):
        return Verdict("unclear", "No ranking.", "No row has a true remaining life to compare with.")
    error = f"It is off by {inputs.as_time(best['mae'])} on average"
    if pd.isna(best["cost_rate"]):
        return Verdict("unclear", f"“{best['model']}” has the smallest error.", f"{error}.")
    if best["cost_rank"] == 1:
        return Verdict(
            "good",
            f"“{best['model']}” has both the smallest error and the lowest cost.",
            f"{error}, and acting on it costs {inputs.as_rate(best['cost_rate'])}.",
        )
    cheapest = table.sort_values("cost_rate", kind="stable").iloc[0]
    return Verdict(
        "unclear",
        f"“{best['model']}” has the smallest error, but “{cheapest['model']}” costs least:",
        f"{inputs.as_rate(cheapest['cost_rate'])} against {inputs.as_rate(best['cost_rate'])}. Only errors near the "
        "alarm cost money.",
    )


def ranking_table(table: pd.DataFrame, inputs: AvailabilityInputs) -> pd.DataFrame:
    """Tabulate the ranked models as text."""
    columns: dict[str, tuple[str, Callable[[Any], str]]] = {
        "model": ("Model", str),
        "error_rank": ("Rank by error", "{:.0f}".format),
        "mae": ("Average error", inputs.as_time),
        "rmse": ("Root mean square error", inputs.as_time),
        "bias": ("Over-promise", inputs.as_time),
        "cost_rank": ("Rank by cost", "{:.0f}".format),
        "cost_rate": ("Replayed cost", inputs.as_rate),
        "failure_share": ("Units that fail", percent),
    }
    shown = table.head(_MOST_SHOWN)
    return pd.DataFrame(
        {
            label: [NO_VALUE if pd.isna(value) else show(value) for value in shown[key]]
            for key, (label, show) in columns.items()
            if shown[key].notna().any()
        }
    )


def ranking_chart(table: pd.DataFrame, inputs: AvailabilityInputs) -> Chart:
    """Draw each model's cost against its error, or the errors alone if few have a cost."""
    error = axis("Average error", inputs.time_unit, rangemode="tozero")
    priced = table.dropna(subset="cost_rate")
    if len(priced) < 2:
        shown = table.head(_MOST_SHOWN)
        names = [for_plotly(name) for name in shown["model"]]
        return Chart(
            "Error by model",
            [bars(names, shown["mae"], "Average error", BLUE)],
            axis("Model", type="category"),
            error,
            table,
            height=280,
        )
    names = [for_plotly(name) for name in priced["model"]]
    points = markers(
        priced["mae"],
        priced["cost_rate"],
        "Model",
        BLUE,
        text=names,
        mode="markers+text",
        textposition="top center",
        cliponaxis=False,
    )
    cost = axis("Replayed cost", inputs.rate_unit, rangemode="tozero")
    return Chart("Cost against error", [points], error, cost, table, height=280)
