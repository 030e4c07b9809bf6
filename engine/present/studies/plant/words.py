"""The plan in sentences, headline figures and a table."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ....core.formatting import NO_VALUE, counted, readable, round_figure
from ....core.outlook import Action
from ....core.study import Result
from ....studies.plant.inputs import PlantInputs
from ....studies.plant.problem import whole_plant
from ...common.money import payback_time, period_of, round_money
from ...common.ranking import Outcome, advised
from ...common.text import capitalised, clipped, without_trailing_zeros
from ...common.verdict import Headline, Verdict

Plan = Result[PlantInputs]
MOST_ROWS_SHOWN = 25


def verdict(result: Plan) -> Verdict:
    """Say what to monitor and for how much, or why nothing is worth monitoring."""
    if not result.number("units_monitored"):
        return advised(Outcome.NO, "monitor nothing", _why_nothing(result))
    spent = round_money(result.inputs, result.number("spent"))
    return Verdict("good", f"{purchase(result)}:", f"the plan takes {spent} up front, and pays after all costs.")


def purchase(result: Plan) -> str:
    """What to monitor, for a plan that monitors anything."""
    plan, units = result.tables["plan"], counted(int(result.number("units_monitored")), "unit")
    first = clipped(plan["name"].iloc[int(plan["value"].argmax())], 40)
    return f"Monitor {units}{' of' if (plan['units_monitored'] > 0).sum() == 1 else ', led by'} “{first}”"


def _why_nothing(result: Plan) -> str:
    inputs, best = result.inputs, result.number("value_before_set_up")
    if (result.tables["plan"]["value_per_unit"] <= 0).all():
        return "on no row does it save more than its fitting and fees"
    if inputs.budget != "none" and inputs.budget < inputs.development_cost:
        budget, set_up = round_money(inputs, inputs.budget, 6), round_money(inputs, inputs.development_cost, 6)
        return f"the budget of {budget} is below the up-front cost of {set_up}"
    if not best:
        return "after the up-front cost, the budget fits no unit that pays"
    which = "that the budget allows" if _is_short(result) else "that pay"
    once = round_money(inputs, whole_plant(inputs).spending)
    return f"the units {which} are worth {round_money(inputs, best)}, and setting up and running it costs {once}"


def _is_short(result: Plan) -> bool:
    budget = result.inputs.budget
    return budget != "none" and budget < result.number("useful_budget")


def headlines(result: Plan) -> list[Headline]:
    """The plan's worth, its size, its outlay, and the saving that needs no purchase."""
    inputs, units = result.inputs, int(result.number("units_monitored"))
    rows = int((result.tables["plan"]["units_monitored"] > 0).sum())
    value, spent, free = (
        round_money(inputs, result.number(key)) for key in ("net_present_value", "spent", "saving_without_buying")
    )
    payback = f"paid back in {payback_time(result.summary['payback'])}" if result.summary["payback"] else ""
    return [
        Headline(f"Net present value, {period_of(inputs)}", value, "after all costs", "good" if units else "plain"),
        Headline(
            "Units monitored", f"{units:,} of {result.number('units'):,}", f"in {counted(rows, 'row')}" * bool(rows)
        ),
        Headline("Spent up front", spent, payback),
        Headline("With no purchase", free, "saved a year by better routines"),
    ]


def beside_ranges(result: Plan) -> list[Headline]:
    """The plan's size with its outlay, and the saving that needs no purchase."""
    _, units, spent, free = headlines(result)
    label = units.label if result.outlook and result.outlook.action is Action.BUY else "Units, if it is bought"
    detail = f"for {spent.value} up front" * bool(result.number("units_monitored"))
    return [replace(units, label=label, detail=detail), free]


def overview(result: Plan) -> pd.DataFrame:
    """The most valuable rows, with what to do about each."""
    inputs, plan = result.inputs, ranked(result)
    rows = [
        (
            clipped(row["name"], 60),
            f"{row['units_monitored']:,} of {row['units']:,}",
            practice(inputs, row),
            round_figure(row["value_per_unit"]),
            round_figure(row["outlay"]) if row["units_monitored"] else NO_VALUE,
            round_figure(row["saving_without_buying"]),
        )
        for row in plan.head(MOST_ROWS_SHOWN).to_dict("records")
    ]
    if more := len(plan) - len(rows):
        rest = plan.tail(more)
        units = f"{rest['units_monitored'].sum():,} of {rest['units'].sum():,}"
        outlay, saving = round_figure(rest["outlay"].sum()), round_figure(rest["saving_without_buying"].sum())
        rows.append((counted(more, "other row"), units, "See the plan's workbook", NO_VALUE, outlay, saving))
    money = [
        f"{label} ({inputs.currency})"
        for label in ("Value of monitoring a unit", "Fitting", "Saving a year with no purchase")
    ]
    return pd.DataFrame(rows, columns=["Equipment", "Monitored", "What to do", *money])


def ranked(result: Plan) -> pd.DataFrame:
    """Sort the plan's rows by the value of monitoring all their units, which is added as `whole_value`."""
    plan = result.tables["plan"]
    return plan.assign(whole_value=plan["units"] * plan["value_per_unit"]).sort_values(
        "whole_value", ascending=False, kind="stable"
    )


def practice(inputs: PlantInputs, row: Any) -> str:
    """Say what to do about one row of the plan."""
    without = " and ".join(_upkeep(inputs, row["alternative_age"], row["alternative_interval"])) or "run to failure"
    if not row["units_monitored"]:
        return f"Keep to today: {without}" if row["alternative"] == "today" else capitalised(without)
    kept = _upkeep(inputs, row["age"], row["interval"])
    monitor = f"Monitor, with {' and '.join(kept)}" if kept else "Monitor"
    return monitor if row["units_monitored"] == row["units"] else f"{monitor}; for the others, {without}"


def _upkeep(inputs: PlantInputs, age: float, interval: float) -> list[str]:
    """Word the settings as the row's own page does. A searched one, which is never round, gets few digits."""
    parts = []
    for what, time, digits in (("rounds every", interval, 2), ("overhaul at", age, 3)):
        if pd.notna(time):
            is_given = abs(time / float(f"{time:.7g}") - 1) < 1e-12
            shown = inputs.as_time(time if is_given else float(f"{time:.{digits}g}"))
            parts.append(f"{what} {without_trailing_zeros(shown)}")
    return parts


def yearly_sentence(result: Plan) -> str:
    """The plant's cost in a year: today, with the best practice that needs no purchase, and with the plan."""
    today, without, planned = (
        round_money(result.inputs, result.number(f"{policy}.yearly_cost"))
        for policy in ("today", "unmonitored", "predictive")
    )
    told = f"Upkeep and downtime cost {today} a year today, and {without} with the best practice that buys nothing."
    if not result.number("units_monitored"):
        return told
    avoided = result.number("yearly_failures_avoided")
    fewer = f"{readable(float(f'{abs(avoided):.2g}'), 2)} {'fewer' if avoided > 0 else 'more'} failures a year"
    return f"{told} The plan brings that to {planned}, its own price included, with about {fewer}."


def terms(result: Plan) -> dict[str, str]:
    """Give the plan's price, and the plant's cost in a year under each practice, for a memo's first page."""
    today, without, planned, spent, fees = (
        round_money(result.inputs, result.number(key))
        for key in ("today.yearly_cost", "unmonitored.yearly_cost", "predictive.yearly_cost", "spent", "yearly_fees")
    )
    rows = {
        "Today": f"Each row as the register gives it: {today} a year.",
        "Best without buying": f"The best schedule and rounds for each row: {without} a year.",
    }
    chosen = ranked(result).query("units_monitored > 0").sort_values("value", ascending=False, kind="stable")
    listed = [f"{clipped(name, 30)} ({units:,})" for name, units in chosen[["name", "units_monitored"]].to_numpy()[:5]]
    more = f"; and {counted(len(chosen) - 5, 'more row')}" * (len(chosen) > 5)
    bought = {
        "Price": f"{spent} up front" + f", and {fees} a year" * bool(result.number("yearly_fees")),
        "With the plan": f"{planned} a year, its price included.",
        "To monitor": f"{'; '.join(listed)}{more}.",
    }
    return rows | (bought if result.number("units_monitored") else {})


def row_sentence(result: Plan, row: Any) -> str:
    """Say what monitoring one ranked row is worth, and what the plan does about it."""
    whole, each = (round_money(result.inputs, row[column]) for column in ("whole_value", "value_per_unit"))
    count = row["units"]
    units = f"all {count:,} units is worth {whole}, or {each} each," if count > 1 else f"it is worth {whole},"
    todo = practice(result.inputs, row)
    return f"Monitoring {units} before what the plant pays once. The plan: {todo[0].lower()}{todo[1:]}."


def simulation_check(result: Plan, simulated: Plan) -> str:
    """The simulated figures beside the solver's."""

    def pair(key: str) -> str:
        found, error, exact = simulated.number(key), simulated.number(f"{key}_se"), result.number(key)
        return f"{round_figure(found)} ± {round_money(result.inputs, 2 * error, 2)}, against {round_figure(exact)}"

    return (
        f"Simulating every row gives a cost today of {pair('today.yearly_cost')}; and a net present "
        f"value of {pair('net_present_value')}. Each margin is two standard errors."
    )
