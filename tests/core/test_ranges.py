"""A figure that is given as a range: its distribution, its checks, and how it travels with the inputs."""

import pickle

import numpy as np
import pytest
from scipy import stats

from engine import InputError, Scenario, get_study, read_link, read_scenario
from engine.core.rough import RoughNumber
from engine.present.common.typed import NumberBox

ALERTS = get_study("alerts")
SCORES = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
MODES = [{"name": "Bearings", "share": {"low": 0.2, "high": 0.4}, "sign_time": {"low": 20, "high": 80}}]


def span(low, high):
    return {"low": low, "high": high}


@pytest.mark.parametrize(
    ("low", "high", "scale"),
    [(3e4, 9e4, "positive"), (0.1, 60, "positive"), (0.5, 0.9, "share"), (0.01, 0.99, "share"), (-4, 9, "signed")],
)
def test_a_range_holds_the_truth_nine_times_in_ten(low, high, scale):
    draws = RoughNumber(low, high, scale).at(SCORES)
    assert (np.mean(draws < low), np.mean(draws > high)) == pytest.approx((0.05, 0.05), abs=1e-3)


def test_the_median_is_the_geometric_mean_of_a_quantitys_ends_and_of_a_shares_odds():
    assert RoughNumber(3e4, 9e4, "positive").median == pytest.approx(np.sqrt(27e8))
    assert RoughNumber(0.5, 0.9, "share").median == pytest.approx(0.75)
    assert ALERTS.inputs(fleet_size=span(50, 80)).fleet_size == 63


@pytest.mark.parametrize(
    ("at_limit", "near", "scale"), [((0, 6), (0.01, 6), "positive"), ((0.6, 1), (0.6, 0.999), "share")]
)
def test_nothing_jumps_when_an_end_reaches_a_limit(at_limit, near, scale):
    one, other = (RoughNumber(*ends, scale).at(SCORES) for ends in (at_limit, near))
    assert one.mean() == pytest.approx(other.mean(), rel=0.01)
    assert one.min() >= 0 and (scale != "share" or one.max() <= 1)


@pytest.mark.parametrize(
    ("rough", "median"), [(RoughNumber(3e4, 9e4, "positive"), 7e4), (RoughNumber(0.5, 0.9, "share"), 0.4)]
)
def test_a_range_moves_as_a_whole(rough, median):
    moved = rough.moved_to(median)
    assert moved.median == pytest.approx(median)
    assert moved.moved_to(rough.median).ends() == pytest.approx(rough.ends())
    assert rough.moved_to(0).low < rough.moved_to(0).high


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"corrective_cost": span(9e4, 3e4)}, "runs backwards"),
        ({"detection": span(0.5, 1.2)}, "outside what it can be"),
        ({"corrective_cost": span(-1, 5)}, "outside what it can be"),
        ({"corrective_cost": {"low": 5}}, "needs two numbers"),
        ({"corrective_cost": span("a", "b")}, "needs two numbers"),
        ({"seed": span(1, 5)}, "cannot be a range"),
        ({"currency": span(1, 5)}, "cannot be a range"),
        ({"failure_modes": [{"share": span(0.5, 0.2)}]}, "row 1 of failure modes.*runs backwards"),
    ],
)
def test_a_bad_range_gets_a_sentence(values, words):
    with pytest.raises(InputError, match=words):
        ALERTS.inputs(**values)


def test_a_range_stays_with_the_inputs_until_a_number_replaces_it():
    inputs = ALERTS.inputs(corrective_cost=span(3e4, 9e4), failure_modes=MODES)
    assert type(inputs.corrective_cost) is float
    assert list(inputs.replace(detection=0.5).ranges) == list(inputs.ranges) != []
    assert "corrective_cost" not in inputs.replace(corrective_cost=inputs.corrective_cost).ranges
    assert inputs != inputs.with_ranges({})
    assert pickle.loads(pickle.dumps(inputs)) == inputs


def test_ranges_are_saved_linked_and_converted_with_the_unit():
    inputs = ALERTS.inputs(
        time_unit="days", mean_warning=span(10, 40), downtime_cost=span(2400, 4800), failure_modes=MODES
    )
    scenario = Scenario("alerts", inputs)
    assert read_scenario(scenario.to_toml(), ALERTS).inputs.ranges == inputs.ranges
    assert read_link(scenario.to_link("http://localhost/alerts"), ALERTS).inputs.ranges == inputs.ranges
    assert {name: rough.ends() for name, rough in inputs.replace(time_unit="hours").ranges.items()} == {
        "downtime_cost": span(100, 200),
        "failure_modes.0.share": span(0.2, 0.4),
        "failure_modes.0.sign_time": span(480, 1920),
        "mean_warning": span(240, 960),
    }


@pytest.mark.parametrize(
    ("name", "text", "ends"),
    [
        ("corrective_cost", "30k to 90k", (3e4, 9e4)),
        ("corrective_cost", "30 to 90k", (3e4, 9e4)),
        ("corrective_cost", "500 to 2k", (500, 2000)),
        ("corrective_cost", "$30,000 – $90,000", (3e4, 9e4)),
        ("corrective_cost", "30k-1.5m", (3e4, 1.5e6)),
        ("corrective_cost", "30k to 90k (middle 52,000)", (3e4, 9e4)),
        ("detection", "50-90%", (0.5, 0.9)),
        ("mean_warning", "10 to 40 days", (10, 40)),
        ("false_alerts_per_year", "0 to 6", (0, 6)),
    ],
)
def test_a_box_reads_a_range_and_its_own_way_of_showing_it(name, text, ends):
    box = NumberBox.with_ranges(ALERTS.inputs.declared()[name], ALERTS.inputs.defaults())
    rough = box.read(text)
    assert (rough.low, rough.high) == ends
    assert box.read(box.text(rough), rough) == rough


def test_a_box_refuses_a_range_that_it_cannot_take():
    item, values = ALERTS.inputs.declared()["corrective_cost"], ALERTS.inputs.defaults()
    assert NumberBox.with_ranges(item, values).read("1e-3") == 0.001
    for box, text, words in (
        (NumberBox.with_ranges(item, values), "90k to 30k", "runs backwards"),
        (NumberBox.with_ranges(item, values), "-5 to 30k", "out of range"),
        (NumberBox.of(item, values), "30k to 90k", "takes one number"),
    ):
        with pytest.raises(InputError, match=words):
            box.read(text)
