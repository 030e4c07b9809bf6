"""The verdict, headline figures and tables of an imperfect-maintenance result."""

import math
from collections.abc import Callable

import pandas as pd

from ....core.formatting import percent, readable, round_figure, with_unit
from ....core.study import Result
from ....studies.imperfect.inputs import PROCESSES, ImperfectInputs
from ....studies.imperfect.problem import OBJECTIVE
from ....studies.imperfect.recorded_units import ADVICE
from ....studies.imperfect.views import RemainingLife
from ...common.money import Money
from ...common.ranking import (
    Outcome,
    advised,
    as_age,
    chance_headline,
    compared,
    distinct,
    failing_share,
    keep_to,
    outcome_of,
    policy_label,
    rival_name,
    tone_of,
)
from ...common.verdict import Headline, Verdict

Solved = Result[ImperfectInputs]
_T_95_19_DOF = 2.093
"""The two-sided 95% point of Student's t for 20 batches."""
_MOST_UNITS_LISTED = 100


def _cost_with_error(result: Solved, policy: str) -> str:
    money = Money.of(result)
    cost = money.factor * OBJECTIVE.value(result, policy)
    error = money.factor * _T_95_19_DOF * result.number(f"{policy}.cost_rate_se")
    last_digit = 10.0 ** (math.floor(math.log10(cost or 1)) - 2)
    margin = f" ± {readable(math.ceil(error / last_digit) * last_digit, 1)}" if error > 1e-5 * cost else ""
    return with_unit(f"{round_figure(cost)}{margin}", money.unit)


def _rule(inputs: ImperfectInputs, interval: float, threshold: float) -> str:
    action = f"replace with under {inputs.as_time(threshold)} of predicted life left"
    return f"every {inputs.as_time(interval)} and {action if threshold else 'never replace early'}"


def _worn_at_limit(result: Solved) -> str:
    return percent(result.inputs.as_wear(result.number("level_limit.level")) / result.inputs.allowed_wear(), 0)


def _limit_rule(result: Solved) -> str:
    every = result.inputs.as_time(result.number("level_limit.interval"))
    return f"every {every} and replace once {_worn_at_limit(result)} worn out"


def _rival(result: Solved) -> str:
    """The name of the cheapest policy that needs no prediction."""
    return rival_name(OBJECTIVE.best_alternative(result), "a")


def verdict(result: Solved) -> Verdict:
    """Say whether the best predictive policy beats every simpler one, and name the cheapest of all."""
    outcome, alternative = outcome_of(result, OBJECTIVE), OBJECTIVE.best_alternative(result)
    best, other = OBJECTIVE.value(result, "best"), OBJECTIVE.value(result, alternative)
    if best < other and outcome is not Outcome.TIE:
        rule = _rule(result.inputs, result.number("best.interval"), result.number("best.threshold"))
        choice, rule, gap = "use prediction", f"inspect {rule}", compared(best, other, _rival(result))
    else:
        choice, rule = "skip prediction and inspections", keep_to(result, alternative)
        if alternative == "level_limit":
            choice, rule = "skip prediction and use a simple wear limit", f"inspect {_limit_rule(result)}"
        gap = compared(other, best, "the best prediction")
    if result.decision and result.decision.evidence.is_inconclusive:
        return advised(outcome, "check the wear model and the failure level", "its lives do not match your units' own")
    if outcome is Outcome.CANNOT_TELL:
        action = "gather more readings" if "units" in result.summary else "take either"
        return advised(outcome, action, f"the best guess is to {rule}, which costs {gap}")
    return advised(outcome, choice, f"{rule}, which costs {gap}")


def headlines(result: Solved) -> list[Headline]:
    """Give the costs of the best prediction, of two simpler policies, and of the user's settings."""
    money, best, own = Money.of(result), OBJECTIVE.value(result, "best"), OBJECTIVE.value(result, "predictive")
    age, tone = result.summary["scheduled.age"], tone_of(outcome_of(result, OBJECTIVE))
    limit = f"replace once {_worn_at_limit(result)} worn out"
    if "units" in result.summary:  # the readings are the user's own, and so mean something
        limit = f"replace at a reading of {readable(result.number('level_limit.level'))}"
    plain = OBJECTIVE.value(result, "level_limit")
    digits = 4 if money.amount(best) == money.amount(plain) else 3  # or the dearer would look the same
    return [
        Headline(f"Best prediction, {money.whose}", money.figure(best, digits), best_against_rival(result), tone),
        Headline("Simple wear limit", money.figure(plain, digits), limit),
        Headline(
            "No inspections",
            money.figure(OBJECTIVE.value(result, "scheduled")),
            "run to failure" if age is None else f"replace at age {as_age(result, age)}",
        ),
        ("units" in result.summary and chance_headline(result))
        or Headline("Prediction with your settings", money.figure(own), compared(own, best, "best prediction")),
    ]


def map_caption(result: Solved) -> str:
    """Caption the main chart, which shows only the policies that use prediction."""
    cost = Money.of(result).figure(OBJECTIVE.to_beat(result))
    if OBJECTIVE.advantage(result) > 0:
        return f"Blue beats {_rival(result)}, at {cost}."
    return f"No cell is blue, as none beats {_rival(result)}, at {cost}."


def best_against_rival(result: Solved) -> str:
    """Compare the best predictive policy with its best alternative, as in "dearer than a schedule"."""
    standing = {Outcome.YES: "cheaper than", Outcome.NO: "dearer than"}.get(outcome_of(result, OBJECTIVE), "close to")
    return f"{standing} {_rival(result)}"


def overview(result: Solved) -> pd.DataFrame:
    """Tabulate each policy's figures."""
    inputs = result.inputs
    limit, failure = readable(result.number("level_limit.level")), readable(inputs.failure_level)
    labels = {
        "best": f"Best prediction: {_rule(inputs, result.number('best.interval'), result.number('best.threshold'))}",
        "predictive": f"Your settings: {_rule(inputs, inputs.interval, inputs.threshold)}",
        "level_limit": f"Wear limit: {_limit_rule(result)} (a reading of {limit}; failure is at {failure})",
        "scheduled": policy_label(result, "scheduled"),
        "corrective": policy_label(result, "corrective"),
    }
    labels = {policy: labels[policy] for policy in distinct(result, labels)}
    columns: dict[str, tuple[str, Callable[[float], str]]] = {
        "Time in service": ("cycle_length", inputs.as_time),
        "Inspections in a life": ("inspections", "{:,.1f}".format),
        "Repairs in a life": ("repairs", "{:,.2f}".format),
    }
    costs = {f"Long-run cost, {Money.of(result).whose} (95%)": [_cost_with_error(result, policy) for policy in labels]}
    table = pd.DataFrame({"Policy": labels.values(), **costs})
    table["Units that fail"] = [failing_share(result, policy, is_counted=True) for policy in labels]
    for header, (measure, show) in columns.items():
        table[header] = [show(result.number(f"{policy}.{measure}")) for policy in labels]
    return table


def simulation_check(result: Solved, simulated: Solved) -> str:
    """Compare the separately simulated cost of the user's policy with the map's."""
    return (
        f"A separate simulation of your settings, on {simulated.inputs.paths:,} other units, costs "
        f"{_cost_with_error(simulated, 'predictive')}. "
        f"The map says {_cost_with_error(result, 'predictive')}."
    )


def advice_table(result: Solved) -> pd.DataFrame:
    """Tabulate the advice on the recorded units, the most urgent first."""
    units = result.tables["units"].sort_values(["advice", "predicted_life"]).head(_MOST_UNITS_LISTED)
    as_time = result.inputs.as_time
    return pd.DataFrame(
        {
            "Unit": units["unit"],
            "Age": units["age"].map(as_time),
            "Latest reading": units["level"].map(readable),
            "Predicted life": units["predicted_life"].map(as_time),
            "Advice": units["advice"],
        }
    )


def advice_counts(result: Solved) -> str:
    """Count the recorded units that are to be kept or replaced."""
    counts = result.tables["units"]["advice"].value_counts()
    failed, too_old, worn, keep = (int(counts[advice]) for advice in ADVICE)
    return f"By the recommended policy: keep {keep:,}, replace {too_old + worn:,}, already failed {failed:,}."


def remaining_life(result: Solved, life: RemainingLife) -> str:
    """Describe one unit's remaining life, and what the user's settings would do with it."""
    inputs = result.inputs
    tenth, median = (
        f"more than {inputs.as_time(life.horizon)}" if value is None else inputs.as_time(value)
        for value in (life.tenth, life.median)
    )
    return (
        f"Nine in ten such units last another {tenth}, and half last {median}. The prediction is "
        f"{inputs.as_time(life.predicted)}, so your settings would "
        f"{'replace' if life.predicted < inputs.threshold else 'keep'} this one."
    )


def wrong_process_table(result: Solved, table: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the policy and the cost for each true and assumed pattern of repairs."""
    inputs = result.inputs
    rows = [
        (
            PROCESSES[row["truth"]],
            PROCESSES[row["assumed"]],
            f"Inspect {_rule(inputs, row['interval'], row['threshold'])}",
            Money.of(result).figure(row["cost_rate"]),
        )
        for _, row in table.iterrows()
    ]
    return pd.DataFrame(rows, columns=["Repairs really come", "You assume", "So you choose", "It costs"])


def wrong_process_finding(result: Solved, table: pd.DataFrame) -> str:
    """Say what it costs to assume the wrong pattern of repairs."""
    sentences, wrong = [], table[table["truth"] != table["assumed"]]
    for _, row in wrong.iterrows():
        cost, extra = row["cost_rate"], row["extra"]
        effect = "makes no clear difference"
        if abs(extra) > _T_95_19_DOF * row["extra_se"]:
            effect = f"costs {compared(cost, cost - extra, 'knowing the truth')}"
        sentences.append(f"Assuming a {row['assumed']} repair rate when it is {row['truth']} {effect}.")
    if can_win := (wrong["extra"] < -_T_95_19_DOF * wrong["extra_se"]).any():
        sentences.append(
            "A wrong model can win, because a mean remaining life is not the ideal signal, and one error can offset "
            "another."
        )
    as_now = wrong["cost_rate"][wrong["truth"] == result.inputs.repairs]
    if (as_now < OBJECTIVE.to_beat(result)).any() and OBJECTIVE.advantage(result) <= 0:
        sentences.append(f"Here that luck even beats {_rival(result)}. The answer does not count on a wrong model.")
    if can_win and result.inputs.predictor == "population":
        sentences.append("Try predicting from each unit's own wear rate.")
    return " ".join(sentences)
