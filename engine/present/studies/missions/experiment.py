"""The factorial experiment in words, charts and tables."""

import numpy as np
import pandas as pd

from ....core.formatting import NO_VALUE, counted, percent, round_step
from ....studies.missions.experiment import SCALE, Experiment
from ....studies.missions.published import COUNTS, GAINS
from ...common import chart
from ...common.chart import Chart, axis

RIVALS = {"scheduled": "the best schedule", "corrective": "running to failure"}
_OUTCOMES = {"better": chart.BLUE, "equal": chart.GREY, "worse": chart.ORANGE}
_BINS = 20


def finding(experiment: Experiment) -> str:
    """Say what perfect prediction saves over the experiment's cases."""
    gains = experiment.cases["perfect_gain"]
    return (
        f"Over {counted(len(gains), 'case')}, solved exactly, perfect prediction saves from {percent(gains.min())} to "
        f"{percent(gains.max())} against the best schedule, and {percent(gains.mean())} on average."
    )


def gain_histogram(experiment: Experiment) -> Chart:
    """Draw a histogram of what perfect prediction saves in each case."""
    gains = experiment.cases["perfect_gain"].clip(lower=0)
    width = round_step(max(gains.max(), 1e-4) / _BINS)
    cases = np.bincount((gains // width).astype(int))
    middles = width * (np.arange(len(cases)) + 0.5)
    times = pd.DataFrame(
        experiment.predictive, columns=[f"predictive_at_{error:.12g}" for error in experiment.design.errors]
    )
    return Chart(
        "What perfect prediction gains",
        [chart.bars(middles, cases, "Cases", chart.COLOURS["perfect"], width=0.94 * width)],
        axis("Time saved against the best schedule", percent=True),
        axis("Cases"),
        pd.concat([experiment.cases, times], axis="columns"),
        height=300,
    )


def _beside_published(experiment: Experiment, rival: str) -> pd.DataFrame:
    table = experiment.counts[experiment.counts["rival"] == rival].reset_index(drop=True)
    published = COUNTS if experiment.design.has_papers_cases else {}
    if not any((rival, error) in published for error in table["error_sd"]):
        return table
    rows = [published.get((rival, error), (np.nan,) * 3) for error in table["error_sd"]]
    return table.join(pd.DataFrame(rows, columns=[f"paper_{outcome}" for outcome in _OUTCOMES]))


def outcome_counts(experiment: Experiment, rival: str) -> Chart:
    """Chart the number of cases in which prediction beats, equals or trails a rival, against the error."""
    table = _beside_published(experiment, rival)
    traces = []
    for outcome, colour in _OUTCOMES.items():
        traces.append(chart.line(table["error_sd"], table[outcome], outcome.capitalize(), colour))
        traces[-1]["mode"] = "lines" if len(table) > 1 else "markers"
    if "paper_better" in table:
        points = table.melt("error_sd", [f"paper_{outcome}" for outcome in _OUTCOMES]).dropna()
        traces.append(chart.markers(points["error_sd"], points["value"], "Paper", symbol="circle-open", size=7))
    x_axis = axis("Prediction error", f"typical life = {SCALE:g}")
    return Chart(f"Prediction against {RIVALS[rival]}", traces, x_axis, axis("Cases"), table, height=300)


def count_table(experiment: Experiment, rival: str) -> pd.DataFrame:
    """Tabulate the counts against a rival, beside the paper's where it has them."""
    table = _beside_published(experiment, rival)
    shown = {"Error": table["error_sd"].map("{:g}".format)}
    for outcome in _OUTCOMES:
        shown[outcome.capitalize()] = table[outcome].map("{:,}".format)
        if f"paper_{outcome}" in table:
            paper = table[f"paper_{outcome}"].map("{:,.0f}".format, na_action="ignore")
            shown[f"{outcome.capitalize()}, paper"] = paper.fillna(NO_VALUE)
    return pd.DataFrame(shown)


def gain_table(experiment: Experiment) -> pd.DataFrame:
    """Tabulate statistics of the gain from perfect prediction, beside the paper's where it has them."""
    rows = {"Exact": experiment.cases["perfect_gain"].clip(lower=0).agg(list(GAINS)).tolist()}
    if experiment.design.has_papers_cases:
        rows["Paper"] = list(GAINS.values())
    return pd.DataFrame(
        [[source, *(percent(gain, 2) for gain in gains)] for source, gains in rows.items()],
        columns=["Gain of perfect prediction", "Least", "Mean", "Median", "Most"],
    )
