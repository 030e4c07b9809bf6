"""Charts as plain Plotly specifications, in one style that suits light and dark pages.

They are dictionaries because building a `plotly.graph_objects.Figure` takes longer than solving a study.
`Chart.figure` validates one, and the tests do that for every chart.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from contourpy import contour_generator
from numpy.typing import ArrayLike
from plotly import graph_objects, io

from ...core import formatting
from ...core.policies import POLICY_LABELS
from .text import for_plotly

Spec = dict[str, Any]

INK = "rgb(33, 37, 41)"
"""For text and marks. The chart element shows it in the page's text colour, whatever the theme."""
GREY = "#8a8f98"
GRID = "rgba(138, 143, 152, 0.22)"
# Okabe and Ito's colours, which readers with colour-blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#1f83c9", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
COLOURS = {
    "corrective": RED,
    "failures": RED,
    "failure repairs": RED,
    "failure downtime": "#9c4410",
    "scheduled": ORANGE,
    "planned work": ORANGE,
    "planned downtime": "#f3d48a",
    "rounds": GREEN,
    "level_limit": GREEN,
    "inspections": GREEN,
    "predictive": BLUE,
    "true alerts": BLUE,
    "perfect": SKY,
    "fees": SKY,
    "replay": PURPLE,
    "false alerts": PURPLE,
    "today": GREY,
    "up-front cost": GREY,
    "waiting for a part": "#7b5cc4",
    "waiting for a crew": "#c3b1ec",
}
"""Of every policy and every cause of cost or downtime, on all pages. A cause has that of the policy that it marks."""
POLICY_DASHES = {
    "corrective": "dash",
    "scheduled": "solid",
    "rounds": "solid",
    "level_limit": "dot",
    "today": "dash",
    "predictive": "solid",
    "perfect": "dot",
    "replay": "solid",
}
ORDERED_COLOURS = ("#7b5cc4", "#3a7fc9", "#1fa198", "#6fb53a", "#e0a100")
GOOD_TO_BAD = ((0, "#2b7bba"), (0.5, "rgba(170, 170, 170, 0.25)"), (1, "#d9641e"))
PERCENT_TICKS = ".10~%"
"""Ticks are round numbers, so this shows only the digits that they need, and never rounds one to 0% or 100%."""
_PERCENT_HOVER = ".2%"
_OWN_HOVER = {"hoverinfo", "hovertemplate", "yaxis"}
LEGEND = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal", "maxheight": 1000}
"""Above the plot, in as many rows as it needs: it never scrolls."""
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
}


@dataclass(frozen=True, eq=False)
class PinnedParts:
    """The parts of a main chart that are drawn over later ones when its scenario is pinned."""

    lines: Sequence[Spec] = ()
    """The curve of the predictive policy."""
    alternatives: Sequence[Spec] = ()
    """The curves of its alternatives, drawn faintly where they differ from the present ones."""
    borders: Sequence[Spec] = ()
    """The contours and outlines of a heat map."""
    position: tuple[Any, Any] | None = None
    """Where the scenario's own inputs stand: numbers, or labels on axes of categories."""
    totals: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    """For each policy with a horizontal bar: its length, and its label on the axis."""
    is_on_text: bool = False
    """Whether the `position` is a cell of the first trace, whose figure its mark must leave clear."""


@dataclass(frozen=True, eq=False)
class Chart:
    """Plotly traces with their axes, and the data behind them."""

    title: str
    """What the chart shows, in a phrase. Plain text."""
    traces: Sequence[Spec]
    x_axis: Spec
    y_axis: Spec
    table: pd.DataFrame
    """The data behind it, for download."""
    layout: Spec = field(default_factory=dict)
    height: int = 340
    least_width: int = 0
    """In pixels, for a drawing that cannot shrink. A narrower page scrolls it."""
    pinned: PinnedParts = field(default_factory=PinnedParts)
    """For a study's main chart."""

    def specification(self, hover: bool = True) -> Spec:
        """Give Plotly's `data` and `layout`. It is quicker without the hover texts."""
        layout = {
            "template": {},
            "height": self.height,
            "margin": {"l": 10, "r": 16, "t": 34, "b": 10},
            "paper_bgcolor": "rgba(0, 0, 0, 0)",
            "plot_bgcolor": "rgba(0, 0, 0, 0)",
            "font": {"color": INK, "size": 14, "family": '"Source Sans", sans-serif'},
            "legend": LEGEND,
            "hoverlabel": {"bgcolor": "#2b303b", "font": {"color": "#ffffff"}, "namelength": -1},
            "modebar": {"bgcolor": "rgba(0, 0, 0, 0)", "color": GREY, "activecolor": BLUE},
            "xaxis": self.x_axis,
            "yaxis": self.y_axis,
            # Zoom survives new data, but not a change of what the axes mean.
            "uirevision": str([(axis.get("title"), axis.get("type")) for axis in (self.x_axis, self.y_axis)]),
        }
        traces = map(self._with_exact_hover, self.traces) if hover else self.traces
        return {"data": list(traces), "layout": layout | self.layout}

    def _with_exact_hover(self, trace: Spec) -> Spec:
        """Write the hover texts ourselves where Plotly would round a share such as 0.99999 to 100%."""
        if self.y_axis.get("hoverformat") != _PERCENT_HOVER or "y" not in trace or _OWN_HOVER & trace.keys():
            return trace
        shares = np.asarray(trace["y"], float)
        gaps = np.abs(np.minimum(shares, 1 - shares))
        if not np.any((gaps > 0) & (gaps < 1e-4)):
            return trace
        template = "%{hovertext}" if self.layout.get("hovermode") == "x unified" else "(%{x}, %{hovertext})"
        texts = ["" if np.isnan(share) else formatting.percent(share, 2) for share in shares.tolist()]
        return trace | {"hovertext": texts, "hovertemplate": template}

    def to_json(self, hover: bool = True) -> str:
        """Write the chart and its toolbar's settings as JSON for plotly.js."""
        return str(io.json.to_json_plotly(self.specification(hover) | {"config": CONFIG}))

    def figure(self) -> Any:
        """Make a Plotly figure of it."""
        return graph_objects.Figure(self.specification())


def axis(title: str, unit: str = "", *, percent: bool = False, **settings: Any) -> Spec:
    """Make an axis with its unit in the title. Further settings are Plotly's, and override the usual ones."""
    return {
        "title": {"text": for_plotly(f"{title} ({unit})" if unit else title), "standoff": 8},
        "automargin": True,
        "gridcolor": GRID,
        "zerolinecolor": GRID,
        "separatethousands": True,
        "exponentformat": "B",
        "minexponent": 6,
        **({"tickformat": PERCENT_TICKS, "hoverformat": _PERCENT_HOVER} if percent else {"hoverformat": ",.4~r"}),
        **settings,
    }


def map_axis(title: str, unit: str = "", **settings: Any) -> Spec:
    """Make an axis that draws no lines across a heat map."""
    return axis(title, unit, showgrid=False, zeroline=False, **settings)


def _trace(kind: str, x: ArrayLike, y: ArrayLike, name: str) -> Spec:
    return {"type": kind, "x": np.asarray(x), "y": np.asarray(y), "name": for_plotly(name)}


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str, dash: str = "solid", width: float = 2.5, **more: Any
) -> Spec:
    """Make a line trace. `more` holds other Plotly settings."""
    style = {"color": colour, "dash": dash, "width": width, "shape": more.pop("shape", "linear")}
    return _trace("scatter", x, y, name) | {"mode": "lines", "line": style, **more}


def policy_line(x: ArrayLike, y: ArrayLike, policy: str, name: str = "", **more: Any) -> Spec:
    """Make a line in a policy's style, under the policy's usual label unless another is given."""
    return line(x, y, name or POLICY_LABELS[policy], COLOURS[policy], POLICY_DASHES[policy], uid=policy, **more)


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, colour: str, **more: Any) -> Spec:
    """Make a shaded band between two curves."""
    xs = np.asarray(x)
    outline = line(np.append(xs, xs[::-1]), np.append(high, np.asarray(low)[::-1]), name, colour, width=0.5)
    return outline | {"fill": "toself", "fillcolor": colour, "opacity": 0.35, "hoverinfo": "skip", **more}


def markers(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str = INK,
    symbol: str = "circle",
    size: int = 13,
    **more: Any,
) -> Spec:
    """Make a trace of points. The symbol is Plotly's, and the size is in pixels."""
    outline = {"color": colour, "width": 2 if "open" in symbol else 0}
    style = {"color": colour, "symbol": symbol, "size": size, "line": outline}
    return _trace("scatter", x, y, name) | {"mode": "markers", "marker": style, **more}


def named_point(x: float, y: float, name: str, position: str, colour: str = INK, symbol: str = "circle") -> Spec:
    """Make one mark with its name beside it, at one of Plotly's text positions."""
    label = {"mode": "markers+text", "text": [for_plotly(name)], "textposition": position, "cliponaxis": False}
    return markers([x], [y], name, colour, symbol, showlegend=False) | label


def bars(x: ArrayLike, y: ArrayLike, name: str, colour: str, **more: Any) -> Spec:
    """Make a bar trace."""
    return _trace("bar", x, y, name) | {"marker": {"color": colour}, **more}


def heat_map(x: ArrayLike, y: ArrayLike, z: ArrayLike, title: str, **more: Any) -> Spec:
    """Make a heat map in which low is good. `z` has a row for each `y`."""
    return {
        "type": "heatmap",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "z": np.asarray(z),
        "colorscale": GOOD_TO_BAD,
        "colorbar": {
            "title": {"text": for_plotly(title), "side": "right"},
            "thickness": 14,
            "outlinewidth": 0,
        },
        "hovertemplate": "%{x}, %{y}: %{z:,.4~r}<extra>" + for_plotly(title) + "</extra>",
        **more,
    }


def colours_about(break_even: float, z: ArrayLike, is_low_good: bool = True) -> Spec:
    """Centre a heat map's colours on the break-even. Each side gets half the scale, so a narrow gain shows."""
    values = np.asarray(z, float)
    least = 0.01 * (abs(break_even) or float(np.nanmax(np.abs(values)))) or 1.0
    low, high = min(float(np.nanmin(values)), break_even - least), max(float(np.nanmax(values)), break_even + least)
    stops = zip((0, (break_even - low) / (high - low), 1), GOOD_TO_BAD[:: 1 if is_low_good else -1], strict=True)
    return {"zmin": low, "zmax": high, "colorscale": [(stop, colour) for stop, (_, colour) in stops]}


def border(
    x: ArrayLike, y: ArrayLike, z: ArrayLike, level: float, name: str, colour: str, dash: str = "solid"
) -> list[Spec]:
    """Trace one contour of a heat map. The list is empty if the map does not cross that level."""
    values = np.ma.masked_invalid(np.asarray(z, float))
    if min(values.shape) < 2 or not values.min() < level < values.max():
        return []
    [points] = contour_generator(x, y, values, line_type="ChunkCombinedNan").lines(level)[0]
    if points is None:
        return []
    return [line(points[:, 0], points[:, 1], name, colour, dash, 3, hoverinfo="skip", showlegend=True)]


def level_line(y: float, x: ArrayLike, policy: str, name: str) -> Spec:
    """Make a horizontal line for a policy that does not depend on the input along the axis."""
    return policy_line([np.min(x), np.max(x)], [y, y], policy, name)


def vertical_mark(x: float, text: str, on_top: bool = True) -> Spec:
    """Make a labelled, dotted upright line, for the layout's shapes."""
    return {
        "type": "line",
        "x0": x,
        "x1": x,
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "line": {"color": GREY, "dash": "dot", "width": 2},
        "label": {
            "text": for_plotly(text),
            "textposition": "end" if on_top else "start",
            "textangle": 0,
            "xanchor": "right",
            "yanchor": "top" if on_top else "bottom",
            "padding": 4,
        },
    }
