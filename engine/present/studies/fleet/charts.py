"""The fleet study's other charts: what spares buy, where downtime comes from, and how many units are up."""

import numpy as np
import pandas as pd

from ....core.formatting import counted
from ....studies.fleet.views import SHOWN_UNITS
from ...common import chart
from ...common.chart import Chart, Spec, axis
from ...common.line_labels import with_line_labels
from ...common.log_scale import log_scale
from ...common.ranking import monitoring_label
from ...common.text import for_plotly
from .words import LABELS, FleetResult, distinct_policies

_CAUSES = {
    "down_for_part": ("Waiting for a part", chart.COLOURS["waiting for a part"], "/"),
    "down_for_crew": ("Waiting for a crew", chart.COLOURS["waiting for a crew"], "."),
    "down_for_work": ("Work", chart.GREY, ""),
}
_STATES = {
    "warned": ("Running after an alert", chart.COLOURS["true alerts"], ""),
    "waiting_up": ("Running, work overdue", chart.GREY, ""),
    "waiting_down": ("Down, waiting", chart.COLOURS["waiting for a part"], ""),
    "planned_work": ("Planned work", chart.COLOURS["planned work"], "circle"),
    "repair": ("Repair of a failure", chart.COLOURS["failures"], "x"),
}
_LEAST_CHANCE = 1e-4


def _against_spares(result: FleetResult, title: str, column: str, values: pd.Series, y_axis: Spec) -> Chart:
    """Chart a figure, given for each row of the map's table, against the spares with the user's crews."""
    inputs, table = result.inputs, result.tables["map"].assign(**{column: values})
    table = table[table["on_map"] & (table["crews"] == inputs.crews)][["policy", "spares", "crews", column]]
    traces = []
    for policy in distinct_policies(result):
        rows = table[table["policy"] == policy]
        curve = chart.policy_line(rows["spares"], rows[column], policy, LABELS[policy])
        traces.append(curve | {"mode": "lines+markers", "marker": {"size": 5}})
    layout = {
        "shapes": [chart.vertical_mark(inputs.spares, "Yours", on_top=column == "yearly_cost")],
        "hovermode": "x unified",
    }
    title = f"{title} against spares, with your {counted(inputs.crews, 'crew')}"
    return with_line_labels(Chart(title, traces, axis("Spares held", "parts", tickformat=",d"), y_axis, table, layout))


def cost_against_spares(result: FleetResult) -> Chart:
    """Chart each policy's yearly cost, on a logarithmic axis so that the flat bottom can be seen."""
    inputs, table = result.inputs, result.tables["map"]
    yearly = inputs.year * table["cost_rate"]
    scale = log_scale(yearly.min(), yearly.max()) if yearly.min() > 0 else {}
    y_axis = axis("Upkeep before fees", f"{inputs.currency} a year", exponentformat="none", **scale)
    return _against_spares(result, "The fleet's upkeep", "yearly_cost", yearly, y_axis)


def availability_against_spares(result: FleetResult) -> Chart:
    """Chart the share of the time that a unit is up under each policy."""
    y_axis = axis("Time up", percent=True)
    return _against_spares(result, "Availability", "availability", 1 - result.tables["map"]["unavailability"], y_axis)


def downtime_split(result: FleetResult) -> Chart:
    """Split the fleet's yearly downtime by what the unit was waiting for."""
    inputs, policies = result.inputs, distinct_policies(result)
    fleet_year = inputs.fleet_size * inputs.year
    table = pd.DataFrame(
        {"policy": policies}
        | {cause: [fleet_year * result.number(f"{policy}.{cause}") for policy in policies] for cause in _CAUSES}
    )
    names = [for_plotly(monitoring_label(result, policy)) for policy in policies]
    traces = [
        chart.bars(table[cause], names, name, colour, orientation="h")
        | {"marker": {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay", "solidity": 0.2}}}
        for cause, (name, colour, pattern) in _CAUSES.items()
    ]
    x_axis = axis("Downtime of all units", f"{inputs.time_unit} a year", exponentformat="none")
    y_axis = axis("Policy", type="category", autorange="reversed", showgrid=False)
    return Chart("Why units are down, with your choice", traces, x_axis, y_axis, table, {"barmode": "stack"}, 260)


def units_up(result: FleetResult) -> Chart:
    """Chart the chance that at least so many units are up under each policy."""
    inputs, table, policies = result.inputs, result.tables["units_up"], distinct_policies(result)
    chances = table[policies].to_numpy()
    telling = table["units_up"][(chances.max(axis=1) > _LEAST_CHANCE) & (chances.min(axis=1) < 1 - _LEAST_CHANCE)]
    ends = [*telling.tolist(), inputs.needed]
    counts = np.arange(max(min(ends) - 1, 0), min(max(ends) + 1, inputs.fleet_size) + 1)
    shown = table.set_index("units_up").reindex(counts, fill_value=1.0).rename_axis("units_up").reset_index()
    mode = {"mode": "lines+markers", "marker": {"size": 5}} if len(counts) < 40 else {}
    traces = [
        chart.policy_line(counts, shown[policy], policy, monitoring_label(result, policy)) | mode for policy in policies
    ]
    x_axis = axis("At least this many up", "units", tickformat=",d", dtick=1 if len(counts) < 15 else None)
    layout = {"shapes": [chart.vertical_mark(inputs.needed, "Needed", on_top=False)], "hovermode": "x unified"}
    y_axis = axis("Chance", percent=True)
    return with_line_labels(Chart("The chance that enough units are up", traces, x_axis, y_axis, shown, layout, 290))


def timeline(result: FleetResult, stretches: pd.DataFrame, period: float) -> Chart:
    """Draw a row for each unit that needed something, from `views.sample_year`."""
    inputs, units, traces = result.inputs, sorted(set(stretches["unit"].tolist())), []
    for state, (name, colour, symbol) in _STATES.items():
        rows = stretches[stretches["state"] == state]
        if rows.empty:
            continue
        names, group = rows["unit"].astype(str), {"legendgroup": state}
        lengths = rows["end"] - rows["start"]
        hover = {"customdata": lengths.to_numpy(), "hovertemplate": "Unit %{y}: for %{customdata:,.3~r}"}
        bar = {"orientation": "h", "base": rows["start"].to_numpy(), "width": 0.6, "showlegend": not symbol}
        traces.append(chart.bars(lengths, names, name, colour, **bar, **group, **hover))
        if symbol:  # work may be too short to see as a bar
            traces.append(chart.markers(rows["start"] + lengths / 2, names, name, colour, symbol, 9, **group, **hover))
    title = "A sample year" if period == inputs.year else f"A sample of {inputs.as_time(period)}"
    title += f" for the first {SHOWN_UNITS} units" if inputs.fleet_size > SHOWN_UNITS else " of the fleet"
    order: Spec = {"categoryorder": "array", "categoryarray": [str(unit) for unit in units]}
    y_axis = axis("Unit", type="category", autorange="reversed", dtick=1, **order)
    x_axis = axis("Time", inputs.time_unit, range=[0, period], exponentformat="none")
    layout = {"barmode": "overlay", "showlegend": True}
    return Chart(title, traces, x_axis, y_axis, stretches, layout, max(260, 100 + 16 * len(units)))
