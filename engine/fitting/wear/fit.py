"""Fitting wear readings: the trend, how often repairs come, and how much each removes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ...core.arrays import Flags, Floats
from ...core.compute.cache import stage
from ...core.errors import InputError
from ...core.formatting import counted, readable
from ...core.inputs import Input, Inputs
from ...core.study import Caution, Result
from ...core.units import in_asked_unit
from ...data.records.wear.readings import WearReadings
from .recovery import FAMILIES, FEWEST_TO_TEST, LARGEST_SHAPE, fit_gamma, goodness_of_fit
from .repairs import RepairFit, exposure, fit_repairs
from .rows import Rows, read_rows
from .trend import EXPONENTS, Increments, Trend, fit_trend

_FEW = 10
_CURVE_POINTS = 60


class WearFitInputs(Inputs):
    """The choices of a wear fit."""

    time_unit: Annotated[str, Input("Time unit", "A file that states another calendar unit is converted.")] = ""
    direction: Annotated[
        Literal["auto", "rising", "falling"],
        Input(
            "With wear, the reading",
            "Which way the reading moves as a unit wears.",
            choices={"auto": "As the file shows", "rising": "Rises", "falling": "Falls"},
        ),
    ] = "auto"
    repairs: Annotated[
        Literal["best", "declining", "constant", "none"],
        Input(
            "Repairs come",
            "The repair process to report. The best has the lower AIC.",
            choices={"best": "Best fit", "declining": "Rarer with age", "constant": "Constant", "none": "Never"},
        ),
    ] = "best"
    failure_level: Annotated[
        float | Literal["unknown"],
        Input(
            "Failure level",
            "The fit does not need it. With it, the command also advises on each unit.",
            choices={"unknown": "Unknown"},
        ),
    ] = "unknown"


@dataclass(frozen=True, eq=False)
class WearEstimate:
    """A wear fit as the imperfect study takes it."""

    summary: Mapping[str, float | None]
    """The estimates, with None for any that the data do not support."""
    values: Mapping[str, Any]
    """Inputs for the imperfect study, with fallbacks for the missing estimates."""
    notes: tuple[str, ...]
    drifts: Floats
    """Each unit's estimated drift."""
    recovered: Floats
    """The wear that each unit's repairs have removed."""
    testable: Floats
    """Recoveries that were measured, and could not have been clipped."""


def fit_wear(readings: WearReadings, inputs: WearFitInputs | None = None) -> Result[WearFitInputs]:
    """Fit the trend of wear, the rate of repairs and their recoveries, by maximum likelihood.

    Args:
        readings: What `read_data` gives for wear readings.
        inputs: The direction of wear and the repair process, where the file is not to decide them.

    Returns:
        The imperfect study's numbers under their names, and the tables `units`, `trend` and `recovery`. Its inputs
        hold the direction and the process used, and the file's unit of time unless one was given.

    Raises:
        InputError: If the data are of another kind, or show no wear.
    """
    inputs, readings = in_asked_unit(inputs or WearFitInputs(), WearReadings.required(readings, "A wear fit"))
    estimate = _estimate(readings, inputs.direction, inputs.repairs)
    values, notes = estimate.values, [*readings.notes, *estimate.notes]
    ages = np.linspace(0, readings.time.max(), _CURVE_POINTS)
    sign, trend = 1 if values["direction"] == "rising" else -1, ages ** values["time_exponent"]
    spread = 1.645 * np.sqrt((values["drift_sd"] * trend) ** 2 + values["diffusion"] ** 2 * ages)
    mean = values["start_level"] + sign * values["drift_mean"] * trend
    tables = {
        "units": _last_readings(readings).assign(drift=estimate.drifts, recovered=estimate.recovered),
        "trend": pd.DataFrame({"age": ages, "mean": mean, "low": mean - spread, "high": mean + spread}),
    }
    recoveries, p_values = estimate.testable, {}
    if len(recoveries) >= FEWEST_TO_TEST and recoveries.std() > recoveries.mean() / np.sqrt(LARGEST_SHAPE):
        tests = tables["recovery"] = goodness_of_fit(recoveries)
        p_values = {f"recovery_fit.{name}.p_value": p for name, p in zip(FAMILIES, tests["p_value"], strict=True)}
        if tests["p_value"].iloc[0] < 0.05:
            notes.append(Caution("The gamma distribution, which the study uses, fits the recoveries badly."))
    elif estimate.summary["repair_count"]:
        notes.append(
            f"Comparing distributions needs {FEWEST_TO_TEST} recoveries that were measured whole and that differ."
        )
    used = inputs.replace(direction=values["direction"], repairs=values["repairs"])
    return Result(used, {**estimate.summary, **p_values}, tables, tuple(notes))


def wear_estimate(readings: WearReadings) -> WearEstimate:
    """Fit the readings with the default choices. Raises `InputError` if they support no fit."""
    return _estimate(readings, "auto", "best")


@stage(keep=1)
def unit_states(readings: WearReadings) -> pd.DataFrame:
    """Each unit's latest age and level, and the wear that repairs have removed. It needs no successful fit."""
    try:
        recovered = wear_estimate(readings).recovered
    except InputError:
        recovered = _by_unit(readings, np.nan_to_num(read_rows(readings, "auto").recovery))
    return _last_readings(readings).assign(recovered=recovered)


def _by_unit(readings: WearReadings, amounts: Floats) -> Floats:
    return np.bincount(readings.unit, amounts).astype(float)


def _last_readings(readings: WearReadings) -> pd.DataFrame:
    last = np.flatnonzero(np.diff(readings.unit, append=-1))
    names = np.array(readings.names, object)[readings.unit[last]]
    return pd.DataFrame({"unit": names, "age": readings.time[last], "level": readings.level[last]})


@stage(keep=4)
def _estimate(readings: WearReadings, direction: str, process: str) -> WearEstimate:
    rows = read_rows(readings, direction)
    trend, drifts, units = _fit_trend(readings, rows)
    start = _start_level(readings, rows, trend, drifts)
    summary: dict[str, float | None] = {
        "drift_mean": trend.drift_mean,
        "drift_sd": trend.drift_sd if units > 1 else None,
        "time_exponent": trend.exponent,
        "diffusion": trend.diffusion,
        "start_level": start,
    }
    # The fitted normal already describes the units as they are; cutting it at zero would raise its mean.
    values = {**summary, "drift_sd": trend.drift_sd, "direction": rows.direction, "positive_drift": False}
    expected = drifts[readings.unit] * (readings.time**trend.exponent - rows.earlier**trend.exponent)
    guessed = rows.repaired & np.isnan(rows.recovery)
    recovery = np.maximum(np.where(guessed, expected - rows.change, np.nan_to_num(rows.recovery)), 0)
    repairs = _fit_repair_model(readings, rows, recovery, guessed, process)
    summary |= repairs.summary | {
        "drift_mean_se": trend.drift_mean_se,
        "time_exponent_low": trend.exponent_range[0],
        "time_exponent_high": trend.exponent_range[1],
        "units": len(drifts),
        "readings": len(readings.time),
    }
    notes = (*_trend_notes(trend, units, rows, start, readings), *repairs.notes)
    values = _rounded(values | repairs.values)
    return WearEstimate(_rounded(summary), values, notes, drifts, _by_unit(readings, recovery), repairs.testable)


def _rounded(values: Mapping[str, Any]) -> dict[str, Any]:
    """Round to what a control can show. The start level keeps more digits, since it may be large beside the wear."""
    return {
        name: float(f"{value:.{10 if name == 'start_level' else 6}g}") if isinstance(value, float) else value
        for name, value in values.items()
    }


def _fit_trend(readings: WearReadings, rows: Rows) -> tuple[Trend, Floats, int]:
    """Fit the trend. Also give every unit's drift, and the number of units that have usable increments."""
    usable = (readings.time > rows.earlier) & ~(rows.repaired & np.isnan(rows.recovery))
    seen, unit = np.unique(readings.unit[usable], return_inverse=True)
    wear = (rows.change + np.nan_to_num(rows.recovery))[usable]
    if len(wear) - len(seen) < 2:
        raise InputError(
            f"{readings.name} has too few readings to separate a trend from noise. It takes one unit read at four "
            "different ages, or two read at three, with no repair of unknown size between the readings."
        )
    if not wear.any():
        raise InputError(f"The level in {readings.name} never changes, so there is no wear to fit. Check the column.")
    trend = fit_trend(Increments(unit, rows.earlier[usable], readings.time[usable], wear))
    if trend.drift_mean < 0:
        other = "falling" if rows.direction == "rising" else "rising"
        raise InputError(
            f"The trend fitted to {readings.name} is not {rows.direction}, so the readings show no steady wear that "
            f"way. Check the level column and that repairs are marked, or fit it with the direction {other}."
        )
    drifts = np.full(len(readings.names), trend.drift_mean)
    drifts[seen] = trend.drifts
    return trend, drifts, len(seen)


def _start_level(readings: WearReadings, rows: Rows, trend: Trend, drifts: Floats) -> float:
    """Estimate the level when new: from readings at age 0 or, without any, by extrapolating each unit's trend."""
    ages, levels = readings.time[rows.first], readings.level[rows.first]
    if (ages == 0).any():
        return float(levels[ages == 0].mean())
    worn = drifts * ages**trend.exponent
    return float(np.average(levels - rows.sign * worn, weights=1 / ages))


def _trend_notes(trend: Trend, units: int, rows: Rows, start: float, readings: WearReadings) -> Iterator[str]:
    low, high = trend.exponent_range
    if units == 1:
        yield Caution("One unit cannot show how wear rates differ between units. The study takes their spread as 0.")
    elif units < _FEW:
        yield Caution(f"With only {units} units, the mean and spread of the wear rate are rough.")
    if units > 1 and not trend.drift_sd:
        yield "The units differ no more than noise explains, so the spread of wear rates is 0."
    if trend.drift_mean < 2 * trend.drift_mean_se:
        yield Caution("The readings show no clear trend: the mean wear rate is within two standard errors of 0.")
    if low == EXPONENTS[0] or high == EXPONENTS[-1] or high > 2 * low:
        yield Caution(f"The readings do not settle the wear exponent: it could be from {low:.2g} to {high:.2g}.")
    if not trend.diffusion:
        yield "The readings follow their trends exactly, so the random wander is 0."
    if abs(trend.serial_correlation) > max(0.25, 3 / np.sqrt(len(readings.time))):
        cause = (
            "the wear does not quite follow a power of age"
            if trend.serial_correlation > 0
            else "errors of measurement are being counted as wear, which overstates the random wander"
        )
        yield f"Consecutive residuals have a correlation of {trend.serial_correlation:.2f}, not 0: {cause}."
    if rows.sign < 0:
        yield "The reading falls with wear. Rates and recoveries are given as positive amounts."
    if readings.time[rows.first].all():
        yield f"No unit was read at age 0, so the level when new, {readable(start)}, is extrapolated."
    starts = readings.level[rows.first & (readings.time == 0)]
    if len(starts) and starts.std() > 0.1 * np.ptp(readings.level):
        yield Caution(f"New units differ in level by {readable(starts.std())} (s.d.), but the study starts all alike.")


class _RepairModel(NamedTuple):
    summary: dict[str, float | None]
    values: dict[str, Any]
    notes: list[str]
    testable: Floats


def _fit_repair_model(
    readings: WearReadings, rows: Rows, recovery: Floats, guessed: Flags, process: str
) -> _RepairModel:
    first, last = readings.time[rows.first], readings.time[np.roll(rows.first, -1)]
    arrivals = fit_repairs(((readings.time + rows.earlier) / 2)[rows.repaired], first, last)
    summary: dict[str, float | None] = {
        "repair_limit": arrivals.limit,
        "repair_decay": arrivals.decay,
        "repair_rate": arrivals.rate,
        "recovery_shape": None,
        "recovery_scale": None,
        "repair_count": arrivals.count,
    }
    sized = rows.repaired & (recovery > 0)
    whole, clipped = sized & ~rows.clipped, sized & rows.clipped
    if not (arrivals.count and whole.any()):
        note = "The file records no repairs, so the model has none."
        if arrivals.count:
            note = Caution("No repair in the file shows how much it could remove, so the model has no repairs.")
        return _RepairModel(summary, {"repairs": "none"}, [note], np.empty(0))
    shape, scale = fit_gamma(recovery[sized], rows.clipped[sized])
    process, notes = _process(arrivals, process)
    if shape < LARGEST_SHAPE / 2:
        summary |= {"recovery_shape": shape, "recovery_scale": scale}
    else:
        notes.append(f"The recoveries show no spread, so every repair is taken to remove {readable(shape * scale)}.")
    # A process that the data do not support still gets their number of repairs, for the user who tries it.
    decay = arrivals.decay or 1 / float(last.max())
    values = {
        "repairs": process,
        "repair_limit": arrivals.count / (decay * exposure(decay, first, last)),
        "repair_decay": decay,
        "repair_rate": arrivals.rate,
        "recovery_shape": shape,
        "recovery_scale": scale,
    }
    measured = whole & ~guessed
    if clipped.any():
        measured &= rows.wear_before > recovery[whole].max()
        notes.append(
            f"{counted(int(clipped.sum()), 'repair')} left a unit as new and might have removed more. The fit "
            "allows for that, and the comparison of distributions uses only repairs of well-worn units."
        )
    if guessed.any():
        notes.append(
            f"The size of {counted(int(guessed.sum()), 'repair')} is not in the file. It is estimated from the "
            "readings on either side, which overstates how much repairs vary."
        )
    if idle := int((rows.repaired & ~sized).sum()):
        notes.append(f"The recoveries leave out {counted(idle, 'repair')} with no visible effect.")
    if whole.sum() < _FEW:
        notes.append(Caution(f"With only {counted(int(whole.sum()), 'full repair')}, the repair model is rough."))
    return _RepairModel(summary, values, notes, recovery[measured])


def _process(arrivals: RepairFit, asked: str) -> tuple[str, list[str]]:
    if arrivals.decay is None:
        finding = "The repairs' ages support no estimate of a declining rate"
        if asked == "declining":
            raise InputError(f"{finding}. Use the constant process.")
        fallback = "The study's declining process gets a stand-in with as many repairs."
        return "constant" if asked == "best" else asked, [f"{finding}. {fallback}"]
    best = "declining" if arrivals.aic_gain > 0 else "constant"
    caveat = ", which is too little to be sure" if abs(arrivals.aic_gain) < 4 else ""
    note = f"A {best} repair rate fits better, by {abs(arrivals.aic_gain):.1f} in AIC{caveat}."
    return best if asked == "best" else asked, [note]
