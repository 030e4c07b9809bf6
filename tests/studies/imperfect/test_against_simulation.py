"""The map against the one-policy simulation, and the predictor against simulated lives and closed forms."""

import math

import numpy as np
import pytest

from engine.studies.imperfect import STUDY, views
from engine.studies.imperfect.problem import prepare

CRACK = {"drift_mean": 2.5e-5, "drift_sd": 4e-6, "time_exponent": 2.54, "diffusion": 0.08, "repairs": "none"}
CASES = {
    "defaults": {},
    "learning, constant": {"predictor": "learning", "repairs": "constant"},
    "wrong predictor": {"assumed_repairs": "none", "threshold": 90},
    "between cells": {"interval": 12.6, "threshold": 112.3},
    "downtime": {"corrective_time": 30, "preventive_time": 8, "downtime_cost": 60},
    "beyond the map": {"interval": 93, "threshold": 331},
    "above the cap": {"interval": 40, "threshold": 400},
    "within one step": {"interval": 0.5, "threshold": 70, "paths": 4000},
    "never inspected": {"interval": 5000},
    "stretched axes": {"longest_interval": 120, "highest_threshold": 120, "interval": 33, "threshold": 200},
    "as in the paper": {"positive_drift": False, "clip_recovery": False},
    "no diffusion": {"diffusion": 0, "predictor": "learning", "threshold": 30},
    "falling": {"direction": "falling", "start_level": 200, "failure_level": 70},
    "crack": CRACK | {"failure_level": 20, "interval": 25, "threshold": 30},
}


@pytest.mark.slow
@pytest.mark.parametrize("changes", CASES.values(), ids=CASES)
def test_the_map_agrees_with_a_plain_simulation(changes):
    inputs = STUDY.inputs(**{"paths": 20_000} | changes)
    solved, simulated = STUDY.solve(inputs), STUDY.simulate(inputs)
    for measure in ("cost_rate", "failure_share", "cycle_length", "inspections", "repairs"):
        key = f"predictive.{measure}"
        # The map's own error is no larger than the simulation's. A handful of rare events may show in only one.
        allowed = 4 * math.sqrt(2) * simulated.number(f"{key}_se") + 5 / inputs.paths
        assert solved.number(key) == pytest.approx(simulated.number(key), abs=allowed), measure


@pytest.mark.slow
def test_the_standard_error_matches_the_scatter_between_seeds():
    results = [STUDY.solve(STUDY.inputs(paths=2000, seed=seed)) for seed in range(30)]
    scatter = np.std([result.number("predictive.cost_rate") for result in results], ddof=1)
    assert np.mean([result.number("predictive.cost_rate_se") for result in results]) == pytest.approx(scatter, rel=0.35)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "age", "level", "recovered"),
    [
        ({"predictor": "learning"}, 40, 60, 0),
        ({"predictor": "learning"}, 600, 90, 100),
        ({"predictor": "learning", "positive_drift": False}, 300, 80, 20),
        ({"predictor": "learning", "diffusion": 0.1}, 150, 70, 30),
        ({"clip_recovery": False, "repairs": "constant", "repair_rate": 0.03}, 50, 30, 0),
        ({"diffusion": 6, "drift_sd": 0}, 500, 50, 0),
        ({"recovery_scale": 0.01, "repairs": "constant", "repair_rate": 0.6}, 100, 80, 0),
        (CRACK | {"failure_level": 20, "predictor": "learning"}, 170, 14, 0),
    ],
)
def test_a_prediction_is_the_mean_of_simulated_capped_lives(changes, age, level, recovered):
    life = views.remaining_life(STUDY.inputs(**changes), None, age, level, recovered)
    assert life.predicted == pytest.approx(life.capped_mean, rel=0.02)


def test_steady_wear_has_walds_mean_life():
    inputs = STUDY.inputs(drift_mean=2, drift_sd=0, time_exponent=1, repairs="none")
    levels = np.array([0.0, 60, 120])
    assert prepare(inputs, None).predictor()(np.zeros(3), levels, levels) == pytest.approx((130 - levels) / 2, abs=0.3)


def test_a_life_without_chance_is_priced_exactly():
    exact = {"drift_mean": 0.7, "drift_sd": 0, "diffusion": 0, "time_exponent": 1, "repairs": "none"}
    summary = STUDY.solve(STUDY.inputs(**exact, interval=20, threshold=40, paths=200)).summary
    # Failure comes at 185.7, within step 186. Less than 40 is first left at the eighth inspection.
    assert summary["predictive.cost_rate"] == pytest.approx((500 + 8 * 5) / 160)
    assert summary["corrective.cost_rate"] == pytest.approx(5000 / 185.5)
    assert (summary["scheduled.age"], summary["scheduled.cost_rate"]) == pytest.approx((185, 500 / 185))
    assert summary["predictive.cost_rate_se"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("repairs", "is_accurate"), [("none", True), ("declining", False)])
def test_the_papers_closed_form_holds_only_without_repairs(repairs, is_accurate):
    table = views.remaining_life(STUDY.inputs(repairs=repairs, positive_drift=False), None, 200, 100).table
    width = table["remaining_life"].diff().iloc[1]
    gap = np.abs(np.cumsum(table["paper"] - table["density"]) * width).max()
    assert gap < 0.012 if is_accurate else gap > 0.1
