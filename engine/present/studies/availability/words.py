"""The verdict, headline figures and tables of an availability result."""

from collections.abc import Callable

import pandas as pd

from ....core.formatting import counted, percent, percent_as_given, percent_seen, readable
from ....core.policies import POLICY_LABELS
from ....core.study import Result
from ....studies.availability.checks.thresholds import THRESHOLD_KEYS
from ....studies.availability.inputs import MEASURED, AvailabilityInputs
from ....studies.availability.problem import OBJECTIVE
from ....studies.availability.specification import SPECIFICATION
from ....studies.availability.views import REPLAYED_FAMILIES
from ...common import ranking
from ...common.finding import Finding
from ...common.money import Money, round_money, rounded_range
from ...common.ranking import Outcome, advised, against_alternative, alternative_name, keep_to, outcome_of
from ...common.verdict import Headline, Verdict

Solved = Result[AvailabilityInputs]
POLICY_NAMES = {"perfect": "No errors, same threshold", "replay": "Predictive, as logged"}
"""The first keeps the user's threshold, at which an algorithm that runs late can cost less. So it is not perfect."""


def policies(result: Solved) -> list[str]:
    """List the policies that have a cost, in the order of the tables."""
    return [policy for policy in POLICY_LABELS if result.summary.get(f"{policy}.cost_rate") is not None]


def _has_log(result: Solved) -> bool:
    return "units" in result.summary


def policy_label(result: Solved, policy: str) -> str:
    """Name a policy for a legend or table. With a log, the metric model's name says what it rests on."""
    if policy == "predictive" and _has_log(result):
        return "Predictive, with your changes" if is_what_if(result) else "Predictive, from average errors"
    return POLICY_NAMES.get(policy) or ranking.policy_label(result, policy)


def is_what_if(result: Solved) -> bool:
    """Whether the user has changed a metric that the log supplied."""
    return _has_log(result) and not set(result.inputs.from_log) >= set(MEASURED)


def has_downtime(result: Solved) -> bool:
    """Whether any work takes time."""
    return bool(result.inputs.corrective_time or result.inputs.preventive_time)


def long_run(result: Solved, policy: str, measure: str = "unavailability") -> float:
    """Look up one policy's long-run figure."""
    return float(result.tables["long_run"][measure].to_numpy()[policies(result).index(policy)])


def verdict(result: Solved) -> Verdict:
    """Say whether prediction beats the best alternative in the long run, and what to do."""
    outcome, rival, basis = outcome_of(result, OBJECTIVE), OBJECTIVE.best_alternative(result), _basis(result)
    gap, keep = Money.of(result).about(abs(OBJECTIVE.advantage(result))), keep_to(result, rival)
    if outcome is Outcome.YES:
        return advised(outcome, "use prediction", f"{basis}it saves {gap} against {alternative_name(result, rival)}")
    if other := _other_threshold(result, outcome):
        now = f"adds {gap}" if outcome is Outcome.NO else "is not a clear gain"
        best, inputs = result.number("best_threshold"), result.inputs
        when, ahead = "earlier" if best > inputs.alarm_intervals else "later", inputs.as_time(best * inputs.interval)
        action = f"{'not as set; ' * (outcome is Outcome.NO)}try raising the alarm {when}, {ahead} ahead"
        return advised(outcome, action, f"prediction now {now}, but with that alarm it {other.detail}")
    if outcome is Outcome.NO:
        return advised(outcome, keep, f"{basis}prediction would add {gap}")
    if outcome is Outcome.TIE:
        return advised(outcome, keep, f"{basis}prediction costs the same")
    chance, more = (result.summary[key] for key in ("chance_of_paying", "units_to_settle"))
    if more:
        keep = f"record about {counted(int(more), f'more {result.decided.evidence.counted_in}')}"
    elif _has_log(result) and OBJECTIVE.candidate(result) != "replay":
        keep = "log a prediction at every inspection"
    else:
        keep = "keep to your present policy and go on recording"
    if _has_log(result) and result.decided.evidence.notes:
        return advised(outcome, keep, "the answer turns on something that this log cannot show")
    if chance is None:
        return advised(outcome, keep, "the records are too few to show how long units last")
    return advised(outcome, keep, f"{basis}the chance that prediction pays is {ranking.chance_in_words(chance)}")


def _basis(result: Solved) -> str:
    """What a log's verdict rests on, to open a clause."""
    if not _has_log(result):
        return ""
    if result.inputs.error_scale != 1:
        return f"with errors at {percent_as_given(result.inputs.error_scale)} of those logged, "
    units = counted(int(result.number("units")), "logged unit")
    if OBJECTIVE.candidate(result) == "replay":
        return f"on {units}, "
    return "with your changes to the logged errors, " if is_what_if(result) else f"by the average errors of {units}, "


def _other_threshold(result: Solved, outcome: Outcome) -> Headline | None:
    """Give the best threshold, if it would improve the answer."""
    best, cost, verdict = (result.summary[key] for key in THRESHOLD_KEYS)
    if best is None or cost is None or best == result.inputs.alarm_intervals or outcome is Outcome.YES:
        return None
    alternative = OBJECTIVE.to_beat(result)
    if cost >= alternative * (1 - ranking.TIE) or (verdict != 1 and OBJECTIVE.advantage(result) > 0):
        return None
    fairly = ", priced without hindsight" if OBJECTIVE.candidate(result) == "replay" else ""
    gain = f"{'would' if verdict == 1 else 'may'} save {percent(1 - cost / alternative, 0)}{fairly}"
    return Headline("Best alarm threshold", f"{counted(int(best), 'inspection')} ahead", gain)


def _saving_headline(result: Solved, outcome: Outcome) -> Headline | None:
    """Give a saving that is in doubt, with any range. Of a firm one, which the verdict states, give only the range."""
    money, saving = Money.of(result), OBJECTIVE.advantage(result)
    name, sign = ("Extra upkeep", -1) if saving < 0 else ("Upkeep saved", 1)
    span = ""
    if result.summary.get("saving_low") is not None:
        ends = sorted(sign * money.factor * result.number(f"saving_{end}") for end in ("low", "high"))
        span = rounded_range(result.inputs, *ends)
    if outcome is Outcome.CANNOT_TELL:
        return Headline(money.label(name), money.amount(sign * saving), span and f"95% range: {span}")
    return Headline(money.label(name), span, "95% range") if span else None


def headlines(result: Solved) -> list[Headline]:
    """Give the cost, then any uncertainty, better threshold or what-if, then the downtime and the failures."""
    money, outcome = Money.of(result), outcome_of(result, OBJECTIVE)
    candidate, rival = OBJECTIVE.candidate(result), OBJECTIVE.best_alternative(result)
    without = ranking.under_rival(rival)
    own, other = (money.amount(OBJECTIVE.value(result, policy)) for policy in (candidate, rival))
    what_if, tone = None, ranking.tone_of(outcome)
    if candidate == "replay" and is_what_if(result):
        before, after = (money.amount(result.number(f"{key}.cost_rate")) for key in ("as_logged", "predictive"))
        what_if = Headline(f"What if: cost {money.per}", after, f"{before} from the log's average errors")
    down = [percent(long_run(result, policy)) for policy in (candidate, rival)]
    beside = f"{_failing(result, rival)} {without}"
    if candidate == "replay" and not result.number("replay.failure_share"):
        beside = f"it could be up to {percent(result.number('replay.failure_share_high'))}"
    figures = (
        Headline(f"Cost with prediction, {money.whose}", f"{own} {money.per}", f"{other} {without}", tone),
        ranking.chance_headline(result),
        _other_threshold(result, outcome),
        what_if,
        _saving_headline(result, outcome),
    )
    time_down = Headline("Time down with prediction", down[0].capitalize(), f"{down[1]} {without}")
    failing = Headline("Units that fail with prediction", _failing(result, candidate).capitalize(), beside)
    last = (time_down, failing) if has_downtime(result) else (failing, time_down)
    return [*filter(None, figures), *last][:4]


def _failing(result: Solved, policy: str) -> str:
    return ranking.failing_share(result, policy, _has_log(result) or result.inputs.life == "observed")


def main_caption(result: Solved) -> str:
    """Say how to read the main chart, and why it may seem to differ from the verdict."""
    candidate, rival = OBJECTIVE.candidate(result), OBJECTIVE.best_alternative(result)
    gain, outcome = long_run(result, rival) - long_run(result, candidate), outcome_of(result, OBJECTIVE)
    if outcome is Outcome.CANNOT_TELL:
        return "These are estimates, and their order is in doubt."
    if gain * OBJECTIVE.advantage(result) < 0:
        return f"Prediction is down {'less' if gain > 0 else 'more'}, but the answer goes by cost, which adds the work."
    if gain < 0 and result.number(f"{candidate}.failure_share") < result.number(f"{rival}.failure_share"):
        return "Fewer units fail with prediction, but its early alarms cause more planned stops."
    return "Lower is better." if has_downtime(result) else "Work takes no time here, so no unit is ever down."


def _by_policy(result: Solved, columns: dict[str, Callable[[str], str]]) -> pd.DataFrame:
    shown = ranking.distinct(result, policies(result))
    rows = [[policy_label(result, policy), *(cell(policy) for cell in columns.values())] for policy in shown]
    return pd.DataFrame(rows, columns=["Policy", *columns])


def overview(result: Solved) -> pd.DataFrame:
    """Tabulate each policy's long-run figures."""
    money = Money.of(result)
    columns: dict[str, Callable[[str], str]] = {
        money.label("Cost"): lambda policy: money.amount(result.number(f"{policy}.cost_rate")),
        "Time down, long run": lambda policy: percent(long_run(result, policy)),
        "Units that fail": lambda policy: _failing(result, policy),
    }
    return _by_policy(result, columns)


def to_horizon(result: Solved) -> Finding:
    """Tabulate each policy's totals for one unit that starts new."""
    inputs, first = result.inputs, f"first {result.inputs.as_time(result.inputs.horizon)}"
    columns: dict[str, Callable[[str], str]] = {
        f"Cost, {first}": lambda policy: round_money(inputs, result.number(f"{policy}.cost")),
        f"Time down, {first}": lambda policy: percent(result.number(f"{policy}.unavailability")),
        "Planned jobs": lambda policy: f"{result.number(f'{policy}.replacements'):,.2f}",
        "Failures": lambda policy: f"{result.number(f'{policy}.failures'):,.2f}",
    }
    told = f"These are for one new unit in its {first}. The answer goes by the long run, where the order can differ."
    return Finding("Starting with a new unit", told, table=_by_policy(result, columns))


def replay_beside_model(result: Solved) -> pd.DataFrame:
    """Tabulate the replayed log beside the metric model."""
    money, rows = Money.of(result), []
    for label, measure, show, show_seen in (
        (money.label("Cost"), "cost_rate", money.amount, money.amount),
        ("Units that fail", "failure_share", percent, percent_seen),
    ):
        low, high = (show(result.number(f"replay.{measure}_{end}")) for end in ("low", "high"))
        replayed = show_seen(result.number(f"replay.{measure}"))
        row = {"": label, "As logged": replayed, "Its 95% range": f"{low} to {high}"}
        row["From average errors"] = show(result.number(f"as_logged.{measure}"))
        if is_what_if(result):
            row["With your changes"] = show(result.number(f"predictive.{measure}"))
        rows.append(row)
    return pd.DataFrame(rows)


def simulation_check(result: Solved, simulated: Solved) -> str:
    """Compare the simulated cost with prediction with the exact one."""
    policy, inputs = OBJECTIVE.candidate(result), result.inputs
    cost, error = (simulated.number(f"{policy}.cost{end}") for end in ("", "_se"))
    return (
        f"{simulated.inputs.histories:,} simulated histories put the cost with prediction at {readable(cost)} ± "
        f"{inputs.as_money(1.96 * error)} (95%); the exact value is {inputs.as_money(result.number(f'{policy}.cost'))}."
    )


def best_threshold(result: Solved, curve: pd.DataFrame) -> pd.Series:
    """Find the cheapest threshold for the policy that the verdict judges."""
    rows = curve[curve["policy"] == OBJECTIVE.candidate(result)]
    if OBJECTIVE.candidate(result) == "replay":  # the log may be unable to judge the cheapest
        rows = rows[rows["alarm_intervals"] == result.number("best_threshold")]
    return rows.nsmallest(1, "cost_rate").iloc[0]


def threshold_advice(result: Solved, curve: pd.DataFrame) -> str:
    """Advise on the alarm threshold, and compare it with the best alternative."""
    inputs, best = result.inputs, best_threshold(result, curve)
    cost, price, money = best["cost_rate"], "It costs", Money.of(result)
    if OBJECTIVE.candidate(result) == "replay":
        price = f"On this log it costs {money.figure(cost)}, but that is with hindsight. For other units expect"
        cost = result.number("best_threshold.cost_rate")
    return (
        f"The best threshold is {counted(int(best['alarm_intervals']), 'inspection')} ahead "
        f"({inputs.as_time(best['remaining_life'])} of predicted life). {price} {money.figure(cost)} "
        f"for {money.whose}, {against_alternative(cost, result, OBJECTIVE)}."
    )


def family_remark(result: Solved, table: pd.DataFrame, name: str) -> str:
    """Say what a family of curves rests on, and why closer checks cost more if they do."""
    remarks = []
    if OBJECTIVE.candidate(result) == "replay" and name not in REPLAYED_FAMILIES:
        remarks.append("These curves come from the log's average errors, while the answer replays each prediction.")
    if name == "interval" and (table.groupby(name)["cost_rate"].first().diff() < 0).any():
        remarks.append(SPECIFICATION.why_more_helps[name])
    return " ".join(remarks)
