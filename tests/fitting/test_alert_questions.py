"""What scoring asks, and what it must not ask."""

import datetime

import numpy as np
import pandas as pd
import pytest

from engine import AlertScoreInputs, InputError, read_data, score_alerts
from engine.core.errors import OpenInputs
from engine.models.simulated_records import simulated_scores, simulated_trial
from tests.data.reading import CASES, offered

COUNTS = ("failures_detected", "failures_judged", "false_cases", "warning_median")


def pair(alerts, failures):
    return CASES / "alerts" / f"{alerts}.csv", "--failures", CASES / "alerts" / f"{failures}.csv"


@pytest.fixture
def read(write):
    def read_log(alerts, failures=None):
        second = None if failures is None else write(failures.to_csv(index=False), "f.csv")
        return read_data(write(alerts.to_csv(index=False), "a.csv"), "alert_log", failures=second)

    return read_log


def summary(log, **values):
    return score_alerts(log, AlertScoreInputs(**values)).summary


def asked(log, **values):
    """The likeliest answer to each open question, by its input."""
    try:
        summary(log, **values)
    except OpenInputs as error:
        return {question.name: question.suggested for question in error.questions}
    return {}


def test_monitoring_that_fell_silent_is_judged_on_every_failure(phmlens):
    files = pair("silent_alerts", "silent_failures")
    refusal = phmlens.refusal("score", *files)
    assert phmlens.text("score", *files, *offered(refusal)).startswith("The alerts caught 10 of 30 failures.")
    assert phmlens.text("score", *files, trial_end="2024-09-19").startswith("The alerts caught 10 of 10 failures.")


def test_scoring_refuses_more_than_a_year_of_use_in_a_year(phmlens):
    assert "more than a year" in phmlens.refusal("score", *pair("alerts", "failures"), use_per_year=6000)


def test_a_fleet_that_the_files_mostly_leave_out_is_asked_for(phmlens):
    command = "run", "alerts", "--data", *pair("few_named_alerts", "few_named_failures")
    assert "--set monitored_units=NUMBER" in phmlens.refusal(*command)
    assert phmlens.json(*command, monitored_units=2000)["summary"]["net_present_value"] < 0


@pytest.mark.parametrize("seed", range(4))
def test_checks_that_leave_out_healthy_units_ask_for_the_fleet_and_whole_ones_do_not(read, seed):
    rng, units, days = np.random.default_rng(seed), 400, pd.date_range("2024-01-01", periods=90)
    checks = pd.DataFrame({"unit": np.repeat([f"P{n}" for n in range(units)], len(days)), "date": np.tile(days, units)})
    checks["alert"] = (rng.random(len(checks)) < 0.004).astype(int)
    failures = checks.sample(12, random_state=seed)[["unit", "date"]]
    kept = checks["unit"].isin([*checks.query("alert == 1")["unit"], *failures["unit"], *checks["unit"].unique()[:20]])
    whole, part = read(checks, failures), read(checks[kept], failures)
    assert asked(whole, warning_window=3) == {}
    assert asked(part, warning_window=3).keys() == {"monitored_units"}
    rates = summary(part, warning_window=3, monitored_units=units), summary(whole, warning_window=3)
    assert rates[0]["false_alerts_per_year"] == pytest.approx(rates[1]["false_alerts_per_year"])


@pytest.mark.slow
def test_the_public_disks_are_not_taken_for_their_whole_fleet(public_file):
    log = read_data(public_file("disk_risk_scores.parquet"))
    assert "monitored_units" in asked(log) and "monitored_units" in asked(log, warning_window=7)


@pytest.mark.parametrize(
    ("alerts", "failures", "right"),
    [
        ("alerts", "failures", (6, 8, 7, 7.66632)),
        ("alerts_hours_ahead", "failure_days", (6, 8, 1, 0.25)),
        ("checks_minus_one", "failures_of_checks", (2, 3, 1, 6.5)),
        ("alerts_with_score", "failures", (6, 8, 1, 5)),
    ],
)
def test_files_that_need_no_question(phmlens, alerts, failures, right):
    found = phmlens.json("score", *pair(alerts, failures), warning_window=14)["summary"]
    assert [found[key] for key in COUNTS] == pytest.approx(right)


def test_an_alert_late_on_the_day_of_a_failure_counts_and_the_next_days_does_not(read):
    alerts = pd.DataFrame(
        {"unit": list("ABAB"), "date": ["2024-01-01 08:00", "2024-03-01 23:59", "2024-05-02 00:00", "2024-07-01 08:00"]}
    )
    log = read(alerts, pd.DataFrame({"unit": list("BA"), "date": ["2024-03-01", "2024-05-01"]}))
    table = score_alerts(log, AlertScoreInputs(warning_window=7)).tables["failures"]
    assert table["detected"].tolist() == [False, True]
    assert table["date"].astype(str).tolist() == ["2024-05-01", "2024-03-01"]


@pytest.mark.parametrize("seed", range(12))
def test_a_whole_trial_raises_no_question(read, seed):
    rng = np.random.default_rng(seed)
    made = {"detection": rng.uniform(0, 1), "false_alerts_per_year": rng.uniform(1.5, 6), "seed": seed}
    assert not asked(read(*simulated_trial(int(rng.integers(30, 200)), **made).values()))


def test_a_list_with_a_longer_history_and_other_units_gives_the_trial_after_one_question(read):
    alerts, failures = simulated_trial(60, false_alerts_per_year=4).values()
    older = failures.assign(date=failures["date"] - pd.Timedelta(days=900))
    log = read(alerts, pd.concat([older, failures, failures.assign(unit="fan " + failures["unit"])]))
    answers = asked(log)
    assert answers.keys() == {"unlogged_units", "trial_start"}
    found, right = summary(log, **answers), summary(read(alerts, failures))
    assert [found[key] for key in COUNTS] == [right[key] for key in COUNTS]
    assert found["false_alerts_per_year"] == pytest.approx(right["false_alerts_per_year"], rel=0.01)


def test_one_old_failure_does_not_stretch_the_trial_unasked(read):
    alerts, failures = simulated_trial().values()
    failures.loc[0, "date"] = pd.Timestamp("2013-01-01 10:00")
    assert asked(read(alerts, failures)).keys() == {"trial_start"}


def test_a_list_of_failures_that_stops_early_does_not_make_true_alerts_false(read):
    alerts, failures = simulated_trial(200).values()
    kept = failures[failures["date"] < "2024-01-01"]
    assert asked(read(alerts, kept)) == {"trial_end": str(kept["date"].max().date())}


def test_a_period_in_ages_follows_the_time_unit(read):
    assert AlertScoreInputs(trial_end=datetime.date(2024, 5, 1)).trial_end == "2024-05-01"
    alerts, failures = (pd.DataFrame({"unit": "A", "age (h)": ages}) for ages in ([0, 230, 470, 960], [240, 480, 720]))
    log, in_days = read(alerts, failures), AlertScoreInputs(time_unit="days", trial_end=25, warning_window=2)
    in_hours = AlertScoreInputs.in_other_time_unit(dict(in_days), 24) | {"time_unit": "h"}
    for values, warning in ((dict(in_days), 10 / 24), (in_hours, 10)):
        assert [summary(log, **values)[key] for key in COUNTS] == pytest.approx([2, 2, 1, warning])
    with pytest.raises(InputError, match="write an age"):
        summary(log, trial_end="2024-01-01")
    with pytest.raises(InputError, match="records run from 0 to 960"):
        summary(log, trial_start=2000, trial_end=3000)


def test_a_falling_health_index_is_asked_about(read):
    scores = simulated_scores(60)
    right = summary(read(scores))
    log = read(scores.assign(score=1 - scores["score"]))
    assert asked(log) == {"score_direction": "low"}
    assert summary(log, score_direction="low")["failures_detected"] == right["failures_detected"]


def test_checks_with_states_ask_which_are_alerts(read):
    scores = simulated_scores(60)
    states = pd.cut(scores["score"], [-1, 0.4995, 0.8, 2], labels=["green", "amber", "red"])
    log = read(scores.drop(columns="score").assign(alarm=states))
    answers = asked(log)
    assert set(answers["alert_type"].split(",")) == {"amber", "red"}
    found, right = summary(log, **answers), summary(read(scores))
    assert [found[key] for key in COUNTS] == [right[key] for key in COUNTS]


def test_checks_at_uneven_times_are_not_taken_for_alerts(read):
    assert "score_threshold" in asked(read(simulated_scores(60, step=1).sample(frac=0.05, random_state=1)))


def test_faults_mended_without_an_alert_are_not_credited_unasked(read):
    alerts, failures = simulated_trial(detection=0.3, false_alerts_per_year=1.5).values()
    log = read(alerts, failures.assign(outcome=np.where(failures.index % 2, "mended", "failed")))
    assert asked(log, warning_window=30) == {"unalerted_faults": "left_out"}
    credited, left_out = (summary(log, warning_window=30, unalerted_faults=way) for way in ("detected", "left_out"))
    assert left_out["failures_detected"] == summary(read(alerts, failures), warning_window=30)["failures_detected"]
    assert credited["failures_detected"] > left_out["failures_detected"] + 10
