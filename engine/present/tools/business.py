"""The business case in words and charts."""

from dataclasses import replace

import pandas as pd

from ...core.business_inputs import BusinessInputs
from ...core.formatting import counted, percent, percent_as_given, round_towards
from ...decide.business_case import BusinessCase
from ...explore.baseline import Baseline
from ..common import chart
from ..common.chart import Chart, axis
from ..common.finding import Finding
from ..common.money import about_money, payback_headline, period_of, round_money, rounded_range
from ..common.ranking import Outcome, chance_in_words, rival_name, tone_of
from ..common.verdict import Headline, Verdict
from . import labels

BUSINESS_CASE = "Business case"
_COURSES = {
    True: "Every unit starts new. Costs follow the study's course over this period",
    False: "The units are of mixed ages. Costs flow at the study's long-run rates from the start",
}


def business_headlines(case: BusinessCase) -> list[Headline]:
    """Give the net present value, the payback, the most that is worth spending, and the return."""
    inputs, value, gain = case.inputs, case.net_present_value, case.return_on_spending
    rate = "" if case.internal_rate is None else f"internal rate {percent(case.internal_rate)} a year"
    fitting = inputs.fleet_size * inputs.installation_cost
    most, unfitted = (round_towards(case.worth_spending - part, up=False) for part in (0, fitting))
    basis, tone = f"at {percent_as_given(inputs.discount_rate)} a year", tone_of(Outcome(case.judgement.verdict))
    if interval := case.judgement.interval:
        basis = f"95% range: {rounded_range(case.inputs, *interval)}"
    return [
        Headline(f"Net present value, {period_of(inputs)}", round_money(inputs, value), basis, tone),
        payback_headline(inputs, case.payback, "in today's money"),
        Headline(
            "Worth up front, at most",
            round_money(inputs, most) if most > 0 else "Nothing",
            f"{round_money(inputs, unfitted)} without the fitting" if unfitted > 0 and fitting else "",
        ),
        Headline("Return on spending", "Nothing spent" if gain is None else percent(gain), rate),
    ]


def cash_flow_chart(case: BusinessCase) -> Chart:
    """Draw the balance through the years, with the outlay, the payback and any 95% range."""
    inputs, flow = case.inputs, case.cash_flow
    traces = [
        chart.line(flow["year"], flow["discounted"], "In today's money", chart.BLUE, width=3),
        chart.line(flow["year"], flow["undiscounted"], "Not discounted", chart.GREY, "dot"),
    ]
    if interval := case.judgement.interval:
        accrued = replace(case.investment, years=flow["year"].to_numpy()).annuity / case.investment.annuity
        low, high = (flow["discounted"] + (end - case.net_present_value) * accrued for end in interval)
        traces.insert(0, chart.band(flow["year"], low, high, "95% range", chart.BLUE, opacity=0.15))
    if outlay := case.investment.outlay:
        name = f"Outlay, {round_money(inputs, outlay)}"
        traces.append(chart.markers([0], [-outlay], name, chart.RED, "square", cliponaxis=False))
    if case.payback:
        traces.append(chart.markers([case.payback], [0], "Payback", chart.ORANGE, "diamond"))
    balance = axis("Balance", inputs.currency, rangemode="tozero", zerolinecolor=chart.GREY, exponentformat="none")
    return Chart(
        "Savings less spending, added up over the years",
        traces,
        axis("Time from the investment", "years"),
        balance,
        flow,
        height=260,
    )


def with_investment(verdict: Verdict, case: BusinessCase | None) -> Verdict:
    """Set a verdict on upkeep beside the business case, or say that a Yes is before there is one."""
    if verdict.tone != "good":
        is_settled = case and case.judgement.verdict < 0 and case.judgement.interval and verdict.tone == "unclear"
        why = "the saving on upkeep is in doubt, but even its hopeful end does not repay the investment."
        return Verdict("bad", "Do not invest on these terms:", why) if is_settled else verdict
    if case is None:
        return verdict.with_clause(", before the investment")
    value = case.net_present_value
    net = f"{about_money(case.inputs, abs(value) / case.investment.annuity)} a year after all costs"
    if case.judgement.verdict > 0:
        return replace(verdict, reason=f"it saves {net}, against {rival_name(case.decision.alternative, 'a')}.")
    if case.judgement.verdict:
        reason = f"it saves too {'late' if case.savings <= 0 else 'little'} to repay the investment, and loses {net}."
        return Verdict("unclear", "Yes on upkeep, but do not invest on these terms:", reason)
    reason = f"at the best estimate it {'saves' if value > 0 else 'loses'} {net}, but the records leave that in doubt."
    return Verdict("unclear", "Yes on upkeep, but gather more evidence before you invest:", reason)


def _difference(case: BusinessCase, baseline: Baseline) -> str:
    """Say why the business case differs from the study's verdict, after a space, if it does."""
    verdict = baseline.result.decided.judgement.verdict
    if verdict == 0 and case.judgement.verdict:
        fails = "even the hopeful end does not repay" if case.judgement.verdict < 0 else "even the low end repays"
        return f" The saving on upkeep is still in doubt, but over this period {fails} the spending."
    if verdict == 1 and case.savings <= 0:
        return " The study's Yes is for the long run, and a new fleet does not reach that saving within this period."
    if verdict == 1 and case.judgement.verdict < 0:
        return " The study's Yes counts maintenance alone, and that saving is too small to repay the spending."
    if case.only_defers:
        return " The study's No is for the long run; a new fleet gains in this period by putting costs off."
    return ""


def business_finding(case: BusinessCase, baseline: Baseline) -> Finding:
    """Say whether the investment pays, with its figures and cash flow, and why if the study's answer differs."""
    inputs, outcome = case.inputs, "pays" if case.net_present_value > 0 else "does not pay"
    opening, chance = f"The investment {outcome}", case.judgement.chance
    if baseline.result.outlook:
        opening = "This is at the middle of your ranges"
    elif not case.judgement.verdict:
        odds = "" if chance is None else f", and the chance that it pays is {chance_in_words(chance)}"
        opening = f"It is too early to tell: at the best estimate the investment {outcome}{odds}"
    told = (
        f"{opening}. For {counted(inputs.fleet_size, 'unit')} over {period_of(inputs)}, in today's money, prediction "
        f"{'saves' if case.savings >= 0 else 'loses'} {about_money(inputs, abs(case.savings))} against "
        f"{rival_name(case.decision.alternative, 'the')}, and takes "
        f"{about_money(inputs, case.investment.spending)} to build and run."
    )
    told += "" if baseline.result.outlook else _difference(case, baseline)
    figures = {name: value for name, value in inputs if name in BusinessInputs.names()} | {"use_per_year": inputs.year}
    notes = [
        labels.values_sentence(inputs.model_copy(update=figures), figures),
        f"{_COURSES[inputs.is_new_fleet]}, and each is discounted from when it falls due. The alternative is the one "
        "with the lowest discounted cost.",
        "The return is the net present value over the present value of all spending. Tax, inflation and the worth "
        "of the units at the end are left out.",
    ]
    results = ("net_present_value", "savings", "payback", "return_on_spending", "internal_rate", "worth_spending")
    spent = {"investment": case.investment.outlay, "running": case.investment.spending - case.investment.outlay}
    numbers = figures | spent | {name: getattr(case, name) for name in results}
    table = pd.DataFrame({"quantity": list(numbers), "value": list(numbers.values())})
    return Finding(
        BUSINESS_CASE, told, cash_flow_chart(case), notes=notes, headlines=business_headlines(case), numbers=table
    )
