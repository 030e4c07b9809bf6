"""Failures that give no sign, in the studies of predicted life: against each simulation, and at the extreme."""

import pytest

from engine import get_study

CASES = {
    "missions": ({}, "time_per_mission"),
    "imperfect": ({"paths": 4000}, "cost_rate"),
    "lifecycle": ({"life": "weibull", "predictor": "noisy", "corrective_cost": 5000, "histories": 4000}, "cost"),
}


@pytest.mark.parametrize("name", CASES)
def test_the_simulation_agrees(name):
    study, (values, measure) = get_study(name), CASES[name]
    inputs = study.inputs(**values, sudden_share=0.4)
    solved, simulated = study.solve(inputs).summary, study.simulate(inputs).summary
    for key in {f"predictive.{measure}", f"perfect.{measure}"} & simulated.keys():
        assert solved[key] == pytest.approx(simulated[key], abs=4 * simulated[f"{key}_se"]), key
        assert solved[key] - study.solve(study.inputs(**values)).summary[key] > 8 * simulated[f"{key}_se"]


@pytest.mark.parametrize("name", CASES)
def test_with_no_sign_at_all_free_prediction_is_running_to_failure(name):
    study, (values, _) = get_study(name), CASES[name]
    measure = study.objective.measure
    free = {"inspection_cost": 0} if name != "missions" else {}
    summary = study.solve(study.inputs(**values, **free, sudden_share=1)).summary
    assert summary[f"predictive.{measure}"] == pytest.approx(summary[f"corrective.{measure}"], rel=1e-6)
    assert summary["verdict"] == -1
