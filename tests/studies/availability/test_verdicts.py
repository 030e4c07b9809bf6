from dataclasses import replace

import numpy as np
import pytest

from benchmarks.calibration.availability import inputs_of
from benchmarks.calibration.worlds import WORLDS, as_log, draw_logs, draw_table
from engine import read_data, read_link, read_scenario
from engine.core.study import Caution
from engine.models.simulated_records import simulated_log
from engine.present.studies.availability import words
from engine.studies.availability import STUDY, AvailabilityInputs, solve, views
from engine.studies.availability.problem import prepare
from tests.dashboard import ROOT

A = inputs_of(WORLDS["A"])
PRESETS = {preset.label: AvailabilityInputs(**preset.changes) for preset in STUDY.presets}
TURBOFAN = A.replace(first_age=30, interval=5, alarm_intervals=6, lead_intervals=2)


def log_of(units, keeping="whole", seed=0):
    return as_log(draw_table(WORLDS["A"], units, np.random.default_rng(seed), keeping))


def said(result, text, kind=str):
    return any(text in note for note in result.notes if isinstance(note, kind))


def test_error_scale_against_its_reference_values(public_file):
    log = read_data(public_file("turbofan_predictions.csv"))
    rates = [solve(TURBOFAN.replace(error_scale=scale), log).summary["replay.cost_rate"] for scale in (0, 0.5, 1, 2)]
    assert rates == pytest.approx([2.421308, 2.392344, 2.415459, 3.278689], abs=1e-6)


def test_a_log_brings_normal_errors_unless_the_user_or_a_scenario_of_format_1_has_others():
    log, folder = log_of(10), ROOT / "tests" / "scenarios"
    assert solve(AvailabilityInputs(), log).inputs.error_model == "normal"
    assert solve(AvailabilityInputs()).inputs.error_model == "chebyshev"
    for inputs in (
        AvailabilityInputs(error_model="chebyshev"),
        read_scenario('format = 1\nstudy = "availability"\n[inputs]\ncorrective_cost = 900\n', STUDY).inputs,
        read_scenario((folder / "availability_format_1.toml").read_bytes(), STUDY).inputs,
        read_link((folder / "availability_format_1.link").read_text().strip(), STUDY).inputs,
    ):
        assert solve(inputs, log).inputs.error_model == "chebyshev"


def test_a_small_log_with_no_failure_cannot_tell_and_says_what_would():
    result = solve(inputs_of(WORLDS["C"]), log_of(10, seed=3))
    assert (result.summary["replay.failure_share"], result.summary["verdict"]) == (0, 0)
    assert result.summary["replay.cost_rate_high"] > 3 * result.summary["replay.cost_rate"]
    more, chance = result.summary["units_to_settle"], result.summary["chance_of_paying"]
    assert words.verdict(result).answer == f"Cannot tell yet, so record about {more} more units:"
    assert words.verdict(result).reason.endswith(f"the chance that prediction pays is about {chance:.0%}.")


def test_a_sparse_log_is_firm_only_on_a_wide_margin():
    log = log_of(400, "sparse")
    wide = solve(A, log)
    narrow = solve(A.replace(corrective_cost=560), log)
    assert wide.summary["replay.cost_rate"] is None
    assert 0 < STUDY.objective.advantage(narrow) < 0.1 * narrow.summary["scheduled.cost_rate"]
    assert (wide.summary["verdict"], narrow.summary["verdict"]) == (1, 0)


def test_alarms_that_were_acted_on_give_the_cost_that_the_whole_lives_would():
    whole, acted = (solve(A, log_of(100, keeping)) for keeping in ("whole", "acted on"))
    assert acted.summary["replay.cost_rate"] == pytest.approx(whole.summary["replay.cost_rate"])
    assert (acted.summary["verdict"], acted.summary["units_running"]) == (1, 0)
    assert acted.summary["best_threshold"] >= A.alarm_intervals
    assert not said(acted, "cannot judge so late an alarm")
    later = solve(A.replace(alarm_intervals=3), log_of(100, "acted on"))
    assert said(later, "cannot judge so late an alarm", Caution)


def test_the_inputs_as_used_keep_the_reading_at_other_thresholds():
    log = log_of(80, "running")
    first = solve(A, log)
    other = solve(first.inputs.replace(alarm_intervals=20, lead_intervals=6), log)
    assert [other.summary[key] for key in ("units_running", "units_replaced")] == [
        first.summary[key] for key in ("units_running", "units_replaced")
    ]
    [advice] = (note for note in first.notes if "read it the same way" in note)
    assert "(logged_threshold) at 50" in advice
    assert "(logged_wait) at 40" in advice
    kept = STUDY.case_rules.with_file(dict(A), log)
    on_the_page = solve(A.replace(**kept, alarm_intervals=20), log)
    assert on_the_page.summary["units_running"] == first.summary["units_running"]


def test_the_verdict_names_a_threshold_that_would_pay():
    result = solve(PRESETS["Does not pay"])
    assert (result.summary["verdict"], result.summary["best_threshold"]) == (-1, 8)
    assert words.verdict(result).answer == "No, not as set; try raising the alarm earlier, 80 h ahead:"
    assert words.verdict(result).reason.endswith("with that alarm it would save 17%.")
    assert words.headlines(result)[1].value == "8 inspections ahead"
    curve = views.threshold_curve(PRESETS["Does not pay"], None)
    assert curve["cost_rate"].min() == pytest.approx(result.summary["best_threshold.cost_rate"])
    assert "alarm" not in str(words.verdict(solve(PRESETS["Paper's case"])))


def test_a_logs_best_threshold_is_priced_without_hindsight():
    inputs, log = A.replace(alarm_intervals=3), log_of(40, seed=5)
    result = solve(inputs, log)
    assert "priced without hindsight" in words.verdict(result).reason
    outcomes = [prepare(inputs.replace(alarm_intervals=threshold), log).replay() for threshold in range(3, 25)]
    costs = np.array([np.where(one.failed, 5000, 500) for one in outcomes])
    times = np.array([one.stop_ages for one in outcomes])
    others = (costs.sum(axis=1, keepdims=True) - costs) / (times.sum(axis=1, keepdims=True) - times)
    chosen = others.argmin(axis=0), np.arange(40)
    assert result.summary["best_threshold"] == 3 + np.argmin(costs.sum(axis=1) / times.sum(axis=1))
    assert result.summary["best_threshold.cost_rate"] == pytest.approx(costs[chosen].sum() / times[chosen].sum())


@pytest.mark.parametrize("keeping", [None, "whole", "acted on and running"])
def test_with_only_sudden_failures_prediction_is_the_schedule_at_its_age_limit(keeping):
    inputs = AvailabilityInputs(life="weibull", sudden_share=1, age_limit=615, schedule_age=615)
    result = solve(inputs, keeping and log_of(40, keeping))
    for measure in ("cost_rate", "failure_share", "cost"):
        own = result.summary[f"{STUDY.objective.candidate(result)}.{measure}"]
        assert own == pytest.approx(result.summary[f"scheduled.{measure}"], rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "keeping"),
    [
        ({"sudden_share": 0.2, "age_limit": 645, "error_model": "normal"}, None),
        ({"life": "weibull", "sudden_share": 0.1, "age_limit": 903.5, "persistence": 0.7}, None),
        ({"sudden_share": 0.1, "age_limit": 905, "error_scale": 2}, "whole"),
        ({}, "running"),
        ({"sudden_share": 0.1, "age_limit": 1100}, "acted on and running"),
    ],
)
def test_sudden_failures_age_limits_and_field_logs_against_the_simulation(changes, keeping):
    inputs, log = AvailabilityInputs(histories=4000, **changes), keeping and log_of(25, keeping, seed=4)
    exact, simulated = solve(inputs, log).summary, STUDY.simulate(inputs, log).summary
    for key in (key for key in simulated if not key.endswith("_se")):
        assert simulated[key] == pytest.approx(exact[key], abs=4 * simulated[f"{key}_se"] + 2e-3 * exact[key] + 1e-4), (
            key
        )


def test_a_caution_says_when_the_answer_turns_on_the_errors():
    turns = "If the algorithm's errors"
    assert said(solve(PRESETS["Paper's case"]), turns)
    assert said(solve(PRESETS["Paper's case"]), "milder than assumed, prediction would save about 18%", Caution)
    assert not said(solve(PRESETS["Clearly pays"]), turns)
    assert not said(solve(PRESETS["Paper's case"], log_of(10)), turns)
    assert said(solve(AvailabilityInputs(persistence=0.7)), "do not repeat, prediction would lose")


@pytest.mark.parametrize("life", ["crack", "weibull"])
def test_the_rough_cost_of_a_variant_is_good_to_one_percent(life):
    problem = prepare(AvailabilityInputs(life=life, corrective_cost=8000))
    for changes in ({"error_model": "normal"}, {"persistence": 0.7}, {"interval": 20}, {"alarm_intervals": 9}):
        variant = problem.varied(**changes)
        assert problem.rough_cost_rate(variant) == pytest.approx(variant.cost_rate("predictive"), rel=0.01)


def test_it_is_explained_when_checking_more_often_makes_things_worse():
    assert said(solve(AvailabilityInputs()), "another chance of a false alarm")
    assert not said(solve(PRESETS["Clearly pays"]), "Checking more often")


def test_predictions_with_no_error_are_not_called_perfect_while_the_real_ones_beat_them():
    result = solve(AvailabilityInputs(error_model="normal", accuracy_over=0.7, false_positive=0.1, alarm_intervals=9))
    assert result.summary["perfect.cost_rate"] > result.summary["predictive.cost_rate"]
    assert not any("Perfect" in label for label in words.overview(result)["Policy"])
    assert said(result, "With a threshold equal to the lead time")


def test_cheap_downtime_is_blamed_only_when_it_is_at_fault(write):
    lives, blame = read_data(write("time\n400\n500\n600\n700\n800\n"), "lives"), "Being down costs less"
    observed = A.replace(life="observed")
    assert solve(observed, lives).summary["scheduled.age"] == 400
    assert not any(isinstance(note, Caution) and "best schedule" in note for note in solve(observed, lives).notes)
    assert said(
        solve(AvailabilityInputs(life="weibull", life_shape=1, downtime_cost=0, preventive_cost=1)), blame, Caution
    )
    free = solve(A.replace(life="weibull", preventive_cost=0))
    assert said(free, "next to nothing", Caution)
    assert not said(free, blame)


def test_no_yes_rests_on_units_that_were_replaced_before_a_later_alarm_would_act():
    [log] = draw_logs(replace(WORLDS["A"], threshold=12), 300, "acted on", 1, 1)
    late = solve(A, log)
    assert STUDY.objective.advantage(late) > 0 and late.summary["verdict"] == 0
    assert "replaced early" in late.notes[0]
    assert solve(A.replace(alarm_intervals=12), log).summary["verdict"] == 1


def test_no_verdict_rests_on_a_persistence_that_the_log_cannot_show(write):
    table = simulated_log(2000, error=0.5).groupby("unit").sample(1, random_state=1)
    log = read_data(write(table.to_csv(index=False)))
    inputs = STUDY.inputs(corrective_cost=20_000, alarm_intervals=4)
    costs = [STUDY.objective.advantage(solve(inputs.replace(persistence=level), log)) for level in (0, 0.95)]
    assert costs[0] > 0 > costs[1]
    result = solve(inputs, log)
    assert result.summary["verdict"] == 0 and "how far errors persist" in result.notes[0]
