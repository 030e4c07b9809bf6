"""Prediction logs whose headers mislead, or say too little."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_data, score
from engine.data.tables.reading import Question
from engine.fitting.histories import unit_histories
from engine.models.simulated_records import simulated_log
from tests.data.reading import CASES, rows, warnings

LOG = simulated_log(6)
LIFE = LOG["age"] + LOG["actual"]
MAE = (LOG["predicted"] - LOG["actual"]).abs().mean()
LIVES = LIFE.groupby(LOG["unit"]).first().to_numpy()
ERROR = LOG["predicted"] - LOG["actual"]
START = pd.Timestamp("2021-03-14")


def read(write, table, **choices):
    return read_data(write(table.to_csv(index=False)), "prediction_log", **choices)


@pytest.mark.parametrize(("name", "mae"), [("predicted_failure_time.csv", 3), ("units_in_headers.csv", 9)])
def test_cases_are_scored(phmlens, name, mae):
    assert phmlens.json("score", CASES / name)["summary"]["mae"] == pytest.approx(mae)


def test_units_in_headers_give_the_unit_of_time_and_the_values_give_the_age():
    log = read_data(CASES / "units_in_headers.csv")
    assert (log.time_unit, unit_histories(log, 0, "").lives.tolist()) == ("seconds", [400, 350])
    assert "'run_id' as unit, 'mid_time_s' as age" in log.account.sentence


def test_rows_after_the_end_of_life_are_set_aside_and_counted(phmlens):
    path = CASES / "zero_after_end_of_life.csv"
    assert unit_histories(read_data(path), 0, "").lives.tolist() == [30, 30]
    assert "Set aside 1 row after the unit's end of life (row 5)." in phmlens.json("score", path)["notes"]


@pytest.mark.parametrize("truth", ["15 5 0 0", "15 5 -5 -15"])
def test_a_life_that_ends_between_two_rows(write, truth):
    text = " ".join(f"A,{10 * step},{left},9" for step, left in enumerate(truth.split(), 1))
    log = read_data(write(rows("unit,age,rul,pred", f"{text} B,10,20,9 B,20,10,9")))
    assert unit_histories(log, 0, "").lives.tolist() == [25, 30]


def test_capped_rows_take_their_ages_from_their_order():
    histories = unit_histories(read_data(CASES / "capped_without_age.csv"), 0, "")
    assert (histories.lives.tolist(), histories.age[:8].tolist()) == ([8, 10], list(range(8)))
    assert "order of the rows" in " ".join(histories.notes)


def test_predictions_on_another_scale_are_asked_about():
    with pytest.raises(Question, match="different scales"):
        read_data(CASES / "scaled_predictions.csv")


def test_the_middle_of_three_predictions_is_scored(phmlens):
    assert phmlens.json("score", CASES / "prediction_bounds.csv")["summary"]["mae"] == pytest.approx(12.98)


@pytest.mark.parametrize(
    "table",
    [
        LOG.assign(prediction_error=ERROR, pred_std=3.0, prediction_id=range(len(LOG))),
        LOG.assign(pred_lower=LOG["predicted"] - 9, pred_upper=LOG["predicted"] + 9),
        LOG.assign(prediction_date=START, predicted_risk=(LOG["predicted"] < 50).astype(int)),
        LOG.assign(predicted=LOG["predicted"] + LOG["age"]).rename(columns={"predicted": "Estimated EOL"}),
        LOG.assign(predicted=LOG["predicted"] + LOG["age"]).rename(columns={"predicted": "predicted_life"}),
        LOG.assign(predicted=LOG["predicted"] / 24).rename(columns={"predicted": "pred (days)", "actual": "RUL (h)"}),
        LOG.assign(predicted_failure_time=LOG["predicted"] + LOG["age"]),
        LOG.assign(actual=LIFE),
        LOG.rename(columns={"unit": "turbine_id", "age": "elapsed", "actual": "RUL_hours"}),
        LOG.assign(hours=LOG["age"] * 1.7),
        LOG.assign(time=START + pd.to_timedelta(LOG["age"], "D")),
    ],
    ids=lambda table: ",".join(table.columns)[-40:],
)
@pytest.mark.slow
def test_logs_that_mean_the_same(write, table):
    log = read(write, table)
    assert (score(log).summary["mae"], warnings(log)) == (pytest.approx(MAE), "")
    assert unit_histories(log, 0, "").lives == pytest.approx(LIVES)


def test_a_log_kept_by_the_calendar(write):
    def dated(days):
        return (START + pd.to_timedelta(days, "D")).dt.round("s")

    columns = {"date": LOG["age"], "predicted failure date": LOG["age"] + LOG["predicted"], "failure date": LIFE}
    log = read(write, LOG[["unit"]].assign(**{header: dated(days) for header, days in columns.items()}))
    assert (score(log).summary["mae"], log.time_unit) == (pytest.approx(MAE, abs=1e-4), "days")


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (LOG.assign(predicted=LOG["actual"]), "equals the truth"),
        (LOG.assign(predicted=LOG["predicted"].mask(LOG["actual"] < 60)), "mostly near failure"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.slow
def test_doubts_stand_beside_the_result(write, table, warning):
    assert warning in warnings(read(write, table))


@pytest.mark.parametrize(
    "other",
    [
        {"prediction_error": ERROR},
        {"x": ERROR, "y": 1},
        {"line": range(len(LOG))},
        {"stamp": 20240101 + LOG.index % 28},
    ],
    ids=lambda other: next(iter(other)),
)
@pytest.mark.slow
def test_only_a_likely_prediction_is_proposed(write, other):
    table = LOG.rename(columns={"predicted": "guess"}).assign(**other)
    with pytest.raises(Question) as asked:
        read(write, table)
    assert asked.value.suggestion.columns == {"predicted": "guess"}
    if "x" not in other:
        with pytest.raises(Question) as asked:
            read(write, table.drop(columns="guess"))
        assert not asked.value.suggestion.columns


def test_an_age_at_failure_needs_an_age(write):
    with pytest.raises(InputError, match="Add an age column"):
        read(write, LOG.drop(columns="age"), columns={"predicted_life": "predicted"})


SHORT = LIVES.mean() > LIFE


@pytest.mark.parametrize(
    ("table", "scored"),
    [
        (LOG.assign(predicted=LOG["predicted"] + LOG["age"]), LOG.index),
        (LOG.rename(columns={"predicted": "predicted_life", "actual": "actual_life"}), LOG.index),
        (LOG.assign(split=np.where(SHORT, "test", "train")), SHORT),
        (LOG.assign(how=np.where(SHORT, "failed", "censored")), SHORT),
        (LOG.assign(censored=1 - SHORT), SHORT),
        (LOG.set_axis(["Pumpe", "Alter", "Prognose", "Rest"], axis=1), LOG.index),
        (pd.concat([LOG.assign(net="a"), LOG.assign(net="b", predicted=LOG["predicted"] + 200)]), LOG.index),
    ],
    ids=range(7),
)
def test_the_suggested_answer_gives_the_right_score(write, table, scored):
    with pytest.raises(Question) as asked:
        read(write, table)
    answer = asked.value.suggestion
    log = read(write, table, columns=answer.columns, **answer.choices)
    assert score(log).summary["mae"] == pytest.approx(ERROR[scored].abs().mean())


def test_a_study_asks_for_the_ages_that_a_log_lacks(phmlens, write):
    command = "run", "availability", "--data", write(simulated_log(20).drop(columns="age").to_csv(index=False))
    assert "--set first_age=AGE" in phmlens.refusal(*command)
    with_ages = phmlens.json(*command[:-1], write(simulated_log(20).to_csv(index=False), "aged.csv"))["summary"]
    assert phmlens.json(*command, first_age=200)["summary"] == pytest.approx(with_ages)
