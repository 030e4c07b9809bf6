import math
import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.calibration import alerts as calibration
from engine import InputError, get_study, read_data
from engine.core.study import Caution
from engine.explore import Baseline, Range, scan
from engine.models.simulated_records import simulated_scores, simulated_trial
from engine.monitoring.problem import monitored_problem
from engine.present.studies.alerts import findings, words

STUDY = get_study("alerts")


@pytest.fixture
def trial(write):
    def read(tables=None, **second):
        paths = {
            name: write(rows.to_csv(index=False), f"{name}.csv") for name, rows in (tables or simulated_trial()).items()
        }
        return read_data(paths["alerts"], failures=paths["failures"], **second)

    return read


def test_the_log_replaces_the_claims_which_stand_beside_it(trial):
    result = STUDY.solve(STUDY.inputs(detection=0.99, false_alerts_per_year=0.1), trial())
    inputs, summary = result.inputs, result.summary
    logged = [summary[f"log.{key}"] for key in ("detection", "warning_mean", "false_alerts_per_year")]
    assert [inputs.detection, inputs.mean_warning, inputs.false_alerts_per_year] == pytest.approx(logged)
    assert (inputs.claimed_detection, inputs.life_shape, summary["scheduled.age"]) == (0.99, 1, None)
    assert inputs.life_scale == pytest.approx(120 * 730 / len(simulated_trial()["failures"]), rel=0.03)
    assert summary["net_present_value_low"] < summary["net_present_value"] < summary["net_present_value_high"]
    claimed = STUDY.inputs(detection=0.99, false_alerts_per_year=0.1, life_shape=1, life_scale=inputs.life_scale)
    assert result.tables["offers"]["net_present_value"][1] == pytest.approx(
        STUDY.solve(claimed).summary["net_present_value"]
    )
    readings = findings.trial(result).table.set_index("Figure")["Reading"]
    assert readings["Failures caught"] == readings["False alerts, each unit"] == "Worse than claimed"


@pytest.mark.slow
def test_the_life_comes_from_the_user_or_from_lives_before_the_log(trial, write, phmlens, tmp_path):
    own = STUDY.solve(STUDY.inputs(life_scale=1650, life_shape=1.5), trial())
    assert own.summary["scheduled.cost_rate"] == pytest.approx(44.058, rel=1e-4)
    lives = write("time\n120\n190\n260\n340\n410\n500+\n", "lives.csv")
    files = ["--data", tmp_path / "alerts.csv", "--failures", tmp_path / "failures.csv", "--lives", lives]
    both = phmlens.json("run", "alerts", *files, life="weibull")["inputs"]
    assert (both["life_shape"], both["life_scale"]) == pytest.approx((2.137657, 362.4523), rel=1e-5)
    assert both["detection"] == own.inputs.detection
    assert phmlens.json("run", "alerts", "--data", lives, life="weibull")["inputs"]["life_shape"] == both["life_shape"]
    assert "would replace the failures file" in phmlens.refusal("run", "alerts", *files, "--save-scenario", files[3])


@pytest.mark.parametrize("name", ["detection", "mean_warning", "false_alerts_per_year"])
@pytest.mark.slow
def test_a_tool_starts_from_the_verdict_and_can_vary_what_the_log_supplied(trial, name):
    baseline = Baseline.of(STUDY, data=trial())
    logged = getattr(baseline.inputs, name)
    curve = scan(baseline, [Range(name, logged / 2, logged)], 2).table["advantage"]
    assert curve[1] == pytest.approx(baseline.result.summary["net_present_value"])
    assert (curve[0] > curve[1]) == (name == "false_alerts_per_year")


def test_alerts_a_day_ahead_are_worth_nothing_with_a_response_of_a_week(public_file):
    log = read_data(public_file("machine_alerts.csv"), failures=public_file("machine_failures.csv"))
    inputs = STUDY.inputs(alert_type="error1", component="comp1", needless_share=0)
    slow, quick = STUDY.solve(inputs, log), STUDY.solve(inputs.replace(response_time=0.5), log)
    assert (slow.inputs.detection, slow.summary["predictive.failure_share"]) == (1, pytest.approx(1))
    assert (slow.summary["verdict"], quick.summary["verdict"]) == (-1, 1)


@pytest.mark.slow
def test_a_perfect_record_on_three_failures_is_no_firm_yes(trial):
    days = pd.to_datetime("2024-01-01") + pd.to_timedelta([0, 100, 200, 300, 365], "D")
    alerts = pd.DataFrame({"unit": list("ABCDE"), "date": days})
    failures = pd.DataFrame({"unit": list("BCD"), "date": days[1:4] + pd.Timedelta(20, "D")})
    inputs = STUDY.inputs(warning_window=30, monitored_units=60, life_scale=1650, life_shape=1.5, unit_fee=6000)
    result = STUDY.solve(inputs, trial({"alerts": alerts, "failures": failures}))
    assert (result.inputs.detection, result.summary["net_present_value"] > 0, result.summary["verdict"]) == (1, True, 0)
    assert str(words.verdict(result)).startswith("Cannot tell yet")


def test_faults_mended_before_the_response_time_give_no_firm_verdict(trial):
    tables = simulated_trial(mean_warning=2, false_alerts_per_year=0.3, detection=1)
    inputs = STUDY.inputs(warning_window=14, monitored_units=120)
    assert STUDY.solve(inputs, trial(tables)).summary["verdict"] == -1
    tables["failures"]["outcome"] = "mended"
    mended = STUDY.solve(inputs, trial(tables)).summary
    assert (mended["net_present_value"] > 0, mended["verdict"]) == (True, 0)


def test_a_log_with_no_failure_to_judge_names_the_cause(write):
    log = read_data(write(simulated_scores(5, 60).assign(label=0).drop(columns="failure_date").to_csv(index=False)))
    with pytest.raises(InputError, match="records no failures"):
        STUDY.solve(STUDY.inputs(), log)
    partly = STUDY.inputs(from_log=["false_alerts_per_year"], life_scale=1650)
    assert STUDY.solve(partly, log).inputs.detection == 0.85


@pytest.mark.slow
def test_each_threshold_is_worth_what_the_study_gives_for_it(write):
    log = read_data(write(simulated_scores().to_csv(index=False)))
    result = STUDY.solve(STUDY.inputs(score_threshold=0.1), log)
    table, best = result.tables["thresholds"], result.summary["best_threshold"]
    assert len(table) == 50
    for threshold, worth in table[["threshold", "net_present_value"]].to_numpy()[::12]:
        alone = STUDY.solve(STUDY.inputs(score_threshold=threshold), log).summary["net_present_value"]
        assert worth == pytest.approx(alone, abs=3e-4 * result.summary["scheduled.present_cost"])  # warnings are binned
    assert result.summary["net_present_value"] < 0
    assert any(isinstance(note, Caution) and f"{best:g} is the best" in note for note in result.notes)
    findings.threshold(result).chart.figure()


@pytest.mark.slow
def test_the_best_threshold_is_priced_without_hindsight(write):
    """A large trial says what each small trial's best threshold is really worth."""
    inputs = STUDY.inputs(warning_window=30, life_scale=1490, life_shape=1)
    large = STUDY.solve(inputs, read_data(write(simulated_scores(800, seed=99).to_csv(index=False))))
    curve, rows = large.tables["thresholds"], []
    for seed in range(25):
        summary = STUDY.solve(inputs, read_data(write(simulated_scores(20, seed=seed).to_csv(index=False)))).summary
        real = np.interp(summary["best_threshold"], curve["threshold"], curve["net_present_value"])
        rows.append([summary[f"best_threshold.{key}"] - real for key in ("value_with_hindsight", "net_present_value")])
    with_hindsight, without = pd.DataFrame(rows).mean()
    assert without <= 0 < with_hindsight  # cross-validation errs on the low side


@pytest.mark.slow
@pytest.mark.parametrize(("world", "units"), [("Just fails to", 20), ("Just pays", 60), ("Alerts at random", 20)])
def test_a_firm_verdict_is_seldom_wrong(world, units):
    [found] = calibration.trial((world,), units, 40, 1)
    assert found["firm and wrong"] <= 0.05
    assert (found["true saving"] > 0) == (world == "Just pays")


@pytest.mark.slow
def test_a_clear_gain_is_called_firmly_and_its_range_holds_the_truth():
    [found] = calibration.trial(("Pays well",), 60, 40, 1)
    assert found["firm and right"] >= 0.9
    assert found["covered"] >= 0.88


def test_alerts_at_random_are_credited_with_no_detection():
    log = calibration.draw_log("Alerts at random", 3000, 1)
    result = STUDY.solve(STUDY.inputs(check_cost=20, needless_share=0, warning_window=60), log)
    assert result.summary["log.detection_by_chance"] == pytest.approx(1 - math.exp(-6 * 60 / 365), abs=0.01)
    assert result.inputs.detection < 0.1 < 0.55 < result.summary["log.detection"]
    assert result.summary["verdict"] == -1
    assert any("is credited with catching" in note for note in result.notes)
    assert findings.trial(result).table.set_index("Figure")["Reading"]["Warning time"] == "The alerts may be chance"


@pytest.mark.parametrize(("fee", "verdict"), [(0, 0), (1e6, -1)])
def test_under_five_failures_only_the_costs_can_settle_the_answer(trial, fee, verdict):
    tables = simulated_trial(detection=1, false_alerts_per_year=0.2)
    log = trial({**tables, "failures": tables["failures"].iloc[10:14]})
    inputs = STUDY.inputs(life_scale=20_000, life_shape=1.5, warning_window=60, unit_fee=fee, monitored_units=120)
    summary = STUDY.solve(inputs, log).summary
    assert (summary["log.failures_detected"], summary["verdict"]) == (4, verdict)


def test_a_typed_life_that_the_logs_count_contradicts_gives_both_counts_and_no_firm_verdict(trial):
    log, failures = trial(), len(simulated_trial()["failures"])
    assert STUDY.solve(STUDY.inputs(life_scale=1650), log).summary["verdict"] == 1
    for life in ({"life_scale": 400}, {"life_scale": 40_000}, {"observed_mtbf": 400}):
        result = STUDY.solve(STUDY.inputs(**life), log)
        told = str(words.verdict(result))
        expected, seen = re.search(r"gives about ([\d.]+) failures.* failures.csv has (\d+)", told).groups()
        assert (result.summary["verdict"], int(seen)) == (0, pytest.approx(failures, abs=2))
        assert float(expected) == pytest.approx(120 * 730 / result.summary["mean_life"], rel=0.05)


@pytest.mark.slow
def test_a_true_life_is_seldom_said_to_contradict_its_log():
    inputs = STUDY.inputs(life_shape=1, life_scale=1490, monitored_units=60)
    logs = (calibration.draw_log("Pays well", 60, seed) for seed in range(100))
    assert sum(bool(monitored_problem(inputs, log).contradiction) for log in logs) <= 3


def test_a_life_that_is_only_an_example_yields_to_the_log(trial):
    log, example = trial(), STUDY.inputs(observed_mtbf=40_000, from_lives=STUDY.inputs().from_lives)
    assert STUDY.solve(example, log).summary == STUDY.solve(STUDY.inputs(), log).summary


@pytest.mark.parametrize(("sudden", "is_believed_over_the_modes"), [(0.1, False), (0.7, True)])
def test_sudden_failures_are_not_taken_off_a_log_a_second_time(trial, sudden, is_believed_over_the_modes):
    plain, result = (STUDY.solve(STUDY.inputs(sudden_share=share, sign_time=5), trial()) for share in (0, sudden))
    for key in ("net_present_value", "net_present_value_low", "caught_in_time"):
        assert result.summary[key] == pytest.approx(STUDY.solve(STUDY.inputs(), trial()).summary[key], rel=1e-6)
    assert plain.summary["net_present_value"] == pytest.approx(result.summary["net_present_value"])
    assert any("The trial is believed" in note for note in result.notes) == is_believed_over_the_modes
    assert findings.trial(result).table["Claimed"][0] == words.level(result.inputs, "detection", 0.85 * (1 - sudden))


def test_the_claim_the_trial_and_a_what_if_stay_apart(trial):
    tried = STUDY.solve(STUDY.inputs(detection=0.99), trial())
    what_if = STUDY.solve(tried.inputs.replace(detection=0.3), trial())
    offers = what_if.tables["offers"].set_index("offer")
    assert offers["detection"].to_dict() == pytest.approx(
        {
            "This offer, with your changes": 0.3,
            "This offer, in the trial": tried.inputs.detection,
            "This offer, as claimed": 0.99,
        }
    )
    assert (
        findings.trial(what_if).table["In the trial"].tolist() == findings.trial(tried).table["In the trial"].tolist()
    )
    assert [findings.contract(one).table.columns[1] for one in (tried, what_if)] == [
        "In the trial",
        "With your changes",
    ]
    assert "on alerts.csv and failures.csv" in str(words.verdict(tried))
    assert "with your changes to alerts.csv and failures.csv" in str(words.verdict(what_if))
