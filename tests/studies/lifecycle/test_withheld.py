"""No firm answer rests on a small sample of cracks, or on units that a log cannot judge."""

from dataclasses import replace

from benchmarks.calibration.worlds import INTERVAL, WORLDS, draw_logs
from engine.present.studies.lifecycle import words
from engine.studies.lifecycle import STUDY


def test_a_small_sample_of_cracks_does_not_decide_a_tie_but_decides_a_wide_margin():
    tie = STUDY.inputs(inspection_cost=STUDY.solve(STUDY.inputs()).summary["break_even.inspection_cost"])
    results = [STUDY.solve(tie.replace(units=200, seed=seed)) for seed in range(10)]
    open_ones = [result for result in results if result.summary["verdict"] == 0]
    assert len(open_ones) >= 8
    assert "simulate more units" in words.verdict(open_ones[0]).answer
    assert STUDY.solve(tie.replace(units=200, inspection_cost=200)).summary["verdict"] == -1


def test_no_yes_rests_on_units_that_were_replaced_before_a_later_alarm_would_act():
    [log] = draw_logs(replace(WORLDS["A"], threshold=12), 300, "acted on", 1, 1)
    inputs = STUDY.inputs(interval=INTERVAL, inspection_cost=0, corrective_cost=5000, logged_wait=4 * INTERVAL)
    late, in_use = (STUDY.solve(inputs.replace(alarm_intervals=count), log) for count in (2, 12))
    assert late.decided.saving > 0
    assert (late.summary["verdict"], in_use.summary["verdict"]) == (0, 1)
