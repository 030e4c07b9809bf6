"""What a memo holds beside the verdict: the value of more money, the whole plan, and the rows left out."""

from collections.abc import Sequence

import pandas as pd

from ....core.formatting import counted
from ....core.inputs import without_code_names
from ....studies.plant.views import budget_curve
from ...common.finding import Finding
from ...common.money import round_money
from . import charts
from .words import MOST_ROWS_SHOWN, Plan, headlines, practice, ranked, yearly_sentence


def for_report(result: Plan) -> list[Finding]:
    """List the findings for a memo: the whole plan, the budget, and any rows left out."""
    whole = Finding("The plan", yearly_sentence(result), numbers=plan_sheet(result))
    return [whole, budget(result), *([left_out(result)] if "left_out" in result.tables else [])]


def budget(result: Plan) -> Finding:
    """Where more money stops helping, and what the present budget forgoes."""
    inputs, curve = result.inputs, budget_curve(result)
    most, useful = curve["net_present_value"].iloc[-1], round_money(inputs, result.number("useful_budget"))
    told = f"More money stops helping at {useful}, where the plan is worth {round_money(inputs, most)}."
    if not most:
        told = "No budget makes monitoring pay on these figures."
    elif (forgone := most - result.number("net_present_value")) > 1e-9 * most:
        told += f" The present budget forgoes {round_money(inputs, forgone)} of that."
    return Finding("The budget", told, charts.budget_chart(result, curve))


def left_out(result: Plan) -> Finding:
    """Each row that could not be priced, with the cause."""
    rows = _causes(result)
    table = rows.head(MOST_ROWS_SHOWN)
    return Finding("Rows left out", f"The plan and its totals leave out {counted(len(rows), 'row')}.", table=table)


def plan_sheets(result: Plan, verdict: str, notes: Sequence[str]) -> dict[str, pd.DataFrame]:
    """The sheets of the plan's own workbook, by their titles."""
    about = [("Recommendation", verdict), ("A year", yearly_sentence(result))]
    about += [(each.label, each.text) for each in headlines(result)]
    about += [("Note", without_code_names(note)) for note in notes]
    currency = result.inputs.currency
    curve = budget_curve(result).round(2)
    sheets = {
        "Plan": plan_sheet(result),
        "Summary": pd.DataFrame(about, columns=["Item", "Text"]),
        "Budget": curve.set_axis(
            [f"Budget ({currency})", f"Net present value ({currency})", "Units monitored"], axis=1
        ),
    }
    return sheets | ({"Left out": _causes(result)} if "left_out" in result.tables else {})


def _causes(result: Plan) -> pd.DataFrame:
    return result.tables["left_out"].map(without_code_names).set_axis(["Equipment", "Cause"], axis="columns")


def plan_sheet(result: Plan) -> pd.DataFrame:
    """The whole plan for a workbook: every row, under plain headers, with its figures as numbers."""
    inputs, plan = result.inputs, ranked(result)
    money = {
        "value_per_unit": "Value of monitoring a unit",
        "value": "Value in the plan",
        "outlay": "Fitting",
        "today_yearly_cost": "Cost a year today",
        "saving_without_buying": "Saving a year with no purchase",
    }
    return pd.DataFrame(
        {
            "Equipment": plan["name"],
            "Units": plan["units"],
            "Units monitored": plan["units_monitored"],
            "What to do": [practice(inputs, row) for row in plan.to_dict("records")],
            **{f"{label} ({inputs.currency})": plan[column].round(2) for column, label in money.items()},
        }
    )
