"""A life fit in words, and its probability plot."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...core.arrays import Floats
from ...core.formatting import NO_VALUE, counted, percent, percent_as_given, readable
from ...core.study import Result
from ...fitting.life.fit import FEW_FAILURES, LifeFitInputs
from ..common import chart
from ..common.chart import Chart, axis
from ..common.log_scale import log_scale
from ..common.text import capitalised
from ..common.verdict import Headline, Tone, Verdict

Fit = Result[LifeFitInputs]
_PARAMETERS = (
    ("weibull", "shape", "Shape"),
    ("weibull", "scale", "Scale (63% have failed)"),
    ("lognormal", "shape", "Shape (deviation of the logarithm)"),
    ("lognormal", "scale", "Median"),
    ("exponential", "mean", "Mean (MTBF)"),
)
_TICKS = np.array([1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.03, 0.1, 0.25, 0.5, 0.9, 0.999])
_FARTHEST_REACH = 1.5
"""An age is put into words only up to this multiple of the oldest in the file."""
_MOST_AT_RISK = 5
_SHARES_DRAWN = 1e-12, 0.9999


def verdict(fit: Fit) -> Verdict:
    """Say how long units last, and whether they wear out."""
    inputs, summary = fit.inputs, fit.summary
    units, failures = int(fit.number("units")), int(fit.number("failures"))
    basis = f"{counted(failures, 'failure')} among {counted(units, 'unit')}"
    shape, scale = summary["weibull.shape"], summary["weibull.scale"]
    if not failures:
        name, key = ("typical life", "weibull.scale_low") if shape else ("mean life", "exponential.mean_low")
        floor = f" With {inputs.confidence_text} confidence the {name} is at least {inputs.as_time(summary[key] or 0)}."
        return Verdict("unclear", "No fit.", f"There is no failure among {counted(units, 'unit')}.{floor}")
    if not (shape and scale):
        return Verdict("unclear", "No finite fit.", f"With {basis}, the lives do not fix a shape. Give one.")
    if inputs.shape != "fit":
        return Verdict("unclear", "Shape given.", f"With a Weibull shape of {readable(shape)}, {_how_long(fit)}.")
    tone: Tone = "unclear"
    if shape <= 1:
        answer, risk = "No wear-out.", "An old unit is no likelier to fail than a new one"
        if (summary["weibull.shape_high"] or 2) > 1 or failures < FEW_FAILURES:
            answer, risk = "No sign of wear-out.", "The risk of failure does not seem to rise with age"
    elif (summary["weibull.shape_low"] or 0) <= 1 or failures < FEW_FAILURES:
        answer, risk = "Units may wear out.", "The risk of failure seems to rise with age, but that may be chance"
    else:
        tone, answer, risk = "good", "Units wear out.", "The risk of failure rises with age"
    return Verdict(tone, answer, f"{capitalised(_how_long(fit))}. {risk}.")


def _age(fit: Fit, key: str) -> str:
    return f"{'' if fit.inputs.time_unit else 'age '}{fit.inputs.as_time(fit.number(key))}"


def _is_beyond_records(fit: Fit, key: str) -> bool:
    age = fit.summary[key]
    return age is None or age > _FARTHEST_REACH * fit.number("oldest_age")


def _how_long(fit: Fit) -> str:
    """Say how long units last, but give no age far past the oldest on record: it would rest on the formula alone."""
    if _is_beyond_records(fit, "weibull.b10_life"):
        return f"over nine in ten outlast {_age(fit, 'oldest_age')}, the oldest on record"
    if _is_beyond_records(fit, "weibull.median_life"):
        return f"one in ten fails by {_age(fit, 'weibull.b10_life')}, and most outlast the records"
    return f"half fail by {_age(fit, 'weibull.median_life')}, and one in ten by {_age(fit, 'weibull.b10_life')}"


def _period(fit: Fit) -> str:
    assert fit.inputs.period != "auto"
    return f"{readable(fit.inputs.period)} {fit.inputs.time_unit or 'units of time'}"


def _range(fit: Fit) -> str:
    low, high = (f"{fit.number(f'forecast.failures_{end}'):,.0f}" for end in ("low", "high"))
    return low if low == high else f"{low} to {high}"


def _expected(fit: Fit) -> str:
    expected = fit.number("forecast.failures")
    return "under 0.1" if expected < 0.05 else f"{expected:,.{1 if expected < 10 else 0}f}"


def has_forecast(fit: Fit) -> bool:
    """Whether any unit is running, and there is a fit to forecast it by."""
    return bool(fit.summary["running"]) and fit.summary["forecast.failures"] is not None


def headlines(fit: Fit) -> list[Headline]:
    """Give the evidence, the typical life and the coming failures, as far as each exists."""
    units, failures, running = (int(fit.number(key)) for key in ("units", "failures", "running"))
    figures = [Headline("Failures on record", f"{failures:,}", f"of {units:,} lives; {running:,} still running")]
    if not _is_beyond_records(fit, "weibull.median_life"):
        median = fit.number("weibull.median_life")
        detail = "past the oldest on record" if median > fit.number("oldest_age") else "the median life"
        figures.append(Headline("Half fail by", fit.inputs.as_time(median), detail))
    if has_forecast(fit):
        detail = f"{_range(fit)}, with {fit.inputs.confidence_text} confidence"
        figures.append(Headline(f"Failures in the next {_period(fit)}", _expected(fit), detail))
    return figures


def forecast_sentence(fit: Fit) -> str:
    """Word the coming failures, and what that forecast assumes."""
    return (
        f"Of {counted(int(fit.number('running')), 'unit')} still running, expect {_expected(fit)} to fail in the next "
        f"{_period(fit)} ({_range(fit)}, with {fit.inputs.confidence_text} confidence). Each is taken to run on from "
        "its last recorded age, and replacements are not counted."
    )


def at_risk_download(fit: Fit) -> pd.DataFrame:
    """List every running unit, from the most at risk, under headers that need no key."""
    unit = fit.inputs.time_unit
    headers = {"unit": "Unit", "row": "Row in the file", "age": f"Age ({unit})" if unit else "Age", "units": "Units"}
    table = fit.tables["at_risk"].rename(columns=headers | {"chance": f"Chance of failing within {_period(fit)}"})
    return table.astype({"Unit": str}) if "Unit" in table else table


def at_risk_table(fit: Fit) -> pd.DataFrame:
    """Tabulate the first few units at risk."""
    top = fit.tables["at_risk"].head(_MOST_AT_RISK)
    names = top["unit"].astype(str) if "unit" in top else [f"row {row}" for row in top.get("row", top.index + 1)]
    table = pd.DataFrame({"Most at risk": names, "Age": top["age"].map(fit.inputs.as_time)})
    if (top["units"] > 1).any():
        table["Units"] = top["units"].map("{:,}".format)
    return table.assign(**{"Chance of failing": top["chance"].map(percent)})


def fit_table(fit: Fit) -> pd.DataFrame:
    """Tabulate each distribution's parameters, bounds and AIC."""
    inputs, summary = fit.inputs, fit.summary
    scores = {name: aic for name, _, _ in _PARAMETERS if (aic := summary[f"{name}.aic"]) is not None}
    rows = []
    for name, parameter, label in _PARAMETERS:
        unit = "" if parameter == "shape" else inputs.time_unit
        value, low, high = (
            f"{readable(number, 4)} {unit}".strip() if (number := summary[f"{name}.{parameter}{end}"]) else ""
            for end in ("", "_low", "_high")
        )
        bounds = f"{low} to {high}" if low and high else f"at least {low}" if low else NO_VALUE
        title = score = ""
        if parameter != "scale":
            title, score = name.capitalize(), NO_VALUE
            if name in scores:
                is_best = len(scores) > 1 and scores[name] == min(scores.values())
                score = f"{scores[name]:,.1f}{' (best)' if is_best else ''}"
        rows.append((title, label, value or "no fit", bounds, score))
    headers = ["Distribution", "Parameter", "Estimate", f"{inputs.confidence_text} bounds", "AIC (lower is better)"]
    return pd.DataFrame(rows, columns=headers)


def _height(share: ArrayLike) -> Floats:
    """Place a failed share on Weibull paper, where a Weibull life is a straight line whose slope is its shape."""
    return np.asarray(np.log(-np.log1p(-np.clip(share, *_SHARES_DRAWN))))


def probability_plot(fit: Fit) -> Chart:
    """Draw the failures and the fitted distributions on Weibull paper. The fit must have a Weibull."""
    points, curves, inputs = fit.tables["failures"], fit.tables["fit"], fit.inputs
    seen = _height(points["failed_share"])
    lowest, highest = min(seen.min() - 1, seen.max() - 3), max(seen.max() + 0.7, seen.min() + 2)

    def hover(shares: pd.Series) -> chart.Spec:
        return {
            "hovertext": [percent(share, 2) for share in shares],
            "hovertemplate": "%{hovertext} failed by %{x:,.4~r}",
        }

    low, high = (_height(curves[f"weibull_{end}"]) for end in ("low", "high"))
    traces = [chart.band(curves["age"], low, high, f"{inputs.confidence_text} bounds", chart.SKY)]
    for name, colour, dash, width in (
        ("weibull", chart.BLUE, "solid", 3),
        ("lognormal", chart.PURPLE, "dash", 2),
        ("exponential", chart.GREY, "dot", 2),
    ):
        if name in curves:
            rows = curves[curves[name].between(*_SHARES_DRAWN)]
            traces.append(
                chart.line(
                    rows["age"], _height(rows[name]), name.capitalize(), colour, dash, width, **hover(rows[name])
                )
            )
    size = 9 if len(points) < 60 else 5
    traces.append(chart.markers(points["age"], seen, "Failures", size=size, **hover(points["failed_share"])))
    labels = [percent_as_given(share) for share in _TICKS]
    return Chart(
        "Weibull probability plot",
        traces,
        axis("Age", inputs.time_unit, **log_scale(curves["age"].min(), curves["age"].max())),
        axis(
            "Share failed",
            tickvals=_height(_TICKS),
            ticktext=labels,
            range=[lowest, min(highest, float(_height(1)))],
            zeroline=False,
        ),
        pd.concat([points, curves]).sort_values("age", ignore_index=True),
    )
