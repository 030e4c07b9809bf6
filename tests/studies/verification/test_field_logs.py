"""Shadow mode on logs whose units have not all failed, and the threshold that would verify."""

from dataclasses import replace

import pytest

from benchmarks.calibration import shadow_mode
from benchmarks.calibration.worlds import WORLDS, draw_logs
from engine import read_data
from engine.present.studies.verification import words
from engine.studies.verification import STUDY


def test_a_running_unit_counts_once_it_has_outlived_its_alarm_by_the_warning_time(write):
    rows = ["proven,70,20,85,running", "recent,70,20,84,running", "quiet,70,90,99,running"]
    rows += ["replaced,70,20,85,replaced", "missed,70,90,99,failed", "missed,80,90,99,failed"]
    log = read_data(write("\n".join(["unit,age,predicted,life,outcome", *rows])), "prediction_log")
    result = STUDY.solve(STUDY.inputs(alarm_threshold=20, warning_time=15), log)
    units = result.tables["units"]
    assert dict(zip(units["unit"], units["missed"], strict=True)) == {
        "proven": False,
        "replaced": False,
        "missed": True,
    }
    assert any("leaves 2 units still to be decided" in note for note in result.notes)


@pytest.mark.slow
@pytest.mark.parametrize("kept", ["running", "acted on"])
def test_the_share_avoided_is_the_true_one(kept):
    [poor] = shadow_mode.trial(45, kept, 10, 1)
    assert poor["firm and wrong"] == 0
    assert abs(poor["error"]) < 0.05


def test_a_threshold_that_would_verify_is_named():
    [log] = draw_logs(WORLDS["A"], 200, "running", 1, 1)
    inputs = STUDY.inputs(alarm_threshold=40, warning_time=30, lower=0.9, upper=1)
    result = STUDY.solve(inputs, log)
    assert not result.summary["verified"]
    assert f"move the alarm threshold to {result.summary['other_threshold']:g} h" in words.verdict(result).answer
    assert STUDY.solve(inputs.replace(alarm_threshold=result.summary["other_threshold"]), log).summary["verified"]


def test_a_log_of_alarms_acted_on_proposes_no_later_alarm():
    [log] = draw_logs(replace(WORLDS["A"], threshold=12), 600, "acted on", 1, 1)
    result = STUDY.solve(STUDY.inputs(alarm_threshold=120, warning_time=30), log)
    assert words.is_above_band(result)
    assert result.summary["other_threshold"] is None


def test_a_sparse_log_is_not_blamed_on_the_algorithm(write):
    def answer(last_age):
        rows = [f"{unit},{age},{predicted},100" for unit in range(20) for age, predicted in ((10, 90), (last_age, 50))]
        log = read_data(write("\n".join(["unit,age,predicted,life", *rows])), "prediction_log")
        return words.verdict(STUDY.solve(STUDY.inputs(alarm_threshold=30, warning_time=20), log)).answer

    assert answer(50) == "Cannot tell yet, so log predictions more often:"
    assert answer(75) == "No, do not accept the algorithm:"


def test_no_verdict_rests_on_units_that_were_replaced_before_the_alarm_would_act(write):
    def verdict(threshold):
        rows = [f"{unit},{age},{left},90,replaced" for unit in range(60) for age, left in ((10, 120), (70, 50))]
        log = read_data(write("\n".join(["unit,age,predicted,life,outcome", *rows])), "prediction_log")
        return words.verdict(STUDY.solve(STUDY.inputs(alarm_threshold=threshold, warning_time=15, upper=1), log))

    assert verdict(50).tone == "good"
    assert verdict(20).tone == "unclear"


def test_no_verdict_rests_on_the_young_units_that_happen_to_have_ended(write):
    rows = [f"young {unit},10,90,20,failed" for unit in range(5)]
    rows += [f"old {unit},70,20,100,failed" for unit in range(10)]
    rows += [f"running {unit},50,90,60,running" for unit in range(500)]
    log = read_data(write("\n".join(["unit,age,predicted,life,outcome", *rows])), "prediction_log")
    result = STUDY.solve(STUDY.inputs(alarm_threshold=20, warning_time=5, lower=0.9, upper=1), log)
    assert result.summary["expected_misses"] == pytest.approx(15 * 5 / 515)
    assert "allowing for those still running changes the answer" in words.verdict(result).reason
