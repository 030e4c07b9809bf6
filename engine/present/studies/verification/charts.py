"""The verification study's charts."""

import numpy as np
import pandas as pd

from ....core.arrays import Integers
from ....core.formatting import percent_as_given as as_given
from ....studies.verification import views
from ....studies.verification.plan import Plan
from ....studies.verification.requirement import ROUNDING
from ...common import chart
from ...common.chart import Chart, PinnedParts, Spec, axis
from ...common.line_labels import pointer
from .words import Solved, is_above_band, needs_a_trial

_NEAR = 0.2
_ZONE_COLOURS = ("rgba(138, 143, 152, 0.16)", "rgba(230, 159, 0, 0.5)", "rgba(0, 158, 115, 0.8)")
_SHADE = "rgba(0, 158, 115, 0.13)"


def _count_axis(title: str, **settings: object) -> Spec:
    return axis(title) | {"hoverformat": ",d", **settings}


def _chance_axis(title: str) -> Spec:
    return axis(title, percent=True, range=[-0.03, 1.03])


def main_chart(result: Solved) -> Chart:
    """Map the confidence over replacements and misses, and mark the user's counts."""
    inputs, need = result.inputs, result.inputs.requirement
    across, up = views.grid_axes(result)
    n, x = np.meshgrid(across, up)
    possible, confidence = x <= n, np.full(n.shape, np.nan)
    confidence[possible] = need.confidence(n[possible], x[possible])
    marks = np.array([need.required_confidence - _NEAR, need.required_confidence])
    zones = np.where(possible, np.searchsorted(marks - ROUNDING, confidence, side="right"), np.nan)
    cells = chart.heat_map(
        across,
        up,
        zones,
        "Confidence",
        zmin=0,
        zmax=2,
        colorscale=[(zone / 2, colour) for zone, colour in enumerate(_ZONE_COLOURS)],
        showscale=False,
        hoverongaps=False,
        # Rounded down, so that a cell just short of the mark never reads as on it, nor any as certain.
        customdata=np.minimum(np.floor(1000 * confidence + 1e-9), 999) / 1000,
        hovertemplate="Misses: %{y:,} in %{x:,}<br>Confidence: at least %{customdata:.1%}<extra></extra>",
    )
    labels = ("Not proven", "Nearly proven", f"Proven: at least {as_given(need.required_confidence)} sure")
    outline = _outline(result, across, up)
    key = [chart.markers([np.nan], [np.nan], *zone, "square") for zone in zip(labels, _ZONE_COLOURS, strict=True)][::-1]
    own = "Your records" if inputs.replacements else "No records yet"
    marked = [chart.markers([inputs.replacements], [inputs.misses], own, size=15, hoverinfo="skip", showlegend=False)]
    is_high = inputs.misses > up[0] + 0.7 * (up[-1] - up[0])
    is_at_left = inputs.replacements < across[0] + 0.2 * (across[-1] - across[0])
    rise = -35 if is_high else 45 if inputs.replacements else 90
    label = pointer(inputs.replacements, inputs.misses, own, 35 if is_at_left else -35, rise)
    aim, target = _target(result)
    if target and across[0] <= target[0] <= across[-1] and target[1] <= up[-1]:
        marked.append(chart.markers([target[0]], [target[1]], aim, symbol="circle-open", hoverinfo="skip"))
    table = pd.DataFrame({"replacements": n[possible], "misses": x[possible], "confidence": confidence[possible]})
    return Chart(
        "Confidence for each count of replacements and misses",
        [cells, *key, outline, *(mark | {"cliponaxis": False} for mark in marked)],
        _count_axis("Replacements, planned or after a failure", range=_extent(across), showgrid=False, zeroline=False),
        _count_axis("Failures missed", range=_extent(up), showgrid=False, zeroline=False),
        table.assign(verified=zones[possible] == 2),
        {
            "legend": chart.LEGEND | {"itemclick": False},
            "annotations": [label],
        },
        height=300,
        pinned=PinnedParts(borders=[outline], position=(inputs.replacements, inputs.misses)),
    )


def _target(result: Solved) -> tuple[str, tuple[float, float] | None]:
    """Name and locate the point to aim for: the end of a new trial, or the nearest pass."""
    inputs, summary = result.inputs, result.summary
    if needs_a_trial(result):
        length = summary["trial.replacements"]
        return "End of the trial", (length, result.number("trial.misses_allowed")) if length else None
    if not (more := summary["more_replacements"]) or is_above_band(result):
        return "", None
    return "Soonest it could pass", (inputs.replacements + more, inputs.misses + result.number("more_misses"))


def _extent(counts: Integers) -> list[float]:
    half = (counts[1] - counts[0]) / 2
    return [float(counts[0] - half), float(counts[-1] + half)]


def _outline(result: Solved, across: Integers, up: Integers) -> Spec:
    """Outline the exact verifying window of each row, which the cells only sample."""
    fewest, most = result.inputs.requirement.windows(up)
    left, right = _extent(across)
    rows = np.flatnonzero((fewest <= right) & (most >= left))
    half = (up[1] - up[0]) / 2
    xs: list[float] = []
    ys: list[float] = []
    for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else ():
        heights = np.add.outer(up[run], [-half, half]).ravel()
        starts, ends = (np.clip(side[run], left, right).repeat(2) for side in (fewest - 0.5, most + 0.5))
        xs += [*starts, *ends[::-1], starts[0], np.nan]
        ys += [*heights, *heights[::-1], heights[0], np.nan]
    return chart.line(xs, ys, "Verifying region", chart.INK, width=1.5, hoverinfo="skip", showlegend=False)


def posterior(result: Solved) -> Chart:
    """Chart the posterior density of the share avoided, with the required band shaded."""
    inputs, table = result.inputs, views.posterior(result.inputs)
    inside = table[table["in_band"]]
    shaded = chart.line(inside["share_avoided"], inside["density"], "Meets the requirement", chart.GREEN, width=0)
    return Chart(
        "What the counts say about the true share avoided",
        [
            shaded | {"fill": "tozeroy", "fillcolor": "rgba(0, 158, 115, 0.55)", "hoverinfo": "skip"},
            chart.line(table["share_avoided"], table["density"], "How likely", chart.BLUE),
        ],
        axis("True share of failures avoided", percent=True),
        axis("How likely", "probability density", rangemode="tozero"),
        table,
        {"shapes": [_required_band(inputs.lower, inputs.upper)]},
    )


def _required_band(lower: float, upper: float) -> Spec:
    return {
        "type": "rect",
        "x0": lower,
        "x1": upper,
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "fillcolor": _SHADE,
        "line": {"width": 0},
        "layer": "below",
    }


def miss_chances(result: Solved) -> Chart:
    """Chart the chance of each count of misses at the assumed true share."""
    inputs, table = result.inputs, views.miss_chances(result.inputs)
    traces = [
        chart.bars(rows["misses"], rows["chance"], name, colour, showlegend=True)
        for rows, name, colour in (
            (table[table["verifies"]], "Passes", chart.GREEN),
            (table[~table["verifies"]], "Does not", chart.GREY),
        )
    ]
    in_view = table["misses"].iloc[0] <= inputs.misses <= table["misses"].iloc[-1]
    return Chart(
        f"The chance of each count of misses if {as_given(inputs.true_fraction)} are truly avoided",
        traces,
        _count_axis(f"Misses in {inputs.replacements:,} replacements"),
        axis("Chance", percent=True),
        table,
        {"barmode": "overlay", "shapes": [chart.vertical_mark(inputs.misses, "Now")] if in_view else []},
    )


def pair_map(result: Solved, pair: views.PairMap, first: int, second: int) -> Chart:
    """Map the joint posterior of two failure modes' shares avoided."""
    across, up = (result.tables["modes"].iloc[row] for row in (first, second))
    cells = chart.heat_map(
        pair.across,
        pair.up,
        np.round(pair.chances / max(pair.chances.max(), 1e-300), 3),
        "Relative likelihood",
        colorscale=[(0, "rgba(31, 131, 201, 0.03)"), (0.7, "rgba(31, 131, 201, 0.85)"), (1, "#6a4fc0")],
        zmin=0,
        hovertemplate="%{x}, %{y}: %{z:.2f} of the peak<extra></extra>",
    )
    box = chart.line(
        across[["lower", "upper", "upper", "lower", "lower"]].astype(float),
        up[["lower", "lower", "upper", "upper", "lower"]].astype(float),
        "Both requirements",
        chart.ORANGE,
        hoverinfo="skip",
        showlegend=True,
    )
    xs, ys = np.meshgrid(pair.across, pair.up)
    return Chart(
        "Where two modes' true shares may lie",
        [cells, box],
        axis(f"Avoided: {across['mode'][:40]}", percent=True),
        axis(f"Avoided: {up['mode'][:40]}", percent=True),
        pd.DataFrame({"first_share": xs.ravel(), "second_share": ys.ravel(), "chance": pair.chances.ravel()}),
        height=300,
    )


def growth(result: Solved, campaign: views.Growth) -> Chart:
    """Chart the confidence after each replacement, with the deadline and the required confidence."""
    inputs, curve, (verified_at, failed_at) = result.inputs, campaign.curve, campaign.ending
    end, misses = max(campaign.replacements, inputs.deadline), curve[curve["missed"]]
    traces = [
        chart.line(curve["replacements"], curve["confidence"], "Confidence", chart.BLUE),
        chart.markers(misses["replacements"], misses["confidence"], "Miss", chart.RED, "x", 9),
        chart.line([1, end], [inputs.required_confidence] * 2, "Required", chart.GREEN, "dash", 2),
        chart.line([inputs.deadline] * 2, [0, 1], "Deadline", chart.GREY, "dot", 2),
    ]
    if inputs.baseline:
        corners = [point.replacements + side for point in inputs.baseline for side in (-1, 0)]
        counts = np.unique(np.clip([*corners, *np.linspace(0, inputs.deadline, 200).astype(int)], 0, inputs.deadline))
        traces.append(chart.line(counts, Plan.of(inputs).floor(counts), "Confidence floor", chart.ORANGE, "dot"))
    if verified_at or failed_at:
        last = curve[curve["replacements"] == (verified_at or failed_at)]
        name = "Failed" if failed_at else "Trust earned" if inputs.shadow else "Passed"
        traces.append(chart.markers(last["replacements"], last["confidence"], name, symbol="diamond-open", size=16))
    return Chart(
        f"Confidence as the trial goes on{' (simulated)' if campaign.simulated else ''}",
        traces,
        # Records that run far past the deadline would squeeze the campaign into a corner.
        _count_axis("Replacements, logarithmic", type="log", dtick=1, tickformat=",d")
        if end > 10 * inputs.deadline
        else _count_axis("Replacements"),
        _chance_axis("Confidence"),
        curve,
        height=300,
    )


def _simulated_points(simulated: pd.DataFrame, measure: str, showlegend: bool) -> Spec:
    error = {"array": 1.96 * simulated[f"{measure}_se"].to_numpy(), "color": chart.INK, "thickness": 1}
    return chart.markers(
        simulated["true_fraction"], simulated[measure], "Simulated", size=6, error_y=error, showlegend=showlegend
    )


def _risk_chart(
    result: Solved, title: str, traces: list[Spec], y_axis: Spec, curve: pd.DataFrame, simulated: pd.DataFrame | None
) -> Chart:
    inputs = result.inputs
    if simulated is not None:
        curve = pd.concat([curve.assign(source="exact"), simulated.assign(source="simulated")], ignore_index=True)
    shapes = [_required_band(inputs.lower, inputs.upper), chart.vertical_mark(inputs.true_fraction, "")]
    return Chart(
        title, traces, axis("True share of failures avoided", percent=True), y_axis, curve, {"shapes": shapes}, 300
    )


def pass_chances(result: Solved, curve: pd.DataFrame, simulated: pd.DataFrame | None = None) -> Chart:
    """Chart the chance of passing against the true share, with any simulated points."""
    shares = curve["true_fraction"]
    traces = [
        chart.line(shares, curve["verified"], "Passes, looking every time", chart.BLUE),
        chart.line(shares, curve["verified_at_deadline"], "Looking once, at the deadline", chart.PURPLE, "dash"),
    ]
    if result.inputs.baseline:
        traces.append(chart.line(shares, curve["failed"], "Fails the confidence floor", chart.ORANGE, "dot"))
    if simulated is not None:
        traces += [
            _simulated_points(simulated, "verified", True),
            _simulated_points(simulated, "verified_at_deadline", False),
        ]
    return _risk_chart(result, "The chance of passing", traces, _chance_axis("Share of trials"), curve, simulated)


def expected_sample(result: Solved, curve: pd.DataFrame, simulated: pd.DataFrame | None = None) -> Chart:
    """Chart a trial's mean length against the true share, with any simulated points."""
    traces = [chart.line(curve["true_fraction"], curve["expected_replacements"], "Exact", chart.BLUE, showlegend=False)]
    if simulated is not None:
        traces.append(_simulated_points(simulated, "expected_replacements", False))
    y_axis = axis("Replacements, on average", rangemode="tozero")
    return _risk_chart(result, "How long a trial runs", traces, y_axis, curve, simulated)
