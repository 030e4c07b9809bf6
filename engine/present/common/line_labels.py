"""Lines that are named where they end, in place of a legend, and the long-run levels that they settle at."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ...core.arrays import Floats
from . import chart
from .chart import Chart, Spec
from .text import for_plotly

# In pixels.
_LINE_HEIGHT, _LETTER_WIDTH, _LEADER, _AROUND_THE_PLOT = 19, 6.8, 18, 95
_WIDEST_MARGIN = 300


def with_line_labels(drawn: Chart, details: Mapping[str, str] | None = None) -> Chart:
    """Name a chart's lines in its right margin. Labels move apart as far as they must, and a leader points to each.

    Args:
        drawn: The chart. Every plain line that would be in its legend is labelled; other traces stay in the legend.
        details: A second line for a label, by the trace's `uid`. It is Plotly's text, so escape it.

    Returns:
        The chart with its labels.
    """
    lines = [trace for trace in drawn.traces if _is_labelled(trace)]
    if not lines:
        return drawn
    rows = [[f"<b>{trace['name']}</b>", *filter(None, [(details or {}).get(trace.get("uid", ""))])] for trace in lines]
    ends = _on_axis(drawn, [_right_end(trace) for trace in lines])
    low, high = _y_range(drawn)
    ends, room = np.clip(ends, low, high), drawn.height - _AROUND_THE_PLOT
    wanted = room * (ends - low) / (high - low or 1)
    places = _spread(wanted, np.array([_LINE_HEIGHT * len(texts) + 3.0 for texts in rows]), room)
    labels = [
        {"text": "<br>".join(texts), "align": "left", "xref": "paper", "x": 1, "y": float(end), "xanchor": "left"}
        | {"ax": _LEADER, "ay": round(shift), "arrowcolor": trace["line"]["color"], "arrowwidth": 2, "arrowhead": 0}
        | {"name": trace["name"]}  # by which a narrow chart moves it into the legend
        for trace, texts, end, shift in zip(lines, rows, ends, wanted - places, strict=True)
    ]
    longest = max(len(text.replace("<b>", "").replace("</b>", "")) for texts in rows for text in texts)
    margin = {"l": 10, "r": min(round(_LEADER + 12 + _LETTER_WIDTH * longest), _WIDEST_MARGIN), "t": 34, "b": 10}
    return replace(
        drawn,
        traces=[trace | {"showlegend": False} if _is_labelled(trace) else trace for trace in drawn.traces],
        layout=drawn.layout | {"annotations": [*drawn.layout.get("annotations", ()), *labels], "margin": margin},
    )


def long_run_level(level: float, x: ArrayLike, colour: str) -> Spec:
    """Make a thin, dotted horizontal line, which gets no label of its own."""
    ends = [np.min(x), np.max(x)]
    return chart.line(ends, [level, level], "Long-run level", colour, "dot", 1.2, showlegend=False, hoverinfo="skip")


def pointer(x: float, y: float, text: str, right: int, up: int) -> Spec:
    """Make an annotation with a leader to a point. Its offsets are in pixels."""
    leader = {"ax": right, "ay": -up, "arrowcolor": chart.INK, "arrowwidth": 1.5, "arrowhead": 0, "standoff": 9}
    return {"text": f"<b>{for_plotly(text)}</b>", "x": x, "y": y, "xanchor": "left" if right > 0 else "right", **leader}


def _is_labelled(trace: Spec) -> bool:
    is_line = "lines" in trace.get("mode", "") and trace.get("fill") != "toself" and "yaxis" not in trace
    return is_line and trace.get("showlegend", True) and bool(np.isfinite(np.asarray(trace["y"], float)).any())


def _right_end(trace: Spec) -> float:
    x, y = (np.asarray(trace[name], float) for name in "xy")
    return float(y[np.nanargmax(np.where(np.isfinite(y), x, np.nan))])


def _on_axis(drawn: Chart, values: ArrayLike) -> Floats:
    """Convert values to an annotation's places, which on a logarithmic axis are their exponents."""
    numbers = np.asarray(values, float)
    return np.log10(np.where(numbers > 0, numbers, 1e-300)) if drawn.y_axis.get("type") == "log" else numbers


def _y_range(drawn: Chart) -> tuple[float, float]:
    if given := drawn.y_axis.get("range"):
        return min(given), max(given)
    values = _on_axis(drawn, np.concatenate([np.asarray(trace["y"], float) for trace in drawn.traces]))
    values = values[np.isfinite(values) & (values != -300)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    low = min(low, 0) if drawn.y_axis.get("rangemode") == "tozero" else low - 0.055 * (high - low)
    return low, high + 0.055 * (high - low)


def _spread(wanted: Floats, heights: Floats, room: float) -> Floats:
    """Move labels as little as possible, keeping their order, until none touches another."""
    order = np.argsort(wanted, kind="stable")
    packed = np.cumsum(heights[order]) - heights[order] / 2
    slack = scipy.optimize.isotonic_regression(wanted[order] - packed).x
    places = np.empty_like(wanted)
    places[order] = packed + np.clip(slack, -_LINE_HEIGHT, room - heights.sum() + _LINE_HEIGHT / 2)
    return places
