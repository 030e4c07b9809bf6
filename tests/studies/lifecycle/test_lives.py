"""Lives other than the crack, and downtime."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from engine import InputError, get_study, read_data
from engine.core.study import Caution
from engine.studies.lifecycle import STUDY, LifecycleInputs
from engine.studies.lifecycle.problem import POLICIES
from engine.studies.lifecycle.views import comparison, diagnostics, improvement

CASE = {
    "life": "weibull",
    "life_scale": 1650,
    "life_shape": 1.5,
    "corrective_cost": 45_000,
    "preventive_cost": 12_000,
    "corrective_time": 30,
    "preventive_time": 10,
    "downtime_cost": 800,
}
PUMP = LifecycleInputs(**CASE, predictor="noisy", persistence=0.7, interval=60, horizon=7300, inspection_cost=100)
HALF_A_STEP = 2e-4
"""The grid has 3,000 steps, and its last node holds half a step of what lies beyond the horizon."""


@pytest.fixture
def lives(tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text("life\n" + "\n".join(f"{life:.0f}" for life in 1650 * np.random.default_rng(3).weibull(2, 60)))
    return read_data(path, "lives")


def test_failures_at_a_constant_rate_are_poisson():
    inputs = PUMP.replace(life_shape=1, corrective_time=0, preventive_time=0)
    assert STUDY.solve(inputs).summary["corrective.cost"] == pytest.approx(45_000 * 7300 / 1650, rel=HALF_A_STEP)


def test_downtime_delays_the_next_failure_and_is_paid_for():
    failures = sum(stats.gamma.cdf(7300 - 400 * (n - 1), n, scale=1650) for n in range(1, 20))
    summary = STUDY.solve(PUMP.replace(life_shape=1, corrective_time=400)).summary
    assert summary["corrective.cost"] == pytest.approx(failures * (45_000 + 400 * 800), rel=HALF_A_STEP)


def test_errors_that_last_miss_the_share_that_an_integral_gives():
    def missed(left, last):
        return stats.weibull_min.pdf(60 * last + left, 1.5, scale=1650) * stats.norm.sf(math.log(60 / left) / 0.8)

    early = stats.weibull_min.cdf(60, 1.5, scale=1650)
    late = integrate.quad(lambda left: missed(left, np.arange(1, 300)).sum(), 0, 60)[0]
    share = STUDY.solve(PUMP.replace(persistence=1)).summary["predictive.failure_share"]
    assert share == pytest.approx(early + late, abs=0.004)


@pytest.mark.parametrize("life", [{}, {"life": "lognormal", "life_shape": 0.5}])
def test_the_alternatives_cost_what_the_availability_study_says(life):
    availability = get_study("availability")
    theirs = availability.solve(availability.inputs(**CASE | life, horizon=7300)).summary
    ours = STUDY.solve(PUMP.replace(**life)).summary
    for key in ("corrective.cost_rate", "scheduled.cost_rate", "scheduled.age", "corrective.failures"):
        assert ours[key] == pytest.approx(theirs[key], rel=5e-4)


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, {"predictor": "metrics", "life": "lognormal"}, {"life": "observed"}])
def test_the_simulation_agrees(changes, lives):
    inputs, data = PUMP.replace(**changes), lives if changes.get("life") == "observed" else None
    solved, simulated = STUDY.solve(inputs, data).summary, STUDY.simulate(inputs, data).summary
    for policy in POLICIES:
        assert abs(solved[f"{policy}.cost"] - simulated[f"{policy}.cost"]) < 3.5 * simulated[f"{policy}.cost_se"]


@pytest.mark.parametrize("life", ["weibull", "observed"])
def test_the_answer_turns_at_the_break_even_cost_of_a_failure(life, lives):
    inputs = PUMP.replace(life=life, inspection_cost=500, downtime_cost=100)
    turn = STUDY.solve(inputs, lives).summary["break_even.corrective_cost"]
    below, above = (STUDY.solve(inputs.replace(corrective_cost=turn * by), lives) for by in (0.998, 1.002))
    assert STUDY.objective.advantage(below) < 0 < STUDY.objective.advantage(above)


def test_a_predictor_that_reads_the_crack_names_the_remedy():
    with pytest.raises(InputError, match=r"length of a crack.*\(noisy\).*\(metrics\), or set .* to the crack"):
        STUDY.solve(LifecycleInputs(life="weibull"))


def test_a_file_of_lives_is_answered_at_the_default_predictor(lives):
    result = STUDY.solve(LifecycleInputs(), lives)
    assert result.inputs.predictor == "noisy"
    assert result.summary == STUDY.solve(LifecycleInputs(predictor="noisy"), lives).summary
    assert any(isinstance(note, Caution) and "no crack to read" in note for note in result.notes)


@pytest.mark.slow
def test_the_views_agree_with_the_answer_on_a_file_of_lives(lives):
    result = STUDY.solve(PUMP, lives)
    cost = pytest.approx(result.summary["predictive.cost_rate"])
    table, _ = comparison.predictor_table(PUMP, lives)
    assert table.loc[table["chosen"], "cost_rate"].item() == cost
    assert comparison.interval_curve(PUMP, lives).set_index("interval").loc[60, "cost_rate"] == cost
    assert improvement.savings(PUMP, lives).cost == pytest.approx(result.summary["predictive.cost"])
    assert diagnostics.sample_predictions(PUMP, lives).groupby("unit")["alarm"].sum().max() == 1
