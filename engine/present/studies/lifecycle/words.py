"""The verdict, headline figures, tables and advice of a life-cycle result."""

from functools import partial

import numpy as np
import pandas as pd

from ....core.arrays import Floats
from ....core.formatting import calendar_time, counted, percent, percent_seen, round_towards
from ....core.study import Result
from ....studies.lifecycle.inputs import LifecycleInputs
from ....studies.lifecycle.notes import is_perfect_dearer
from ....studies.lifecycle.problem import OBJECTIVE, POLICIES, QUICK_UNITS
from ....studies.lifecycle.views.improvement import Savings
from ...common.finding import Finding
from ...common.money import Money, round_money
from ...common.ranking import (
    TIE,
    Outcome,
    advised,
    against_alternative,
    alternative_name,
    chance_headline,
    distinct,
    failing_share,
    keep_to,
    outcome_of,
    policy_label,
    rival_name,
    tone_of,
    under_rival,
)
from ...common.verdict import Headline, Verdict

Solved = Result[LifecycleInputs]
JUST_IN_TIME = "Replaced just in time"


def verdict(result: Solved) -> Verdict:
    """Say whether prediction beats the best alternative in the long run, and what to do."""
    inputs, outcome, alternative = result.inputs, outcome_of(result, OBJECTIVE), OBJECTIVE.best_alternative(result)
    money, saving = Money.of(result), OBJECTIVE.advantage(result)
    effect = f"{'saves' if saving > 0 else 'loses'} {money.about(abs(saving))}"
    if other := other_threshold(result):
        ahead, gain = other
        action = f"first move the alarm to {counted(ahead, 'inspection')} ahead"
        return advised(outcome, action, f"as set, prediction does not pay, but it would then save {money.about(gain)}")
    if outcome is Outcome.YES:
        action = f"inspect every {inputs.as_time(inputs.interval)} and act on the alarms"
        return advised(outcome, action, f"compared with {rival_name(alternative, 'a')}, it {effect}")
    if outcome is Outcome.CANNOT_TELL and inputs.life == "crack" and "units" not in result.summary:
        return advised(outcome, "simulate more units", f"prediction {effect}, but so small a sample could mislead")
    if outcome is Outcome.CANNOT_TELL:
        return advised(outcome, "gather more records", f"prediction {effect}, but these records could mislead")
    if outcome is Outcome.TIE:
        return advised(outcome, keep_to(result, alternative), "prediction costs the same")
    spent, avoided = _inspections_and_failures(result)
    cause = ", as inspections cost more than they save" if spent > max(avoided, 0) else ""
    if cause and result.summary["break_even.inspection_cost"] is None:
        cause = ", mostly on inspections, and would not pay even if they were free" if spent > -saving / 2 else ""
    return advised(outcome, keep_to(result, alternative), f"prediction {effect}{cause}")


def period(inputs: LifecycleInputs) -> str:
    """Word the horizon, as "14 years" or "1,000 h"."""
    year = inputs.known_year
    return calendar_time(inputs.horizon / year) if 0 < year <= inputs.horizon else inputs.as_time(inputs.horizon)


def other_threshold(result: Solved) -> tuple[int, float] | None:
    """Find an alarm threshold at which a log wins though it loses at the user's, and what it then saves."""
    best, cost = result.summary.get("best_threshold"), result.summary.get("best_threshold.cost_rate")
    alternative = OBJECTIVE.to_beat(result)
    if not best or cost is None or best == result.inputs.alarm_intervals:
        return None
    turns = cost < alternative * (1 - TIE) <= result.number("predictive.cost_rate")
    return (int(best), alternative - cost) if turns else None


def bar_label(result: Solved, policy: str) -> str:
    """Name a policy. Exact predictions are called perfect only while nothing shown beats them."""
    return JUST_IN_TIME if policy == "perfect" and is_perfect_dearer(result) else policy_label(result, policy)


def costs_by_cause(result: Solved, column: str = "cost_rate") -> dict[str, Floats]:
    """Give each policy that is shown its cost for each cause: in the long run, or with "cost" up to the horizon."""
    rows = np.asarray(result.tables["cost_by_cause"][column]).reshape(len(POLICIES), -1)
    return {policy: rows[POLICIES.index(policy)] for policy in distinct(result, POLICIES)}


def _inspections_and_failures(result: Solved) -> tuple[float, float]:
    """Give what prediction spends on inspections, and what it saves on failures against running to failure."""
    rates = costs_by_cause(result)
    return float(rates["predictive"][2]), float(rates["corrective"][1] - rates["predictive"][1])


def _inspections_against_failures(result: Solved) -> str:
    money, (spent, avoided) = Money.of(result).figure, _inspections_and_failures(result)
    if spent <= max(avoided, 0):
        return ""
    if avoided <= 0:
        return f"The inspections cost {money(spent)} and save nothing on failures."
    return (
        f"The inspections ({money(spent)}) cost {'far ' if spent > 2 * avoided else ''}more than the "
        f"failures they avoid ({money(avoided)})."
    )


def _break_even_price(result: Solved, name: str, ending: str = "") -> str:
    """Word the price at which the answer turns, rounded to the side that pays."""
    price, own = result.number(f"break_even.{name}{ending}"), result.number("predictive.cost_rate")
    pays = own < (result.number("corrective.cost_rate") if ending else OBJECTIVE.to_beat(result))
    return round_money(result.inputs, round_towards(price, up=pays == (getattr(result.inputs, name) > price)))


def _break_even_prices(result: Solved, ending: str = "") -> str:
    """Word the changes of one price that turn the answer, such as "an inspection costs under €2"."""
    inputs, clauses = result.inputs, []
    for name, subject in (("inspection_cost", "an inspection"), ("corrective_cost", "a failure")):
        if (price := result.summary[f"break_even.{name}{ending}"]) is not None:
            side = "under" if price < getattr(inputs, name) else "over"
            clauses.append(f"{subject} costs {side} {_break_even_price(result, name, ending)}")
    return " or ".join(clauses)


def _break_even_sentence(result: Solved) -> str:
    prices = _break_even_prices(result)
    if OBJECTIVE.advantage(result) > 0:
        return f"Prediction stops paying if {prices}." if prices else ""
    if prices:
        return f"Prediction starts to pay if {prices}."
    if OBJECTIVE.best_alternative(result) == "scheduled":
        if result.number("predictive.cost_rate") < result.number("corrective.cost_rate"):
            return "Prediction beats running to failure, but even free inspections would not beat the schedule."
        if prices := _break_even_prices(result, "_vs_corrective"):
            return f"Prediction beats running to failure if {prices}; even then the schedule is cheaper."
    return "Even free inspections would not make prediction pay."


def turning_prices(result: Solved) -> str:
    """Say which prices would turn the answer, if it is a firm Yes or No."""
    if outcome_of(result, OBJECTIVE) not in (Outcome.YES, Outcome.NO) or other_threshold(result):
        return ""
    return f"{_inspections_against_failures(result)} {_break_even_sentence(result)}".strip()


def findings(result: Solved) -> list[Finding]:
    """Report the break-even prices, if there are any."""
    return [Finding("Break-even prices", sentence)] if (sentence := turning_prices(result)) else []


def headlines(result: Solved) -> list[Headline]:
    """Give the cost and the failures with prediction, and the two figures that bear most on the decision."""
    money, alternative = Money.of(result), OBJECTIVE.best_alternative(result)
    own, other = (result.number(f"{policy}.cost_rate") for policy in ("predictive", alternative))
    share, other_share = (failing_share(result, policy, is_counted=True) for policy in ("predictive", alternative))
    beside, tone = f"{money.amount(other)} {under_rival(alternative)}", tone_of(outcome_of(result, OBJECTIVE))
    cost = Headline(f"Cost with prediction, {money.whose}", money.figure(own), beside, tone)
    others = (
        chance_headline(result),
        _threshold_headline(result),
        _inspection_headline(result),
        _life_cycle_headline(result),
    )
    failing = Headline("Units that fail in service", share.capitalize(), f"{other_share} {under_rival(alternative)}")
    return [cost, failing, *filter(None, others)][:4]


def _threshold_headline(result: Solved) -> Headline | None:
    if not (other := other_threshold(result)):
        return None
    cost = Money.of(result).figure(OBJECTIVE.to_beat(result) - other[1])
    return Headline("Cost with that alarm", cost, "priced without hindsight", "good")


def _inspection_headline(result: Solved) -> Headline:
    inputs, price = result.inputs, result.summary["break_even.inspection_cost"]
    if price is None and OBJECTIVE.advantage(result) <= 0:
        return Headline("Would free inspections help?", "No", "prediction still would not pay")
    most = "No limit" if price is None else _break_even_price(result, "inspection_cost")
    return Headline("Most an inspection may cost", most, f"it costs {round_money(inputs, inputs.inspection_cost)} now")


def _life_cycle_headline(result: Solved) -> Headline:
    inputs, alternative = result.inputs, result.decided.alternative
    own, other = (round_money(inputs, result.number(f"{policy}.cost")) for policy in ("predictive", alternative))
    return Headline(f"A new unit's first {period(inputs)}", own, f"{other} {under_rival(alternative)}")


def overview(result: Solved) -> pd.DataFrame:
    """Tabulate each policy's figures."""
    inputs, money = result.inputs, Money.of(result)
    rows = [
        {
            "Policy": bar_label(result, policy),
            money.label("Cost"): money.amount(result.number(f"{policy}.cost_rate")),
            "Units that fail": failing_share(result, policy, is_counted=True),
            f"One new unit's first {period(inputs)}": round_money(inputs, result.number(f"{policy}.cost")),
            "Its planned jobs": f"{result.number(f'{policy}.replacements'):,.2f}",
            "Its failures": f"{result.number(f'{policy}.failures'):,.2f}",
            "Its inspections": f"{result.number(f'{policy}.inspections'):,.1f}",
        }
        for policy in distinct(result, POLICIES)
    ]
    return pd.DataFrame(rows)


def bars_caption(result: Solved) -> str:
    """Caption the main chart."""
    bound = f"“{bar_label(result, 'perfect')}” is a yardstick that no algorithm offers."
    opening = "The alarm is as now set." if other_threshold(result) else "Shorter is better."
    return f"{opening} {bound} {_log_intervals(result)}".strip()


def _log_intervals(result: Solved) -> str:
    if "units" not in result.summary or not (interval := result.decided.judgement.interval):
        return ""
    (low, high), (fewest, most) = interval, (result.number(f"predictive.failure_share_{e}") for e in ("low", "high"))
    gap, least, greatest = ("extra cost", -high, -low) if high < 0 else ("saving", low, high)
    money, alternative = Money.of(result), alternative_name(result, OBJECTIVE.best_alternative(result))
    return (
        f"With 95% confidence, the {gap} against {alternative} is between {money.amount(least)} and "
        f"{money.figure(greatest)}, and {percent(fewest)} to {percent(most)} of units fail in service."
    )


def _beside_exact(inputs: LifecycleInputs, cost: float | None, exact: float) -> str:
    if cost is None or pd.isna(cost):
        return "none"
    return inputs.as_money(cost) + (f" ({percent(cost / exact - 1, 1, signed=True)})" if exact else "")


def accountings(result: Solved) -> pd.DataFrame:
    """Tabulate the cost of prediction by each way of counting it."""
    inputs, exact = result.inputs, result.number("predictive.cost")
    others = {
        "slot": ("Whole intervals", "A failed unit waits for the next inspection time."),
        "chain": ("Direct chain", "Also skips the bill for alarms and the last inspection, and forces a last renewal."),
        "metric_chain": ("Metric chain", "The direct chain's bill, with probabilities from FP, FN and CFFP."),
    }
    rows = [("Exact", inputs.as_money(exact), "Every event in the period covered.")]
    rows += [
        (label, _beside_exact(inputs, result.summary[f"{key}.cost"], exact), how)
        for key, (label, how) in others.items()
    ]
    return pd.DataFrame(rows, columns=["Accounting", "Cost of one unit in the period (error)", "How it counts"])


def predictors(result: Solved, table: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each predictor's cost and failures."""
    money = Money.of(result)
    columns = {"Algorithm": table["predictor"], money.label("Cost"): table["cost_rate"].map(money.amount)}
    return pd.DataFrame(columns | {"Units that fail": table["failure_share"].map(percent_seen)})


def chains_by_predictor(result: Solved, table: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each predictor's exact cost beside its cost by both chains."""
    inputs = result.inputs
    columns = {"Algorithm": table["predictor"], "Exact cost of one unit": table["cost"].map(inputs.as_money)}
    for label, name in (("Direct chain (error)", "direct_chain"), ("Metric chain (error)", "metric_chain")):
        pairs = zip(table[name], table["cost"], strict=True)
        columns[label] = pd.Series([_beside_exact(inputs, cost, exact) for cost, exact in pairs])
    return pd.DataFrame(columns)


def simulation_check(result: Solved, simulated: Solved, sampling_error: float) -> str:
    """Compare the simulated cost with the solver's, which has a sampling error of its own."""
    inputs = result.inputs
    cost, error = (simulated.number(f"predictive.cost{end}") for end in ("", "_se"))
    sampled = f" ± {round_money(inputs, 1.96 * sampling_error, 2)} from its sample of units" if sampling_error else ""
    return (
        f"With prediction, {simulated.inputs.histories:,} simulated life cycles cost {round_money(inputs, cost, 4)} ± "
        f"{round_money(inputs, 1.96 * error, 2)} (95%). The solver gives "
        f"{round_money(inputs, result.number('predictive.cost'), 4)}{sampled}."
    )


def best_interval(curve: pd.DataFrame) -> tuple[float, float]:
    """Find the cheapest interval on a curve, and its cost."""
    interval, cost = curve.nsmallest(1, "cost_rate")[["interval", "cost_rate"]].to_numpy()[0]
    return float(interval), float(cost)


def cost_now(result: Solved, curve: pd.DataFrame) -> float:
    """Read a curve's cost at the user's interval."""
    return float(np.interp(result.inputs.interval, curve["interval"], curve["cost_rate"]))


def interval_advice(result: Solved, curve: pd.DataFrame) -> str:
    """Advise on the best interval, and compare it with the best alternative."""
    inputs, (interval, cost) = result.inputs, best_interval(curve)
    money, other = Money.of(result).figure, OBJECTIVE.to_beat(result)
    advice = (
        f"With prediction it is best to inspect about every {inputs.as_time(interval)}. That costs {money(cost)}, "
        f"{against_alternative(cost, result, OBJECTIVE)} ({money(other)})."
    )
    if interval in (curve["interval"].min(), curve["interval"].max()):
        advice += f" It is the {'shortest' if interval == curve['interval'].min() else 'longest'} one tried."
    caveats = {"log": " It is picked with hindsight.", "metrics": " The chances of an alarm are held as set."}
    if inputs.predictor == "particle_filter" and inputs.units > QUICK_UNITS:
        now = money(cost_now(result, curve))
        advice += f" The curve rests on only {QUICK_UNITS:,} units, on which the present interval costs {now}."
    return advice + caveats.get(inputs.predictor, "")


def span(first: float, last: float) -> str:
    """Word a range of whole numbers, as "3" or "3–5"."""
    return f"{first:.0f}" if first == last else f"{first:.0f}–{last:.0f}"


def improvement_advice(result: Solved, saved: Savings) -> str:
    """Say where a better algorithm saves the most."""
    inputs, money = result.inputs, partial(round_money, result.inputs)
    inspection, distance = (table.nlargest(1, "saving").iloc[0] for table in (saved.by_inspection, saved.by_distance))
    overall = f"In a new unit's first {period(inputs)}, {inputs.improvement:g}% fewer wrong calls everywhere "
    if saved.everywhere < 0:
        overall += f"add {money(-saved.everywhere)}."
    else:
        overall += f"save {money(saved.everywhere)} of {money(saved.cost)}."
    if distance["saving"] <= 0:
        return f"There is no distance from failure at which effort pays. {overall}"
    effort = "catching failures at the last inspection before them"
    if distance["nearest"]:
        early = span(distance["nearest"], distance["farthest"])
        effort = f"the alarms that come {early} inspection{'' if early == '1' else 's'} early"
    by_age = ""
    if inspection["saving"] > 0:
        number = span(inspection["first_inspection"], inspection["last_inspection"])
        age = inputs.as_time(inspection["first_inspection"] * inputs.interval)
        by_age = f" The best single place is inspection {number}, at age {age} ({money(inspection['saving'])})."
    return f"Effort pays most on {effort} (saves {money(distance['saving'])}).{by_age} {overall}"
