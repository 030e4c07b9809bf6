import numpy as np
import pytest

from engine import read_data
from engine.models.sample_files import LOG_EXAMPLES
from engine.present.studies.availability import charts, downtime, words
from engine.studies.availability import AvailabilityInputs, simulate, solve, views


@pytest.fixture(params=["crack", "weibull", "unwarned", "free", "log"])
def problem(request, write):
    changes = {
        "weibull": {"life": "weibull", "life_shape": 1, "interval": 50},
        "unwarned": {"detection_delay": 5000},
        "free": {"preventive_cost": 0, "corrective_cost": 0, "downtime_cost": 0},
    }.get(request.param, {})
    log = read_data(write(LOG_EXAMPLES[1].content())) if request.param == "log" else None
    return AvailabilityInputs(histories=100, time_unit="<u>x</u>", **changes), log


@pytest.mark.slow
def test_every_chart_is_valid_plotly_with_titled_axes_and_escaped_labels(problem):
    result = solve(*problem)
    drawn = [
        downtime.main_chart(result),
        downtime.exact_chart(result, simulate(*problem)),
        charts.cost_by_cause(result),
        charts.life_distribution(result, views.life_distribution(*problem)),
        charts.crack_paths(result, views.crack_paths(*problem)),
        charts.metrics_over_life(result),
        charts.alarms_over_life(result, views.alarms_over_life(*problem)),
        charts.metric_map(result, views.metric_map(*problem, "accuracy_over", "persistence")),
        charts.threshold_curve(result, views.threshold_curve(*problem)),
        *(downtime.family(result, views.family(*problem, name), name) for name in views.FAMILIES),
    ]
    if problem[1]:
        drawn.append(charts.logged_predictions(result, views.logged_predictions(*problem)))
    for chart in drawn:
        layout = chart.figure().layout
        assert layout.xaxis.title.text and layout.yaxis.title.text
        assert "<u>" not in str(chart.specification())
        assert not chart.table.isna().any(axis=None)


def test_a_map_cell_is_the_solution_at_its_values():
    inputs = AvailabilityInputs()
    for cell in views.metric_map(inputs, None, "accuracy_under", "spread_under").sample(5, random_state=1).itertuples():
        adopted = {
            name: views.at_level(inputs, name, getattr(cell, name)) for name in ("accuracy_under", "spread_under")
        }
        assert solve(inputs.replace(**adopted)).summary["predictive.cost_rate"] == pytest.approx(cell.cost_rate)


@pytest.mark.slow
def test_the_best_threshold_is_the_best_of_all(write):
    inputs, log = AvailabilityInputs(), read_data(write(LOG_EXAMPLES[1].content()))
    rates = {h: solve(inputs.replace(alarm_intervals=h), log).summary["replay.cost_rate"] for h in range(3, 80)}
    best = words.best_threshold(solve(inputs, log), views.threshold_curve(inputs, log))
    assert best["cost_rate"] == pytest.approx(min(rates.values()))


def test_the_life_histogram_has_the_lifes_mean():
    table = views.life_distribution(AvailabilityInputs(), None)
    assert np.average(table["age"], weights=table["share"]) == pytest.approx(772, abs=2)
