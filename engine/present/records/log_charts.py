"""Charts of a prediction log."""

import numpy as np
import pandas as pd

from ...core.formatting import percent_as_given
from ...fitting.scores.predictions import ScoreInputs
from ..common.chart import BLUE, GREEN, GREY, INK, RED, SKY, Chart, axis, band, line, markers
from ..common.text import for_plotly


def _remaining_axis(inputs: ScoreInputs) -> dict[str, object]:
    return axis("True remaining life", inputs.time_unit, autorange="reversed")


def alpha_lambda(table: pd.DataFrame, inputs: ScoreInputs, unit: str = "") -> Chart:
    """Draw predicted against true remaining life, for one unit or all."""
    ends, allowed = np.array([table["actual"].max(), 0]), percent_as_given(inputs.alpha)
    traces = [
        band(ends, ends * (1 - inputs.alpha), ends * (1 + inputs.alpha), f"±{allowed}", GREEN, opacity=0.2),
        line(ends, ends, "The truth", INK, "dash", 1.5),
    ]
    if unit:
        traces.append(line(table["actual"], table["predicted"], "", GREY, width=1, showlegend=False, hoverinfo="skip"))
    for within, name, colour, symbol in ((True, "Within", BLUE, "circle"), (False, "Outside", RED, "x")):
        rows = table[table["within"] == within]
        labels = [for_plotly(label) if isinstance(label, str) else "" for label in rows["unit"]]
        size = 5 if len(table) > 300 else 8
        traces.append(
            markers(
                rows["actual"], rows["predicted"], f"{name} {allowed}", colour, symbol, size, text=labels, opacity=0.75
            )
        )
    title = f"Predicted against true remaining life, for {f'unit {unit}' if unit else 'all units'}"
    return Chart(title, traces, _remaining_axis(inputs), axis("Predicted remaining life", inputs.time_unit), table)


def error_over_life(table: pd.DataFrame, inputs: ScoreInputs) -> Chart:
    """Draw the median and the middle 80% of the error over the life."""
    has_lives = "life_used" in table
    position = table["life_used" if has_lives else "actual"]
    traces = [
        band(position, table["low"], table["high"], "Middle 80% of errors", SKY),
        line(position, table["median"], "Median error", BLUE, mode="lines+markers"),
        line([position.min(), position.max()], [0, 0], "No error", INK, "dash", 1.5),
    ]
    across = axis("Share of life used", percent=True) if has_lives else _remaining_axis(inputs)
    return Chart("Error over life", traces, across, axis("Predicted less true life", inputs.time_unit), table)


def errors_by_unit(table: pd.DataFrame) -> Chart:
    """Draw each unit's range of errors near failure."""
    rank = np.arange(1, len(table) + 1)
    gaps = np.full(len(table), np.nan)
    ranges = np.column_stack([table["low"], table["high"], gaps]).ravel()
    names = [for_plotly(name) for name in table["unit"]]
    traces = [
        line(np.repeat(rank, 3), ranges, "Middle 80% of the unit's errors", SKY, width=3, hoverinfo="skip"),
        markers(rank, table["median"], "Its median error", BLUE, size=8, text=names),
        line([1, len(table)], [0, 0], "No error", INK, "dash", 1.5),
    ]
    across = axis("Units, from the most underrated to the most overrated", showticklabels=False, showgrid=False)
    return Chart(
        "Each unit's errors near failure", traces, across, axis("Error in remaining life", percent=True), table
    )
