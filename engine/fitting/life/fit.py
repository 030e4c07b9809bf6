"""Weibull, lognormal and exponential fits to a file of lives, with confidence bounds."""

import math
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from scipy import special

from ...core.arrays import Floats
from ...core.compute.cache import stage
from ...core.formatting import counted, percent_as_given, readable, round_step
from ...core.inputs import TIME, Input, Inputs
from ...core.study import Caution, Numbers, Result
from ...core.units import in_asked_unit
from ...data.records.lives.dataset import Lives
from ...models.distributions import Weibull
from .estimate import Estimate
from .forecast import expected_failures, forecast
from .likelihood import fit_weibull, weibull_scale_for
from .location_scale import fit_by_search
from .turnbull import observed_failures

FEW_FAILURES = 5
"""With fewer, the normal bounds are too narrow to settle whether units wear out."""
_CLEARLY_BETTER = 4.0
"""A gap in AIC."""
_MOST_POINTS = 500
_CURVE_POINTS = 80
_LONGEST_PERIOD = 1e15
_ENDS = ("", "_low", "_high")


class LifeFitInputs(Inputs):
    """The choices of a life fit."""

    time_unit: Annotated[str, Input("Time unit", "A file that states another calendar unit is converted.")] = ""
    shape: Annotated[
        float | Literal["fit"],
        Input(
            "Weibull shape",
            "Give a shape known from similar parts when the lives are too few to fix one. Only the scale is then "
            "fitted.",
            symbol="β",
            at_least=0.01,
            at_most=100,
            choices={"fit": "Fit it to the lives"},
        ),
    ] = "fit"
    confidence: Annotated[
        float,
        Input(
            "Confidence",
            "Of the two-sided bounds. With no failures, of the one bound that exists.",
            at_least=0.5,
            at_most=0.9999,
            is_share=True,
        ),
    ] = 0.9
    period: Annotated[
        float | Literal["auto"],
        Input(
            "Coming period",
            "How far ahead to count the failures among the units still running, in the file's unit of time.",
            unit=TIME,
            above=0,
            at_most=_LONGEST_PERIOD,
            choices={"auto": "A round number near an eighth of the typical life"},
        ),
    ] = "auto"

    @property
    def confidence_text(self) -> str:
        """The confidence as a percentage."""
        return percent_as_given(self.confidence)


def fit_life(lives: Lives, inputs: LifeFitInputs | None = None) -> Result[LifeFitInputs]:
    """Fit Weibull, lognormal and exponential lives by maximum likelihood, and forecast the coming failures.

    Args:
        lives: What `read_data` gives for a file of lives.
        inputs: A shape to hold, the confidence, and the period of the forecast.

    Returns:
        The keys and tables that the manual lists. Its inputs hold the period used, and the file's unit of time unless
        one was given. A distribution that has no finite fit is None throughout, and a note says why.

    Raises:
        InputError: If the data are of another kind.
    """
    inputs, lives = in_asked_unit(inputs or LifeFitInputs(), Lives.required(lives, "A life fit"))
    return _with_forecast(lives, inputs)


@stage(keep=64)
def fitted_weibull(lives: Lives, shape: float | None) -> Estimate | None:
    """The likeliest Weibull with its covariance, or None if none is finite. A `shape` is held, not fitted."""
    if lives.last_working is None:
        return fit_weibull(lives.time, lives.failed, lives.count, lives.entry, shape)
    middle = (lives.last_working + lives.time) / 2
    rough = fit_weibull(middle, lives.failed, lives.count, lives.entry, shape)
    if not shape and not (rough and 0.3 < rough.shape < 5):
        rough = fit_weibull(middle, lives.failed, lives.count, lives.entry, 5.0 if rough and rough.shape >= 5 else 1.0)
    return rough and fit_by_search(lives, "weibull", rough, holds_shape=bool(shape))


@stage(keep=1)
def fitted_lognormal(lives: Lives) -> Estimate | None:
    """The likeliest lognormal with its covariance, or None if none is finite."""
    start = fitted_weibull(lives, None)
    return start and fit_by_search(lives, "lognormal", start)


def why_no_weibull(lives: Lives) -> str:
    """Say, as a clause, why these lives have no finite Weibull fit."""
    if not lives.failed.any():
        return "no unit has failed"
    if lives.last_working is not None:
        if lives.last_working.max() <= lives.time[lives.failed].min():
            return "the inspections leave it possible that every unit fails at one age, so they fix no shape"
    elif lives.time[lives.failed].min() >= lives.time.max() * (1 - 1e-5):
        return "every failure came at the same age and no unit outlived it, so ever steeper shapes fit ever better"
    return "the likelihood keeps rising towards an extreme shape or scale"


@stage(keep=2)
def _with_forecast(lives: Lives, inputs: LifeFitInputs) -> Result[LifeFitInputs]:
    fit = fit_distributions(lives, inputs.replace(period="auto"))
    weibull = fitted_weibull(lives, None if inputs.shape == "fit" else inputs.shape)
    running = int(lives.count[lives.in_service].sum())
    keys = ("weibull.b10_life", "weibull.median_life", *(f"forecast.failures{end}" for end in _ENDS))
    if not weibull:
        return Result(inputs, {**fit.summary, "running": running, **dict.fromkeys(keys)}, fit.tables, fit.notes)
    with np.errstate(over="ignore"):
        b10, median = Weibull(weibull.shape, weibull.scale).outlived_by([0.9, 0.5]).tolist()
    # Where few have failed the typical life lies far beyond the records, and so would a period that suits it.
    usual = round_step(max(min(median / 8, float(lives.time.max()) / 4), 1 / _LONGEST_PERIOD))
    period = min(usual, _LONGEST_PERIOD) if inputs.period == "auto" else inputs.period
    coming = forecast(lives, weibull, period, inputs.confidence)
    ages = (age if 0 < age < math.inf else None for age in (b10, median))
    numbers = dict(zip(keys, (*ages, coming.expected, coming.low, coming.high), strict=True))
    notes = fit.notes
    if running and (lognormal := fitted_lognormal(lives)) and inputs.shape == "fit":
        other = expected_failures(lives, lognormal, period)
        fits_as_well = fit.number("lognormal.aic") < fit.number("weibull.aic") + _CLEARLY_BETTER
        if fits_as_well and not coming.low - 0.5 <= other <= coming.high + 0.5:
            note = f"The lognormal fits about as well or better, and expects {readable(other)} failures in the period."
            notes += (Caution(f"{note} The forecast's range covers both."),)
            rival = forecast(lives, lognormal, period, inputs.confidence)
            numbers["forecast.failures_low"] = min(coming.low, rival.low)
            numbers["forecast.failures_high"] = max(coming.high, rival.high)
    if running and float(lives.time[lives.in_service].min()) + period > 2 * lives.time.max():
        notes += (Caution("The forecast reaches ages far beyond any on record, so it rests on the formula alone."),)
    tables = {**fit.tables, "at_risk": coming.units}
    return Result(inputs.replace(period=period), {**fit.summary, "running": running, **numbers}, tables, notes)


@stage(keep=4)
def fit_distributions(lives: Lives, inputs: LifeFitInputs) -> Result[LifeFitInputs]:
    """As `fit_life` without the forecast, for a study."""
    shape = None if inputs.shape == "fit" else inputs.shape
    weibull, lognormal, exponential = fitted_weibull(lives, shape), fitted_lognormal(lives), fitted_weibull(lives, 1.0)
    summary: Numbers = {"units": int(lives.count.sum()), "failures": lives.failures}
    summary["oldest_age"] = float(lives.time.max())
    summary |= _with_bounds("weibull", weibull, inputs.confidence)
    if shape:
        summary |= {"weibull.shape": shape, "weibull.shape_low": None, "weibull.shape_high": None}
        summary |= _scale_at_shape("weibull.scale", lives, shape, inputs.confidence)
    summary |= _quality("weibull", weibull, 1 if shape else 2)
    summary |= _with_bounds("lognormal", lognormal, inputs.confidence) | _quality("lognormal", lognormal, 2)
    summary |= _scale_at_shape("exponential.mean", lives, 1.0, inputs.confidence)
    summary |= _quality("exponential", exponential, 1)
    tables = {}
    if weibull:
        points = _plotting_positions(lives, weibull)
        tables = {"failures": points, "fit": _curves(lives, points, weibull, lognormal, summary, inputs)}
    return Result(inputs, summary, tables, (*lives.notes, *_notes(lives, Result(inputs, summary))))


def _with_bounds(name: str, estimate: Estimate | None, confidence: float) -> Numbers:
    """Normal bounds on the logarithms. One too wide for a number to hold is None."""
    keys = [f"{name}.{parameter}{end}" for parameter in ("shape", "scale") for end in _ENDS]
    if not estimate:
        return dict.fromkeys(keys)
    widths = special.ndtri((1 + confidence) / 2) * np.sqrt(np.diag(estimate.covariance))
    with np.errstate(over="ignore"):
        values = np.array([[estimate.shape], [estimate.scale]]) * np.exp(np.outer(widths, [0, -1, 1]))
    return {key: float(value) if 0 < value < math.inf else None for key, value in zip(keys, values.flat, strict=True)}


def _scale_at_shape(key: str, lives: Lives, shape: float, confidence: float) -> Numbers:
    """With a known shape the number of failures is a Poisson count, whose chi-square bounds are used."""
    if lives.last_working is not None:  # the exposure is unknown, so these are normal bounds like the others
        bounds = _with_bounds("weibull", fitted_weibull(lives, shape), confidence)
        return {key + end: bounds[f"weibull.scale{end}"] for end in _ENDS}
    failures = lives.failures
    tail = (1 - confidence) / (2 if failures else 1)
    most, fewest = special.gammainccinv(failures + 1, tail), special.gammaincinv(failures, tail) if failures else 0
    return {
        key + end: weibull_scale_for(lives.time, lives.count, lives.entry, shape, expected) if expected else None
        for end, expected in zip(_ENDS, (failures, most, fewest), strict=True)
    }


def _quality(name: str, estimate: Estimate | None, parameters: int) -> Numbers:
    return {
        f"{name}.log_likelihood": estimate.log_likelihood if estimate else None,
        f"{name}.aic": 2 * (parameters - estimate.log_likelihood) if estimate else None,
    }


def _plotting_positions(lives: Lives, weibull: Estimate) -> pd.DataFrame:
    """Benard's median ranks, (rank - 0.3) / (units + 0.4), as a product over the units at risk at each failure."""
    estimate = observed_failures(lives)
    ages, failures, at_risk = estimate.ages, estimate.failures, estimate.at_risk
    hazard = np.cumsum(-np.log1p(-failures / (at_risk + 0.7))) - math.log((at_risk[0] + 0.7) / (at_risk[0] + 0.4))
    # Nothing was seen before the first unit came under watch, so that stretch is taken from the fit.
    hazard += (lives.entry.min() / weibull.scale) ** weibull.shape
    kept = np.arange(len(ages))
    if len(ages) > _MOST_POINTS:
        kept = np.unique(np.searchsorted(hazard, np.geomspace(hazard[0], hazard[-1], _MOST_POINTS)).clip(0, kept[-1]))
    return pd.DataFrame({"age": ages[kept], "failed_share": -np.expm1(-hazard[kept])})


def _curves(
    lives: Lives,
    points: pd.DataFrame,
    weibull: Estimate,
    lognormal: Estimate | None,
    summary: Numbers,
    inputs: LifeFitInputs,
) -> pd.DataFrame:
    """The share failed by each age under each fit."""
    room = math.exp(min(0.5, 1 / weibull.shape))
    ages = np.geomspace(points["age"].iloc[0] / room, lives.time.max() * room, _CURVE_POINTS)

    def score(scale: float | None, shape: float = weibull.shape) -> Floats:
        return shape * (np.log(ages) - math.log(scale)) if scale else np.full(len(ages), np.nan)

    middle = score(weibull.scale)
    if inputs.shape == "fit":
        gradient = np.array([middle, np.full(len(ages), -weibull.shape)])
        variance = np.einsum("in,ij,jn->n", gradient, weibull.covariance, gradient)
        width = special.ndtri((1 + inputs.confidence) / 2) * np.sqrt(np.maximum(variance, 0))
        # With few failures the bounds bend back, though the share failed cannot fall with age.
        low, high = np.maximum.accumulate(middle - width), np.minimum.accumulate((middle + width)[::-1])[::-1]
    else:
        low, high = score(summary["weibull.scale_high"]), score(summary["weibull.scale_low"])
    scores = {"weibull": middle, "weibull_low": low, "weibull_high": high}
    scores["exponential"] = score(summary["exponential.mean"], 1.0)
    shares = {name: -np.expm1(-np.exp(np.minimum(values, 10))) for name, values in scores.items()}
    if lognormal:
        shares["lognormal"] = special.ndtr(score(lognormal.scale, 1 / lognormal.shape))
    return pd.DataFrame({"age": ages, **shares})


def _notes(lives: Lives, result: Result[LifeFitInputs]) -> list[str]:
    inputs, summary, failures = result.inputs, result.summary, int(result.number("failures"))
    notes: list[str] = []
    if not failures:
        notes.append(Caution("No distribution can be fitted, since no unit has failed. Only lower bounds exist."))
        if bound := summary["exponential.mean_low"]:
            notes.append(
                f"With {inputs.confidence_text} confidence the mean time between failures (MTBF) is at least "
                f"{f'{readable(bound, 6)} {inputs.time_unit}'.strip()}, if failures do not depend on age."
            )
        return notes
    if summary["weibull.scale"] is None:
        notes.append(
            Caution(
                f"No finite Weibull fit exists: {why_no_weibull(lives)}. Give a shape known from "
                "similar parts, such as 2, and the scale will be fitted."
            )
        )
    if failures < FEW_FAILURES:
        notes.append(Caution(f"Weak evidence: the fit rests on {counted(failures, 'failure')}, so it may be far off."))
    if inputs.shape != "fit":
        notes.append(f"The Weibull shape is given as {inputs.shape:g}, so it has no bounds, and the scale's assume it.")
    elif (shape := summary["weibull.shape"]) and shape <= 1:
        caveat = " On so little evidence, though, wear-out is not ruled out."
        is_sure = (summary["weibull.shape_high"] or 2) <= 1 and failures >= FEW_FAILURES
        finding = f"A shape of {readable(shape)} means no wear-out, so scheduled replacement cannot pay."
        notes.append(finding if is_sure else finding + caveat)
    elif shape and (summary["weibull.shape_low"] or 0) <= 1:
        notes.append("The shape's bounds include 1, so these lives do not prove that units wear out.")
    if summary["lognormal.aic"] is None:
        notes.append("The lognormal has no finite fit to these lives.")
    elif summary["weibull.aic"] is not None:
        gap = result.number("weibull.aic") - result.number("lognormal.aic")
        if gap > _CLEARLY_BETTER:
            notes.append(f"The lognormal fits clearly better than the Weibull: its AIC is {readable(gap)} lower.")
    if summary["exponential.mean"] is None:
        notes.append("The exponential has no finite fit to these lives.")
    fitted = [key for key in ("weibull.scale", "lognormal.scale") if summary[key]]
    if any(summary[key + end] is None for key in fitted for end in _ENDS):
        notes.append("A missing bound on a scale is too far off for a number to hold.")
    return notes
