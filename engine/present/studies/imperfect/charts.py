"""The imperfect-maintenance study's charts."""

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....core.formatting import percent_as_given
from ....studies.imperfect.inputs import PREDICTORS, PROCESSES
from ....studies.imperfect.policies.grid import INTERVALS, THRESHOLDS
from ....studies.imperfect.problem import OBJECTIVE
from ....studies.imperfect.solver import NEAR
from ....studies.imperfect.views import CONE, RemainingLife
from ...common import chart
from ...common.chart import Chart, PinnedParts, Spec, axis, map_axis
from ...common.line_labels import pointer, with_line_labels
from ...common.money import Money
from ...common.text import for_plotly
from .words import Solved, best_against_rival

Point = tuple[float, float]
_DEAREST_SHADE = 2
"""The colour scale ends at this multiple of the lowest cost, since a longer one would hide the valley."""


def _age_axis(result: Solved) -> Spec:
    return axis("Age", result.inputs.time_unit, rangemode="tozero")


def main_chart(result: Solved) -> Chart:
    """Map the cost over interval and threshold, and mark the best policy and the user's."""
    table, inputs, money = result.tables["map"], result.inputs, Money.of(result)
    x, y = table["interval"].to_numpy()[::THRESHOLDS], table["threshold"].to_numpy()[:THRESHOLDS]
    z = (money.factor * table["cost_rate"].to_numpy()).reshape(INTERVALS, THRESHOLDS).T.astype(np.float32)
    best, time = money.factor * result.number("best.cost_rate"), for_plotly(inputs.time_unit)
    hover = f"Every %{{x}} {time}, under %{{y}} {time} left: %{{z:,.3r}} {for_plotly(money.unit)}<extra></extra>"
    rival = money.factor * OBJECTIVE.to_beat(result)
    colours = chart.colours_about(rival, np.minimum(z, _DEAREST_SHADE * max(best, rival)))
    settings = result.number("best.interval"), result.number("best.threshold")
    optimum = min(settings[0], x[-1]), min(settings[1], y[-1])
    standing = best_against_rival(result) + ", beyond this edge" * (optimum != settings)
    own = inputs.interval, inputs.threshold
    unlisted: Spec = {"hoverinfo": "skip", "showlegend": False}
    outline = chart.border(x, y, z, (1 + NEAR) * best, "Within 1% of the best", chart.INK)
    traces = [
        chart.heat_map(x, y, z, f"Cost ({money.unit})", hovertemplate=hover, **colours),
        *(trace | {"line": {"color": chart.INK, "width": 1.5}} for trace in outline),
        chart.markers([optimum[0]], [optimum[1]], "Best prediction", symbol="star", size=15, **unlisted),
        chart.markers([own[0]], [own[1]], "Your settings", symbol="circle-open", size=22, **unlisted),
    ]
    return Chart(
        "Cost of each way to use prediction",
        traces,
        map_axis("Time between inspections", inputs.time_unit),
        map_axis("Replace at life left", inputs.time_unit),
        table,
        {"annotations": _pointers(optimum, own, x, y, standing)},
        height=320,
        pinned=PinnedParts(borders=outline, position=own),
    )


def _pointers(best: Point, own: Point, x: Floats, y: Floats, standing: str) -> list[Spec]:
    """Label the two policies. They are often close, so one label goes above and one below, where there is room."""

    def label(point: Point, name: str, is_upper: bool) -> Spec:
        across, up = (value / axis[-1] for value, axis in zip(point, (x, y), strict=True))
        is_above = up < 0.12 or (is_upper and up < 0.88)
        rise = 34 if is_upper == is_above else 12
        rise += 24 * (point is best and 0.3 < up < 0.7)  # clear of the contour round it
        return pointer(*point, name, -40 if across > 0.5 else 40, rise if is_above else -rise)

    is_best_upper = best[1] >= own[1]
    return [label(best, f"Best prediction: {standing}", is_best_upper), label(own, "Your settings", not is_best_upper)]


def _price_chart(result: Solved, table: pd.DataFrame, title: str, traces: list[Spec], y_axis: Spec) -> Chart:
    inputs, name = result.inputs, table.columns[0]
    now = getattr(inputs, name)
    label = inputs.declared()[name].about.label
    marks = {"shapes": [chart.vertical_mark(now, "Now")] if now else [], "hovermode": "x unified"}
    x_axis = axis(label, inputs.currency, type="log", dtick=1, tickformat=",~r")
    return with_line_labels(Chart(title, traces, x_axis, y_axis, table, marks))


def cost_by_price(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart each policy's cost against one price, from `views.price_curve`."""
    prices, money = table.iloc[:, 0], Money.of(result)
    costs = money.factor * table[["best", "predictive", "scheduled", "level_limit"]]
    traces = [
        chart.policy_line(prices, costs["best"], "predictive", "Best prediction"),
        chart.line(prices, costs["predictive"], "Your settings", chart.COLOURS["predictive"], "dash"),
        chart.policy_line(prices, costs["scheduled"], "scheduled", "No inspections"),
        chart.policy_line(prices, costs["level_limit"], "level_limit"),
    ]
    y_axis = axis(f"Cost, {money.whose}", money.unit, rangemode="tozero")
    return _price_chart(result, table, "Cost as the price varies", traces, y_axis)


def policy_by_price(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart the best interval and threshold against one price, from `views.price_curve`."""
    prices = table.iloc[:, 0]
    traces = [
        chart.line(prices, table["threshold"], "Replace at life left", chart.PURPLE, shape="hvh"),
        chart.line(prices, table["interval"], "Inspect every", chart.GREEN, "dot", shape="hvh"),
    ]
    y_axis = axis("Time", result.inputs.time_unit, rangemode="tozero")
    return _price_chart(result, table, "The best settings for prediction", traces, y_axis)


def wrong_process(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart the costs under the right and the wrong repair process, from `views.wrong_process`."""
    money = Money.of(result)
    traces = [
        chart.bars(
            rows["truth"].map(PROCESSES),
            money.factor * rows["cost_rate"],
            name,
            colour,
            texttemplate="%{y:,.3r}",
            textposition="outside",
            cliponaxis=False,
        )
        for rows, name, colour in (
            (table[table["truth"] == table["assumed"]], "Knowing the truth", chart.BLUE),
            (table[table["truth"] != table["assumed"]], "Assuming the other pattern", chart.GREY),
        )
    ]
    return Chart(
        "The cost of the policy that looks best",
        traces,
        axis("How repairs really come", showgrid=False),
        axis("Cost", money.unit),
        table,
        height=260,
    )


def sample_paths(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart the wear and the events of a few units, from `views.sample_paths`."""
    traces = [
        chart.line(rows["age"], rows["level"], f"Unit {unit}", colour, width=1.2, showlegend=False)
        for (unit, rows), colour in zip(table.groupby("unit"), chart.ORDERED_COLOURS, strict=False)
    ]
    repair_symbol = "triangle-down" if result.inputs.sign > 0 else "triangle-up"
    for event, name, colour, symbol in (
        ("repair", "Repaired", chart.INK, repair_symbol),
        ("replacement", "Replaced", chart.COLOURS["planned work"], "square"),
        ("failure", "Failed", chart.COLOURS["failures"], "x"),
    ):
        rows = table[table["event"] == event]
        traces.append(chart.markers(rows["age"], rows["level"], name, colour, symbol, size=9))
    level = result.inputs.failure_level
    traces.append(chart.line([0, table["age"].max()], [level, level], "Failure level", chart.RED, "dash", 1.5))
    return Chart(
        "Simulated units with your settings", traces, _age_axis(result), axis("Wear reading", "your unit"), table
    )


def predictions(result: Solved, table: pd.DataFrame) -> Chart:
    """Chart both predictors beside the true life, from `views.predictions_along_a_life`."""
    inputs, age, actual = result.inputs, table["age"], table["actual"]
    ends = [age.iloc[0], age.iloc[-1]]
    names = dict(zip(PREDICTORS, ("From the fleet's rate", "From its own rate"), strict=True))
    traces = [
        chart.band(age, (1 - CONE) * actual, (1 + CONE) * actual, f"True ± {percent_as_given(CONE)}", chart.GREEN),
        chart.line(age, actual, "True", chart.GREEN, "dot", showlegend=False),
        *(
            chart.line(age, table[kind], name, colour, width=2.5 if kind == inputs.predictor else 1.2)
            for (kind, name), colour in zip(names.items(), (chart.BLUE, chart.PURPLE), strict=True)
        ),
        chart.line(ends, [inputs.threshold] * 2, "Replace below", chart.GREY, "dash", 1.5),
    ]
    y_axis = axis("Remaining life", inputs.time_unit, rangemode="tozero")
    return Chart("Predictions for one unit left to fail", traces, _age_axis(result), y_axis, table)


def remaining_life(result: Solved, life: RemainingLife, with_paper: bool = True) -> Chart:
    """Chart the distribution of one unit's remaining life, optionally with the paper's formula."""
    table, unit = life.table, result.inputs.time_unit
    traces = [chart.bars(table["remaining_life"], table["density"], "Simulated", chart.SKY, showlegend=with_paper)]
    if with_paper and "paper" in table:
        name = "The paper's formula"
        traces.append(chart.line(table["remaining_life"], table["paper"], name, chart.PURPLE, "dash"))
    return Chart(
        "The remaining life of such a unit",
        traces,
        axis("Remaining life", unit, rangemode="tozero"),
        axis("Chance of failing", result.inputs.per_time, percent=True),
        table,
        {"shapes": [chart.vertical_mark(life.predicted, "Prediction")], "bargap": 0.05},
        height=290,
    )


def lives_against_file(result: Solved) -> Chart:
    """Chart the share of units failed by each age, in the file and in the model."""
    table = result.tables["lives"]
    traces = [
        chart.line(table["age"], table["file"], "In the file", chart.GREY, shape="hv"),
        chart.line(table["age"], table["model"], "In the model", chart.BLUE),
    ]
    y_axis = axis("Units past the failure level", percent=True, rangemode="tozero")
    return Chart("The model's lives beside the file's own", traces, axis("Age", result.inputs.time_unit), y_axis, table)
