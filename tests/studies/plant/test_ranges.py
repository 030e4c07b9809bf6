"""The chance that the plan pays."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import get_study, read_data
from engine.present.tools.answer import Answer
from tests.studies.plant.registers import REGISTER, monitored, solve

TABLE = pd.read_csv(REGISTER)
ANNUITY = (1 - 1.08**-10) / np.log(1.08)


@pytest.fixture
def read(write):
    return lambda table: read_data(write(table.to_csv(index=False)))


def drives(count, **cells):
    return TABLE.iloc[[7] * count].assign(name=[f"Drive {number}" for number in range(count)], **cells)


def test_one_row_has_the_outlook_of_the_alerts_study(read):
    alerts, offer = get_study("alerts"), {"detection": {"low": 0.5, "high": 0.95}, "development_cost": 100_000}
    figures = TABLE.iloc[7].dropna().drop("name").to_dict() | {"corrective_cost": {"low": 8000, "high": 40_000}}
    theirs = alerts.solve(alerts.inputs(**figures | offer, running_cost=15_000))
    ours = solve(read(drives(1, corrective_cost="8k to 40k")), **offer)
    assert 0.2 < theirs.summary["chance_of_paying"] < 0.8
    assert ours.summary["chance_of_paying"] == pytest.approx(theirs.summary["chance_of_paying"], abs=0.02)
    assert ours.outlook.at_middle == pytest.approx(theirs.outlook.at_middle)
    assert ours.summary["expected_value"] == pytest.approx(
        theirs.summary["expected_value"], abs=0.02 * theirs.outlook.values.std()
    )
    assert ours.summary["information.detection"] == pytest.approx(theirs.summary["information.detection"], rel=0.15)


def test_a_range_on_the_offer_is_one_draw_and_each_rows_own_is_drawn_apart(read):
    """The value is linear in the fee, so its spread has a closed form."""
    fee = stats.lognorm(np.log(4) / (2 * stats.norm.ppf(0.95)), scale=400)
    shared = solve(read(drives(9).drop(columns="unit_fee")), unit_fee={"low": 200, "high": 800}).outlook
    apart = solve(read(drives(9, unit_fee="200 to 800"))).outlook
    assert shared.values.std() == pytest.approx(9 * 18 * ANNUITY * fee.std(), rel=0.03)
    assert apart.values.std() == pytest.approx(3 * 18 * ANNUITY * fee.std(), rel=0.05)
    for outlook in (shared, apart):
        assert outlook.at_middle - outlook.expected_value == pytest.approx(
            9 * 18 * ANNUITY * (fee.mean() - 400), rel=0.03
        )


def test_the_plan_is_held_and_the_chance_is_that_of_the_closed_form():
    data, exact = read_data(REGISTER), solve(read_data(REGISTER), budget=100_000, running_cost=40_000)
    result = solve(data, budget=100_000, running_cost={"low": 20_000, "high": 80_000})
    cost = stats.lognorm(np.log(4) / (2 * stats.norm.ppf(0.95)), scale=40_000)
    assert monitored(result) == monitored(exact) != {}
    assert result.summary["chance_of_paying"] == pytest.approx(
        cost.cdf(40_000 + exact.summary["net_present_value"] / ANNUITY), abs=0.005
    )


def test_the_order_of_the_rows_changes_no_draw(read):
    table = drives(4, corrective_cost="8k to 40k")
    assert solve(read(table)).outlook.values == pytest.approx(solve(read(table[::-1])).outlook.values)


def test_the_answer_names_the_plan_or_the_cell_to_look_up(read):
    clear = Answer("plant", solve(read_data(REGISTER), detection={"low": 0.83, "high": 0.87}))
    assert clear.verdict().answer == "Monitor 67 units, led by “Compressors”:" and "over 99%" in clear.verdict().reason
    assert [each.label for each in clear.headlines()][1:] == [
        "Chance that it pays",
        "Units monitored",
        "With no purchase",
    ]
    open_cost = solve(read(drives(1, corrective_cost="2k to 60k")), development_cost=120_000)
    assert open_cost.outlook.at_middle < 0 and monitored(open_cost) == {"Drive 0": 18}
    answer = Answer("plant", open_cost)
    assert "look up “Cost of a failure, Drive 0”" in answer.verdict().reason
    assert "$2,000 to $60,000" in answer.findings()[0].table["Range"][0]


def test_a_range_that_runs_backwards_is_a_bad_row(read):
    result = solve(read(drives(2, corrective_cost=["90k to 30k", "15000"])))
    assert "runs backwards" in result.tables["left_out"]["cause"][0] and result.outlook is None
