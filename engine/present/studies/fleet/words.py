"""The fleet study's verdict, headline figures and table. Money is for the whole fleet, and for a year."""

from collections.abc import Mapping

import pandas as pd

from ....core.formatting import CERTAIN, NO_VALUE, counted, percent, readable
from ....core.policies import POLICY_LABELS
from ....core.study import Result
from ....studies.fleet.comparison import T_95
from ....studies.fleet.inputs import FleetInputs
from ....studies.fleet.problem import ALTERNATIVES, OBJECTIVE, POLICIES
from ...common.money import Money, round_money
from ...common.ranking import distinct, failing_share, monitoring_label
from ...common.verdict import Headline, Verdict

FleetResult = Result[FleetInputs]
LABELS = POLICY_LABELS | {"predictive": "Monitoring"}


def has_optimum(result: FleetResult) -> bool:
    """Whether the solve had a map, and so found each policy's best choice."""
    return "best_verdict" in result.summary


def distinct_policies(result: FleetResult) -> list[str]:
    """List the policies that the charts show, monitoring first."""
    return distinct(result, ("predictive", "scheduled", "corrective", "perfect"))


def best_without(result: FleetResult) -> str:
    """Name the cheaper alternative when each has its own best spares and crews."""
    return min(ALTERNATIVES, key=lambda policy: result.number(f"{policy}.best_cost_rate"))


def best_choice(result: FleetResult, policy: str) -> tuple[int, int]:
    """Give a policy's best spares and crews."""
    return int(result.number(f"{policy}.best_spares")), int(result.number(f"{policy}.best_crews"))


def holding(spares: int, crews: int) -> str:
    """Word a choice, such as "6 spares and 1 crew"."""
    return f"{counted(spares, 'spare') if spares else 'no spares'} and {counted(crews, 'crew')}"


def _yearly_cost(result: FleetResult, key: str) -> str:
    return Money.of(result).amount(result.number(key) / result.inputs.fleet_size)


def _change(result: FleetResult, prefix: str) -> float:
    """Find how much the stock and crews change the yearly saving. It is 0 if sampling error explains it."""
    change = result.number(f"{prefix}yearly_saving") - result.number("ample_yearly_saving")
    return change if abs(change) > max(result.number(f"{prefix}yearly_saving_margin"), 1e-9) else 0.0


def verdict(result: FleetResult) -> Verdict:
    """Say what to hold, and how the present stock changes the saving. Whether to buy is the alerts study's answer."""
    inputs, change = result.inputs, _change(result, "")
    effect = "add to" if change > 0 else "reduce" if change else "hardly change"
    reason = f"the limits on parts and crews {effect} what monitoring saves."
    if not has_optimum(result):
        return Verdict("unclear", "No other stock was tried:", f"with yours, {reason}")
    best, own = best_choice(result, "predictive"), (inputs.spares, inputs.crews)
    when = ", with or without monitoring" if best == best_choice(result, best_without(result)) else " if you monitor"
    if best == own:
        return Verdict("good", f"Keep your {holding(*own)}{when}:".replace("your no", "no"), reason)
    return Verdict("unclear", f"Hold {holding(*best)}{when}:", f"with what you hold now, {reason}")


def headlines(result: FleetResult) -> list[Headline]:
    """Give the best stock with and without monitoring, and how it and the user's stock change the saving."""
    policies = {"with": "predictive"}
    yours = _change_headline(result, "", "yours")
    if not has_optimum(result):
        policies["without"] = OBJECTIVE.best_alternative(result)
        return [yours] + [
            Headline(
                f"Cost a year {word} monitoring",
                _yearly_cost(result, f"{policy}.cost_rate"),
                f"down {_how_often(result.number(f'{policy}.unavailability'), of='of the time')}",
            )
            for word, policy in policies.items()
        ]
    policies["without"] = best_without(result)
    best = (_best_headline(result, word, policy) for word, policy in policies.items())
    return [*best, _change_headline(result, "best_", "the best"), yours]


def _best_headline(result: FleetResult, word: str, policy: str) -> Headline:
    inputs, choice = result.inputs, best_choice(result, policy)
    gain = inputs.year * (result.number(f"{policy}.cost_rate") - result.number(f"{policy}.best_cost_rate"))
    detail = f"{round_money(inputs, gain, 2)} a year below yours" if gain > 0 else "as cheap as yours"
    if choice == (inputs.spares, inputs.crews):
        detail = "as you hold now"
    return Headline(f"Best {word} monitoring", holding(*choice).replace(" and", ",").capitalize(), detail)


def _change_headline(result: FleetResult, prefix: str, basis: str) -> Headline:
    label, change = f"With {basis}, monitoring saves", _change(result, prefix)
    margin = f"±{round_money(result.inputs, result.number(f'{prefix}yearly_saving_margin'), 2)}"
    if not change:
        return Headline(label, "The same", f"as with ample stock, {margin}")
    value = f"{round_money(result.inputs, abs(change))} {'more' if change > 0 else 'less'}"
    return Headline(label, value, f"a year than with ample stock, {margin}", "good" if change > 0 else "bad")


def main_caption(result: FleetResult) -> str:
    """Say how to read the map."""
    return "Of near-equal cells, the leanest is best." if has_optimum(result) else ""


def overview(result: FleetResult) -> pd.DataFrame:
    """Tabulate the figures, with a column for each policy."""
    inputs, best, columns = result.inputs, has_optimum(result), {}
    for policy in distinct(result, POLICIES):

        def figure(measure: str, policy: str = policy) -> float:
            return result.number(f"{policy}.{measure}")

        rows = {
            "Upkeep a year with your choice": _yearly_cost(result, f"{policy}.cost_rate"),
            "Its sampling error (95%)": f"± {round_money(inputs, T_95 * inputs.year * figure('cost_rate_se'), 2)}",
            "Time down": _how_often(figure("unavailability")),
            "Jobs that follow a failure": failing_share(result, policy, is_counted=True),
            "Jobs that find a part": _how_often(figure("fill_rate")),
            f"Average wait for a part ({inputs.time_unit})": readable(figure("part_wait"), 2),
            f"Average wait for a crew ({inputs.time_unit})": readable(figure("crew_wait"), 2),
            "Crews are busy": _how_often(figure("crew_load")),
            f"Chance that at least {inputs.needed:,} are up": _how_often(figure("enough_up"), 2),
            "Best choice": holding(*best_choice(result, policy)) if best else NO_VALUE,
            "Upkeep a year at its best": _yearly_cost(result, f"{policy}.best_cost_rate") if best else NO_VALUE,
        }
        columns[monitoring_label(result, policy)] = list(rows.values())
    return pd.DataFrame({"Figure": list(rows)} | columns)


def _how_often(share: float, decimals: int | None = None, of: str = "") -> str:
    """Format a simulated share. All or none in a simulation is no certainty."""
    if 0 < share < CERTAIN:
        return f"{percent(share, decimals)} {of}".strip()
    return f"{'always' if share else 'never'} in the simulation"


def enough_sentence(result: FleetResult) -> str:
    """Say how often enough units are up, with monitoring and with the cheaper alternative."""
    inputs, rival = result.inputs, OBJECTIVE.best_alternative(result)
    monitored, plain = (
        _how_often(result.number(f"{one}.enough_up"), 2, "of the time") for one in ("predictive", rival)
    )
    return (
        f"With {holding(inputs.spares, inputs.crews)}, at least {inputs.needed:,} of the {inputs.fleet_size:,} are up "
        f"{monitored} with monitoring, and {plain} without."
    )


def supply_remark(inputs: FleetInputs, changes: Mapping[int, tuple[float, float]], surplus: float) -> str:
    """A sentence for an answer that takes parts to be at hand, if few spares would clearly turn it. Else empty.

    Args:
        inputs: The fleet.
        changes: The lowest and highest likely change in the yearly saving of monitoring, by the number of spares.
        surplus: That saving less the yearly price of the monitoring, with parts at hand.
    """
    pays = surplus > 0
    turning = [spares for spares, (low, high) in changes.items() if (high < -surplus if pays else low > -surplus)]
    if not turning:
        return ""
    stock = f"only {counted(max(turning), 'spare')}" if max(turning) else "no spares"
    return (
        f"This answer takes a part to be always at hand. If parts take {inputs.as_time(inputs.supply_time)} to come "
        f"and you hold {stock}, the monitoring {'would not' if pays else 'would'} pay."
    )
