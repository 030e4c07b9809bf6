"""The charts of a log, and its models ranked by error and by money."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError, ScoreInputs, get_study, read_data, score
from engine.fitting.scores import views as log_views
from engine.models.simulated_records import simulated_log, simulated_models
from engine.present.records import log_charts, model_ranking, scores
from engine.studies.availability.inputs import AvailabilityInputs
from engine.studies.availability.model_costs import model_costs


def ranked(log, inputs):
    errors = score(log).tables["models"]
    costs = model_costs(inputs, log, tuple(errors["model"]))
    table = model_ranking.ranking(errors, costs.table)
    model_ranking.ranking_chart(table, inputs).figure()
    assert "nan" not in model_ranking.ranking_table(table, inputs).to_string().lower()
    return table, costs.notes


def test_the_smallest_error_need_not_be_the_cheapest(write):
    log, inputs = read_data(write(simulated_models().to_csv(index=False))), AvailabilityInputs(corrective_cost=9000)
    table, _ = ranked(log, inputs)
    for model, cost in zip(table["model"], table["cost_rate"], strict=True):
        replayed = get_study("availability").solve(inputs.replace(model=model), log)
        assert cost == pytest.approx(replayed.summary["replay.cost_rate"])
    assert "“close but late” has the smallest error, but" in str(model_ranking.verdict(table, inputs))


def test_eight_public_models_are_ranked_but_too_sparse_for_replay(public_file):
    table, notes = ranked(read_data(public_file("turbofan_eight_models.csv")), AvailabilityInputs().replace(interval=5))
    assert (len(table), table["model"][0], table["cost_rate"].count()) == (8, "lstm_w60_huber", 0)
    assert table["mae"].iloc[[0, -1]].tolist() == pytest.approx([16.6869, 32.1367], abs=5e-5)
    assert "too sparse for replay" in notes[0]


def test_views_of_a_log_that_is_always_a_tenth_too_high(write):
    table = simulated_log(20).assign(predicted=lambda log: 1.1 * log["actual"])
    log, inputs = read_data(write(table.to_csv(index=False))), ScoreInputs()
    assert log_views.alpha_lambda(log, inputs)["within"].all()
    assert not log_views.alpha_lambda(log, ScoreInputs(alpha=0.09), "simulated-003")["within"].any()
    assert np.allclose(log_views.errors_by_unit(log, inputs)[["low", "median", "high"]], 0.1)
    over_life = log_views.error_over_life(log, inputs)
    assert over_life["rows"].sum() == len(table)
    assert over_life["median"].is_monotonic_decreasing


@pytest.mark.parametrize("dropped", [[], ["unit"], ["unit", "age"]])
def test_charts_are_valid_and_keep_labels_as_text(write, dropped):
    table = simulated_log(3).replace("simulated-001", "<b>x</b>").drop(columns=dropped)
    log, inputs = read_data(write(table.to_csv(index=False))), ScoreInputs(time_unit="<b>x</b>")
    charts = [
        log_charts.alpha_lambda(log_views.alpha_lambda(log, inputs), inputs),
        log_charts.error_over_life(log_views.error_over_life(log, inputs), inputs),
        *([] if dropped else [log_charts.errors_by_unit(log_views.errors_by_unit(log, inputs))]),
    ]
    for chart in charts:
        assert "<b>" not in str(chart.figure().to_dict())


def test_a_log_whose_units_never_failed_says_what_cannot_be_scored(write):
    table = pd.concat([simulated_log(3).assign(actual=np.nan, model=name) for name in "ab"])
    log = read_data(write(table.to_csv(index=False)))
    result = score(log)
    assert (result.summary["units"], result.summary["mae"], scores.verdict(result).answer) == (3, None, "No score.")
    assert model_ranking.verdict(ranked(log, AvailabilityInputs())[0], AvailabilityInputs()).answer == "No ranking."
    with pytest.raises(InputError, match="true remaining life"):
        log_views.alpha_lambda(log, result.inputs)


def test_negative_and_capped_predictions_are_kept_and_noted(write):
    table = simulated_log(5).assign(predicted=lambda log: (log["actual"] - 25).clip(upper=125))
    result = score(read_data(write(table.to_csv(index=False))))
    assert result.summary["mae"] == pytest.approx((table["actual"] - table["predicted"]).mean())
    assert "negative predictions" in result.notes[0]
    assert "capped at 125" in result.notes[1]
