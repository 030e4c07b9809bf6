"""The contract, the offers and the trial, each as a sentence and a table for the page and the memo."""

import math
from functools import partial

import pandas as pd

from ....core.formatting import NO_VALUE, counted, percent, readable, round_figure, round_towards
from ....studies.alerts.inputs import CLAIMS
from ....studies.alerts.offers import AS_CLAIMED, IN_THE_TRIAL, WHAT_IF
from ....studies.alerts.problem import OBJECTIVE
from ...common.finding import Finding
from ...common.money import payback_time, round_money
from ...common.ranking import alternative_name
from . import charts
from .words import (
    CLAIM_LABELS,
    Solved,
    basis_label,
    break_even,
    catchable,
    caught_sentence,
    has_trial,
    least_room,
    level,
    measured,
    now_at,
    rounds_sentence,
    value_range,
)

_OFTEN_NONE = "installation_cost", "running_cost"
_LABELS = CLAIM_LABELS | {"false_alerts_per_year": "False alerts, each unit"}


def for_report(result: Solved) -> list[Finding]:
    """The findings that this result has: the contract, and any rounds, failure modes, trial, threshold and offers."""
    found = [contract(result)]
    if result.summary["rounds.cost_rate"] is not None:
        found.append(Finding("Inspection rounds", rounds_sentence(result)))
    found += [by_mode(result, result.tables["saving_by_mode"])] if "saving_by_mode" in result.tables else []
    found += [trial(result)] if has_trial(result) else []
    found += [threshold(result)] if "thresholds" in result.tables else []
    return found + ([offers(result)] if result.inputs.offers else [])


def by_mode(result: Solved, table: pd.DataFrame) -> Finding:
    """What monitoring saves on each failure mode. The rows add up to the saving after all costs."""

    def failures(column: str) -> list[str]:
        return ["" if math.isnan(count) else readable(count, 2) for count in table[column]]

    other = alternative_name(result, OBJECTIVE.best_alternative(result))
    shown = {
        "Failure mode": table["part"],
        "Failures a year without": failures("failures"),
        "With monitoring": failures("failures_monitored"),
        "Saving a year": table["saving"].map(partial(round_money, result.inputs)),
    }
    told = f"{caught_sentence(result)} The saving is measured against {other}."
    return Finding("Saving by failure mode", told, charts.saving_by_mode(result, table), pd.DataFrame(shown))


def contract_limits(result: Solved) -> dict[str, float] | None:
    """The contract's limits in round figures, each rounded to the side that pays. None if no limits pay."""
    if result.summary["contract.detection"] is None:
        return None
    limits = {}
    for name in CLAIMS:
        exact, claim = result.number(f"contract.{name}"), getattr(result.inputs, name)
        if name == "detection":
            rounded = math.ceil(round(100 * exact, 9)) / 100
        else:
            rounded = round_towards(exact, up=name == "mean_warning", digits=2)
        is_past_the_claim = min(exact, rounded) <= claim <= max(exact, rounded)
        limits[name] = claim if is_past_the_claim else rounded
    if (longest := result.summary["contract.longest_warning"]) is not None:
        limits["longest_warning"] = round_towards(longest, up=False, digits=2)
        if limits["longest_warning"] <= limits["mean_warning"]:  # too narrow a window for round figures
            limits |= {"mean_warning": result.number("contract.mean_warning"), "longest_warning": longest}
    return limits


def _limit(result: Solved, name: str, limits: dict[str, float]) -> str:
    """Word a contract's limit: "at least 22%" or "at most 6 a year". A warning with a longest time is a window."""
    if name == "detection" and limits[name] == 1:
        return "all"
    if name == "mean_warning" and "longest_warning" in limits:
        return _span(result, name, limits[name], limits["longest_warning"])
    return f"at {'most' if name == 'false_alerts_per_year' else 'least'} {level(result.inputs, name, limits[name])}"


def _span(result: Solved, name: str, low: float, high: float) -> str:
    """Word two levels of a claim with one unit, as "22 to 54 days"."""
    return f"{level(result.inputs, name, low).split()[0]} to {level(result.inputs, name, high)}"


def _break_even(result: Solved, name: str) -> str:
    shortest, longest = (result.summary[f"break_even.{end}_warning"] for end in ("shortest", "longest"))
    if name == "mean_warning" and shortest is not None and longest is not None:
        ends = round_towards(shortest, up=True), round_towards(longest, up=False)
        return f"Pays from {_span(result, name, *ends)}"
    alone = result.summary[f"break_even.{name}"]
    return "No level turns the answer" if alone is None else break_even(result, name)


def contract(result: Solved) -> Finding:
    """The limits that still pay when all are reached together, beside each claim's own break-even."""
    inputs, summary, limits = result.inputs, result.summary, contract_limits(result)
    pays, tightest = result.number("net_present_value") > 0, least_room(result)
    if limits is None:
        bounds = {}
        told = (
            f"No contract on the claims can make it pay: not even all {catchable(result)} caught in good time, with no "
            "false alerts, would cover this price on this fleet."
        )
    else:
        bounds = {name: _limit(result, name, limits) for name in CLAIMS}
        caught, warning, false = bounds.values()
        caught = "all" if limits["detection"] == 1 else f"{caught} of"
        terms = f"{caught} {catchable(result)} caught, an average warning of {warning}, "
        terms += f"and false alerts of {false} for each unit"
        told = (
            f"Ask for {terms}. With all three at their limits, monitoring still just pays."
            if pays
            else f"To pay at this price, the supplier would have to deliver all of: {terms}."
        )
    rows = []
    for name in CLAIMS:
        alone, room = summary[f"break_even.{name}"], summary[f"room.{name}"]
        change = NO_VALUE
        if alone is not None and room is not None:
            change = f"{percent(abs(room), 0)} {'higher' if alone > getattr(inputs, name) else 'lower'}"
            change += " (the least)" if name == tightest else ""
        together = bounds.get(name, NO_VALUE)
        rows.append((_LABELS[name], now_at(result, name), together, _break_even(result, name), change))
    columns = [
        "Claim",
        basis_label(result),
        "For the contract: all together",
        "Break-even: this one alone",
        "Change to break even",
    ]
    notes = [f"The limits hold for a response time of {inputs.as_time(inputs.response_time)} and the present prices."]
    if limits and "longest_warning" in limits:
        notes.append("A longer warning loses, since work would follow so early that it wastes the unit's life.")
    return Finding("From claim to contract", told, table=pd.DataFrame(rows, columns=columns), notes=notes)


def offers(result: Solved) -> Finding:
    """Every offer side by side, and the one that is worth most."""
    inputs, table = result.inputs, result.tables["offers"]
    rivals = table.iloc[[0, *range(len(table) - len(inputs.offers), len(table))]]
    best = rivals.iloc[int(rivals["net_present_value"].to_numpy().argmax())]
    told = f"“{best['offer']}” is worth most: {round_money(inputs, best['net_present_value'])}."
    if best["net_present_value"] <= 0:
        told = f"None of these offers pays. “{best['offer']}” loses least."
    if has_trial(result):
        told += " Only this offer was tried; the others are taken at their word."
    money = {
        "development_cost": "Up front",
        "installation_cost": "Fitting, each unit",
        "running_cost": "Yearly cost",
        "unit_fee": "Yearly fee, each unit",
        "net_present_value": "Net present value",
    }
    money = {name: label for name, label in money.items() if name not in _OFTEN_NONE or table[name].any()}
    shown = pd.DataFrame(
        {
            "Offer": table["offer"],
            **{_LABELS[name]: [level(inputs, name, value) for value in table[name]] for name in CLAIMS},
            **{label: table[name].map(partial(round_money, inputs)) for name, label in money.items()},
            "Payback": [payback_time(None if math.isnan(years) else years) for years in table["payback"]],
        }
    )
    return Finding("Offers side by side", told, charts.offer_values(result), shown)


def trial(result: Solved) -> Finding:
    """What the alert log shows, with its intervals, beside what the supplier claimed."""
    inputs, summary = result.inputs, result.summary
    rows, short, covered = [], [], 1 - inputs.unmonitored_share
    is_chance = (summary["log.detection_by_chance"] or 0) > (summary["log.detection_low"] or 0)
    for name, key in zip(CLAIMS, ("detection", "warning_mean", "false_alerts_per_year"), strict=True):
        claim = float(getattr(inputs, f"claimed_{name}"))
        claim *= covered if name == "detection" else 1
        seen, low, high = (summary[f"log.{key}{end}"] for end in ("", "_low", "_high"))
        span, reading = NO_VALUE, "Too few events to tell"
        if low is not None and high is not None:
            span, reading = _span(result, name, low, high), "Fits the claim"
            if name == "mean_warning" and is_chance:
                reading = "The alerts may be chance"
            elif not low <= claim <= high:
                is_worse = (claim < low) == (name == "false_alerts_per_year")
                reading = "Worse than claimed" if is_worse else "Better than claimed"
                short += [CLAIM_LABELS[name].lower()] * is_worse
        shown = NO_VALUE if seen is None else measured(result, name, seen)
        rows.append((_LABELS[name], level(inputs, name, claim), shown, span, reading))
    if (chance := summary["log.detection_by_chance"]) is not None:
        rows.insert(1, ("Alerts at random would catch", "", percent(chance), "", ""))
    own = result.tables["offers"].iloc[: len(result.tables["offers"]) - len(inputs.offers)]
    values = {
        name: round_money(inputs, value) for name, value in zip(own["offer"], own["net_present_value"], strict=True)
    }
    ends = "" if WHAT_IF in values else value_range(result)
    rows.append(("Net present value", values[AS_CLAIMED], values.get(IN_THE_TRIAL, NO_VALUE), ends, ""))
    notes = [f"With your changes, the net present value is {values[WHAT_IF]}."] if WHAT_IF in values else []
    if covered < 1:
        part = level(inputs, "detection", covered)
        notes.append(f"The claim speaks of {part} of the failures. Here it is a share of all, as in the trial.")
    caught, judged, false, units = (
        int(result.number(f"log.{key}")) for key in ("failures_detected", "failures_judged", "false_cases", "units")
    )
    told = (
        f"On {counted(units, 'unit')}, the trial caught {caught:,} of {counted(judged, 'failure')} and raised "
        f"{counted(false, 'false alert')}. "
    )
    told += f"It falls short of the claim on: {'; '.join(short)}." if short else "It disproves none of the claims."
    table = pd.DataFrame(rows, columns=["Figure", "Claimed", "In the trial", "95% range", "Reading"])
    return Finding("The trial beside the claim", told, table=table, notes=notes)


def threshold(result: Solved) -> Finding:
    """The best threshold of a score, and what it is worth without hindsight."""
    inputs, best = result.inputs, result.number("best_threshold")
    fair = result.summary["best_threshold.net_present_value"]
    told = f"The best threshold on this log is {best:g}. "
    if fair is None:
        told += "With only one failed unit it cannot be priced fairly, so its value is flattered by hindsight."
    else:
        told += (
            f"Priced without hindsight it is worth {round_money(inputs, fair)}, against "
            f"{round_figure(result.number('best_threshold.value_with_hindsight'))} on the curve."
        )
        if fair <= result.number("net_present_value"):
            told += " That is no more than the alerts in use give."
    note = "Without hindsight, each group of units is judged at the threshold that is best for all the others."
    return Finding("Money against the threshold", told, charts.threshold_values(result), notes=[note])
