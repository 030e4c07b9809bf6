"""The verdict, the investment and the memo judge the same costs, whatever the horizon or the unit of time."""

import pytest

from engine import get_study
from engine.explore import Baseline, business_case

STUDY = get_study("lifecycle")
HOURS = {
    "time_unit": "hours",
    "life": "weibull",
    "life_scale": 18_504,
    "life_shape": 12,
    "corrective_cost": 25_400,
    "preventive_cost": 16_300,
    "inspection_cost": 6.86,
    "corrective_time": 85.44,
    "preventive_time": 66.72,
    "downtime_cost": 130 / 3,
    "fleet_size": 500,
    "development_cost": 10_500,
    "unit_fee": 81.5,
    "installation_cost": 0,
    "running_cost": 0,
    "fleet_ages": "mixed",
    "predictor": "noisy",
    "persistence": 0.7,
    "interval": 690,
}


@pytest.mark.slow
def test_a_horizon_that_ends_just_before_a_bill_does_not_turn_the_papers_case():
    baseline = Baseline.of(STUDY, STUDY.inputs(corrective_cost=10_000, preventive_cost=5000))
    summary = baseline.result.summary
    assert summary["predictive.cost"] > summary["scheduled.cost"]
    assert summary["verdict"] == business_case(baseline).judgement.verdict == 1


@pytest.mark.parametrize("horizon", [20_000, 55_200, 56_000])
def test_the_investment_prices_the_saving_that_the_verdict_judges(horizon):
    hours = STUDY.inputs(**HOURS, horizon=horizon)
    for inputs in (hours, hours.replace(time_unit="days")):
        baseline = Baseline.of(STUDY, inputs)
        case = business_case(baseline)
        assert baseline.result.summary["verdict"] == case.judgement.verdict == 1
        assert case.yearly_saving == pytest.approx(500 * inputs.year * baseline.advantage(baseline.result))
