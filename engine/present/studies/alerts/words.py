"""The recommendation, its headline figures and the table of policies."""

import math

import pandas as pd

from ....core.formatting import counted, percent, percent_as_given, percent_of, percent_seen, readable
from ....core.study import Result
from ....studies.alerts.inputs import CLAIMS, AlertsInputs
from ....studies.alerts.problem import OBJECTIVE
from ....studies.alerts.solver import POLICIES
from ...common.money import Money, about_money, payback_headline, period_of, round_money, rounded_range
from ...common.ranking import (
    Outcome,
    advised,
    as_age,
    as_interval,
    chance_headline,
    chance_in_words,
    distinct,
    failing_share,
    monitoring_label,
    rival_name,
    rounded_break_even,
    tone_of,
)
from ...common.text import capitalised, without_trailing_zeros
from ...common.verdict import Headline, Verdict

Solved = Result[AlertsInputs]
_WORTH_CHANGING = 0.005
"""The share of today's cost that another practice must save for the verdict to advise it."""
CLAIM_NAMES = {
    "detection": "the share of failures caught",
    "mean_warning": "the warning time",
    "false_alerts_per_year": "the rate of false alerts",
}
CLAIM_LABELS = {"detection": "Failures caught", "mean_warning": "Warning time", "false_alerts_per_year": "False alerts"}


def has_trial(result: Solved) -> bool:
    """Say whether the result rests on an alert log."""
    return "log.units" in result.summary


def level(inputs: AlertsInputs, name: str, value: float) -> str:
    """Format a claim or the response time, with its unit."""
    if name == "detection":
        return percent(value).replace(".0%", "%")
    shown = f"{readable(value)} a year" if name == "false_alerts_per_year" else inputs.as_time(value)
    return without_trailing_zeros(shown)


def break_even(result: Solved, name: str) -> str:
    """The `level` at which a claim or the response time breaks even, rounded to the side that pays."""
    exact = result.number(f"break_even.{name}")
    pays_above = (result.number("net_present_value") > 0) == (getattr(result.inputs, name) > exact)
    return level(result.inputs, name, rounded_break_even(result.inputs.item(name), exact, pays_above))


def measured(result: Solved, name: str, value: float) -> str:
    """Format a figure that the trial showed. A share of all or none is worded as no certainty."""
    if name == "detection" and value in (0, 1) and value == result.summary["log.detection"]:
        return percent_seen(value, int(result.number("log.failures_judged")))
    if name == "detection" and not value:
        return "none beyond chance"
    return level(result.inputs, name, value)


def _is_measured(result: Solved, name: str) -> bool:
    return has_trial(result) and name in result.inputs.from_log


def basis_label(result: Solved) -> str:
    """Say whether the figures in use are the claims, the trial's, or a what-if on the trial."""
    if not has_trial(result):
        return "Claimed"
    return "With your changes" if result.inputs.overrides_log else "In the trial"


def now_at(result: Solved, name: str) -> str:
    """Format a claim's present value, whether it was typed or measured."""
    value = getattr(result.inputs, name)
    return measured(result, name, value) if _is_measured(result, name) else level(result.inputs, name, value)


def catchable(result: Solved) -> str:
    """Name the failures that the claimed share caught is a share of."""
    inputs = result.inputs
    if result.number("catchable_share") >= 1:
        return "failures"
    is_partial = not all(mode.monitored for mode in inputs.failure_modes)
    return "monitored failures with a sign" if is_partial else "failures with a sign"


def least_room(result: Solved) -> str | None:
    """The claim whose smallest change, as a share of itself, turns the answer. None if no claim alone can."""
    rooms = {
        name: math.inf if (room := result.summary[f"room.{name}"]) is None else abs(room)  # a claim of 0 has no room
        for name in CLAIMS
        if result.summary[f"break_even.{name}"] is not None
    }
    return min(rooms, key=rooms.__getitem__, default=None)


def has_practice(result: Solved) -> bool:
    """Whether anything but repairing failures is done today."""
    return bool(result.summary["today.age"] or result.summary["today.interval"])


def setting_of(result: Solved, policy: str) -> tuple[float | None, float | None]:
    """A policy's age limit and interval of rounds."""
    return result.summary.get(f"{policy}.age"), result.summary.get(f"{policy}.interval")


def policy_name(result: Solved, policy: str) -> str:
    """A policy's label on this page, where prediction is called monitoring."""
    if policy not in ("rounds", "today"):
        return "Perfect prediction (not for sale)" if policy == "perfect" else monitoring_label(result, policy)
    practice = ", ".join(_practice(result, policy, "rounds"))
    return f"Today: {practice or 'run to failure'}" if policy == "today" else capitalised(practice)


def _practice(result: Solved, policy: str, rounds: str) -> list[str]:
    """Word a policy's rounds, which begin with the given word, and its age limit."""
    age, interval = setting_of(result, policy)
    parts = [f"{rounds} every {as_interval(result, interval)}"] if interval else []
    return parts + ([f"replace {'by' if interval else 'at'} {as_age(result, age)}"] if age else [])


def verdict(result: Solved) -> Verdict:
    """Whether to buy, with the saving a year after all costs, and what else to do."""
    outcome = Outcome(result.number("verdict"))
    told = {Outcome.YES: _buy, Outcome.NO: _do_not_buy, Outcome.CANNOT_TELL: _unsettled_verdict}[outcome](result)
    return told.with_clause("; rounds were not priced") if result.summary["rounds.cost_rate"] is None else told


def _basis(result: Solved) -> str:
    """Where the figures come from, as the start of a clause. It is empty for a supplier's claims."""
    if not has_trial(result):
        return ""
    *others, last = result.decided.evidence.sources
    files = f"{', '.join(others)} and {last}" if others else last
    return f"with your changes to {files} " if result.inputs.overrides_log else f"on {files} "


def with_buying(result: Solved) -> str:
    """Say what becomes of the rounds once monitoring is bought."""
    kept, has_rounds = result.summary["predictive.interval"], result.summary["today.interval"]
    if kept:
        return f", {'and keep' if has_rounds else 'with'} rounds every {as_interval(result, kept)}"
    return ", and stop the rounds" if has_rounds else ""


def without_buying(result: Solved) -> str:
    """Say what to do instead of buying."""
    change = _change_without_buying(result)
    return f"{change} instead" if change else "keep to today's practice" if keeps_today(result) else ""


def _buy(result: Solved) -> Verdict:
    action = "buy it" if has_trial(result) else "buy it if the claims hold"
    action += with_buying(result)
    saving = about_money(result.inputs, result.number("yearly_net_saving"))
    reason = f"{_basis(result)}it saves {saving} a year after all costs"
    reason += f"; the claim to watch is {CLAIM_NAMES[tightest]}" if (tightest := least_room(result)) else ""
    return advised(Outcome.YES, action, reason)


def _do_not_buy(result: Solved) -> Verdict:
    inputs, net, tightest = result.inputs, result.number("yearly_net_saving"), least_room(result)
    loss = f"loses {about_money(inputs, -net)} a year after all costs" if net else "saves nothing"
    if change := _change_without_buying(result):
        saved = about_money(inputs, result.number("saving_without_buying"))
        reason = f"{change} instead, which saves {saved} a year; {_basis(result)}the offer does not beat that"
        return advised(Outcome.NO, "do not buy it on these terms", reason)
    remedy = "no single claim can turn that"
    if tightest:
        border = break_even(result, tightest)
        is_luck = tightest == "detection" and (result.summary.get("log.detection") or 0) > inputs.detection + 1e-9
        remedy = f"it would break even if {CLAIM_NAMES[tightest]}{' beyond chance' * is_luck} were {border}"
    action = "keep to today's practice, and do not buy it" if keeps_today(result) else "do not buy it"
    return advised(Outcome.NO, f"{action} on these terms", f"{_basis(result)}it {loss}; {remedy}")


def _is_worth_changing(result: Solved) -> bool:
    today = Money.of(result).factor * result.number("today.cost_rate")
    return result.number("saving_without_buying") > _WORTH_CHANGING * today


def keeps_today(result: Solved) -> bool:
    """Say whether nothing that needs no purchase is enough of a gain on today's practice."""
    return has_practice(result) and not _is_worth_changing(result)


def _change_without_buying(result: Solved) -> str:
    """What to do instead of today's practice, if that is known or rounds would beat it, and the gain is worth it."""
    best = OBJECTIVE.best_alternative(result)
    if not (_is_worth_changing(result) and (result.summary.get(f"{best}.interval") or has_practice(result))):
        return ""
    return " and ".join(_practice(result, best, "inspect")) or "run units to failure"


def _unsettled_verdict(result: Solved) -> Verdict:
    summary = result.summary
    high, chance, more = (summary[key] for key in ("net_present_value_high", "chance_of_paying", "units_to_settle"))
    action = "extend the trial" if has_trial(result) else "record more lives"
    if result.decided.evidence.contradiction:
        action, reason = "settle the life", result.decided.evidence.contradiction
    elif high is None or chance is None:
        reason = "these are too few to tell how long units last"
    elif high <= 0 and has_trial(result):
        action = "score the trial with a longer warning window"
        reason = "it does not pay as scored, but the window cuts short warnings that might be in time"
    else:
        reason = f"{_basis(result) or 'on these lives '}the chance that it pays is {chance_in_words(chance)}"
        reason += f", and about {counted(int(more), 'more failure')} could settle it" if more else ""
    return advised(Outcome.CANNOT_TELL, f"{action} before you buy", reason)


def headlines(result: Solved) -> list[Headline]:
    """Give the figures that the verdict leaves out. The saving is among them only if the verdict does not state it."""
    inputs, summary, outcome = result.inputs, result.summary, Outcome(result.number("verdict"))
    basis = f"after all costs, at {percent_as_given(inputs.discount_rate)} a year"
    if summary.get("net_present_value_low") is not None:
        basis = f"95% range: {value_range(result)}"
    value = round_money(inputs, result.number("net_present_value"))
    is_stated = outcome is Outcome.YES or (outcome is Outcome.NO and not _change_without_buying(result))
    figures = (
        None if is_stated else _saving_headline(result),
        Headline(f"Net present value, {period_of(inputs)}", value, basis, tone_of(outcome)),
        payback_headline(inputs, summary["payback"]),
        chance_headline(result) or _room_headline(result),
        _failures_headline(result),
    )
    return [figure for figure in figures if figure][:4]


def _saving_headline(result: Solved) -> Headline:
    net = result.number("yearly_net_saving")
    detail = f"after all costs, against {rival_name(OBJECTIVE.best_alternative(result), 'a')}"
    label = Money.of(result).label("Loss" if net < 0 else "Saving")
    return Headline(label, round_money(result.inputs, abs(net)), detail)


def _failures_headline(result: Solved) -> Headline:
    own, other = (
        readable(result.number(f"{policy}.yearly_failures"), 2)
        for policy in ("predictive", OBJECTIVE.best_alternative(result))
    )
    return Headline("Failures a year with monitoring", own, f"{other} without")


def value_range(result: Solved) -> str:
    """Word the 95% range of the net present value, for a result that rests on a file."""
    return rounded_range(result.inputs, result.number("net_present_value_low"), result.number("net_present_value_high"))


def _room_headline(result: Solved) -> Headline | None:
    """Give the break-even of the claim with least room, if any claim alone turns the answer."""
    if not (name := least_room(result)):
        return None
    border, now = break_even(result, name), now_at(result, name)
    source = "is claimed"
    if has_trial(result):
        source = "in the trial" if _is_measured(result, name) else "as you set it"
    mean = "on average; " * (name == "mean_warning")  # so that some warnings outlast a longer response time
    return Headline(f"{CLAIM_LABELS[name]} to break even", border, f"{mean}{now} {source}")


def main_caption(result: Solved) -> str:
    """What the main chart's bars hold, and how far to trust their order."""
    is_firm = result.outlook or result.number("verdict")
    reading = "Shorter is better" if is_firm else "These are estimates, and their order is in doubt"
    told = f"{reading}. The up-front cost is spread over {period_of(result.inputs)}."
    return f"{told} {caught_sentence(result)}" if result.number("catchable_share") < 1 else told


def caught_sentence(result: Solved) -> str:
    """The share of all failures that the offer would catch in time."""
    share = result.number("caught_in_time")
    return f"Monitoring catches {percent(share, 0) if share else 'none'} of all failures in time."


def claim_remark(result: Solved) -> str:
    """Say which failures the share caught is a share of, if not of all."""
    if (covered := result.number("catchable_share")) >= 1:
        return ""
    return f"Of the {catchable(result)}, which are {level(result.inputs, 'detection', covered)} of all"


def yearly_cost(result: Solved, policy: str) -> float:
    """Add up all that a policy costs the fleet in a year, with the price of any monitoring."""
    table = result.tables["yearly_cost"]
    return float(table["cost"][table["policy"] == policy].sum())


def rounds_sentence(result: Solved) -> str:
    """The best rounds without monitoring and what they save, and whether to keep any beside monitoring."""
    inputs, summary, money = result.inputs, result.summary, Money.of(result)
    told = "At this cost of a reading, no rounds pay for themselves."
    if interval := summary["rounds.interval"]:
        gain = result.number("today.cost_rate") - result.number("rounds.cost_rate")
        other = "today's practice" if has_practice(result) else "running to failure"
        gap = f"{round_money(inputs, abs(gain) * money.factor)} a year {'less' if gain > 0 else 'more'} than"
        best = "the best rounds come" if inputs.round_interval == "best" else "rounds come"
        cost = f"cost {gap if gain else 'the same as'} {other}"
        told = f"Without monitoring, {best} every {as_interval(result, interval)}, and {cost}."
    if kept := summary["predictive.interval"]:
        return f"{told} Beside monitoring, keep rounds every {as_interval(result, kept)} for the signs that it misses."
    return f"{told} Beside monitoring, rounds would not pay."


def overview(result: Solved) -> pd.DataFrame:
    """A table of text with each policy's long-run figures, before and with the monitoring's price."""
    money = Money.of(result)
    repeats = {"today": not has_practice(result), "rounds": result.summary["rounds.interval"] is None}
    rows = [
        (
            policy_name(result, policy),
            money.amount(result.number(f"{policy}.cost_rate")),
            round_money(result.inputs, yearly_cost(result, policy)),
            readable(result.number(f"{policy}.yearly_failures"), 2),
            failing_share(result, policy, is_counted=has_trial(result)),
            percent(result.number(f"{policy}.unavailability")),
        )
        for policy in distinct(result, POLICIES)
        if not repeats.get(policy)
    ]
    costs = [money.label("Upkeep"), "With fees and up-front cost"]
    return pd.DataFrame(rows, columns=["Policy", *costs, "Failures a year", "Units that fail", "Time down"])


def precision_sentence(result: Solved) -> str:
    """How many of the alerts that people act on are true."""
    precision = result.summary["precision"]
    if precision is None:
        return "No alert is acted on."
    if not precision and result.summary.get("log.failures_detected"):
        return "With no failure credited as caught, every alert counts as false."
    if has_trial(result) and precision in (0, 1):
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
    pays, border = result.number("net_present_value") > 0, break_even(result, "response_time")
    action = f"respond within {border}" if pays == (longest >= inputs.response_time) else f"wait at least {border}"
    return f"{told} Monitoring {'pays while' if pays else 'would pay if'} you {action}."


def simulation_check(result: Solved, simulated: Solved) -> str:
    """The simulated saving a year beside the exact one."""
    inputs = result.inputs
    return (
        f"In {inputs.cycles:,} simulated lives the saving is {readable(simulated.number('yearly_saving'))} ± "
        f"{inputs.as_money(2 * simulated.number('yearly_saving_se'))} a year; the exact figure is "
        f"{inputs.as_money(result.number('yearly_saving'))}."
    )
