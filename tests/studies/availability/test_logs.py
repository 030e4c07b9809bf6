import gc
import weakref
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine import read_data
from engine.models.sample_files import LOG_EXAMPLES
from engine.models.simulated_records import simulated_log
from engine.present.studies.availability import words
from engine.studies.availability import AvailabilityInputs, solve

# With an alarm at 20 and a lead of 10: A is replaced at 30, B as it fails at 40, and C and D fail.
FOUR_UNITS = """unit,age,predicted,life
A,10,50,55
A,20,20,55
A,30,10,55
A,40,9,55
A,50,1,55
B,10,60,40
B,20,40,40
B,30,15,40
C,10,70,35
C,20,50,35
C,30,5,35
D,10,90,25
D,20,80,25
"""
RULE = {"alarm_intervals": 2, "lead_intervals": 1, "preventive_time": 1, "corrective_time": 4, "horizon": 300}


def test_replay_with_known_answers(write):
    summary = solve(AvailabilityInputs(**RULE), read_data(write(FOUR_UNITS))).summary
    assert summary["replay.failure_share"] == 0.5
    assert summary["replay.cost_rate"] == pytest.approx((2 * 550 + 2 * 1000) / (30 + 40 + 35 + 25 + 2 * 1 + 2 * 4))
    assert summary["replay.cost_rate_low"] < summary["replay.cost_rate"] < summary["replay.cost_rate_high"]
    assert summary["replay.failure_share_low"] == pytest.approx(0.0676, abs=1e-4)  # tabulated for 2 of 4


@pytest.mark.slow
def test_row_order_does_not_matter(write):
    header, *rows = FOUR_UNITS.splitlines()
    forward, backward = (
        solve(AvailabilityInputs(**RULE), read_data(write("\n".join([header, *lines])))).summary
        for lines in (rows, rows[::-1])
    )
    assert forward == backward


def test_a_log_in_another_time_unit_gives_the_same_costs(write):
    table, inputs = simulated_log(20), AvailabilityInputs()
    expected = solve(inputs, read_data(write(table.to_csv(index=False)))).summary
    table[["age", "predicted", "actual"]] /= 1000
    converted = AvailabilityInputs(**inputs.in_other_time_unit(dict(inputs), 0.001))
    found = solve(converted, read_data(write(table.to_csv(index=False)))).summary
    for policy in ("replay", "predictive", "scheduled"):
        assert found[f"{policy}.cost"] == pytest.approx(expected[f"{policy}.cost"], rel=1e-6)


@pytest.mark.slow
def test_the_bootstrap_interval_covers_the_fleet(write):
    inputs = AvailabilityInputs()

    def summary(units, seed):
        return solve(inputs, read_data(write(simulated_log(units, 0.5, 0.8, 0.2, seed).to_csv(index=False)))).summary

    truth = summary(6000, 0)["replay.cost_rate"]
    samples = [summary(50, seed) for seed in range(1, 41)]
    assert sum(s["replay.cost_rate_low"] <= truth <= s["replay.cost_rate_high"] for s in samples) >= 34


def test_a_what_if_moves_the_model_and_leaves_the_replay(write):
    log = read_data(write(LOG_EXAMPLES[1].content()))
    logged = solve(AvailabilityInputs(), log)
    better = solve(AvailabilityInputs(accuracy_over=0.95, spread_over=0.02), log)
    assert better.summary["replay.cost"] == logged.summary["replay.cost"]
    assert better.summary["predictive.failure_share"] < logged.summary["predictive.failure_share"]
    assert "What if" in str(words.headlines(better))
    assert "What if" not in str(words.headlines(logged))


def test_the_examples_give_opposite_verdicts(write):
    results = [solve(AvailabilityInputs(), read_data(write(example.content()))) for example in LOG_EXAMPLES]
    assert [words.verdict(result).answer.split(",")[0] for result in results] == ["Yes", "No"]


@pytest.mark.slow
def test_a_scenario_remembers_which_metrics_the_user_set(phmlens, write, tmp_path):
    command, scenario = ("run", "availability", "--data", write(LOG_EXAMPLES[1].content())), tmp_path / "case.toml"
    expected = phmlens.json(*command, "--save-scenario", scenario, persistence=0)
    assert phmlens.json(*command, "--scenario", scenario) == expected
    assert "data.csv" in phmlens.refusal("run", "availability", "--scenario", scenario)


def test_no_cache_outlives_the_users_log(write):
    from engine.studies.availability.problem import prepare

    log = read_data(write(FOUR_UNITS))
    solve(AvailabilityInputs(**RULE), log)
    case = prepare(AvailabilityInputs(**RULE), log)
    derived = [weakref.ref(item) for item in (log, case.checks, case.population, case.cycle("replay"))]
    del log, case
    gc.collect()
    assert not any(reference() for reference in derived)


WEEKLY = Path(__file__).with_name("weekly_predictions.csv")


def every_ten_hours(unit):
    age, predicted, actual = unit[["age (h)", "predicted (h)", "actual (h)"]].to_numpy().T
    life = age[0] + actual[0]
    ages = np.arange(age[0], life, 10)
    left = life - ages
    return pd.DataFrame({"age": ages, "predicted": left + np.interp(ages, age, predicted - actual), "actual": left})


def test_a_weekly_log_gives_what_a_denser_one_gives_at_weekly_checks(write):
    """The alarm rule counts in checks, so it is another rule at ten hours. Both logs advise the same warning."""
    rows = pd.read_csv(WEEKLY).groupby("unit").apply(every_ten_hours).reset_index("unit")
    inputs, dense_log = AvailabilityInputs(corrective_cost=20_000), read_data(write(rows.to_csv(index=False)))
    weekly, dense = solve(inputs, read_data(WEEKLY)), solve(inputs, dense_log)
    thinned = solve(inputs.replace(interval=170), dense_log)
    assert [(one.inputs.interval, one.summary["verdict"]) for one in (weekly, dense)] == [(170, 0), (10, -1)]
    for key in ("replay.cost_rate", "chance_of_paying", "verdict", "best_threshold"):
        assert weekly.summary[key] == pytest.approx(thinned.summary[key]), key
    assert dense.summary["best_threshold"] * 10 == 810
    margins = [(one.summary["best_threshold"] - inputs.lead_intervals) * one.inputs.interval for one in (weekly, dense)]
    assert margins[0] == pytest.approx(margins[1], abs=170)


def test_a_typed_interval_stands_and_the_persistence_is_still_measured():
    result = solve(AvailabilityInputs(corrective_cost=20_000, interval=10), read_data(WEEKLY))
    assert (result.inputs.interval, result.summary["replay.cost_rate"]) == (10, None)
    assert result.inputs.persistence > 0.8 and result.summary["verdict"] != 1
    assert result.summary["best_threshold"] * 10 == pytest.approx(810, rel=0.25)


def test_a_persistence_that_cannot_be_measured_is_the_usual_one(write):
    log = read_data(write(simulated_log(60).groupby("unit").nth(-4).to_csv(index=False)))
    assert solve(AvailabilityInputs(), log).inputs.persistence == 0.7
    assert solve(AvailabilityInputs(persistence=0.2), log).inputs.persistence == 0.2
