"""The sentences and cautions that go with a result."""

import pandas as pd

from ...core.decision import Decision
from ...core.formatting import percent_of, round_figure, with_unit
from ...core.study import Caution, Numbers
from .inputs import CLAIMS
from .problem import Problem


def cautions(problem: Problem, decision: Decision, summary: Numbers, offers: pd.DataFrame | None) -> list[str]:
    """What could change the decision."""
    inputs, value, verdict, told = problem.inputs, decision.value, decision.judgement.verdict, []

    def worth(amount: float) -> str:
        return with_unit(round_figure(amount), inputs.currency)

    low, high = decision.judgement.interval or (0, 0)
    is_clear = (low > 0 if value > 0 else high < 0) and not decision.judgement.more_units
    if problem.given.trial and not verdict and is_clear and not decision.evidence.is_inconclusive:
        told.append(
            "The answer is not firm under both readings of what the log cannot show: mended faults, and repeated "
            "false alerts."
        )
    if (late := summary["late_share"] or 0) > 0.5 and inputs.detection and inputs.acted_share:
        told.append(
            f"{percent_of(late, 0).capitalize()} of the warnings are shorter than your response time of "
            f"{inputs.as_time(inputs.response_time)}, so those units fail all the same."
        )
    wait, waited = summary["better_response_time"], summary["better_response_time.net_present_value"] or 0
    if wait and waited > 0:
        told.append(
            f"The warnings come so early that prompt work wastes life. If you wait {inputs.as_time(wait)} after an "
            f"alert, the offer is worth {worth(waited)}."
        )
    if verdict != 1 and (fair := summary.get("best_threshold.net_present_value") or 0) > max(value, 0):
        told.append(
            f"Another threshold may pay: {summary['best_threshold']:g} is the best on this log, and without "
            f"hindsight it is worth {worth(fair)}."
        )
    if inputs.offers and offers is not None:
        best = offers.iloc[-len(inputs.offers) :].sort_values("net_present_value").iloc[-1]
        if best["net_present_value"] > max(value * (1 + 1e-6), 0):
            told.append(
                f"The offer “{best['offer']}” is worth more, on its own claims: {worth(best['net_present_value'])}."
            )
    return [Caution(sentence) for sentence in told]


def remarks(problem: Problem, summary: Numbers) -> list[str]:
    """What was assumed, and why a figure is missing."""
    inputs, longest, age = problem.inputs, problem.asset.longest_warning, problem.plan["scheduled"].age
    has_no_border = any(summary.get(f"break_even.{name}", 0) is None for name in (*CLAIMS, "response_time"))
    sentences = {
        "The claims are taken at their word. A trial's alert log can test them.": not problem.given.trial,
        f"No sign shows for as long as the claimed warning, so {inputs.as_time(min(longest, inputs.mean_warning))} is "
        "taken instead.": longest < inputs.mean_warning,
        f"Inspection rounds were not priced. They need {inputs.title('round_cost')} and "
        f"{inputs.title('sign_time')}.": "rounds" not in problem.plan,
        "The outlay is not repaid within the period, so there is no payback time.": summary["payback"] is None,
        "No alert is acted on, so there is no precision.": summary["precision"] is None,
        "No schedule beats running to failure, so the scheduled policy never replaces a working unit.": not age,
        "Where a claim has no break-even, no level of it alone turns the answer.": has_no_border,
    }
    return [sentence for sentence, applies in sentences.items() if applies]
