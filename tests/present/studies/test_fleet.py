"""The fleet study's words and charts say what its numbers say."""

import re

import pytest

from engine import get_study
from engine.case.formats.reading import read_case
from engine.case.scenario import Scenario
from engine.present.studies.fleet import charts, cost_map, words
from engine.present.tools.answer import Answer
from engine.studies.fleet.views import changes_with_few_spares, sample_year

FLEET = get_study("fleet")
SHORT = FLEET.inputs(simulated_years=600)
PRICE = 75_500  # of the example offer, in a year


def number(text):
    return float(re.search(r"\d[\d,.]*", text)[0].replace(",", "")) * (1e6 if "million" in text else 1)


def test_the_verdict_gives_the_stock_and_what_the_present_one_does_to_the_saving():
    result, alerts = FLEET.solve(SHORT.replace(spares=3)), get_study("alerts")
    verdict, summary = words.verdict(result), result.summary
    monitored, plain, best, yours = words.headlines(result)
    held = re.fullmatch(r"Hold (\d+) spares and (\d) crews? if you monitor:", verdict.answer).groups()
    held += re.fullmatch(r"(\d+) spares, (\d) crews?", plain.value).groups()
    keys = [f"{policy}.best_{what}" for policy in ("predictive", "scheduled") for what in ("spares", "crews")]
    assert [int(count) for count in held] == [summary[key] for key in keys]
    assert tuple(re.findall(r"\d+", monitored.value)) == held[:2]
    at_hand = alerts.solve(alerts.inputs()).summary["yearly_saving"]
    assert summary["ample_yearly_saving"] == pytest.approx(at_hand)
    assert "reduce what monitoring saves" in verdict.reason
    assert number(yours.value) == pytest.approx(at_hand - summary["yearly_saving"], rel=0.05)
    assert number(yours.detail) == pytest.approx(summary["yearly_saving_margin"], rel=0.05)
    assert best.label.startswith("With the best")
    adopted = FLEET.solve(SHORT.replace(spares=int(held[0]), crews=int(held[1])))
    assert words.verdict(adopted).answer.startswith("Keep your")


def test_a_change_within_the_sampling_error_is_not_reported():
    result = FLEET.solve(SHORT.replace(spares=60, crews=60, holding_cost=0, map_size=0))
    assert "hardly change" in words.verdict(result).reason
    assert words.headlines(result)[0].value == "The same"


def test_the_price_of_the_offer_changes_no_word():
    cheap, dear = (
        Scenario.of(
            read_case(f"format = 2\n[alerts]\nunit_fee = {fee}\n[fleet]\nsimulated_years = 600\n", FLEET), FLEET
        )
        for fee in (900, 9000)
    )
    assert Answer.of(cheap, cheap.solve()).verdict() == Answer.of(dear, dear.solve()).verdict()


def test_the_map_marks_the_choices_and_a_click_finds_its_cell():
    result = FLEET.solve(SHORT.replace(fleet_size=300, simulated_years=60))
    drawn = cost_map.cost_map(result)
    [heat], marked = drawn.traces, []
    for box in (shape for shape in drawn.layout["shapes"] if shape["type"] == "rect"):
        column, row = round(box["x0"] + 0.5), round(box["y0"] + 0.5)
        choice = cost_map.clicked_choice(result, heat["x"][column], heat["y"][row])
        marked.append((choice["spares"], choice["crews"], 1000 * heat["z"][row, column] / 365))
    policies = ("predictive", "scheduled", "corrective")
    best = [(*words.best_choice(result, policy), result.summary[f"{policy}.best_cost_rate"]) for policy in policies]
    own = [(6, 1, result.summary[f"{policy}.cost_rate"]) for policy in policies]
    scale = 1000 if "million" in drawn.title else 1
    assert [(spares, crews, pytest.approx(scale * cost)) for spares, crews, cost in marked] == best + own
    assert cost_map.clicked_choice(result, "no such", "cell") == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        {"fleet_size": 1, "life_scale": 1e5},
        {"life_shape": 1, "spares": 0, "currency": "<u>$"},
        {"fleet_size": 900, "simulated_years": 1, "map_size": 3},
        {
            "map_size": 0,
            "life_scale": 5,
            "supply_time": 1,
            "corrective_time": 0.01,
            "preventive_time": 0,
            "response_time": 0,
            "mean_warning": 0.1,
            "simulated_years": 1,
        },
        dict.fromkeys(("corrective_cost", "preventive_cost", "downtime_cost", "check_cost", "holding_cost"), 0),
    ],
    ids=["one unit", "no schedule", "overloaded", "short lives", "all free"],
)
def test_every_view_is_drawn_for_odd_fleets(case):
    result = FLEET.solve(SHORT.replace(**case))
    views = (charts.cost_against_spares, charts.availability_against_spares, charts.downtime_split, charts.units_up)
    for view in (cost_map.cost_map, *views, lambda result: charts.timeline(result, *sample_year(result.inputs))):
        assert "<u>" not in view(result).figure().to_json().replace("\\u003c", "<").replace("\\u003e", ">")
    texts = [
        words.verdict(result),
        words.headlines(result),
        words.overview(result).to_csv(),
        words.enough_sentence(result),
    ]
    assert not re.search(r"\b(nan|None|inf)\b", " ".join(map(str, texts)))


@pytest.mark.parametrize(
    ("case", "pays", "expected"),
    [
        ({}, True, "If parts take 90 days to come and you hold only 4 spares, the monitoring would not pay."),
        ({"supply_time": 0}, True, ""),
        ({"mean_warning": 200, "warning_variation": 0.1}, True, ""),
        (
            {
                "mean_warning": 100,
                "warning_variation": 0,
                "life_shape": 1,
                "corrective_cost": 12_000,
                "corrective_time": 1,
            },
            False,
            "the monitoring would pay.",
        ),
    ],
)
def test_the_pointer_speaks_only_when_few_spares_turn_the_answer(case, pays, expected):
    inputs = FLEET.inputs(**case)
    alerts, offer = get_study("alerts"), {name: value for name, value in case.items() if name != "supply_time"}
    surplus = alerts.solve(alerts.inputs(**offer)).summary["yearly_saving"] - PRICE
    assert (surplus > 0) == pays
    remark = words.supply_remark(inputs, changes_with_few_spares(inputs), surplus)
    assert remark.endswith(expected) and bool(remark) == bool(expected)
