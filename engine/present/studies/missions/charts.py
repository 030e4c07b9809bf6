"""The charts of one missions case."""

import numpy as np
import pandas as pd

from ....core.formatting import round_towards
from ....core.policies import POLICY_LABELS
from ....studies.missions.verdict import OBJECTIVE
from ....studies.missions.views import CONTENDERS
from ...common import chart
from ...common.chart import Chart, PinnedParts, Spec, axis, map_axis
from ...common.line_labels import with_line_labels
from ...common.log_scale import log_scale
from .words import Solved, alternatives, policy_label

_BRIEF_NAMES = POLICY_LABELS | {"perfect": "Perfect"}
_WIDEST_LINEAR = 20
"""The longest error axis, in multiples of the first break-even or of three missions, before it turns logarithmic."""
_TALLEST = 3
"""How far the time axis reaches above the alternatives, in multiples of their gap to perfect prediction."""


def _time_axis(result: Solved, times: pd.Series) -> tuple[Spec, float]:
    """Make the time axis, and give its top. A steep curve is cut off, or its crossings would be hard to see."""
    lowest = OBJECTIVE.value(result, "perfect")
    highest = max(OBJECTIVE.value(result, policy) for policy in OBJECTIVE.alternatives)
    top = highest + _TALLEST * (highest - lowest)
    whole = axis("Time per success", result.inputs.time_unit, hoverformat=",.6~r")
    if not lowest < top < times.max():
        return whole | {"autorange": True}, np.inf
    span = [lowest - 0.08 * (top - lowest), top + 0.12 * (top - lowest)]
    return whole | {"range": span, "autorange": False}, top


def _levels(result: Solved, x: pd.Series, measure: str = OBJECTIVE.measure, brief: bool = False) -> dict[str, Spec]:
    """Draw a level line for each policy that depends on neither error nor margin."""
    names = {p: _BRIEF_NAMES[p] if brief else policy_label(result, p) for p in (*alternatives(result), "perfect")}
    return {p: chart.level_line(result.number(f"{p}.{measure}"), x, p, name) for p, name in names.items()}


def _now(x: float, y: float, top: float, position: str) -> Spec:
    if y > top:
        return chart.named_point(x, top, "Yours (off the scale)", "middle left", chart.BLUE, "triangle-up")
    return chart.named_point(x, y, "Yours", position, chart.BLUE)


def main_chart(result: Solved, simulated: Solved | None = None) -> Chart:
    """Chart the time per successful mission against the prediction error, with any simulated points."""
    inputs, table = result.inputs, result.tables["error_curve"]
    crossings = {
        alternative: error
        for alternative in alternatives(result)
        if (error := result.summary[f"break_even.{alternative}"])
    }
    is_log = table["error_sd"].max() > _WIDEST_LINEAR * min([*crossings.values(), 3 * inputs.mission_length])
    drawn = table[table["error_sd"] > 0] if is_log else table
    errors, times = drawn["error_sd"], drawn["time_per_mission"]
    y_axis, top = _time_axis(result, times)

    curve, levels = chart.policy_line(errors, times, "predictive", width=3.5), _levels(result, errors)
    position = max(inputs.error_sd, errors.min()), OBJECTIVE.value(result, "predictive")
    pinned = PinnedParts([curve], [levels[alternative] for alternative in alternatives(result)], position=position)
    traces = [curve, *levels.values()]
    places = np.log(errors) if is_log else errors
    for alternative, error in crossings.items():
        across = np.interp(error, errors, (places - places.min()) / np.ptp(places))
        is_lower = len(crossings) > 1 and alternative == "scheduled"
        traces.append(_crossing(result, alternative, error, across, is_lower))
    is_falling = np.interp(position[0], errors, np.gradient(times)) < 0 if len(times) > 1 else False
    traces.append(_now(*position, top, "top right" if is_falling else "bottom right"))
    table = table.assign(**{policy: OBJECTIVE.value(result, policy) for policy in (*OBJECTIVE.alternatives, "perfect")})
    if simulated:
        traces += _simulated(result, simulated, errors.max())
        table = table.merge(simulated.tables["error_curve"], how="left")
    scale = log_scale(errors.min(), errors.max()) if is_log else {"type": "linear"}
    x_axis = axis(f"Typical error of the predictions{', log scale' if is_log else ''}", inputs.time_unit, **scale)
    title = "Time per successful mission against prediction error"
    return with_line_labels(Chart(title, traces, x_axis, y_axis, table, height=320, pinned=pinned))


def _crossing(result: Solved, alternative: str, error: float, across: float, is_lower: bool) -> Spec:
    """Mark a break-even error. `across` is its place along the axis, from 0 to 1."""
    level, perfect, corrective = (OBJECTIVE.value(result, policy) for policy in (alternative, "perfect", "corrective"))
    position = "top left" if across > 0.3 else "bottom right"
    if is_lower and abs(corrective - level) < 0.12 * (corrective - perfect):
        position = "bottom right" if across < 0.75 else "bottom left"
    elif alternative == "corrective":
        position = "top left" if across > 0.3 else "top right"
    name = "Schedule wins" if alternative == "scheduled" else "Worse than no prevention"
    limit = result.inputs.as_time(round_towards(error, up=False))
    return chart.named_point(error, level, f"{name} beyond {limit}", position, symbol="diamond")


def _simulated(result: Solved, simulated: Solved, right: float) -> list[Spec]:
    """Draw simulated points along the curve, and one at the right end of each level line."""
    rows = simulated.tables["error_curve"].to_numpy().tolist()
    for policy in (*alternatives(result), "perfect"):
        rows.append([right, *(simulated.number(f"{policy}.time_per_mission{end}") for end in ("", "_se"))])
    errors, means, standard_errors = np.transpose(rows)
    bars = {"array": 1.96 * standard_errors, "color": chart.INK, "thickness": 1.5}
    return [chart.markers(errors, means, "Simulated", symbol="circle-open", size=8, error_y=bars)]


def _margin_chart(title: str, result: Solved, table: pd.DataFrame, measure: str, y_axis: Spec, top: float) -> Chart:
    margins, best = table["safety_margin"], result.summary["best_margin"]
    traces = [
        chart.policy_line(margins, table[measure], "predictive", width=3.5),
        *_levels(result, margins, measure, brief=True).values(),
        _now(result.inputs.safety_margin, result.number(f"predictive.{measure}"), top, "bottom center"),
    ]
    if best is not None:
        traces.append(
            chart.named_point(best, result.number(f"best_margin.{measure}"), "Best", "top center", symbol="star")
        )
    x_axis = axis("Safety margin", result.inputs.time_unit)
    return with_line_labels(Chart(title, traces, x_axis, y_axis, table, height=310))


def margin_times(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart the time per successful mission against the margin."""
    y_axis, top = _time_axis(result, table["time_per_mission"])
    return _margin_chart("Time per successful mission", result, table, "time_per_mission", y_axis, top)


def margin_aborts(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart the share of missions aborted against the margin."""
    y_axis = axis("Missions cut short", percent=True, rangemode="tozero")
    return _margin_chart("Missions cut short by a failure", result, table, "abort_share", y_axis, np.inf)


def _shades(colour: str) -> list[tuple[float, str]]:
    """Make a colour scale from a tint, which shows on a light or dark page, to the full colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return [(0, f"rgba({red}, {green}, {blue}, 0.35)"), (1, colour)]


def _borders(winners: pd.DataFrame) -> Spec:
    """Draw the cell edges between different winners, whose paler shades can look alike."""
    x, y = (
        np.append(levels, 2 * levels[-1] - levels[-2]) - (levels[1] - levels[0]) / 2
        if len(levels) > 1
        else levels[[0, 0]]
        for levels in (winners.columns.to_numpy(float), winners.index.to_numpy(float))
    )
    cells, gap = winners.fillna("").to_numpy(), (np.nan, np.nan)
    upright = [((x[j + 1], y[i]), (x[j + 1], y[i + 1]), gap) for i, j in np.argwhere(cells[:, 1:] != cells[:, :-1])]
    level = [((x[j], y[i + 1]), (x[j + 1], y[i + 1]), gap) for i, j in np.argwhere(cells[1:] != cells[:-1])]
    points = np.reshape(upright + level, (-1, 2))
    return chart.line(points[:, 0], points[:, 1], "Border", chart.INK, width=1.2, hoverinfo="skip", showlegend=False)


def policy_map(result: Solved, table: pd.DataFrame) -> Chart:
    """Map the best policy and its lead over two inputs."""
    inputs, (across, up) = result.inputs, map(str, table.columns[:2])
    leads, winners = (table.pivot(index=up, columns=across, values=column) for column in ("lead", "winner"))
    present = [policy for policy in reversed(CONTENDERS) if (table["winner"] == policy).any()]
    traces = []
    for place, policy in enumerate(present):
        label, own = POLICY_LABELS[policy], leads.where(winners == policy).to_numpy(float)
        key = {"title": {"text": f"{label} leads by", "side": "top"}, "tickformat": chart.PERCENT_TICKS, "nticks": 4}
        key |= {"orientation": "h", "x": place / 3, "xanchor": "left", "len": 0.3, "y": 1, "yanchor": "bottom"}
        traces.append(
            chart.heat_map(
                leads.columns,
                leads.index,
                own,
                label,
                colorscale=_shades(chart.COLOURS[policy]),
                colorbar=key | {"thickness": 10, "outlinewidth": 0, "ypad": 2},
                zmin=0,
                zmax=max(float(np.nanmax(own)), 1e-6),
                hoverongaps=False,
                hovertemplate=f"%{{x}}, %{{y}}: {label} leads by %{{z:.3~p}}<extra></extra>",
            )
        )
    here = chart.named_point(getattr(inputs, across), getattr(inputs, up), "Yours", "top center", symbol="x")
    x_axis, y_axis = (
        map_axis(about.label, about.unit_in(dict(inputs)))
        for about in (inputs.declared()[name].about for name in (across, up))
    )
    traces += [_borders(winners), here | {"hoverinfo": "skip"}]
    return Chart("The winning policy and its lead", traces, x_axis, y_axis, table)
