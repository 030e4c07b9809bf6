"""The fleet study's verdict, headline figures and table. Money is for the whole fleet, and for a year."""

import math
from collections.abc import Mapping

import pandas as pd

from ....core.formatting import CERTAIN, NO_VALUE, counted, percent, readable, round_figure
from ....core.policies import POLICY_LABELS
from ....core.study import Result
from ....decide.investment import Investment
from ....studies.fleet.comparison import T_95
from ....studies.fleet.inputs import FleetInputs
from ....studies.fleet.problem import ALTERNATIVES, OBJECTIVE, POLICIES
from ...common.money import Money, about_money, round_money, rounded_outwards, rounded_range
from ...common.ranking import Outcome, advised, chance_in_words, failing_share, monitoring_label, tone_of
from ...common.verdict import Headline, Verdict

FleetResult = Result[FleetInputs]
LABELS = POLICY_LABELS | {"predictive": "Monitoring"}


def has_optimum(result: FleetResult) -> bool:
    """Whether the `result` was solved with a map, and so holds each policy's best choice."""
    return "best_verdict" in result.summary


def distinct_policies(result: FleetResult) -> list[str]:
    """Monitoring first, then the `result`'s other policies. A schedule of never is running to failure."""
    return ["predictive", *["scheduled"] * bool(result.summary["scheduled.age"]), "corrective", "perfect"]


def best_without(result: FleetResult) -> str:
    """The alternative in a `result` that is cheaper when each has its own best spares and crews."""
    return min(ALTERNATIVES, key=lambda policy: result.number(f"{policy}.best_cost_rate"))


def best_choice(result: FleetResult, policy: str) -> tuple[int, int]:
    """The best spares and crews for a `policy` in this `result`."""
    return int(result.number(f"{policy}.best_spares")), int(result.number(f"{policy}.best_crews"))


def holding(spares: int, crews: int) -> str:
    """So many `spares` and `crews`: "6 spares and 1 crew"."""
    return f"{counted(spares, 'spare') if spares else 'no spares'} and {counted(crews, 'crew')}"


def premise(result: FleetResult) -> str:
    """Name the spares and crews for which the investment is priced."""
    return f"with {holding(result.inputs.spares, result.inputs.crews)} as you hold now"


def _yearly_cost(result: FleetResult, key: str) -> str:
    return Money.of(result).amount(result.number(key) / result.inputs.fleet_size)


def _outcome(result: FleetResult, prefix: str, price: float = 0.0) -> Outcome:
    """Whether monitoring saves more than its yearly `price`, in the comparison whose keys start with `prefix`."""
    low, high = (result.number(f"{prefix}yearly_saving_{end}") for end in ("low", "high"))
    if not (low or high or price):
        return Outcome.TIE
    if not price:
        return Outcome(result.number(f"{prefix}verdict"))
    is_firm = result.number(f"{prefix}verdict") or low * high <= 0  # or else the failures are too few
    return Outcome((low > price) - (high < price) if is_firm else 0)


def verdict(result: FleetResult) -> Verdict:
    """What to hold and whether to monitor, for the `result`. The saving must cover the price."""
    inputs, prefix = result.inputs, "best_" * has_optimum(result)
    price = Investment.of(inputs).yearly_price
    monitored = plain = holding(inputs.spares, inputs.crews)
    if prefix:
        monitored, plain = (holding(*best_choice(result, policy)) for policy in ("predictive", best_without(result)))
    hold, untried = ("and hold", "") if prefix else ("with", "; no other stock was tried")
    outcome, saving = _outcome(result, prefix, price), result.number(f"{prefix}yearly_saving")
    size = f"{about_money(inputs, abs(saving))} a year"
    if outcome is Outcome.CANNOT_TELL:
        return _doubt(result, prefix, price)
    if outcome is Outcome.YES:
        own = _outcome(result, "", price)
        end = f" with those, but {'may' if own is Outcome.CANNOT_TELL else 'does'} not pay with your present ones"
        if own is Outcome.YES:
            end = ", more than its price" if price else ""
        reason = f"monitoring saves {size} before fees{end}{untried}."
        return Verdict("good" if own is Outcome.YES else "unclear", f"Monitor, {hold} {monitored}:", reason)
    reason = "makes no difference"
    if saving and outcome is Outcome.NO:
        reason = f"would save {size}, too little to cover its price" if saving > 0 else f"would add {size}"
    return Verdict(
        "bad" if outcome is Outcome.NO else "unclear",
        f"Do not monitor, {hold} {plain}:",
        f"{'even with its best stock, ' * bool(prefix)}monitoring {reason}{untried}.",
    )


def _doubt(result: FleetResult, prefix: str, price: float) -> Verdict:
    low, high = rounded_outwards(*(result.number(f"{prefix}yearly_saving_{end}") for end in ("low", "high")))
    action = "simulate more years" if _is_sampling_error(result, prefix) else "record more failures"
    lowest, highest = round_figure(abs(low), 2), round_money(result.inputs, abs(high), 2)
    span = f"lose {lowest} or save" if low < 0 < high else f"{'lose' if low < 0 else 'save'} {lowest} to"
    reason = f"monitoring may {span} {highest} a year"
    if price:
        reason += f", against a price of {about_money(result.inputs, price)} a year"
    elif more := result.summary[f"{prefix}units_to_settle"]:
        action = f"record about {counted(int(more), 'more failure')}"
    return advised(Outcome.CANNOT_TELL, f"{action} before you decide", reason)


def _is_sampling_error(result: FleetResult, prefix: str) -> bool:
    """Whether the simulation alone, and no file, accounts for the range of a saving."""
    low, high, margin = (result.number(f"{prefix}yearly_saving_{end}") for end in ("low", "high", "margin"))
    return math.isclose(high - low, 2 * margin, rel_tol=1e-6)


def headlines(result: FleetResult) -> list[Headline]:
    """What to hold with and without monitoring in a `result`, and the saving at those choices and at the user's."""
    inputs, policies = result.inputs, {"with": "predictive"}
    yours = _saving(result, "", f"with your {counted(inputs.spares, 'spare')}, {counted(inputs.crews, 'crew')}")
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
    return [
        *(
            Headline(
                f"Best {word} monitoring",
                holding(*best_choice(result, policy)).replace(" and", ",").capitalize(),
                f"upkeep of {_yearly_cost(result, f'{policy}.best_cost_rate')} a year",
            )
            for word, policy in policies.items()
        ),
        _saving(result, "best_", "between those two"),
        yours,
    ]


def _saving(result: FleetResult, prefix: str, basis: str) -> Headline:
    """The yearly saving whose keys start with `prefix`, with its sampling error or, from a file, its range."""
    saving, margin, low, high = (
        result.number(f"{prefix}yearly_saving{end}") for end in ("", "_margin", "_low", "_high")
    )
    detail = f"± {round_figure(margin, 2)} a year, before fees"
    if not _is_sampling_error(result, prefix):
        ends = (low, high) if saving >= 0 else (-high, -low)
        detail = f"a year; {rounded_range(*ends)}"
    label, value = f"{'Loss' if saving < 0 else 'Saving'} {basis}", round_money(result.inputs, abs(saving))
    outcome, chance = _outcome(result, prefix), result.number(f"{prefix}chance_of_paying")
    if outcome is Outcome.CANNOT_TELL:
        detail += f"; chance of a saving {chance_in_words(chance)}"
    return Headline(label, value, detail, tone_of(outcome))


def main_caption(result: FleetResult) -> str:
    """How to read the map of a `result`."""
    if not has_optimum(result):
        return ""
    return "Blue beats the best without monitoring. Of near-equal cells, the leanest is best."


def overview(result: FleetResult) -> pd.DataFrame:
    """The figures of a `result` as text, with a column for each policy."""
    inputs, columns = result.inputs, {}
    for policy in POLICIES:

        def figure(measure: str, policy: str = policy) -> float:
            return result.number(f"{policy}.{measure}")

        best = has_optimum(result)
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
            "Upkeep a year at its best": (_yearly_cost(result, f"{policy}.best_cost_rate") if best else NO_VALUE),
        }
        columns[monitoring_label(result, policy)] = list(rows.values())
    return pd.DataFrame({"Figure": list(rows)} | columns)


def _how_often(share: float, decimals: int | None = None, of: str = "") -> str:
    """A simulated `share`, which is no certainty even if it is all or none."""
    if 0 < share < CERTAIN:
        return f"{percent(share, decimals)} {of}".strip()
    return f"{'always' if share else 'never'} in the simulation"


def enough_sentence(result: FleetResult) -> str:
    """How often enough units are up in a `result`, with monitoring and with the cheaper alternative."""
    inputs, rival = result.inputs, OBJECTIVE.best_alternative(result)
    monitored, plain = (
        _how_often(result.number(f"{one}.enough_up"), 2, "of the time") for one in ("predictive", rival)
    )
    return (
        f"With {holding(inputs.spares, inputs.crews)}, at least {inputs.needed:,} of the {inputs.fleet_size:,} are up "
        f"{monitored} with monitoring, and {plain} without."
    )


def supply_remark(inputs: FleetInputs, savings: Mapping[int, tuple[float, float]], price: float, pays: bool) -> str:
    """A sentence for an answer that takes parts to be at hand, if few spares would clearly turn it. Else empty.

    Args:
        inputs: The fleet.
        savings: The lowest and highest likely yearly saving of monitoring, by the number of spares.
        price: What the monitoring costs in a year.
        pays: Whether it does with parts at hand.
    """
    turning = [spares for spares, (low, high) in savings.items() if (high < price if pays else low > price)]
    if not turning:
        return ""
    stock = f"only {counted(max(turning), 'spare')}" if max(turning) else "no spares"
    if inputs.spares <= max(turning):
        stock = f"{counted(inputs.spares, 'spare')}, as you do under “Spares and crews”"
    return (
        f"This answer takes a part to be always at hand. If parts take {inputs.as_time(inputs.supply_time)} to come "
        f"and you hold {stock}, the monitoring {'would not' if pays else 'would'} pay."
    )
