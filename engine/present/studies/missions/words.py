"""The verdict, headline figures and tables of a missions result."""

import pandas as pd

from ....core.formatting import counted, percent, readable, round_towards
from ....core.policies import POLICY_LABELS
from ....core.study import Result
from ....studies.missions.inputs import MissionsInputs
from ....studies.missions.simulation import SIGNIFICANCE
from ....studies.missions.verdict import OBJECTIVE
from ...common.finding import Finding
from ...common.ranking import TIE, Outcome, advised, chance_headline, outcome_of, tone_of, under_rival
from ...common.verdict import Headline, Verdict

Solved = Result[MissionsInputs]
_TIE = 1e-4
"""Times per mission closer than this share are called about equal."""


def has_schedule(result: Solved) -> bool:
    """Whether the schedule ever maintains a unit that has not failed."""
    return result.summary["scheduled.missions"] is not None


def alternatives(result: Solved) -> tuple[str, ...]:
    """List the alternatives to show. A schedule that never maintains a unit is running to failure."""
    return OBJECTIVE.alternatives if has_schedule(result) else ("corrective",)


def policy_label(result: Solved, policy: str) -> str:
    """Name a policy for a legend or table, with the schedule's number of missions."""
    if policy != "scheduled":
        return POLICY_LABELS[policy]
    return f"Scheduled, {_every(result)}"


def _every(result: Solved) -> str:
    missions = int(result.number("scheduled.missions"))
    return f"every {'mission' if missions == 1 else counted(missions, 'mission')}"


def _alternative_name(result: Solved) -> str:
    if OBJECTIVE.best_alternative(result) == "corrective":
        return "running to failure"
    return "the best schedule" if result.inputs.schedule_missions == "best" else "your schedule"


def _time(result: Solved, value: float, digits: int = 4) -> str:
    return f"{readable(value, digits)} {result.inputs.time_unit}".strip()


def _saves(gain: float) -> str:
    if abs(gain) < 1e-9:
        return "saves nothing"
    return f"{'saves' if gain > 0 else 'loses'} {'only ' * (0 < gain < 0.01)}{percent(abs(gain))} of the time"


def _keep_to(result: Solved) -> str:
    is_scheduled = OBJECTIVE.best_alternative(result) == "scheduled"
    return f"maintain after {_every(result)}" if is_scheduled else "run units to failure"


def _error_limit(result: Solved, alternative: str = "") -> float | None:
    """Give the error at which prediction stops beating an alternative, by default the best. None is never.

    It is rounded down, so that prediction wins at the figure shown.
    """
    error = result.summary[f"break_even.{alternative or OBJECTIVE.best_alternative(result)}"]
    return error and round_towards(error, up=False)


def verdict(result: Solved) -> Verdict:
    """Say whether prediction beats the best alternative, up to what error, and what to do."""
    inputs, outcome, limit = result.inputs, outcome_of(result, OBJECTIVE, _TIE), _error_limit(result)
    rival, gain = _alternative_name(result), result.number("predictive.gain")
    yours = f"yours are off by {inputs.as_time(inputs.error_sd)}"
    if outcome is Outcome.CANNOT_TELL:
        reason = f"prediction {_saves(gain)} against {rival}, but these records could mislead"
        return advised(outcome, "gather more failure records", reason)
    if outcome is Outcome.YES:
        if limit is None or limit > max(inputs.life_scale, inputs.error_sd):
            reason = f"that {_saves(gain)} against {rival}, and would win even if they were off by a whole life"
        elif inputs.error_sd <= result.number(f"break_even.{OBJECTIVE.best_alternative(result)}"):
            reason = f"that {_saves(gain)} against {rival}; {yours}, and up to {inputs.as_time(limit)} would still win"
        else:  # the curve dips, so one limit would mislead
            reason = f"compared with {rival}, it {_saves(gain)}, though a smaller error could do worse"
        return advised(outcome, "maintain when the predictions say so", reason)
    if (margin := winning_margin(result)) is not None:
        reason = f"as set, prediction does not beat {rival}, but with that change it {_saves(_margin_gain(result))}"
        action = f"set a safety margin of {inputs.as_time(margin)}" if margin > 0 else _alarm_rule(result, margin)
        return advised(outcome, f"first {action}", reason)
    if result.number("perfect.gain") < _TIE:
        reason = "even perfect predictions would gain almost nothing"
    elif limit:
        reason = f"predictions win only if they are typically off by under {inputs.as_time(limit)}, and {yours}"
    else:
        reason = "predictions lean too far one way to gain anything"
    return advised(outcome, _keep_to(result), reason)


def winning_margin(result: Solved) -> float | None:
    """The best safety margin, if prediction wins with it. A change of policy needs a clear win."""
    least = _TIE if result.number("predictive.gain") > _TIE else TIE
    return result.summary["best_margin"] if _margin_gain(result) >= least else None


def _alarm_rule(result: Solved, margin: float) -> str:
    threshold = result.inputs.mission_length + margin
    if threshold < 1e-6 * result.inputs.mission_length:
        return "maintain only when the predicted life has run out"
    return f"maintain {'only ' * (margin < 0)}when the predicted life is under {result.inputs.as_time(threshold)}"


def _margin_gain(result: Solved) -> float:
    """The share of time that prediction saves with the best safety margin, against the best alternative."""
    return 1 - OBJECTIVE.value(result, "best_margin") / OBJECTIVE.to_beat(result)


def headlines(result: Solved) -> list[Headline]:
    """Give the time per mission, the aborts, the largest error that wins and the best margin."""
    alternative = OBJECTIVE.best_alternative(result)
    time, other = (_time(result, OBJECTIVE.value(result, policy)) for policy in ("predictive", alternative))
    aborted, without = (_abort_share(result.number(f"{policy}.abort_share")) for policy in ("predictive", alternative))
    outcome = outcome_of(result, OBJECTIVE, _TIE)
    return [
        Headline(OBJECTIVE.label, time, f"{other} {under_rival(alternative)}", tone_of(outcome)),
        Headline("Missions cut short by a failure", aborted, f"{without} without prediction"),
        chance_headline(result) or _limit_headline(result),
        _margin_headline(result),
    ]


def _margin_headline(result: Solved) -> Headline:
    if (margin := winning_margin(result)) is None:
        return Headline("Best safety margin", "None pays", f"better to {_keep_to(result)}")
    if margin >= 0:
        return Headline("Best safety margin", result.inputs.as_time(margin), _against_own_margin(result))
    threshold = round(1 + margin / result.inputs.mission_length, 6) * result.inputs.mission_length
    return Headline("Best life left to maintain at", result.inputs.as_time(threshold), _against_own_margin(result))


def _limit_headline(result: Solved) -> Headline:
    inputs, limit = result.inputs, _error_limit(result)
    label = "Largest error that still wins"
    if limit is not None and limit <= inputs.error_sd and result.number("predictive.gain") > 0:
        return Headline("Your error", inputs.as_time(inputs.error_sd), "smaller ones can lose")
    if limit == 0:
        is_hopeless = result.number("perfect.gain") < _TIE
        return Headline(label, "None", "even perfect ones gain nothing" if is_hopeless else "they lean too far one way")
    largest = inputs.as_time(limit) if limit else "No limit"
    return Headline(label, largest, f"yours is {inputs.as_time(inputs.error_sd)}")


def _against_own_margin(result: Solved) -> str:
    further = 1 - OBJECTIVE.value(result, "best_margin") / OBJECTIVE.value(result, "predictive")
    return "no quicker than yours" if further < _TIE else f"{percent(further)} quicker than yours"


def limits(result: Solved) -> str:
    """Say what perfect prediction saves, and beyond which errors each alternative wins."""
    scheduled, corrective = (
        None if error is None else f"beyond an error of {result.inputs.as_time(error)}" if error else "at small errors"
        for error in (_error_limit(result, alternative) for alternative in ("scheduled", "corrective"))
    )
    first = f"The schedule wins {scheduled}" if scheduled else "The schedule never wins"
    second = f"running to failure wins {corrective}" if corrective else "running to failure never beats prediction"
    units = result.summary.get("units")
    fitted = f" The life is fitted to your {counted(int(units), 'unit')}." if units else ""
    return (
        f"Against {_alternative_name(result)}, perfect prediction {_saves(result.number('perfect.gain'))}. "
        f"{first if has_schedule(result) else 'No schedule helps'}; {second}.{fitted}"
    )


def findings(result: Solved) -> list[Finding]:
    """Report the break-even errors."""
    return [Finding("Break-even errors", limits(result))]


def _abort_share(share: float) -> str:
    return percent(min(share, 1 - 1e-9))  # some missions succeed, even if too few for a float to show


def overview(result: Solved) -> pd.DataFrame:
    """Tabulate each policy's figures."""
    labels = {policy: policy_label(result, policy) for policy in (*alternatives(result), "predictive", "perfect")}
    if result.summary["best_margin"] is not None:
        labels["best_margin"] = "Predictive, best margin"
    rows = [
        (
            label,
            _time(result, OBJECTIVE.value(result, policy), 5),
            _abort_share(result.number(f"{policy}.abort_share")),
            readable(result.number(f"{policy}.missions_per_cycle")),
        )
        for policy, label in labels.items()
    ]
    headers = ["Policy", "Time per successful mission", "Missions cut short", "Missions between maintenance"]
    return pd.DataFrame(rows, columns=headers)


def curve_caption(result: Solved) -> str:
    """Caption the main chart, and explain any dip in its curve."""
    times = result.tables["error_curve"]["time_per_mission"]
    has_dip = (times.cummax() - times).max() > 0.02 * (times.max() - times.min()) > 0
    dip = " It dips because stray early alarms act as a safety margin." if has_dip else ""
    return f"Prediction wins where its line lies below its rivals'.{dip}"


def margin_advice(result: Solved) -> str:
    """Advise on the safety margin."""
    if (margin := winning_margin(result)) is None:
        return (
            f"With this error no margin clearly beats {_alternative_name(result)}: it is better to {_keep_to(result)}."
        )
    aborts = _abort_share(result.number("best_margin.abort_share"))
    return (
        f"It is best to {_alarm_rule(result, margin)}, which is a margin of {result.inputs.as_time(margin)}. Against "
        f"{_alternative_name(result)} that {_saves(_margin_gain(result))}, and {aborts} of missions are cut short."
    )


def simulation_check(simulated: Solved) -> str:
    """Say how many runs lie behind each simulated point."""
    inputs = simulated.inputs
    return (
        f"Each dot is {inputs.replications:,} simulated runs of {inputs.missions_per_run:,} successful missions, with "
        "its 95% interval."
    )


def simulation_table(result: Solved, simulated: Solved) -> pd.DataFrame:
    """Tabulate each policy's exact and simulated times, with Welch's test."""
    rows = []
    for policy in (*alternatives(result), "predictive", "perfect"):
        mean, error = (simulated.number(f"{policy}.time_per_mission{end}") for end in ("", "_se"))
        rows.append(
            (
                policy_label(result, policy),
                _time(result, OBJECTIVE.value(result, policy), 5),
                f"{readable(mean, 5)} ± {_time(result, 1.96 * error, 2)}",
                _welch(simulated, policy) if policy in OBJECTIVE.alternatives else "",
            )
        )
    return pd.DataFrame(rows, columns=["Policy", "Exact", "Simulated (95%)", f"Welch's test at {SIGNIFICANCE}"])


def _welch(simulated: Solved, alternative: str) -> str:
    t = simulated.summary[f"welch.{alternative}.t"]
    if t is None:
        return "No test: all runs came out alike"
    side = "better" if t < 0 else "worse"
    chance = simulated.number(f"welch.{alternative}.p_{side}")
    finding = f"Prediction is {side}" if chance < SIGNIFICANCE else "No difference shown"
    return f"{finding} (t = {t:,.1f}, {'p < 0.001' if chance < 0.001 else f'p = {chance:.3f}'})"
