"""The recommendation, its headline figures and the table of policies."""

import re

import pandas as pd

from ....core.formatting import (
    calendar_time,
    counted,
    percent,
    percent_as_given,
    percent_of,
    percent_seen,
    readable,
)
from ....core.study import Result
from ....decide.investment import Investment
from ....monitoring.inputs import FROM_LOG
from ....studies.alerts.inputs import CLAIMS, AlertsInputs
from ....studies.alerts.solver import OBJECTIVE, POLICIES
from ...common.money import Money, about_money, before_fees, payback_headline, period_of, round_money, rounded_range
from ...common.ranking import (
    Outcome,
    advised,
    chance_in_words,
    doubt_headline,
    failing_share,
    monitoring_label,
    tone_of,
)
from ...common.verdict import Headline, Verdict

Solved = Result[AlertsInputs]
CLAIM_NAMES = {
    "detection": "the share of failures caught",
    "mean_warning": "the warning time",
    "false_alerts_per_year": "the rate of false alerts",
}
CLAIM_LABELS = {"detection": "Failures caught", "mean_warning": "Warning time", "false_alerts_per_year": "False alerts"}


def level(inputs: AlertsInputs, name: str, value: float) -> str:
    """A `value` of the claim or response time called `name`, with its unit."""
    if name == "detection":
        return percent(value).replace(".0%", "%")
    shown = f"{readable(value)} a year" if name == "false_alerts_per_year" else inputs.as_time(value)
    return re.sub(r"^([\d,]+\.\d*[1-9])0+(?= )|^([\d,]+)\.0+(?= )", r"\1\2", shown)  # without trailing zeros


def measured(result: Solved, name: str, value: float) -> str:
    """A `level` that the trial behind `result` showed."""
    if name == "detection" and value in (0, 1):
        return percent_seen(value, int(result.number("log.failures_judged")))
    return level(result.inputs, name, value)


def _is_measured(result: Solved, name: str) -> bool:
    return "log.units" in result.summary and name in result.inputs.from_log


def now_at(result: Solved, name: str) -> str:
    """The `level` that the claim called `name` has in `result`."""
    value = getattr(result.inputs, name)
    return measured(result, name, value) if _is_measured(result, name) else level(result.inputs, name, value)


def limit(inputs: AlertsInputs, name: str, value: float) -> str:
    """A `level` as a bound: "at least 22%" or "at most 6 a year"."""
    if (name, value) == ("detection", 1):
        return "all"
    return f"at {'least' if name in CLAIMS[:2] else 'most'} {level(inputs, name, value)}"


def least_room(result: Solved) -> str | None:
    """The claim whose smallest change, as a share of itself, turns the answer. None if no claim alone can."""
    rooms = {name: abs(room) for name in CLAIMS if (room := result.summary[f"room.{name}"]) is not None}
    return min(rooms, key=rooms.__getitem__, default=None)


def policy_name(result: Solved, policy: str) -> str:
    """A policy's label on this page, where prediction is called monitoring."""
    return "Perfect prediction (not for sale)" if policy == "perfect" else monitoring_label(result, policy)


def verdict(result: Solved) -> Verdict:
    """Whether to buy, with the saving a year, the payback and the claim that has least room."""
    inputs, outcome, saving = result.inputs, Outcome(result.number("verdict")), result.number("yearly_saving")
    has_trial, tightest = "log.units" in result.summary, least_room(result)
    if outcome is Outcome.CANNOT_TELL:
        return _doubt(result)
    subject = "it"
    if has_trial:
        subject = "on the trial's figures it" if set(inputs.from_log) == set(FROM_LOG) else "with your changes it"
    if outcome is Outcome.YES:
        payback = result.summary["payback"]
        reason = f"{subject} saves {about_money(inputs, saving)} a year before fees and "
        reason += f"pays back in {calendar_time(payback)}" if payback else "pays from the start"
        reason += f"; the claim to watch is {CLAIM_NAMES[tightest]}" if tightest else ""
        return advised(outcome, "buy it" if has_trial else "buy it if the claims hold", reason)
    if saving > 0:
        reason = f"{subject} saves {about_money(inputs, saving)} a year, too little to cover its price"
    elif saving < 0:
        reason = f"{subject} costs {about_money(inputs, -saving)} a year more than going without, even before fees"
    else:
        reason = f"{subject} saves nothing"
    remedy = "no single claim can turn that"
    if tightest:
        border = level(inputs, tightest, result.number(f"break_even.{tightest}"))
        remedy = f"it would break even if {CLAIM_NAMES[tightest]} were {border}"
    return advised(outcome, "do not buy it on these terms", f"{reason}; {remedy}")


def _doubt(result: Solved) -> Verdict:
    summary, has_trial = result.summary, "log.units" in result.summary
    high, chance, more = (summary[key] for key in ("net_present_value_high", "chance_of_paying", "units_to_settle"))
    action = "extend the trial" if has_trial else "record more lives"
    if high is None or chance is None:
        reason = "these are too few to tell how long units last"
    elif high <= 0 and has_trial:
        action = "score the trial with a longer warning window"
        reason = "it does not pay as scored, but the window cuts short warnings that might be in time"
    else:
        basis = "on the trial's figures" if has_trial else "on these lives"
        reason = f"{basis} the chance that it pays is {chance_in_words(chance)}"
        reason += f", and about {counted(int(more), 'more failure')} could settle it" if more else ""
    return advised(Outcome.CANNOT_TELL, f"{action} before you buy", reason)


def headlines(result: Solved) -> list[Headline]:
    """The saving a year, the net present value, the payback, and the claim with least room or the chance of paying."""
    inputs, summary, money = result.inputs, result.summary, Money.of(result)
    basis = f"after all costs, at {percent_as_given(inputs.discount_rate)} a year"
    if summary.get("net_present_value_low") is not None:
        basis = f"95% range: {rounded_range(*value_range(result))}"
    saving, value = result.number("yearly_saving"), round_money(inputs, result.number("net_present_value"))
    return [
        Headline(
            money.label("Extra cost" if saving < 0 else "Saving"), round_money(inputs, abs(saving)), before_fees(inputs)
        ),
        Headline(f"Net present value, {period_of(inputs)}", value, basis, tone_of(Outcome(result.number("verdict")))),
        payback_headline(inputs, summary["payback"]),
        doubt_headline(result) or _room_headline(result),
    ]


def value_range(result: Solved) -> tuple[float, float]:
    """The 95% range of the net present value of a `result` that rests on a file."""
    return result.number("net_present_value_low"), result.number("net_present_value_high")


def _room_headline(result: Solved) -> Headline:
    """The claim with least room or, if no claim alone turns the answer, the failures a year."""
    if not (name := least_room(result)):
        own, other = (
            readable(result.number(f"{policy}.yearly_failures"), 2)
            for policy in ("predictive", OBJECTIVE.best_alternative(result))
        )
        return Headline("Failures a year", own, f"{other} without monitoring")
    border, now = level(result.inputs, name, result.number(f"break_even.{name}")), now_at(result, name)
    source = "in the trial" if _is_measured(result, name) else "is claimed"
    mean = "on average; " * (name == "mean_warning")  # so that some warnings outlast a longer response time
    return Headline(f"{CLAIM_LABELS[name]} to break even", border, f"{mean}{now} {source}")


def main_caption(result: Solved) -> str:
    """What the main chart's bars hold, and how far to trust their order."""
    reading = "Shorter is better" if result.number("verdict") else "These are estimates, and their order is in doubt"
    net = result.number("net_present_value") / Investment.of(result.inputs).annuity
    gap = f"{'saves' if net > 0 else 'loses'} {round_money(result.inputs, abs(net))}"
    return f"{reading}. After fees and a share of the up-front cost, monitoring {gap} a year."


def overview(result: Solved) -> pd.DataFrame:
    """A table of text with each policy's long-run figures, before and with the monitoring's price."""
    money, table = Money.of(result), result.tables["yearly_cost"]
    rows = [
        (
            policy_name(result, policy),
            money.amount(result.number(f"{policy}.cost_rate")),
            round_money(result.inputs, table["cost"][table["policy"] == policy].sum()),
            readable(result.number(f"{policy}.yearly_failures"), 2),
            failing_share(result, policy, is_counted="log.units" in result.summary),
            percent(result.number(f"{policy}.unavailability")),
        )
        for policy in POLICIES
    ]
    costs = [money.label("Upkeep"), "With fees and up-front cost"]
    return pd.DataFrame(rows, columns=["Policy", *costs, "Failures a year", "Units that fail", "Time down"])


def precision_sentence(result: Solved) -> str:
    """How many of the alerts that people act on are true."""
    precision = result.summary["precision"]
    if precision is None:
        return "No alert is acted on."
    if "log.units" in result.summary and precision in (0, 1):
        return f"No {'false' if precision else 'true'} alert was seen in the trial."
    return f"Of the alerts acted on, {percent(precision)} are true."


def late_sentence(result: Solved) -> str:
    """The share of warnings that come too late, and the longest response time that pays."""
    inputs, longest = result.inputs, result.summary["break_even.response_time"]
    told = (
        f"With a response time of {inputs.as_time(inputs.response_time)}, {percent_of(result.number('late_share'))} of "
        "the warnings come too late, and those units fail all the same."
    )
    if longest is None:
        return f"{told} No other response time turns the answer."
    verb = "pays while" if result.number("net_present_value") > 0 else "would pay if"
    return f"{told} Monitoring {verb} you respond within {level(inputs, 'response_time', longest)}."


def simulation_check(result: Solved, simulated: Solved) -> str:
    """The simulated saving a year beside the exact one."""
    inputs = result.inputs
    return (
        f"In {inputs.cycles:,} simulated lives the saving is {readable(simulated.number('yearly_saving'))} ± "
        f"{inputs.as_money(2 * simulated.number('yearly_saving_se'))} a year; the exact figure is "
        f"{inputs.as_money(result.number('yearly_saving'))}."
    )
