import gc
import weakref

import numpy as np
import pytest

from engine import InputError, read_data
from engine.core.study import Caution
from engine.models.simulated_records import simulated_log
from engine.present.studies.lifecycle import PRESENTER as presenter
from engine.studies.lifecycle import STUDY, LifecycleInputs
from engine.studies.lifecycle.problem import prepare
from engine.studies.lifecycle.views.comparison import predictor_table
from tests.studies.availability.test_logs import WEEKLY

INPUTS = LifecycleInputs(horizon=200, interval=30)
WHOLE = {"a": (100, [70, 40, 10]), "b": (130, [100, 70, 40, 10])}


def note(result, words):
    [found] = [text for text in result.notes if words in text]
    return found


def test_a_gap_is_a_paid_inspection_with_no_alarm(make_log):
    gapped = STUDY.solve(INPUTS, make_log({"a": (100, [None, 40, 10]), "b": (130, [100, None, 40, None])}))
    silent = STUDY.solve(INPUTS, make_log({"a": (100, [999, 40, 10]), "b": (130, [100, 999, 40, 999])}))
    assert gapped.summary["predictive.cost"] == silent.summary["predictive.cost"]
    assert gapped.summary["predictive.failure_share"] == 0.5
    assert "1 inspection before" in note(gapped, "first row")
    assert "2 inspections" in note(gapped, "Gaps")
    assert isinstance(note(gapped, "For 1 unit that is the last"), Caution)


def test_a_prediction_between_inspections_counts_at_the_next_less_the_wait(make_log):
    result = STUDY.solve(INPUTS, make_log({}, extra_rows=["a,30,70,100", "a,52,37,100", "a,90,99,100"]))
    assert result.summary["predictive.replacements"] == 3  # 37 - 8 raises the alarm at age 60
    assert "1 check" in note(result, "newest")


@pytest.mark.slow
def test_a_prediction_at_age_zero_raises_no_alarm(make_log):
    with_zero = make_log(WHOLE, extra_rows=["a,0,1,100", "b,0,1,130"])
    assert STUDY.solve(INPUTS, with_zero).summary == STUDY.solve(INPUTS, make_log(WHOLE)).summary


def test_a_running_unit_passes_its_weight_to_older_ones(make_log):
    # a fails at 50. b, which stops at 90, takes the weight of c, which runs on at 60.
    result = STUDY.solve(
        INPUTS, make_log({"a": (50, [99]), "b": (100, [70, 40, 10])}, extra_rows=["c,30,80,", "c,60,70,"])
    )
    assert result.summary["predictive.failure_share"] == pytest.approx(1 / 3)
    assert result.summary["predictive.cost_rate"] == pytest.approx((100 + 10 + 2 * (50 + 30)) / (50 + 2 * 90))
    assert isinstance(note(result, "Taken as running: 1"), Caution)


def test_a_failure_before_or_at_the_first_inspection_is_a_failure(make_log):
    result = STUDY.solve(INPUTS, make_log(WHOLE, extra_rows=["c,10,5,20", "d,10,5,30"]))
    assert result.summary["predictive.failure_share"] == result.summary["perfect.failure_share"] == 0.5
    assert note(result, "2 units failed before the first inspection")


@pytest.mark.slow
def test_a_unit_that_fails_at_once_adds_a_failure_and_no_time(make_log):
    summary = STUDY.solve(INPUTS.replace(horizon=50), make_log(WHOLE, extra_rows=["c,0,5,1e-12"])).summary
    assert summary["corrective.failures"] == pytest.approx(0.5, abs=1e-5)  # 1/3 + 1/9 + ...


@pytest.mark.parametrize(("interval", "cause"), [(5, "too sparse"), (150, "shorten the interval")])
def test_an_interval_that_the_log_cannot_serve(make_log, interval, cause):
    with pytest.raises(InputError, match=cause):
        STUDY.solve(INPUTS.replace(interval=interval), make_log(WHOLE))


@pytest.mark.slow
def test_public_logs_that_cannot_be_replayed(phmlens, public_file):
    assert "no history" in phmlens.refusal("run", "lifecycle", "--data", public_file("turbofan_one_row_per_unit.csv"))
    eight = public_file("turbofan_eight_models.csv")
    assert "too sparse" in phmlens.refusal("run", "lifecycle", "--data", eight, model="lstm_w60_huber", interval=10)
    command = "run", "lifecycle", "--data", eight, "--set=model=lstm_w60_huber"
    assert "Warning: The log is too sparse" in phmlens.text(*command, interval=30)
    assert "too sparse" not in phmlens.text(*command)


def test_the_interval_is_the_logs_unless_one_is_set():
    log = read_data(WEEKLY)
    taken, typed = (STUDY.solve(LifecycleInputs(**given), log) for given in ({}, {"interval": 170}))
    assert (taken.inputs.interval, taken.summary) == (170, typed.summary)
    assert STUDY.solve(taken.inputs.replace(interval=340), log).inputs.interval == 340
    assert predictor_table(LifecycleInputs(), log)[0].equals(predictor_table(typed.inputs, log)[0])


def test_a_denser_log_leaves_the_interval_as_it_is(make_log):
    log = make_log({name: (100, list(range(95, 0, -5))) for name in "ab"}, interval=5)
    result = STUDY.solve(LifecycleInputs(), log)
    assert result.inputs.interval == LifecycleInputs().interval
    assert not any("follow the log" in note for note in result.notes)


@pytest.mark.slow
def test_the_bootstrap_interval_covers_the_populations_cost(write):
    inputs, rng = LifecycleInputs(corrective_cost=300, horizon=1500), np.random.default_rng(2)
    cohort = simulated_log(units=1000, error=0.7).query("age % 30 == 0")
    truth = STUDY.solve(inputs, read_data(write(cohort.to_csv(index=False)))).summary["predictive.cost"]
    covered, scores = 0, []
    for names in np.split(rng.permutation(cohort["unit"].unique()), 20):
        sample = cohort[cohort["unit"].isin(names)]
        summary = STUDY.solve(inputs, read_data(write(sample.to_csv(index=False)))).summary
        low, high = summary["predictive.cost_low"], summary["predictive.cost_high"]
        covered += low <= truth <= high
        scores.append((summary["predictive.cost"] - truth) / ((high - low) / 3.92))
    assert covered >= 16
    assert 0.6 < np.std(scores) < 1.5


def test_a_small_log_gives_a_doubtful_verdict_and_keeps_room_for_failures(make_log):
    result = STUDY.solve(INPUTS, make_log(WHOLE))
    assert presenter.verdict(result).tone == "unclear"
    assert result.summary["predictive.failure_share_high"] == pytest.approx(1 - 0.025**0.5)
    assert result.inputs.predictor == "log"


@pytest.mark.slow
def test_a_logs_models_are_compared(write):
    logs = [simulated_log(20, error).assign(model=name) for name, error in (("sharp", 0.01), ("<b>blunt</b>", 1))]
    sparse = logs[0].groupby("unit").head(2).assign(model="sparse")
    text = logs[0].to_csv(index=False) + "".join(rows.to_csv(index=False, header=False) for rows in (logs[1], sparse))
    table, skipped = predictor_table(LifecycleInputs(model="sharp"), read_data(write(text)))
    assert table["predictor"][:2].tolist() == ["Log: sharp", "Log: <b>blunt</b>"]
    assert table["chosen"].tolist() == [True, False, False, False, False]
    assert table["failure_share"][0] < table["failure_share"][1]
    assert "too sparse" in skipped[0]


@pytest.mark.slow
def test_nothing_derived_from_a_log_outlives_it(make_log):
    log = make_log(WHOLE)
    STUDY.solve(INPUTS, log)
    case = prepare(INPUTS, log)
    derived = [weakref.ref(part) for part in (case.source, case.campaign, case.campaign.cohort, case.metrics)]
    del log, case
    for _ in range(4):
        gc.collect()
    assert [part() for part in derived] == [None] * 4
