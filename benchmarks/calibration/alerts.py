"""Buying monitoring, on simulated trials of two years.

The study gets a world's prices, but neither its life nor its claims. The truth is its own answer on the figures that
made the trials, and the saving is the net present value as a share of the spending.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from engine.core.arrays import Floats, Integers
from engine.data.records.alerts.log import AlertLog, Failures
from engine.decide.verdict import decide
from engine.models.simulated_records import simulated_trial
from engine.studies.alerts.evidence import evidence
from engine.studies.alerts.inputs import AlertsInputs
from engine.studies.alerts.problem import OBJECTIVE, Problem

from .tally import Finding, Row, Truth, tallied

_DAYS, _MEAN_LIFE = 730, 1490
_GOOD = {"detection": 0.85, "mean_warning": 21.0, "false_alerts_per_year": 1.0}
WORLDS: dict[str, tuple[dict[str, float], dict[str, float]]] = {
    "Pays well": (_GOOD, {}),
    "Just pays": (_GOOD, {"unit_fee": 7500}),
    "Just fails to": (_GOOD, {"unit_fee": 8300}),
    "Warns too late": (_GOOD | {"mean_warning": 4}, {"unit_fee": 1500}),
    "Alerts at random": (_GOOD | {"detection": 0, "false_alerts_per_year": 6}, {"check_cost": 20, "needless_share": 0}),
}
"""The figures that make a trial, and the buyer's own inputs."""


def draw_log(name: str, units: int, seed: int) -> AlertLog:
    """What reading a trial of so many `units` in the world of this `name` gives."""
    detection, warning, false_alerts = WORLDS[name][0].values()
    sheets = simulated_trial(units, _DAYS, detection, warning, false_alerts, _MEAN_LIFE, seed)
    names = pd.Index(pd.concat(sheets.values())["unit"].unique())

    def events(sheet: str) -> tuple[Integers, Floats]:
        unit = names.get_indexer(pd.Index(sheets[sheet]["unit"]))
        days = (sheets[sheet]["date"].to_numpy() - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
        order = np.lexsort((days, unit))
        return unit[order], days[order]

    failures = Failures("failures", *events("failures"), np.zeros(len(sheets["failures"]), bool))
    return AlertLog("alerts", "", (), names, *events("alerts"), None, True, False, True, None, None, None, failures)


@cache
def _truth(name: str) -> Truth:
    figures, buyer = WORLDS[name]
    problem = Problem.of(AlertsInputs().replace(**figures, **buyer, life_shape=1, life_scale=_MEAN_LIFE), None)
    return Truth(problem.value / problem.investment.spending, problem.value)


def trial(names: tuple[str, ...], units: int, files: int, seed: int) -> Iterator[Row]:
    """A row for each of the worlds with these `names`, which must share their figures, and so their logs."""
    inputs = {name: AlertsInputs().replace(**WORLDS[name][1], monitored_units=units) for name in names}

    def judged(name: str, log: AlertLog) -> Finding:
        problem = Problem.of(inputs[name], log)
        judgement = decide(OBJECTIVE, problem.costs, evidence(problem), problem.investment).judgement
        assert judgement.interval
        return Finding(judgement.verdict, np.nan, *judgement.interval)

    seeds = np.random.default_rng([seed, units]).integers(2**32, size=files).tolist()
    return tallied(names, "alerts", units, (draw_log(names[0], units, one) for one in seeds), judged, _truth)


def rows(files: int, seed: int) -> Iterator[Row]:
    """All trials."""
    for names in (("Pays well", "Just pays", "Just fails to"), ("Warns too late",), ("Alerts at random",)):
        for units in (20, 60, 300):
            yield from trial(names, units, files, seed)
