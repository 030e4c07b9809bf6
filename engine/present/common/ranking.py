"""The verdict of every study that ranks policies, and the words in which two policies are compared."""

from collections.abc import Iterable
from enum import Enum
from typing import Any, Literal

from ...core.formatting import counted, percent, percent_seen, round_towards
from ...core.inputs import Declared
from ...core.policies import POLICY_LABELS
from ...core.study import Objective, Result
from .text import without_trailing_zeros
from .verdict import Headline, Tone, Verdict

TIE = 0.001
"""Figures closer than this share are called equal."""
_WITH_ROUNDS = ("rounds", "today")


class Outcome(Enum):
    """Whether prediction beats its best alternative. `Outcome(1)`, `Outcome(-1)` and `Outcome(0)` read a number."""

    YES = 1
    NO = -1
    CANNOT_TELL = 0
    TIE = "tie"


_ANSWERS: dict[Outcome, tuple[Tone, str]] = {
    Outcome.YES: ("good", "Yes"),
    Outcome.NO: ("bad", "No"),
    Outcome.CANNOT_TELL: ("unclear", "Cannot tell yet"),
    Outcome.TIE: ("unclear", "It is a tie"),
}


def advised(outcome: Outcome, action: str, reason: str) -> Verdict:
    """Make the verdict "Yes, ACTION: REASON." from two clauses, which have no capital or full stop."""
    tone, answer = _ANSWERS[outcome]
    return Verdict(tone, f"{answer}, {'so ' if tone == 'unclear' else ''}{action}:", f"{reason}.")


def tone_of(outcome: Outcome) -> Literal["good", "bad", "plain"]:
    """Give the colour of the headline figure that shows an outcome."""
    return "good" if outcome is Outcome.YES else "bad" if outcome is Outcome.NO else "plain"


def keep_to(result: Result[Any], policy: str) -> str:
    """Word the advice to run to failure, or to replace on a schedule."""
    age = result.summary["scheduled.age"] if policy == "scheduled" else None
    return f"replace on a schedule, at {as_age(result, age)}" if age else "run units to failure"


def keep_to_alternative(result: Result[Any]) -> str:
    """Give the action that keeps to a result's best alternative."""
    return keep_to(result, result.decided.alternative)


def outcome_of(result: Result[Any], objective: Objective, tie: float = TIE) -> Outcome:
    """Read a result's verdict, and tell a tie from it.

    Figures within the share `tie` are a tie, unless the evidence leaves them in doubt.
    """
    outcome = Outcome(result.summary["verdict"])
    is_close = abs(objective.advantage(result)) <= tie * objective.to_beat(result)
    return Outcome.TIE if is_close and outcome is not Outcome.CANNOT_TELL else outcome


def recommended(outcome: Outcome, result: Result[Any], objective: Objective) -> str:
    """Name the policy that a firm outcome advises. Any other outcome gives empty text."""
    if outcome is Outcome.YES:
        return objective.candidate(result)
    return objective.best_alternative(result) if outcome is Outcome.NO else ""


def chance_in_words(chance: float) -> str:
    """Word a chance that was counted in draws: "about 70%". Near either end it is a bound."""
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"about {percent(chance, 0)}"


def chance_headline(result: Result[Any]) -> Headline | None:
    """Give the chance that prediction pays and what could settle it, unless the answer is firm or has no chance."""
    judgement, counted_in = result.decided.judgement, result.decided.evidence.counted_in
    chance, more = judgement.chance, judgement.more_units
    if judgement.verdict or chance is None or (result.decided.evidence.is_inconclusive and not more):
        return None
    detail = f"more {counted_in}s may never settle it" if 0.25 < chance < 0.75 else ""
    if more:
        detail = f"about {counted(int(more), f'more {counted_in}')} could settle it"
    return Headline("Chance that it pays", chance_in_words(chance).capitalize(), detail)


def rounded_break_even(item: Declared, level: float, pays_above: bool) -> float:
    """Round an input's break-even to the side that pays. A share under 10% gets two digits, as "5.8%" shows no more."""
    return round_towards(level, up=pays_above, digits=2 if item.about.is_share and level < 0.1 else 3)


def compared(value: float, reference: float, name: str) -> str:
    """Compare two figures: "12% less than NAME", or "the same as NAME" within `TIE`."""
    if abs(value - reference) <= TIE * reference:
        return f"the same as {name}"
    size = f"{percent(abs(value / reference - 1))} " if reference else ""
    return f"{size}{'less' if value < reference else 'more'} than {name}"


def against_alternative(value: float, result: Result[Any], objective: Objective) -> str:
    """Compare a figure with the best alternative's: "12% less than replacing at age 500 h"."""
    alternative = objective.best_alternative(result)
    return compared(value, objective.value(result, alternative), alternative_name(result, alternative))


def alternative_name(result: Result[Any], policy: str) -> str:
    """Name a policy without prediction, with its settings: "running to failure" or "replacing at age 500 h"."""
    if policy == "level_limit":
        return "replacing at a plain limit on the reading"
    age, interval = (result.summary.get(f"{policy}.{setting}") for setting in ("age", "interval"))
    parts = [f"inspecting every {as_interval(result, interval)}"] if interval and policy in _WITH_ROUNDS else []
    parts += [f"replacing at age {as_age(result, age)}"] if age else []
    return " and ".join(parts) or "running to failure"


def rival_name(policy: str, article: Literal["a", "the"]) -> str:
    """Name a policy that needs no prediction, without its settings: "a schedule"."""
    names = {
        "scheduled": f"{article} schedule",
        "level_limit": f"{article} simple wear limit",
        "today": "today's practice",
    }
    return "running to failure" if policy == "corrective" else names.get(policy, policy)


def under_rival(policy: str) -> str:
    """Say which alternative a figure belongs to: "on the schedule" or "if run to failure"."""
    return "on the schedule" if policy == "scheduled" else "if run to failure"


def distinct(result: Result[Any], policies: Iterable[str]) -> list[str]:
    """Leave out a schedule that never replaces a unit, since that is running to failure."""
    return [policy for policy in policies if policy != "scheduled" or result.summary["scheduled.age"]]


def policy_label(result: Result[Any], policy: str) -> str:
    """Name a policy for a legend or table. The schedule's name holds its age."""
    age = result.summary["scheduled.age"] if policy == "scheduled" else None
    return f"Scheduled at {as_age(result, age)}" if age else POLICY_LABELS[policy]


def monitoring_label(result: Result[Any], policy: str) -> str:
    """Name a policy on a page where prediction is called monitoring, with any rounds and age limit."""
    if policy != "predictive":
        return policy_label(result, policy)
    age, interval = result.summary["predictive.age"], result.summary.get("predictive.interval")
    name = f"Monitoring with rounds every {as_interval(result, interval)}" if interval else "Monitoring"
    return f"{name}, and replace by {as_age(result, age)}" if age else name


def failing_share(result: Result[Any], policy: str, is_counted: bool) -> str:
    """Word the share of units that fail. One that was counted in a log or a sample never reads as certain.

    Running to failure and perfect prediction leave no doubt even then.
    """
    is_estimate = is_counted and policy not in ("corrective", "perfect")
    return (percent_seen if is_estimate else percent)(result.number(f"{policy}.failure_share"))


def as_age(result: Result[Any], age: float) -> str:
    """Word an age. One that was searched for is given to three digits, since the cost is flat around it."""
    is_given = age in (vars(result.inputs).get(name) for name in ("schedule_age", "age_limit", "today_age"))
    return str(result.inputs.as_time(age if is_given else float(f"{age:.3g}")))


def as_interval(result: Result[Any], interval: float) -> str:
    """Format an interval of rounds. One that was searched for gets two digits, since the cost is flat around it."""
    is_given = interval in (vars(result.inputs).get(name) for name in ("round_interval", "today_interval"))
    figure = interval if is_given else float(f"{interval:.2g}")
    return without_trailing_zeros(result.inputs.as_time(figure))


def logged_counts(result: Result[Any]) -> str:
    """Count the units of a prediction log that would have been replaced in time, and those that would have failed."""
    decision = result.decided
    if "units" not in result.summary or not (ended := decision.evidence.size):
        return ""
    missed = round(ended * result.number(f"{decision.candidate}.failure_share"))
    units = counted(ended, "logged unit")
    return f"Of {units} that ended, about {ended - missed:,} were caught in time and {missed:,} missed."
