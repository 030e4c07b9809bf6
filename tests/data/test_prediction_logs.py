import math

import numpy as np
import pytest

from engine import InputError, ScoreInputs, read_data, score
from engine.fitting.histories import at_checks, unit_histories
from engine.models.simulated_records import simulated_log

LOG = "unit,age,predicted,actual\nA,0,33.5,30\nA,10,14,20\nA,20,11,10\nB,0,20,20\nB,10,22,10\n"
MAE = (3.5 + 6 + 1 + 0 + 12) / 5


def test_scores_with_known_answers(phmlens, write):
    summary = phmlens.json("score", write(LOG))["summary"]
    expected = {
        "units": 2,
        "predictions": 5,
        "mae": MAE,
        "rmse": math.sqrt((3.5**2 + 36 + 1 + 144) / 5),
        "bias": 10.5 / 5,
        "alpha_lambda_accuracy": 3 / 5,
        "relative_accuracy": 1 - (3.5 / 30 + 0.3 + 0.1 + 1.2) / 5,
        "cmapss_score": sum(math.exp(x) - 1 for x in (0.35, 6 / 13, 0.1, 1.2)),
        "prognostic_horizon": (30 + 0) / 2,
        "false_positive.1": 0,
        "false_positive.2": 1,
        "accuracy_under.4": 0.7,
        "accuracy_over.3": (0.9 - 0.2) / 2,
    }
    assert {key: summary[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("turbofan_predictions.csv", {"units": 20, "mae": 29.3529, "rmse": 43.8828}),
        ("turbofan_one_row_per_unit.csv", {"mae": 21.2347, "rmse": 26.2526}),
        ("turbofan_eight_models.csv", {"mae": 16.6869}),
    ],
)
def test_public_logs(phmlens, public_file, name, expected):
    summary = phmlens.json("score", public_file(name))["summary"]
    assert {key: summary[key] for key in expected} == pytest.approx(expected, abs=5e-5)


@pytest.mark.slow
@pytest.mark.parametrize("persistence", [0, 0.4, 0.9])
def test_persistence_is_recovered(write, persistence):
    log = read_data(write(simulated_log(1500, 0.3, persistence).to_csv(index=False)))
    assert score(log, ScoreInputs(interval=10)).summary["persistence"] == pytest.approx(persistence, abs=0.03)


@pytest.mark.parametrize(
    "content",
    [
        LOG.encode("utf-8-sig"),
        LOG.encode("utf-16"),
        LOG.replace("\n", "\r\n"),
        LOG.replace(",", "\t"),
        LOG.replace(",", ";").replace(".", ","),
        "My log\n\n" + LOG.replace("\nB,0", "\n\nB,0"),
        LOG.replace("unit,age,predicted,actual", "Engine ID,Cycle,Predicted RUL (h),RUL"),
    ],
)
@pytest.mark.slow
def test_ordinary_spellings(write, content):
    assert score(read_data(write(content))).summary["mae"] == pytest.approx(MAE)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "holds no table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\xff\xfe" * 9, "not a text table"),
        ("unit,age,predicted,actual\n", "no rows"),
        (LOG.replace("14", "soon"), "row 3: 'soon'"),
        (LOG.replace("14", "inf"), "row 3: 'inf'"),
        (LOG.replace("11,10", "11,-10"), "row 4: the true remaining life is -10"),
        (LOG + "B,10,5,10\n", "rows 6 and 7"),
        (LOG + "B,15,5,5,9\n", "row 7 has more cells"),
        (LOG.replace("predicted", "guess"), "--column predicted=HEADER"),
        ("pred_a,pred_b,actual\n1,2,3\n", "'pred_a' or 'pred_b'"),
    ],
)
@pytest.mark.slow
def test_refusals_name_the_cause(phmlens, write, content, cause):
    assert cause in phmlens.refusal("score", write(content))


def test_roles_can_be_chosen(phmlens, write):
    path = write("pred_a,pred_b,actual\n1,7,3\n")
    document = phmlens.json("score", path, "--column", "predicted=pred_b")
    assert (document["summary"]["mae"], document["summary"]["units"]) == (4, None)
    assert any("no unit column" in note for note in document["notes"])


def test_rows_set_aside_and_running_units_are_counted(write):
    result = score(read_data(write(LOG + "B,15,,5\nC,0,90,\nC,10,80,\n")))
    assert result.summary["mae"] == pytest.approx(MAE)
    for phrase in ("1 row with no prediction", "2 rows", "Left out 1 unit"):
        assert any(phrase in note for note in result.notes)


def test_no_life_is_inferred_from_capped_rows(write):
    true = simulated_log(10)
    capped = true.assign(actual=true["actual"].clip(upper=125))
    lives = unit_histories(read_data(write(capped.to_csv(index=False))), 0, "").lives
    assert lives == pytest.approx((true["age"] + true["actual"]).groupby(true["unit"]).first().to_numpy())
    ageless = capped.drop(columns="age")
    inferred = unit_histories(read_data(write(ageless.to_csv(index=False))), 0, "")
    assert inferred.lives == pytest.approx(true.groupby("unit")["actual"].max().to_numpy())
    with pytest.raises(InputError, match="capped"):
        unit_histories(read_data(write(ageless.sample(frac=1, random_state=0).to_csv(index=False))), 0, "")


def test_a_check_takes_the_newest_prediction_less_the_time_passed(write):
    log = read_data(write("unit,age,predicted,life\nA,3,50,41\nA,8,40,41\nA,20,25,41\nA,40.5,1,41\n"))
    checks = at_checks(unit_histories(log, 0, ""), 10)
    assert np.column_stack([checks.age, checks.predicted]).tolist() == [[10, 38], [20, 25]]


def test_ages_follow_from_the_first_age_which_is_assumed_aloud(public_file):
    log = read_data(public_file("turbofan_predictions.csv"))
    assumed, given = (unit_histories(log, first_age, "") for first_age in (0, 30))
    assert (assumed.age.min(), given.age.min()) == (0, 30)
    assert given.lives[given.names.index("81")] == 30 + 210
    assert any("start at age 0" in note for note in score(log).notes)
