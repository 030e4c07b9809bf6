"""Pinned scenarios, and drawing them over a study's main chart from the `PinnedParts` that it declares."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...case.case import PRESENT
from ...case.scenario import Scenario
from ...core.inputs import Inputs
from ...core.study import Result
from ..common import chart
from ..common.chart import Chart, PinnedParts, Spec
from ..common.text import for_plotly

_STYLES = (
    ("#7b5cc4", "longdash", "diamond"),
    ("#1fa198", "dashdot", "square"),
    ("#a6761d", "longdashdot", "triangle-up"),
    ("#d0509a", "dash", "star"),
    (chart.GREY, "dot", "cross"),
)
"""One for each of the pins that a study may have."""
_ROOM_FOR_NOW = 40
"""In pixels, for the word before the figure at the end of a bar."""


@dataclass(frozen=True, eq=False)
class Pin:
    """A scenario with its result, which stays as it is when its data file is removed."""

    name: str
    scenario: Scenario[Any]
    result: Result[Any]


def same_units(one: Inputs, other: Inputs) -> bool:
    """Say whether two sets of inputs have the same time unit and currency."""
    return (one.time_unit, one.currency) == (other.time_unit, other.currency)


def with_pins(main: Chart, pinned: Mapping[str, Chart | None]) -> tuple[Chart, str]:
    """Draw the pins over a chart, and give a sentence about each that cannot be seen on its axes.

    `pinned` holds each pin's own main chart by the pin's name, or None for a pin in other units.
    """
    traces, tables, notes = list(main.traces), {PRESENT: main.table}, []
    shapes = list(main.layout.get("shapes", ()))
    for number, ((name, theirs), style) in enumerate(zip(pinned.items(), _STYLES, strict=False)):
        is_comparable = theirs and theirs.y_axis.get("tickformat") == main.y_axis.get("tickformat")  # shares or sums
        if not (theirs and is_comparable and (added := _pin_traces(main.pinned, theirs.pinned, *style))):
            notes.append(f"“{name}” is not drawn, as its units or axes differ.")
            continue
        if theirs.pinned.position and _is_outside(main, theirs.pinned.position):
            notes.append(f"“{name}” lies outside the axes.")
        title = for_plotly(f"Pinned: {name}")
        if main.pinned.is_on_text:
            added = []
            shapes += [tab | {"name": title} for tab in _tab_on_cell(main, theirs.pinned, number)]
        traces = [_clear_of(trace, added, main) for trace in traces]
        for place, trace in enumerate(added):
            own = f"{title}, {trace['name']}" if place and trace["name"] else title
            traces.append(trace | {"name": own, "legendgroup": f"pin {len(tables)}", "showlegend": not place})
        tables[name] = theirs.table
    table = pd.concat(tables, names=["scenario"]).reset_index("scenario") if len(tables) > 1 else main.table
    layout: Spec = main.layout | ({"shapes": shapes} if shapes else {})
    if main.pinned.totals and len(tables) > 1 and (margin := layout.get("margin")):
        layout["margin"] = margin | {"r": margin["r"] + _ROOM_FOR_NOW}
    return replace(main, traces=traces, table=table, layout=layout), " ".join(notes)


def _tab_on_cell(main: Chart, theirs: PinnedParts, number: int) -> list[Spec]:
    """Mark a pin on its own fifth of a cell's lower edge, where it leaves the cell's figure clear."""
    if not theirs.position or _is_outside(main, theirs.position):
        return []
    x, y = (list(main.traces[0][way]).index(label) for way, label in zip("xy", theirs.position, strict=True))
    left, right = (x - 0.5 + end / len(_STYLES) for end in (number, number + 1))
    box = {"type": "rect", "x0": left, "x1": right, "y0": y + 0.28, "y1": y + 0.54}
    return [box | {"fillcolor": _STYLES[number][0], "line": {"color": "#ffffff", "width": 0.5}, "showlegend": True}]


def _clear_of(trace: Spec, marks: list[Spec], main: Chart) -> Spec:
    """Move the figures at the ends of bars beyond a pin's marks, and say whose they are."""
    if not (main.pinned.totals and trace.get("mode") == "text" and marks):
        return trace
    reach = dict(zip(marks[0]["y"], marks[0]["x"], strict=True))
    x = [max(end, reach.get(row, end)) for end, row in zip(trace["x"], trace["y"], strict=True)]
    texts = [f"   {PRESENT}: {text.strip().removeprefix(f'{PRESENT}: ')}" for text in trace["text"]]
    return trace | {"x": np.array(x), "text": texts}


def _pin_traces(now: PinnedParts, theirs: PinnedParts, colour: str, dash: str, symbol: str) -> list[Spec]:
    """Draw a pin's parts in its own style. The first trace stands for the pin in the legend."""

    def restyled(trace: Spec, width: float, **more: Any) -> Spec:
        style = trace["line"] | {"color": colour, "dash": dash, "width": width}
        return {key: value for key, value in trace.items() if key != "uid"} | {"line": style, **more}

    def marks(x: list[Any], y: list[Any], **more: Any) -> Spec:
        plain = chart.markers(x, y, "", colour, symbol, **more)
        return plain | {"marker": plain["marker"] | {"line": {"color": "#ffffff", "width": 1.5}}}

    traces = [restyled(_cut_to(now, trace), 2.5) for trace in theirs.lines]
    for trace in theirs.alternatives:
        if not any(np.array_equal(trace["y"], drawn["y"]) for drawn in now.alternatives):
            traces.append(restyled(_cut_to(now, trace), 1, opacity=0.55))
    if theirs.position:
        traces.append(marks([theirs.position[0]], [theirs.position[1]], hoverinfo="skip"))
    if shared := [key for key in theirs.totals if key in now.totals]:
        traces.append(marks([theirs.totals[key][0] for key in shared], [now.totals[key][1] for key in shared]))
    return traces + [restyled(trace, 2) for trace in theirs.borders]


def _is_outside(main: Chart, position: tuple[Any, Any]) -> bool:
    if main.pinned.is_on_text:
        return any(label not in list(main.traces[0][way]) for way, label in zip("xy", position, strict=True))
    return any(
        axis.get("range") and axis.get("type") != "log" and not min(axis["range"]) <= level <= max(axis["range"])
        for axis, level in zip((main.x_axis, main.y_axis), position, strict=True)
    )


def _cut_to(now: PinnedParts, trace: Spec) -> Spec:
    """Cut a pin's line to the width of the present scenario's lines, which would otherwise be squeezed."""
    across, x, y = np.concatenate([line["x"] for line in now.lines]), trace["x"], trace["y"]
    cut = np.clip(x, np.nanmin(across), np.nanmax(across))
    if np.ptp(cut) == 0 or not (np.diff(x) >= 0).all():
        return trace
    return trace | {"x": cut, "y": np.where(cut == x, y, np.interp(cut, x, y))}
