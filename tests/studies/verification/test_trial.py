"""The shortest trial of fixed length, against a search of every plan and simulated trials."""

import numpy as np
import pytest
from scipy import stats

from engine import get_study
from engine.case.scenario import Scenario
from engine.case.starters import STARTERS
from engine.present.studies.verification import charts, words
from engine.studies.verification.trial import shortest_trial

STUDY = get_study("verification")
NEW = STUDY.inputs(replacements=0, misses=0, lower=0.7, upper=1, true_fraction=0.85)


def test_the_pumps_are_advised_a_trial_that_keeps_its_confidence():
    pumps = next(starter for starter in STARTERS if starter.label == "Process pumps")
    result = Scenario.of(pumps.case(), STUDY).solve()
    figures = [result.summary[f"trial.{key}"] for key in ("replacements", "misses_allowed", "false_pass", "chance")]
    assert figures == pytest.approx([37, 7, 0.095, 0.819], abs=5e-4)
    assert "record 37 replacements" in words.verdict(result).reason
    assert "at most 7 misses" in words.verdict(result).reason
    assert words.headlines(result)[-1].value == "9.5%"
    end = next(trace for trace in charts.main_chart(result).traces if trace.get("name") == "End of the trial")
    assert (*end["x"], *end["y"]) == (37, 7)


@pytest.mark.parametrize("seed", range(15))
def test_no_shorter_plan_meets_both_risks_and_a_passed_trial_is_accepted(seed):
    lower, gap, confidence = np.random.default_rng(seed).uniform([0.3, 0.25, 0.6], [0.95, 1, 0.99])
    true = lower + gap * (1 - lower)
    trial = shortest_trial(lower, confidence, true)
    n, allowed = np.tril_indices(trial.replacements + 1)
    is_safe = stats.binom.cdf(allowed, n, 1 - lower) <= 1 - confidence
    is_sound = is_safe & (stats.binom.cdf(allowed, n, 1 - true) >= 0.8)
    assert [*n[is_sound], *allowed[is_sound]] == [trial.replacements, trial.misses_allowed]
    ended = NEW.replace(replacements=trial.replacements, misses=trial.misses_allowed)
    assert STUDY.solve(ended.replace(lower=lower, required_confidence=confidence)).summary["verified"]


def test_simulated_trials_pass_as_often_as_stated():
    trial, draws = shortest_trial(0.7, 0.9, 0.85), np.random.default_rng(1).random((40_000, 37))
    passes = [np.mean((draws > share).sum(axis=1) <= trial.misses_allowed) for share in (0.7, 0.85)]
    assert passes == pytest.approx([trial.false_pass, trial.chance], abs=0.006)


@pytest.mark.parametrize("changes", [{"fleet_size": 5}, {"fleet_size": 40, "years": 1.5}])
def test_a_trial_that_outlasts_the_investment_is_not_advised(changes):
    verdict = words.verdict(STUDY.solve(NEW.replace(**changes)))
    assert "ask the supplier" in verdict.answer and "outlasts the investment" in verdict.reason


@pytest.mark.parametrize("true", [0.6, 0.7, 0.7 + 1e-9])
def test_no_trial_tells_an_algorithm_from_the_limit_that_it_sits_on(true):
    result = STUDY.solve(NEW.replace(true_fraction=true))
    assert result.summary["trial.replacements"] is None
    assert "rethink the requirement" in words.verdict(result).answer
    assert charts.main_chart(result).traces and len(words.headlines(result)) == 3
