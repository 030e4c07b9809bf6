"""Imperfect repairs on wear readings. The truth is the study's own answer on the true wear, with more paths."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from engine.data.records.wear.readings import WearReadings
from engine.studies.imperfect import STUDY
from engine.studies.imperfect.problem import OBJECTIVE
from engine.studies.imperfect.solver import estimate

from .tally import Finding, Row, Truth, tallied

_DRIFT_MEAN, _DRIFT_SD, _PATHS, _STEP = 0.8, 0.25, 4000, 10
_AGES = np.arange(0.0, 121, _STEP)
_START = STUDY.inputs(failure_level=130, service_limit=600, prediction_cap=250, repairs="none", predictor="learning")
WORLDS = {"narrow win": (0.7, 10), "narrow loss": (2.0, 20), "clear loss": (2.0, 400)}
"""The diffusion, and the cost of an inspection."""


def _draw_readings(diffusion: float, units: int, rng: np.random.Generator) -> WearReadings:
    drifts = rng.normal(_DRIFT_MEAN, _DRIFT_SD, (units, 1))
    steps = _STEP * drifts + diffusion * np.sqrt(_STEP) * rng.standard_normal((units, len(_AGES)))
    levels, unit = (steps * (_AGES > 0)).cumsum(axis=1).ravel(), np.arange(units).repeat(len(_AGES))
    names, unrepaired = [f"unit {number}" for number in range(units)], np.zeros(len(unit), bool)
    return WearReadings("simulated", "", (), names, unit, np.tile(_AGES, units), levels, unrepaired, unit * np.nan)


def _judged(name: str, readings: WearReadings) -> Finding:
    inputs = _START.replace(inspection_cost=WORLDS[name][1], paths=_PATHS)
    return Finding(STUDY.solve(inputs, readings).number("verdict"))


@cache
def _truth(name: str) -> Truth:
    diffusion, price = WORLDS[name]
    wear = {"drift_mean": _DRIFT_MEAN, "drift_sd": _DRIFT_SD, "time_exponent": 1.0, "positive_drift": False}
    result = estimate(_START.replace(**wear, diffusion=diffusion, inspection_cost=price, paths=10 * _PATHS))
    return Truth(OBJECTIVE.advantage(result) / OBJECTIVE.value(result, OBJECTIVE.best_alternative(result)))


def trial(names: tuple[str, ...], units: int, files: int, seed: int) -> Iterator[Row]:
    """A row for each of the worlds with these `names`, which must share their diffusion."""
    rng = np.random.default_rng([seed, units])
    readings = (_draw_readings(WORLDS[names[0]][0], units, rng) for _ in range(files))
    return tallied(names, "wear", units, readings, _judged, _truth)


def rows(files: int, seed: int) -> Iterator[Row]:
    """All trials, with a fifth as many `files`."""
    for names in (("narrow win",), ("narrow loss", "clear loss")):
        for units in (5, 20, 200):
            yield from trial(names, units, files // 5, seed)
