import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.calibration import alerts, availability, lifecycle, settling
from benchmarks.calibration.tally import Finding, Truth, misses, tallied
from benchmarks.calibration.worlds import SCALE, WORLDS, as_log, draw_life_files, draw_table
from engine import get_study, read_data
from engine.decide.verdict import decide
from engine.fitting.life.logged import LoggedLife
from engine.models.distributions import Discrete
from engine.models.evidence.replay import run_to_failure
from engine.models.simulated_records import simulated_trial
from engine.studies.alerts.evidence import evidence
from engine.studies.alerts.problem import OBJECTIVE, Problem

FEWER_UNITS = 200_000


@pytest.mark.slow
def test_the_worlds_have_the_stated_truth():
    savings = {name: availability.truth(WORLDS[name], FEWER_UNITS).saving for name in "ACD"}
    assert savings == pytest.approx({"A": 0.57, "C": -0.17, "D": 0.13}, abs=0.02)


def test_wrong_verdicts_and_intervals_are_counted_and_reported():
    findings = [Finding(1, 9, 8, 12), Finding(-1, 15, 11, 20), Finding(0, 12, 5, 15), Finding(1, 12, 10, 14)]
    [row] = tallied(["A"], "running", 200, findings, lambda _, finding: finding, lambda _: Truth(0.1, 10))
    shares = [row[key] for key in ("firm and wrong", "firm and right", "covered", "error")]
    assert shares == pytest.approx([0.25, 0.5, 0.75, 0.2])
    assert len(misses(pd.DataFrame([row]))) == 3


@pytest.mark.slow
@pytest.mark.parametrize("keeping", ["whole", "acted on and running", "sparse"])
def test_the_calibration_judges_a_log_as_the_study_judges_its_file(write, keeping):
    world = WORLDS["A"]
    table = draw_table(world, 20, np.random.default_rng(0), keeping)
    found = availability.judged(world, as_log(table))
    named = table.assign(unit=[f"unit {number:03}" for number in table["unit"]])
    log = read_data(write(named.to_csv(index=False)))
    summary = get_study("availability").solve(availability.inputs_of(world), log).summary
    assert (found.verdict, found.schedule) == pytest.approx((summary["verdict"], summary["scheduled.cost_rate"]))
    assert found.high == pytest.approx(summary["replay.cost_rate_high"] or np.nan, nan_ok=True)


def test_the_calibration_draws_the_alert_log_that_its_files_would_give(write):
    paths = [write(rows.to_csv(index=False), name) for name, rows in simulated_trial(60, 730, 0.85, 21, 1).items()]
    study, logs = get_study("alerts"), (read_data(paths[0], failures=paths[1]), alerts.draw_log("Pays well", 60, 1))
    read, drawn = (study.solve(study.inputs(), log).summary["net_present_value_low"] for log in logs)
    assert drawn == pytest.approx(read)


@pytest.mark.slow
def test_verdicts_and_intervals_on_small_logs_meet_their_targets():
    trials = [(("B", "D"), 20), (("B",), 50), (("C",), 10), (("Lognormal",), 20)]
    rows = [row for names, units in trials for row in availability.trial(names, units, "whole", 80, 1, FEWER_UNITS)]
    assert misses(pd.DataFrame(rows)) == []


@pytest.mark.slow
@pytest.mark.parametrize("keeping", ["running", "acted on"])
def test_field_logs_give_the_true_cost_and_verdict(keeping):
    [row] = availability.trial(("B",), 200, keeping, 40, 1, FEWER_UNITS)
    assert abs(row["error"]) < 0.05
    assert row["firm and right"] == 1


@pytest.mark.slow
def test_a_schedule_that_hindsight_flatters_gives_no_firm_no():
    [row] = lifecycle.trial(("D",), 200, "whole", 30, 3)
    assert row["schedule error"] < -0.1 and row["firm and wrong"] <= 0.05


@pytest.mark.slow
def test_the_range_reaches_down_to_what_useless_monitoring_costs():
    assert misses(pd.DataFrame(alerts.trial(("Alerts at random",), 60, 100, 2))) == []


def test_the_share_that_fails_before_a_logged_life_has_the_order_statistics_mean():
    """The third of n lives has, on average, 3 / (n + 1) of all lives below it."""
    lives = np.arange(1.0, 101)
    drawn = LoggedLife(Discrete(lives, np.ones(100)), run_to_failure(lives)).drawn(3.0)
    assert drawn.failure_share.mean() == pytest.approx(3 / 101, abs=0.002)


@pytest.mark.slow
def test_the_further_units_that_are_asked_for_mostly_settle_a_wide_margin():
    row = settling.trial("A", 10, "whole", 40, 1)
    assert row["files"] >= 20
    assert row["settled"] >= 0.5


@pytest.mark.slow
@pytest.mark.parametrize("failures", [6, 12])
def test_few_lives_seldom_give_a_firm_yes_to_an_offer_that_just_loses_to_the_best_schedule(failures):
    """The schedule is held in every draw, which flatters monitoring against the best schedule for the true life."""
    world, inputs, files = WORLDS["A"], get_study("alerts").inputs(unit_fee=8140), 300
    truth = Problem.of(inputs.replace(life_shape=world.shape, life_scale=SCALE), None)
    assert truth.alternative == "scheduled" and -0.05 < truth.value / truth.investment.spending < 0
    problems = (Problem.of(inputs, lives) for lives in draw_life_files(world, failures, files, 1))
    wrong = sum(decide(OBJECTIVE, one.costs, evidence(one), one.investment).judgement.verdict > 0 for one in problems)
    assert stats.binomtest(wrong, files, 0.05, alternative="greater").pvalue > 0.05
