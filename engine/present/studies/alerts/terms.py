"""What a memo's first page says of the practices that are compared, and of the evidence in counts."""

from ....core.formatting import CERTAIN, counted, readable
from ....studies.alerts.problem import OBJECTIVE
from ...common.money import round_money
from ...common.text import capitalised
from .words import Solved, has_trial, keeps_today, policy_name, yearly_cost

_WEEKS = 365 / 7


def terms(result: Solved) -> dict[str, str]:
    """Give today's practice, the best without buying and the offer, each with all that it costs in a year."""

    def told(policy: str) -> str:
        cost = round_money(result.inputs, yearly_cost(result, policy))
        return f"{capitalised(policy_name(result, policy).removeprefix('Today: '))}: {cost} a year"

    gain, best = result.number("saving_without_buying"), f"{told(OBJECTIVE.best_alternative(result))}."
    if gain <= 0:
        best = "Today's practice."
    elif keeps_today(result):
        best = f"Today's practice. The best change would save only {round_money(result.inputs, gain)} a year."
    return {
        "Today": f"{told('today')}.",
        "Best without buying": best,
        "With the offer": f"{told('predictive')}, its price included.",
    }


def counts(result: Solved) -> str:
    """Count the failures caught and missed and the false alerts a week: in a trial, or else as the claims imply."""
    inputs, summary = result.inputs, result.summary
    if has_trial(result):
        caught, judged, units = (
            int(result.number(f"log.{key}")) for key in ("failures_detected", "failures_judged", "units")
        )
        weekly = (summary["log.false_alerts_per_year"] or 0) * units / _WEEKS
        return (
            f"On {counted(units, 'unit')}, an alert came before {caught:,} of {counted(judged, 'failure')} and "
            f"{judged - caught:,} had none, with {_count(weekly)} false alerts a week."
        )
    if pilot := inputs.pilot_counts():
        (timely, missed, false), weeks = pilot[0], pilot[1] / int(inputs.pilot_units) * _WEEKS
        return (
            f"The pilot caught {timely:,.0f} in time and missed {missed:,.0f}, with {_count(false / weeks)} false "
            "alerts a week."
        )
    faults, share = result.number("corrective.yearly_failures"), result.number("caught_in_time")
    covered = result.number("catchable_share")
    with_sign = _count(faults * covered) if covered < CERTAIN else "all"
    return (
        f"No trial has tested the claims. With no prevention {_count(faults)} failures would come in a year, and "
        f"{with_sign} of them give a sign that the offer covers. The claims imply "
        f"{_count(faults * share)} caught in time and {_count(faults * (1 - share))} missed, with "
        f"{_count(inputs.false_alerts_per_year * inputs.fleet_size / _WEEKS)} false alerts a week."
    )


def _count(number: float) -> str:
    return readable(round(number) if number >= 10 else float(f"{number:.2g}"), 2).removesuffix(".0")
