"""An alert log's scores in words and charts."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...core.formatting import NO_VALUE, counted, percent, percent_seen, readable
from ...core.study import Result
from ...fitting.scores.alerts.scores import AlertScoreInputs
from ..common import chart
from ..common.chart import Chart, axis
from ..common.text import capitalised
from ..common.verdict import Headline, Verdict

Scores = Result[AlertScoreInputs]


def verdict(result: Scores) -> Verdict:
    """Say how many failures the alerts caught, how far ahead, and how often they were false."""
    summary, judged = result.summary, int(result.number("failures_judged"))
    rate, median = summary["false_alerts_per_year"], summary["warning_median"]
    parts = [] if median is None else [f"the median warning was {result.inputs.as_time(median)}"]
    if rate is None:
        parts.append(f"there were {counted(int(result.number('false_cases')), 'case')} of false alerts")
    else:
        parts.append(f"each unit had {readable(rate)} false alerts a year")
    threshold = summary["score_threshold"]
    reason = capitalised(("" if threshold is None else f"at a threshold of {threshold:g}, ") + ", and ".join(parts))
    caught = f"The alerts caught {result.number('failures_detected'):,.0f} of {counted(judged, 'failure')}."
    return Verdict("unclear", caught if judged else "No failure can be judged.", f"{reason}.")


def _estimates(result: Scores) -> dict[str, tuple[str, str, str]]:
    """Give each estimate's label, value and 95% range, by its key."""
    time = result.inputs.as_time
    shown: dict[str, tuple[str, Callable[[float], str]]] = {
        "detection": ("Failures caught", percent),
        "warning_median": ("Median warning", time),
        "warning_mean": ("Mean warning", time),
        "false_alerts_per_year": ("False alerts a year, each unit", readable),
        "precision": ("Share of alerts that are true", percent),
    }
    rows = {}
    for key, (label, show) in shown.items():
        value, low, high = (result.summary[key + end] for end in ("", "_low", "_high"))
        span = "" if low is None or high is None else f"{show(low)} to {show(high)}"
        among = int(result.number("failures_judged")) if key == "detection" else None
        seen = NO_VALUE if value is None else percent_seen(value, among) if show is percent else show(value)
        rows[key] = label, seen.capitalize() if show is percent else seen, span
    return rows


def headlines(result: Scores) -> list[Headline]:
    """Give the detection beside what chance would give, the warning, the false alerts and the precision."""
    chance, figures = result.summary["detection_by_chance"], []
    for key, (label, value, span) in _estimates(result).items():
        if key == "detection" and chance is not None and result.summary[key] is not None:
            figures.append(Headline(label, value, f"{span}; by chance {percent(chance)}"))
        elif key != "warning_mean":
            figures.append(Headline(label, value, span and f"95% range: {span}"))
    return figures


def score_table(result: Scores) -> pd.DataFrame:
    """Tabulate every count and estimate, with its 95% range."""
    counts = {
        "units": "Units in the trial",
        "failures_judged": "Failures judged",
        "failures_detected": "Failures detected",
        "false_cases": "Cases of false alerts",
    }
    rows = [(label, f"{result.number(key):,.0f}", "") for key, label in counts.items()]
    detection, *others = _estimates(result).values()
    chance = result.summary["detection_by_chance"]
    rows += [detection, ("Alerts at random would catch", NO_VALUE if chance is None else percent(chance), ""), *others]
    return pd.DataFrame(rows, columns=["Score", "Value", "95% range"])


def warning_chart(result: Scores) -> Chart:
    """Draw the share of all judged failures that were warned of at least this far ahead."""
    table, window = result.tables["failures"], result.number("warning_window")
    times = np.union1d(table["warning"].dropna(), (0, window))
    earlier = np.searchsorted(np.sort(table["warning"].dropna()), times)
    shares = (table["warning"].count() - earlier) / len(table)
    traces = [chart.line(times, shares, "The log's alerts", chart.BLUE, width=3, shape="vh", showlegend=True)]
    if (chance := result.summary["detection_by_chance"]) is not None:
        even = np.linspace(0, window, 50)
        traces.append(chart.line(even, 1 - (1 - chance) ** (1 - even / window), "Alerts at random", chart.GREY, "dash"))
    return Chart(
        "Failures caught, by the warning that you need",
        traces,
        axis("Warning of at least", result.inputs.time_unit),
        axis("Share of failures", percent=True, range=[0, 1.03]),
        table,
    )


def threshold_chart(result: Scores) -> Chart:
    """Draw the failures caught against the false alerts a year, at each threshold of the score."""
    table = result.tables["thresholds"]
    labels = [f"Threshold {threshold:g}" for threshold in table["threshold"]]
    traces = [
        chart.line(table["false_alerts_per_year"], table["detection"], "Other thresholds", chart.BLUE, text=labels),
        chart.markers([result.number("false_alerts_per_year")], [result.number("detection")], "The alerts in use"),
    ]
    return Chart(
        "Failures caught against false alerts, by threshold",
        traces,
        axis("False alerts", "per unit and year", rangemode="tozero"),
        axis("Failures caught", percent=True, range=[0, 1.03]),
        table,
    )
