import numpy as np
import pandas as pd
import pytest

from engine import AlertScoreInputs, InputError, read_data, score_alerts
from engine.core.study import Caution
from engine.models.simulated_records import simulated_scores, simulated_trial
from engine.present.records import alert_scores

MACHINES = {"alert_type": "error1", "component": "comp1", "warning_window": 7, "monitored_units": 100}
DISKS = {"warning_window": 7, "monitored_units": 67_600}
KEYS = ("failures_judged", "failures_detected", "warning_median", "warning_mean", "false_cases")


@pytest.fixture
def scores(write):
    def score(alerts, failures=None, **values):
        first, second = (
            rows if isinstance(rows, str | None) else rows.to_csv(index=False) for rows in (alerts, failures)
        )
        log = read_data(write(first, "alerts.csv"), "alert_log", failures=second and write(second, "failures.csv"))
        return score_alerts(log, AlertScoreInputs(**values))

    return score


def cautions(result):
    return " ".join(note for note in result.notes if isinstance(note, Caution))


@pytest.mark.parametrize(("more", "cases", "rate"), [({}, 694, 7.31), ({"hold_time": 0}, 792, 8.34)])
@pytest.mark.slow
def test_the_public_machines(phmlens, public_file, more, cases, rate):
    files = [public_file("machine_alerts.csv"), "--failures", public_file("machine_failures.csv")]
    summary = phmlens.json("score", *files, **MACHINES, **more)["summary"]
    assert [summary[key] for key in KEYS] == pytest.approx([179, 179, 1, 1.2812, cases], abs=1e-4)
    assert summary["false_alerts_per_year"] == pytest.approx(rate, rel=0.01)


@pytest.mark.slow
def test_the_public_disks(public_file):
    log = read_data(public_file("disk_risk_scores.parquet"))
    for more, counts, rate in (
        ({}, (12, 7, 7, 6.4286, 2184), 0.907),
        ({"hold_time": 0}, (12, 7, 7, 6.4286, 9354), 3.89),
        ({"score_threshold": 0.5}, (12, 7, 6, 6, 292), 0.121),
    ):
        result = score_alerts(log, AlertScoreInputs(**DISKS, **more))
        assert [result.summary[key] for key in KEYS] == pytest.approx(counts, abs=1e-4)
        assert result.summary["false_alerts_per_year"] == pytest.approx(rate, rel=0.01)
        assert "pile up at the window of 7 days" in cautions(result)


def test_a_small_trial_counted_by_eye(scores):
    """The log runs from 0 to 100, and the window is 10."""
    alerts = "unit,age\nA,0\nA,40\nA,44\nA,50\nB,20\nB,25\nB,30\nB,72\nC,95\nC,100\n"
    failures = "unit,age,outcome\nA,5,failed\nA,50,failed\nA,53,failed\nB,75,mended\nD,60,failed\n"
    result = scores(alerts, failures, warning_window=10)
    # Not judged: A at 5. Missed: D, and A at 53, whose alerts belong to the failure before. C's outcome is unknown.
    assert result.tables["failures"]["warning"].fillna(-1).tolist() == [10, -1, 3, -1]
    exposure = 4 * 90 - (5 + 13 + 10 + 10)
    true_rate, false_rate = 2 / (4 * 90), 2 / exposure
    expected = {
        "failures_judged": 4,
        "failures_detected": 2,
        "false_cases": 2,
        "false_alerts_per_year": 365 * false_rate,
        "precision": true_rate / (true_rate + false_rate),
        "detection_by_chance": 20 / exposure,
        "detection_low": 0.0675860,
    }
    assert {key: result.summary[key] for key in expected} == pytest.approx(expected)
    assert "Not judged: 1 failure" in " ".join(result.notes)
    assert "lower bound" in " ".join(result.notes)
    assert scores(alerts, failures, warning_window=10, hold_time=0).summary["false_cases"] == 3


def counted_slowly(alerts, failures, window, hold):
    start, end = min(alerts["age"].min(), failures["age"].min()), max(alerts["age"].max(), failures["age"].max())
    known, warnings, cases = max(end, failures["age"].max()), [], 0
    for unit in sorted({*alerts["unit"], *failures["unit"]}):
        raised, failed = (sorted(set(rows.loc[rows["unit"] == unit, "age"])) for rows in (alerts, failures))
        for previous, time in zip([-1, *failed], failed, strict=False):
            if start <= time - window and time <= end:
                warnings.append(
                    max((time - at for at in raised if time - window <= at <= time and at > previous), default=-1)
                )
        opened = -np.inf
        for at in raised:
            if at + window <= known and not any(at <= time <= at + window for time in failed) and at - opened >= hold:
                opened, cases = at, cases + 1
    return warnings, cases


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_events_match_a_count_by_plain_loops(scores, seed):
    rng = np.random.default_rng(seed)
    alerts, failures = (
        pd.DataFrame({"unit": rng.choice(list("abcdef"), rows), "age": rng.integers(0, last, rows)}).drop_duplicates()
        for rows, last in ((120, 200), (40, 215))
    )
    window, hold = int(rng.integers(3, 25)), int(rng.integers(0, 25))
    result = scores(
        alerts,
        failures,
        warning_window=window,
        hold_time=hold,
        trial_end=int(max(alerts["age"].max(), failures["age"].max())),
    )
    found = result.tables["failures"]["warning"].fillna(-1).tolist(), result.summary["false_cases"]
    assert found == counted_slowly(alerts, failures, window, hold)


@pytest.mark.slow
def test_the_figures_of_a_simulated_trial_are_recovered(scores):
    made = {"detection": 0.7, "mean_warning": 16, "false_alerts_per_year": 0.1}
    result = scores(*simulated_trial(6000, 1460, **made).values(), hold_time=0, monitored_units=6000)
    summary = result.summary
    assert 45 <= summary["warning_window"] <= 90
    assert summary["detection"] == pytest.approx(0.7, abs=0.02)
    assert summary["warning_mean"] == pytest.approx(16, rel=0.04)
    assert summary["warning_median"] == pytest.approx(16 / 1.25**0.5, rel=0.04)
    assert summary["false_alerts_per_year"] == pytest.approx(0.1, rel=0.06)
    true_per_year = 0.7 * 365 / 1490
    assert summary["precision"] == pytest.approx(true_per_year / (true_per_year + 0.1), abs=0.02)
    assert not cautions(result)


@pytest.mark.slow
def test_the_intervals_hold_the_figures_that_made_the_trials(scores):
    truth = {"detection": 0.75, "warning_mean": 8, "warning_median": 8 / 1.25**0.5, "false_alerts_per_year": 0.2}
    truth["precision"] = 1 / (1 + 0.2 * 1490 / (0.75 * 365))
    held = []
    for seed in range(60):
        tables = simulated_trial(80, mean_warning=8, false_alerts_per_year=0.2, seed=seed)
        summary = scores(*tables.values(), warning_window=30, hold_time=0, monitored_units=80).summary
        held.append([summary[f"{key}_low"] <= value <= summary[f"{key}_high"] for key, value in truth.items()])
    assert np.mean(held, axis=0).min() >= 0.88


def test_one_noisy_unit_widens_the_false_alert_interval(scores):
    ages, failures = np.arange(0, 2000, 20), "unit,age\nu0,1001\n"
    even, noisy = (
        scores(pd.DataFrame({"unit": units, "age": ages}), failures, warning_window=5, monitored_units=20).summary
        for units in ([f"u{row % 20}" for row in range(100)], "u0")
    )
    assert noisy["false_alerts_per_year_high"] > 3 * even["false_alerts_per_year_high"]


@pytest.mark.slow
def test_every_form_of_a_score_log_gives_the_same_events(scores):
    log = simulated_scores(30, 400, step=1)
    age = (log["date"] - log["date"].min()).dt.days
    failure_age = (log["failure_date"] - log["date"].min()).dt.days
    ahead, flag = failure_age - age, log["score"] >= 0.6
    listed = log[["unit", "failure_date"]].dropna().drop_duplicates()
    forms = [
        (log.sample(frac=1, random_state=1), None, {"score_threshold": 0.6}),
        (log.assign(alert=flag), None, {}),
        (log.assign(alert=flag.map({True: "Yes", False: ""})).drop(columns=["failure_date", "score"]), listed, {}),
        (log.assign(label=(ahead < 3) * 1).drop(columns="failure_date"), None, {"score_threshold": 0.6}),
        (log[["unit", "score"]].assign(age=age, failure_age=failure_age), None, {"score_threshold": 0.6}),
        (log.assign(score=-log["score"]), None, {"score_threshold": -0.6, "score_direction": "low"}),
    ]
    found = [scores(rows, failures, warning_window=30, **more).summary for rows, failures, more in forms]
    assert found[0]["failures_detected"] > 2
    for summary in found[1:]:
        assert [summary[key] for key in (*KEYS, "false_alerts_per_year")] == pytest.approx(
            [found[0][key] for key in (*KEYS, "false_alerts_per_year")]
        )


def test_dates_are_scored_in_the_users_time_unit(scores):
    tables = simulated_trial().values()
    days, hours = scores(*tables).summary, scores(*tables, time_unit="h").summary
    assert (hours["warning_window"], hours["warning_mean"]) == pytest.approx(
        (24 * days["warning_window"], 24 * days["warning_mean"])
    )
    assert hours["false_alerts_per_year"] == pytest.approx(days["false_alerts_per_year"])
    with pytest.raises(InputError, match="cannot be turned into km"):
        scores(*tables, time_unit="km")


def test_units_that_leave_a_score_log_add_no_time_after_it(scores):
    rows = [(unit, age, int(age == 2), life) for unit, life in enumerate((20, 40, 200)) for age in range(life + 1)]
    result = scores(
        pd.DataFrame(rows, columns=["unit", "cycle", "alert", "failure_age"]), warning_window=5, use_per_year=100
    )
    assert result.inputs.time_unit == "cycles"
    assert (result.summary["failures_judged"], result.summary["false_alerts_per_year"]) == (
        3,
        pytest.approx(100 * 3 / 245),
    )


def test_a_score_that_points_the_wrong_way_is_named(scores):
    log = simulated_scores(60)
    result = scores(log.assign(score=1 - log["score"]), score_direction="high")
    assert cautions(result).startswith("The score points the wrong way: high scores go with health")
    right = scores(log)
    assert "wrong way" not in cautions(right)
    alert_scores.threshold_chart(right).figure()
    alert_scores.warning_chart(right).figure()


def test_alerts_at_random_cannot_be_told_from_chance(scores):
    result = scores(*simulated_trial(detection=0, false_alerts_per_year=6).values(), warning_window=30)
    assert result.summary["detection_by_chance"] == pytest.approx(1 - np.exp(-6 * 30 / 365), abs=0.02)
    assert "cannot be told from chance" in cautions(result)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"alert_type": "noise"}, "has no 'noise'.*'temperature', 'vibration'"),
        ({"monitored_units": 5}, "but the files name"),
        ({"score_threshold": 0.5}, "has no score"),
    ],
)
def test_settings_that_do_not_suit_the_log_are_refused(scores, values, message):
    with pytest.raises(InputError, match=message):
        scores(*simulated_trial().values(), **values)
