import numpy as np
import pytest
from scipy import stats

from engine import InputError
from engine.present.studies.availability import words
from engine.studies.availability import STUDY, AvailabilityInputs, simulate, solve
from engine.studies.availability.metric_model.alarms import (
    AlgorithmMetrics,
    alarm_chances,
    no_alarm_probability,
    prediction_starts,
)
from engine.studies.availability.problem import prepare
from tests.studies.availability.test_solver_against_simulation import random_inputs


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 125))
def test_the_time_unit_changes_nothing(seed):
    inputs, factor = random_inputs(seed), (1 / 8760, 0.1, 260.0)[seed % 3]
    converted = solve(AvailabilityInputs(**inputs.in_other_time_unit(dict(inputs), factor))).summary
    for key, value in solve(inputs).summary.items():
        scale = {"cost_rate": 1 / factor, "age": factor}.get(key.rpartition(".")[2], 1)
        assert converted[key] == (None if value is None else pytest.approx(value * scale, rel=1e-5, abs=1e-7)), key


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(200, 225))
def test_results_are_in_range_and_add_up(seed):
    result = solve(random_inputs(seed))
    assert result.tables["unavailability"]["unavailability"].between(0, 1).all()
    for policy, cost in result.tables["cost_by_cause"].groupby("policy")["cost"].sum().items():
        value = {key.split(".")[1]: number for key, number in result.summary.items() if key.startswith(policy)}
        inputs = result.inputs
        actions = value["replacements"] * inputs.preventive_cost + value["failures"] * inputs.corrective_cost
        assert cost == pytest.approx(actions + value["unavailability"] * inputs.horizon * inputs.downtime_cost)
        assert 0 <= value["failure_share"] <= 1
        assert STUDY.cost_course(result, policy).cumulative[-1] == pytest.approx(value["cost"])


@pytest.mark.parametrize("life", ["crack", "weibull", "lognormal"])
def test_long_run_rates_ignore_the_horizon_and_are_its_limit(life):
    short, long = (solve(AvailabilityInputs(life=life, horizon=horizon)).summary for horizon in (50, 500_000))
    for policy in ("corrective", "scheduled", "predictive", "perfect"):
        assert short[f"{policy}.cost_rate"] == pytest.approx(long[f"{policy}.cost_rate"], rel=1e-5)
        assert long[f"{policy}.cost"] / 500_000 == pytest.approx(long[f"{policy}.cost_rate"], rel=0.002)


def test_each_span_gets_the_same_chances_with_others_as_alone():
    rng = np.random.default_rng(4)
    algorithm = AlgorithmMetrics(*(tuple(rng.uniform(0.1, 0.9, bands)) for bands in (3, 1, 4, 7, 2)), "normal", 0.0)
    spans = np.array([0, 2, 3, 5, 6, 7, 20, 21, 22, 90])
    alone = [alarm_chances(algorithm, span, prediction_starts(span, 2), 5) for span in spans[:, None]]
    assert (alarm_chances(algorithm, spans, prediction_starts(spans, 2), 5) == np.concatenate(alone)).all()


@pytest.mark.parametrize("limit", [{}, {"age_limit": 700}])
def test_the_rough_cycle_is_exact_while_no_spans_are_merged(limit):
    case = {"life": "lognormal", "life_shape": 0.2, "life_scale": 800, "detectable_share": 0.5, "interval": 80}
    problem = prepare(AvailabilityInputs(alarm_intervals=2, lead_intervals=1, **case, **limit))
    rough, exact = problem.rough_cycle, problem.cycle("predictive")
    assert (rough.failure_share, rough.running_time) == pytest.approx((exact.failure_share, exact.running_time))


def test_alarm_chances_with_known_answers():
    algorithm = AlgorithmMetrics((0.4,), (0.8,), (0.75,), (0.1,), (0.2,), "chebyshev", 0)
    chances = alarm_chances(algorithm, np.array([10]), np.array([0, 9]), 5)
    assert chances[0] == pytest.approx(0.4 * 1 / (1 + 3**2))  # r = 10: mean 8, deviation 1
    assert chances[4] == pytest.approx(0.4)  # r = 6: the mean is below the threshold
    assert chances[5] == pytest.approx(0.4)  # r = 5: the overestimate's mean is above it
    assert chances[8] == pytest.approx(0.4 + 0.6 * (1 - 0.16 / (0.16 + 2.5**2)))


@pytest.mark.parametrize("persistence", [0.05, 0.5, 0.95, 0.9999])
def test_persistence_against_the_multivariate_normal(persistence):
    chances = np.array([0.1, 0.3, 0.25])
    covariance = persistence + (1 - persistence) * np.eye(3)
    expected = stats.multivariate_normal(cov=covariance, seed=1, abseps=1e-7).cdf(-stats.norm.ppf(chances))
    assert no_alarm_probability(chances, np.array([0, 3]), persistence)[-1] == pytest.approx(expected, abs=1e-5)


def test_detection_after_failure_is_running_to_failure():
    summary = solve(AvailabilityInputs(detection_delay=1e9)).summary
    assert summary["predictive.cost"] == pytest.approx(summary["corrective.cost"])


def test_without_wear_out_the_schedule_is_never():
    result = solve(AvailabilityInputs(life="weibull", life_shape=1))
    assert result.summary["scheduled.age"] is None
    assert any("never" in note for note in result.notes)
    assert words.verdict(result).heading == "No, run units to failure"


def test_a_horizon_that_ranks_differently_is_reported():
    def warns(horizon):
        return any("ranking differs" in note for note in solve(AvailabilityInputs(horizon=horizon)).notes)

    assert warns(760)
    assert not warns(2900)


def test_presets_tell_their_stories():
    answers = {p.label: words.verdict(solve(AvailabilityInputs(**p.changes))).answer for p in STUDY.presets}
    assert [answers[label].split(",")[0] for label in ("Clearly pays", "Does not pay")] == ["Yes", "No"]


def test_free_maintenance_is_a_tie():
    result = solve(AvailabilityInputs(preventive_cost=0, corrective_cost=0, downtime_cost=0))
    assert words.verdict(result).heading == "It is a tie, so run units to failure"


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"horizon": 1e12}, "horizon"),
        ({"horizon": 0}, "horizon"),
        ({"crack_growth_rate": 0}, "crack_growth_rate"),
        ({"crack_growth_rate": 1e-12}, "crack_growth_rate"),
        ({"crack_start_rate": 1e-9}, "crack_start_rate"),
        ({"crack_failure_size": 0.5}, "crack_failure_size"),
        ({"interval": 1e-9}, "interval"),
        ({"interval": 0.01}, "interval"),
        ({"life": "weibull", "interval": 0.05}, "interval"),
        ({"life": "weibull", "life_shape": 0.12}, "interval"),
        ({"life": "lognormal", "life_shape": 50}, "life_shape"),
        ({"life": "observed"}, "none is loaded"),
        ({"lead_intervals": 6}, "lead_intervals"),
        ({"false_positive": [0.2, 1.2]}, "false_positive"),
        ({"false_positive": []}, "false_positive"),
        ({"persistence": "nan"}, "persistence"),
        ({"corrective_cost": 1e308}, "corrective_cost"),
        ({"schedule_age": "soon"}, "best or a number"),
        ({"alarm_intervals": "true"}, "whole number"),
        ({"alarm_intervals": 4.5}, "whole number"),
        ({"horizn": 5}, "Did you mean horizon"),
    ],
    ids=str,
)
def test_refusals_name_the_input(phmlens, settings, named):
    assert named in phmlens.refusal("run", "availability", **settings)


def test_an_endless_simulation_is_refused():
    with pytest.raises(InputError, match="histories"):
        simulate(AvailabilityInputs(histories=10_000_000))
