"""The plan against reference values, a search of every plan, the alerts study and a simulation."""

import itertools

import numpy as np
import pandas as pd
import pytest

from engine import InputError, get_study, read_data
from engine.case.examples import example_case
from engine.present.report.advice import Advice
from engine.present.report.chapter import Chapter
from engine.present.studies.plant import findings, words
from engine.studies.plant import pricing
from engine.studies.plant.knapsack import best_lots
from engine.studies.plant.views import budget_curve
from tests.studies.plant.registers import PAID_ONCE, PLANT, REGISTER, monitored, solve, varied_register

ALL_THAT_PAY = {
    "Compressors": 4,
    "Conveyor drives": 18,
    "Blowers": 9,
    "Cooling-tower gearboxes": 12,
    "Unspared pumps": 24,
}
ANNUITY = (1 - 1.08**-10) / np.log(1.08)


@pytest.fixture(scope="module")
def register():
    return read_data(REGISTER)


@pytest.mark.parametrize(
    ("budget", "value", "units"),
    [
        (50_000, 0, {}),
        (80_000, 31_500, {"Conveyor drives": 16}),
        (100_000, 178_900, {"Conveyor drives": 18, "Blowers": 9, "Unspared pumps": 5}),
        (150_000, 534_500, {"Compressors": 3, "Conveyor drives": 15}),
        (250_000, 1_040_200, ALL_THAT_PAY | {"Cooling-tower gearboxes": 10}),
        ("none", 1_053_900, ALL_THAT_PAY),
    ],
)
def test_reference_plans(register, budget, value, units):
    result = solve(register, budget=budget)
    summary, plan = result.summary, result.tables["plan"]
    assert summary["net_present_value"] == pytest.approx(value, rel=0.01, abs=2000)
    assert monitored(result) == units
    assert (summary["units_monitored"], summary["verdict"]) == (sum(units.values()), 1 if units else -1)
    assert summary["spent"] == plan["outlay"].sum() + 60_000 * bool(units)
    assert summary["today.yearly_cost"] == pytest.approx(5_712_700, rel=0.003)
    assert summary["saving_without_buying"] == pytest.approx(310_200, rel=0.01)
    each = [-1538, 5577, 171_774, 6831, -3125, -6319, -5679, 12_256, -4827, 10_555]
    assert plan["value_per_unit"].tolist() == pytest.approx(each, rel=0.02, abs=100)


def best_of_all(values, costs, most, money):
    plans = np.array(list(itertools.product(*(range(int(count) + 1) for count in most))))
    return (plans @ values)[plans @ costs <= money].max(initial=0)


@pytest.mark.parametrize("seed", range(6))
def test_the_choice_is_the_best_of_all_plans(write, seed):
    table = varied_register(7, seed)
    data, rng = read_data(write(table.to_csv(index=False))), np.random.default_rng(seed)
    for budget in rng.uniform(4000, 60_000, 6).round():
        result = solve(data, budget=budget, development_cost=5000, running_cost=1000)
        plan, group = result.tables["plan"], table["group_size"]
        lots = (plan["value_per_unit"] * group, table["installation_cost"] * group, table["fleet_size"] / group)
        best = best_of_all(*map(np.asarray, lots), budget - 5000) - 5000 - 1000 * ANNUITY
        assert result.summary["net_present_value"] == pytest.approx(max(best, 0))
        assert result.summary["spent"] <= budget and not (plan["units_monitored"] % group).any()


def test_awkward_knapsacks_are_solved_exactly():
    """With free lots, equal ratios, and budgets that a plan just meets or just misses."""
    rng = np.random.default_rng(1)
    for trial in range(150):
        costs, most = rng.integers(0, 9, 5) * 3000.0, rng.integers(1, 4, 5).astype(float)
        values = (costs * 2, costs + 5000, rng.normal(4000, 6000, 5))[trial % 3]
        money = max(rng.integers(0, 20) * 3000 - rng.choice([0, 0.001, 700]), 0)
        lots = best_lots(values, costs, most, money)
        assert lots @ costs <= money and (lots <= most).all()
        assert lots @ values == pytest.approx(best_of_all(values, costs, most, money))


@pytest.mark.parametrize("money", [700, 5000])
@pytest.mark.parametrize("seed", range(4))
def test_a_large_choice_is_within_a_thousandth_of_the_net_value(seed, money):
    rng = np.random.default_rng(seed)
    costs, most = rng.integers(20, 400, 300), rng.integers(1, 4, 300)
    values = costs * rng.uniform(1, 1.2, 300) + 20 * (seed % 2)
    best = np.zeros(money + 1)  # by dynamic programming over whole sums
    for value, cost in zip(values.repeat(most), costs.repeat(most), strict=True):
        best[cost:] = np.maximum(best[cost:], best[:-cost] + value)
    charge = 0.9 * best[-1]
    lots = best_lots(values, costs.astype(float), most.astype(float), money, charge)
    assert lots @ costs <= money and lots @ values - charge >= 0.999 * (best[-1] - charge)


@pytest.mark.parametrize("row", range(10))
def test_one_row_is_the_alerts_study(write, row):
    table, alerts = pd.read_csv(REGISTER).iloc[[row]], get_study("alerts")
    own = {"detection": 0.95, "years": 6} if row % 2 else {}
    offer = {"development_cost": 2000, "running_cost": 500, "response_time": 4, "false_alerts_per_year": 0.3}
    figures = table.iloc[0].dropna().drop("name").to_dict()
    theirs = alerts.solve(alerts.inputs(**figures | offer | own)).summary
    ours = solve(read_data(write(table.assign(**own).to_csv(index=False))), **offer, years=own.get("years", 10))
    assert ours.summary["net_present_value"] == pytest.approx(max(theirs["net_present_value"], 0))
    assert ours.summary["verdict"] == theirs["verdict"]
    assert ours.summary["saving_without_buying"] == pytest.approx(theirs["saving_without_buying"])
    assert ours.summary["today.yearly_cost"] == pytest.approx(theirs["today.cost_rate"] * 365 * figures["fleet_size"])
    alone = alerts.solve(alerts.inputs(**figures | offer | own | dict.fromkeys(PAID_ONCE, 0))).summary
    assert ours.tables["plan"]["value_per_unit"][0] * figures["fleet_size"] == pytest.approx(alone["net_present_value"])
    if theirs["verdict"] == 1:
        assert ours.summary["payback"] == pytest.approx(theirs["payback"])


@pytest.mark.slow
def test_a_simulation_agrees(register):
    inputs = PLANT.inputs(**PAID_ONCE, budget=150_000, cycles=2_000_000)
    exact, simulated = PLANT.solve(inputs, register).summary, PLANT.simulate(inputs, register).summary
    for key in ("today.yearly_cost", "yearly_saving", "net_present_value"):
        assert abs(simulated[key] - exact[key]) < 4 * simulated[f"{key}_se"] < 0.2 * exact[key]


def test_the_curve_rises_to_where_more_money_stops_helping(register):
    result = solve(register, budget=100_000)
    curve, unlimited = budget_curve(result).set_index("budget")["net_present_value"], solve(register).summary
    assert curve.is_monotonic_increasing and curve.iloc[-2] < curve.iloc[-1]
    assert curve[100_000] == pytest.approx(result.summary["net_present_value"])
    assert (curve.index[-1], curve.iloc[-1]) == pytest.approx((unlimited["spent"], unlimited["net_present_value"]))
    assert "stops helping at $255,000" in findings.budget(result).sentence


def test_a_new_budget_or_price_prices_no_row_and_a_typed_cell_only_its_own(register, monkeypatch):
    solve(register, detection=0.8)
    priced, price = [], pricing._choice
    monkeypatch.setattr(pricing, "_choice", lambda unit: priced.append(unit) or price(unit))
    solve(register, detection=0.8, budget=90_000, development_cost=1, unit_fee=5, years=3)
    assert not priced
    solve(register, detection=0.8, rows=[{"name": "Blowers", "corrective_cost": 31_000}])
    assert [unit.corrective_cost for unit in priced] == [31_000]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"budget": 50_000}, "the budget of $50,000 is below the up-front cost of $60,000"),
        ({"budget": 60_100}, "the budget fits no unit that pays"),
        ({"budget": 65_000}, "the units that the budget allows are worth"),
        ({"development_cost": 5e6}, "the units that pay are worth"),
        ({"detection": 0}, "on no row does it save more than its fitting and fees"),
    ],
)
def test_an_empty_plan_says_why(register, changes, reason):
    result = solve(register, **changes)
    assert reason in str(words.verdict(result)) and words.verdict(result).tone == "bad"
    assert "predictive" not in set(result.tables["plan"]["policy"]) and result.summary["spent"] == 0


def test_typed_rows_change_add_and_remove(register):
    pump = pd.read_csv(REGISTER).iloc[1].dropna().to_dict() | {"name": "More pumps", "change": "add", "fleet_size": 2}
    rows = [pump, {"name": "Compressors", "change": "remove"}, {"name": "Blowers", "fleet_size": 3, "unit_fee": ""}]
    result = solve(register, rows=[*rows, {"name": "Gone", "fleet_size": 2}], unit_fee=400)
    assert monitored(result) == {name: n for name, n in ALL_THAT_PAY.items() if name != "Compressors"} | {
        "Blowers": 3,
        "More pumps": 2,
    }
    before, after = (each.tables["plan"].set_index("name")["value_per_unit"] for each in (solve(register), result))
    assert after["Blowers"] == pytest.approx(before["Blowers"] - 100 * ANNUITY)
    assert after["More pumps"] == before["Unspared pumps"]
    assert any("“Gone” is not used" in note for note in result.notes)


def test_a_row_that_is_half_typed_leaves_the_plan_on_show(register):
    result = solve(register, rows=[{"name": "Fans", "change": "add", "observed_mtbf": 900, "corrective_cost": 5000}])
    assert monitored(result) == ALL_THAT_PAY
    assert result.tables["left_out"]["cause"][0].startswith("Enter its cost of planned work; downtime after")


def test_what_was_typed_over_the_example_stays_out_of_a_real_register(register):
    rows = [{"name": "Compressors", "change": "remove", "of_example": True}]
    assert "Compressors" not in monitored(solve(None, rows=rows))
    assert "Compressors" in monitored(solve(register, rows=rows))
    with pytest.raises(InputError, match="no rows"):
        solve(register, rows=[{"name": entry.name, "change": "remove"} for entry in register.entries])


def test_typed_rows_follow_a_change_of_unit():
    inputs = PLANT.inputs(time_unit="days", rows=[{"name": "Blowers", "downtime_cost": 48_000, "sign_time": [10, 30]}])
    in_days, in_hours = (PLANT.solve(each).tables["plan"] for each in (inputs, inputs.replace(time_unit="h")))
    assert in_hours["value_per_unit"].tolist() == pytest.approx(in_days["value_per_unit"].tolist(), rel=1e-4)


def test_the_advice_on_a_long_register_prices_no_row_again(write, monkeypatch):
    data = read_data(write(varied_register(30, seed=1).to_csv(index=False), "register.csv"))
    result = PLANT.solve(PLANT.inputs(), data)
    monkeypatch.setattr(pricing, "choose", None)
    advice = Advice(Chapter(example_case(PLANT), PLANT, result, data))
    assert "Failures caught: 85%" in advice.deciding_examples and "Only the prices" in advice.changes().sentence
