"""Costs as horizontal bars, split by cause."""

from collections.abc import Mapping, Sequence

import pandas as pd

from ...core.arrays import Floats
from ...core.formatting import round_figure
from . import chart
from .chart import Chart, PinnedParts, Spec, axis
from .text import for_plotly


def cost_bars(
    title: str,
    rows: Mapping[str, str],
    causes: Sequence[str],
    costs: Floats,
    cost_axis: Spec,
    table: pd.DataFrame,
    row_title: str = "Policy",
    best: str = "",
) -> Chart:
    """Draw stacked bars with their totals at the end.

    Args:
        title: What the chart shows.
        rows: Each bar's label, by the key that matches it with a pinned scenario's bar.
        causes: Their names, as in `chart.COLOURS`.
        costs: A row for each bar and a column for each cause.
        cost_axis: The horizontal axis.
        table: The data, for download.
        row_title: The title of the upright axis.
        best: The key of the bar to mark as the best choice, if any.
    """
    labels, totals = [for_plotly(label) for label in rows.values()], costs.sum(axis=1)
    traces = [
        chart.bars(cost, labels, cause.capitalize(), chart.COLOURS[cause], orientation="h", uid=f"cause{column}")
        for column, (cause, cost) in enumerate(zip(causes, costs.T, strict=True))
    ]
    texts = [
        f"   <b>{round_figure(total)}: best choice</b>" if key == best else f"   {round_figure(total)}"
        for key, total in zip(rows, totals, strict=True)
    ]
    ends = {"mode": "text", "text": texts, "textposition": "middle right"}
    traces.append(chart.markers(totals, labels, "Total", showlegend=False, cliponaxis=False) | ends)
    layout = {"barmode": "stack", "margin": {"l": 10, "r": 150 if best else 80, "t": 34, "b": 10}}
    y_axis = axis(row_title, type="category", autorange="reversed", showgrid=False)
    pinned = PinnedParts(totals=dict(zip(rows, zip(totals, labels, strict=True), strict=True)))
    return Chart(title, traces, cost_axis, y_axis, table, layout, max(290, 90 + 34 * len(rows)), pinned=pinned)
