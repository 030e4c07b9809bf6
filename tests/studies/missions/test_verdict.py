"""What a file of lives leaves in doubt, and what another margin or no error would do."""

import numpy as np
import pytest

from benchmarks.calibration.lives import trial
from engine import read_data
from engine.models.distributions import Weibull
from engine.present.studies.missions import words
from engine.studies.missions import STUDY
from engine.studies.missions.verdict import times_by_sums


@pytest.mark.slow
def test_ten_lives_seldom_mislead_on_a_narrow_margin_and_many_settle_a_clear_one():
    assert next(trial(("missions, narrow loss",), 10, 40, 1))["firm and wrong"] <= 0.05
    assert next(trial(("missions, clear win",), 200, 3, 1))["firm and right"] == 1


@pytest.mark.parametrize("changes", [{}, {"error": "persistent", "error_bias": 9}, {"schedule_missions": 2}])
def test_the_plain_sums_match_the_solver(changes):
    inputs = STUDY.inputs(**changes, safety_margin=4)
    summary = STUDY.solve(inputs).summary
    for policy, time in times_by_sums(Weibull(2, 100), inputs).items():
        assert time == pytest.approx(summary[f"{policy}.time_per_mission"], rel=1e-4)


def test_a_lognormal_that_fits_better_and_turns_the_answer_leaves_it_open(write):
    lives = 100 * np.exp(0.2 * np.random.default_rng(1).standard_normal(2000))
    data = read_data(write("life\n" + "\n".join(f"{life:.2f}" for life in lives)), "lives")
    results = [STUDY.solve(STUDY.inputs(error_sd=error), data) for error in range(2, 50, 2)]
    doubtful = [result for result in results if "depends on the life's distribution" in result.notes[0]]
    assert {result.summary["verdict"] for result in doubtful} == {0}
    assert (results[0].summary["verdict"], results[-1].summary["verdict"]) == (1, -1)


def test_a_margin_that_would_turn_the_answer_is_named():
    result = STUDY.solve(STUDY.inputs(error_bias=60, error_sd=10))
    assert result.summary["verdict"] == -1
    assert words.verdict(result).answer.startswith("No, first set a safety margin of")
    assert STUDY.solve(result.inputs.replace(safety_margin=result.summary["best_margin"])).summary["verdict"] == 1


def test_nothing_beats_perfect_prediction():
    for shape, mission, upkeep, error in np.random.default_rng(2).uniform([0.5, 5, 0, 0], [6, 90, 60, 50], (20, 4)):
        inputs = STUDY.inputs(life_shape=shape, mission_length=mission, maintenance_time=upkeep, error_sd=error)
        summary = STUDY.solve(inputs).summary
        assert summary["perfect.time_per_mission"] <= summary["best_margin.time_per_mission"] * (1 + 1e-9)


def test_a_large_error_gets_a_rule_that_can_be_followed_or_else_the_schedule():
    large, larger = (STUDY.solve(STUDY.inputs(error_sd=error)) for error in (140, 200))
    assert words.verdict(large).answer == "No, first maintain only when the predicted life has run out:"
    assert STUDY.solve(large.inputs.replace(safety_margin=-20)).summary["verdict"] == 1
    assert words.verdict(larger).answer == "No, maintain after every 4 missions:"
    assert words.winning_margin(larger) is words.winning_margin(STUDY.solve(STUDY.inputs(error_sd=150))) is None
    assert words.headlines(larger)[-1].value == "None pays"


def test_every_margin_that_is_advised_can_be_followed_and_wins():
    advised = []
    for shape, mission, error, bias in np.random.default_rng(3).uniform([1, 5, 0, -80], [5, 60, 200, 80], (30, 4)):
        result = STUDY.solve(STUDY.inputs(life_shape=shape, mission_length=mission, error_sd=error, error_bias=bias))
        assert " of -" not in words.verdict(result).answer
        if (margin := words.winning_margin(result)) is not None:
            advised.append(margin / mission)
            assert STUDY.solve(result.inputs.replace(safety_margin=margin)).summary["verdict"] == 1
    assert len(advised) > 10 and min(advised) == pytest.approx(-1)
