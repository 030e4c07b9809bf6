import re

import numpy as np
import pytest

from engine import InputError
from engine.present.studies.lifecycle import chain_charts, charts, words
from engine.studies.lifecycle import STUDY, LifecycleInputs
from engine.studies.lifecycle.views import diagnostics
from engine.studies.lifecycle.views.comparison import interval_curve, predictor_table
from engine.studies.lifecycle.views.improvement import savings

SMALL = LifecycleInputs(units=500)
PRESETS = {preset.label: LifecycleInputs(**preset.changes) for preset in STUDY.presets}


def test_the_papers_verdict_blames_the_inspections_and_names_the_turning_prices():
    result = STUDY.solve(PRESETS["Paper's case"])
    verdict, [finding] = words.verdict(result), words.findings(result)
    assert verdict.answer == "No, replace on a schedule, at 647 h:"
    assert verdict.reason.endswith("as inspections cost more than they save.")
    assert "The inspections (€58,200 a year) cost far more than the failures they avoid" in finding.sentence
    assert re.search(r"starts to pay if an inspection costs under €0\.2\d+", finding.sentence)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("preset", "answer", "phrase"),
    [
        ("Costly failures", "No, replace on a schedule", "Prediction beats running to failure, but"),
        ("Clearly pays", "Yes, inspect every 30 h", "Prediction stops paying if an inspection costs over"),
        ("Does not pay", "No, replace on a schedule", "Prediction starts to pay if a failure costs under"),
    ],
)
def test_presets_keep_their_promise(preset, answer, phrase):
    result = STUDY.solve(PRESETS[preset])
    assert words.verdict(result).answer.startswith(answer)
    assert phrase in words.turning_prices(result)


def test_the_interval_curve_holds_the_solvers_costs():
    inputs = SMALL.replace(corrective_cost=2000, inspection_cost=1, horizon=4000, predictor="noisy")
    curve = interval_curve(inputs)
    best, cost = words.best_interval(curve)
    assert curve["interval"].min() < best < curve["interval"].max()
    assert cost == pytest.approx(STUDY.solve(inputs.replace(interval=best)).summary["predictive.cost_rate"])


def test_the_compared_predictors_cost_what_they_cost_alone():
    table = predictor_table(SMALL)[0].set_index("predictor")
    for label, changes in {
        "Reads the crack's length": {},
        "Tracks the crack over time": {"predictor": "particle_filter"},
        "Random error, persistent": {"predictor": "noisy", "persistence": 1},
    }.items():
        assert table["cost"][label] == STUDY.solve(SMALL.replace(**changes)).summary["predictive.cost"]
    assert table["chosen"].sum() == 1


def test_a_saving_is_the_cost_less_that_of_the_better_algorithm():
    inputs = LifecycleInputs(predictor="metrics", corrective_cost=700, improvement=30, alarm_earlier=0.02)
    saved, result = savings(inputs), STUDY.solve(inputs)
    better = [{"alarm_in_time": 1 - 0.7 * (1 - 0.807)}, {"alarm_1_early": 0.7 * 0.455}]
    costs = [STUDY.solve(inputs.replace(**change)).summary["predictive.cost"] for change in better]
    assert saved.cost - saved.by_distance["saving"][:2].to_numpy() == pytest.approx(costs)
    assert saved.cost - saved.everywhere == pytest.approx(result.summary["improved.cost"])
    assert "last inspection before them" in words.improvement_advice(result, saved)


def test_small_improvements_add_up():
    saved = savings(SMALL.replace(predictor="noisy", prediction_error=1.5, corrective_cost=700, improvement=0.01))
    totals = [table["saving"].sum() for table in (saved.by_inspection, saved.by_distance, saved.by_both)]
    assert totals == pytest.approx([saved.everywhere] * 3, rel=0.01)


@pytest.mark.slow
def test_the_advice_names_false_alarms_when_they_are_the_fault():
    inputs = LifecycleInputs(predictor="metrics", alarm_in_time=1, alarm_3_early=0.9, horizon=6000)
    assert "come 3 inspections early" in words.improvement_advice(STUDY.solve(inputs), savings(inputs))


def test_the_papers_rule_scales_the_metric_chain():
    inputs = SMALL.replace(improvement_rule="paper", improvement=100)
    saved = savings(inputs)
    assert saved.cost == pytest.approx(STUDY.solve(inputs).summary["metric_chain.cost"], rel=1e-14)  # sums' order
    assert saved.cost - saved.everywhere == pytest.approx(370, abs=0.2)  # 32 inspections and one planned job


def test_the_diagrams_stages_account_for_every_unit():
    result = STUDY.solve(SMALL.replace(horizon=3000))
    stages = chain_charts.diagram(result).table
    assert 4 <= len(stages) <= 7
    assert stages[["onward", "replacement", "failure"]].sum(axis=1).to_numpy() == pytest.approx(1)
    entering = np.append(1, np.cumprod(stages["onward"])[:-1])
    assert entering @ stages["failure"] == pytest.approx(result.summary["predictive.failure_share"])


def test_the_matrix_leaves_out_only_unreachable_states(four_units):
    table = diagnostics.transition_matrices(LifecycleInputs(), four_units)
    assert table.filter(like="to ").sum(axis=1).to_numpy() == pytest.approx(1)
    assert table.groupby("chain")["visits"].sum().to_numpy() == pytest.approx(33)
    assert table.loc[2, ["state", "to 0", "to failed"]].tolist() == ["2", 0.5, 0.5]


def drawings(inputs, log):
    result = STUDY.solve(inputs, log)
    yield lambda: charts.life_cycle_chart(result, STUDY.simulate(inputs, log))
    yield lambda: charts.interval_curve(result, interval_curve(inputs, log))
    yield lambda: charts.predictors(result, predictor_table(inputs, log)[0])
    yield lambda: charts.sample_predictions(result, diagnostics.sample_predictions(inputs, log))
    yield lambda: charts.life_against_size(result, diagnostics.life_against_size(inputs, log))
    for draw in (charts.saving_by_distance, charts.saving_by_inspection, charts.saving_by_size, charts.saving_map):
        yield lambda draw=draw: draw(result, savings(inputs, log))
    for draw in (chain_charts.diagram, chain_charts.transitions, chain_charts.reach, chain_charts.visits):
        yield lambda draw=draw: draw(result)
    for draw in (chain_charts.false_positives, chain_charts.false_negatives):
        yield lambda draw=draw: draw(diagnostics.metric_curves(inputs, log))
    for over_life in (True, False):
        yield lambda flag=over_life: chain_charts.cumulative_map(
            result, diagnostics.cumulative_map(inputs, log, flag), "counted", flag
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "has_log", "refusals"),
    [
        ({}, False, 0),
        ({"predictor": "metrics"}, False, 3),
        ({"horizon": 200}, True, 1),
        ({"horizon": 10, "preventive_cost": 0, "corrective_cost": 0, "inspection_cost": 0}, False, 8),
        ({"interval": 1500, "horizon": 3000}, False, 9),
    ],
    ids=["usual", "metrics", "log", "free and brief", "never inspected"],
)
def test_every_view_is_a_valid_chart_or_a_sentence(four_units, changes, has_log, refusals):
    inputs, log = SMALL.replace(**changes, histories=100), four_units if has_log else None
    refused = 0
    for draw in drawings(inputs, log):
        try:
            drawn = draw()
        except InputError:
            refused += 1
        else:
            assert drawn.figure().data and len(drawn.table)
    assert refused == refusals
    result = STUDY.solve(inputs, log)
    tables = (
        words.overview(result),
        words.accountings(result),
        words.chains_by_predictor(result, predictor_table(inputs, log)[0]),
        words.predictors(result, predictor_table(inputs, log)[0]),
    )
    text = " ".join([str(words.verdict(result)), str(words.headlines(result)), *(t.to_string() for t in tables)])
    assert not re.search(r"\b(nan|NaN|None|inf)\b", text)


def test_views_follow_the_interval_that_a_log_supplies(make_log):
    log = make_log({"a": (250, [180, 90]), "b": (470, [400, 300, 80, 50]), "c": (380, [300, 250, 150])}, interval=100)
    taken = LifecycleInputs(improvement_rule="paper", horizon=3000)
    typed = taken.replace(interval=100)
    assert diagnostics.cumulative_map(taken, log).equals(diagnostics.cumulative_map(typed, log))
    assert savings(taken, log).cost == savings(typed, log).cost
