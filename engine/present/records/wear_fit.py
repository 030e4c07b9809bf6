"""A fit of wear readings as tables and a chart."""

import math

import numpy as np
import pandas as pd

from ...core.formatting import counted, readable
from ...core.study import Result
from ...data.records.wear.readings import WearReadings
from ...fitting.wear.fit import WearFitInputs
from ..common import chart
from ..common.chart import Chart, axis
from ..common.verdict import Verdict

Fit = Result[WearFitInputs]
_MOST_UNITS_DRAWN, _MOST_POINTS_DRAWN = 70, 6000
_STEADY = 0.1
"""How far from 1 the exponent may be for wear to be called steady."""
_TREND = {
    "drift_mean": "Mean wear rate",
    "drift_sd": "Spread of wear rates",
    "time_exponent": "Wear exponent",
    "diffusion": "Random wander",
    "start_level": "Level when new",
}
_ARRIVALS = {
    "declining": {"repair_limit": "Repairs in an endless life", "repair_decay": "Decline of repairs"},
    "constant": {"repair_rate": "Constant repair rate"},
    "none": {},
}
_RECOVERY = {"recovery_shape": "Recovery shape", "recovery_scale": "Recovery scale"}


def verdict(fit: Fit) -> Verdict:
    """Say how far a typical unit wears over the ages on record, whether that speeds up, and how much units differ."""
    inputs, summary, oldest = fit.inputs, fit.summary, fit.tables["trend"].iloc[-1]
    age = f"{'' if inputs.time_unit else 'age '}{inputs.as_time(oldest['age'])}"
    start, rate = fit.number("start_level"), fit.number("drift_mean")
    if rate < 2 * fit.number("drift_mean_se"):
        return Verdict("unclear", "No clear wear.", f"Up to {age}, the readings move no more than noise could explain.")
    change = abs(oldest["mean"] - start)
    # Both levels to the same place, which is the third digit of the change between them.
    decimals = max(0, 2 - math.floor(math.log10(change))) if change else 0
    first, last = (f"{round(level, decimals) + 0.0:,.{decimals}f}" for level in (start, oldest["mean"]))
    answer = "Wear is about steady."
    if fit.number("time_exponent_low") > 1 and fit.number("time_exponent") > 1 + _STEADY:
        answer = "Wear speeds up with age."
    elif fit.number("time_exponent_high") < 1 and fit.number("time_exponent") < 1 - _STEADY:
        answer = "Wear slows with age."
    elif fit.number("time_exponent_high") > 2 * fit.number("time_exponent_low"):
        answer = "Units wear, at an uncertain pace."
    whose = "the unit's" if summary["units"] == 1 else "a typical unit's"
    subject = f"Without repairs, {whose}" if summary["repair_count"] else whose.capitalize()
    moves = "rises" if inputs.direction == "rising" else "falls"
    spread = summary["drift_sd"]
    differ = "" if spread is None else f" Units wear at {'different' if spread > rate / 4 else 'similar'} rates."
    return Verdict("unclear", answer, f"{subject} reading {moves} from {first} when new to {last} at {age}.{differ}")


def estimate_table(fit: Fit) -> pd.DataFrame:
    """Tabulate the fitted quantities under their labels."""
    process = fit.inputs.repairs

    def row(name: str, label: str) -> tuple[str, str]:
        value = fit.summary[name]
        shown = "not supported by the data" if value is None else readable(value, 4)
        if name == "time_exponent":
            shown += " (95%: {:.3g} to {:.3g})".format(*(fit.number(f"{name}_{end}") for end in ("low", "high")))
        return label, shown

    units, readings, repairs = (int(fit.number(name)) for name in ("units", "readings", "repair_count"))
    rows = [
        ("Data", f"{counted(units, 'unit')}, {counted(readings, 'reading')}, {counted(repairs, 'repair')}"),
        *(row(*item) for item in _TREND.items()),
        ("Repair process", process),
        *(row(*item) for item in (_ARRIVALS[process] | (_RECOVERY if process != "none" else {})).items()),
    ]
    return pd.DataFrame(rows, columns=["Quantity", "Estimate"])


def recovery_table(fit: Fit) -> pd.DataFrame:
    """Tabulate the tests of each distribution of recoveries. The table is empty if they are too few to test."""
    tests = fit.tables["recovery"].to_numpy().tolist() if "recovery" in fit.tables else []
    rows = [
        (
            name.capitalize(),
            parameters,
            f"{distance:.3f}",
            f"{p_value:.3f}",
            "Rejected" if p_value < 0.05 else "Plausible",
        )
        for name, parameters, distance, p_value in tests
    ]
    return pd.DataFrame(rows, columns=["Recovery", "Fit", "KS distance", "Bootstrap p-value", "At 5%"])


def readings_chart(fit: Fit, readings: WearReadings) -> Chart:
    """Draw the readings, thinned if they are many, with the fitted mean and the band that holds 90% of units."""
    rows = np.flatnonzero(readings.unit < _MOST_UNITS_DRAWN)
    rows = rows[:: len(rows) // _MOST_POINTS_DRAWN + 1]
    gaps = np.flatnonzero(np.diff(readings.unit[rows])) + 1
    ages, levels = (np.insert(values[rows].astype(float), gaps, np.nan) for values in (readings.time, readings.level))
    trend, unrepaired = fit.tables["trend"], ", unrepaired" if fit.summary["repair_count"] else ""
    traces = [
        chart.band(trend["age"], trend["low"], trend["high"], f"90% of units{unrepaired}", chart.SKY),
        chart.line(ages, levels, "Readings", chart.GREY, width=1),
        chart.line(trend["age"], trend["mean"], f"Mean{unrepaired}", chart.BLUE, width=3),
    ]
    title = "The readings and their fit" + ("" if len(rows) == len(readings.time) else " (a sample of them)")
    return Chart(title, traces, axis("Age", fit.inputs.time_unit), axis("Level", "as in the file"), trend)
