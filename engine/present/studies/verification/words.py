"""The requirement, the verdict, headline figures and tables of a verification result."""

import math
from dataclasses import replace
from typing import Literal

import pandas as pd

from ....core.formatting import calendar_time, counted, percent, percent_seen, readable
from ....core.formatting import percent_as_given as as_given
from ....core.study import Result
from ....studies.verification.inputs import VerificationInputs
from ....studies.verification.requirement import ROUNDING
from ....studies.verification.shortfall import Finding, finding, nearest_pass
from ....studies.verification.views import Growth
from ...common.verdict import Headline, Verdict

Solved = Result[VerificationInputs]
_LONGEST_TRIAL = 3
"""In years. Few buyers would wait longer for their own evidence."""
_PROVEN_OR_REFUTED = ("verified", "missing", "cautious")


def chance(share: float, mark: float = 0.0) -> str:
    """Format a chance so that it is never rounded up to certainty, nor across the pass mark."""
    if share >= 0.9995 and mark <= 0.999:
        return "over 99.9%"
    if share >= 1 - 1e-7:
        return "over 99.9999%"
    for digits in range(1, 11):
        shown = round(share, digits + 2)
        if shown < 1 and (shown >= mark - ROUNDING) == (share >= mark - ROUNDING):
            break
    return percent(share) if share < 0.01 and digits == 1 else percent(share, digits)


def band(lower: float, upper: float) -> str:
    """Word a band, such as "at least 95%"."""
    return f"at least {as_given(lower)}" if upper == 1 else f"between {as_given(lower)} and {as_given(upper)}"


def _misses(count: int) -> str:
    return f"{count:,} {'miss' if count == 1 else 'misses'}"


def _fleet_time(inputs: VerificationInputs, replacements: float) -> str:
    return calendar_time(replacements / inputs.replacements_per_year)


def requirement_sentence(inputs: VerificationInputs) -> str:
    """Word the requirement for a contract."""
    is_converted = float(f"{inputs.warning_time:.8g}") != inputs.warning_time
    warning = f"{inputs.warning_time:,.{4 if is_converted else 8}g} {inputs.time_unit}".strip()
    return (
        f"Field records shall show, at {as_given(inputs.required_confidence)} confidence, that the algorithm prevents "
        f"{band(inputs.lower, inputs.upper)} of the failures of {inputs.component.strip() or 'the component'} "
        f"while giving at least {warning} of warning."
    )


def _confidence(result: Solved, key: str = "confidence") -> str:
    return chance(result.number(key), result.inputs.required_confidence)


def _share_avoided(inputs: VerificationInputs) -> float:
    return (inputs.replacements - inputs.misses) / inputs.replacements


def verdict(result: Solved) -> Verdict:
    """Say whether the records prove the requirement, refute it or are too few, and what to do."""
    judged = _withheld(result) or _verdict_on_counts(result)
    if (threshold := result.summary.get("other_threshold")) is None:
        return judged
    total, misses = (int(result.number(f"other_threshold.{count}")) for count in ("replacements", "misses"))
    opening = "No," if judged.tone == "bad" else "Not as set, so"
    return Verdict(
        judged.tone,
        f"{opening} move the alarm threshold to {result.inputs.as_time(threshold)}:",
        f"that would prove the requirement, with {_misses(misses)} in {total:,} when chosen without hindsight.",
    )


def _finding(result: Solved, misses: int | None = None) -> Finding:
    inputs = result.inputs
    return finding(inputs.requirement, inputs.replacements, inputs.misses if misses is None else misses)


def _withheld(result: Solved) -> Verdict | None:
    """Withhold the verdict if a log's counts look decisive but depend on units whose outcome it does not show."""
    if "expected_misses" not in result.summary or (found := _finding(result)) not in _PROVEN_OR_REFUTED:
        return None
    if _finding(result, round(result.number("expected_misses"))) != found:
        reason = "the units that have ended are not typical, and allowing for those still running changes the answer."
        return Verdict("unclear", "Cannot tell yet, so keep recording:", reason)
    cut_short = int(result.number("cut_short"))
    if _finding(result, result.inputs.misses + cut_short) != found:
        reason = f"the answer turns on {counted(cut_short, 'unit')} replaced before so late an alarm would have acted."
        return Verdict("unclear", "Cannot tell, so judge the threshold that was in use:", reason)
    return None


def needs_a_trial(result: Solved) -> bool:
    """Whether there are no records yet, and no earlier evidence that already proves the requirement."""
    inputs = result.inputs
    return not inputs.replacements and not (result.summary["verified"] and inputs.prior_avoided > 1)


def _trial_verdict(result: Solved) -> Verdict:
    inputs = result.inputs
    if result.summary["more_replacements"] is None:
        return _too_narrow()
    if (replacements := result.summary["trial.replacements"]) is None:
        reason = (
            f"no trial can show at least {as_given(inputs.lower)} of an algorithm that you assume to avoid "
            f"{as_given(inputs.true_fraction)}."
        )
        return _not_yet("rethink the requirement", reason)
    years, length = replacements / inputs.replacements_per_year, _fleet_time(inputs, replacements)
    size = counted(int(replacements), "replacement")
    if years > min(_LONGEST_TRIAL, inputs.years):
        too_long = ", which outlasts the investment" * (years > inputs.years)
        reason = f"a trial needs {size}, and would take this fleet {length}{too_long}."
        return _not_yet("ask the supplier for field records", reason)
    reason = f"record {size}, which takes this fleet {length}, and accept the algorithm with {_allowance(result)}."
    return _not_yet("run a trial", reason)


def _allowance(result: Solved) -> str:
    allowed = int(result.number("trial.misses_allowed"))
    return f"at most {_misses(allowed)}" if allowed else "no miss"


def trial_sentence(result: Solved) -> str:
    """Describe the shortest trial of fixed length, with both of its risks."""
    inputs = result.inputs
    if (replacements := result.summary["trial.replacements"]) is None:
        return f"No trial can show at least {as_given(inputs.lower)} if {as_given(inputs.true_fraction)} are avoided."
    return (
        f"The shortest sound trial takes {counted(int(replacements), 'replacement')} "
        f"({_fleet_time(inputs, replacements)}) and is passed with {_allowance(result)}. Judged once, at its end, "
        f"it passes with a chance of {chance(result.number('trial.chance'))} if {as_given(inputs.true_fraction)} are "
        f"truly avoided, and of {chance(result.number('trial.false_pass'))} at {as_given(inputs.lower)}."
        f"{' It does not test the upper limit.' if inputs.upper < 1 else ''}"
    )


def _not_yet(action: str, reason: str) -> Verdict:
    return Verdict("unclear", f"Not yet, so {action}:", reason)


def _too_narrow() -> Verdict:
    return _not_yet("widen the requirement", "no number of replacements within reach could prove so narrow a range.")


def _verdict_on_counts(result: Solved) -> Verdict:
    inputs = result.inputs
    if needs_a_trial(result):
        return _trial_verdict(result)
    found = _finding(result)
    counts = f"with {_misses(inputs.misses)} in {counted(inputs.replacements, 'replacement')}"
    counts = f"in a replay of the log, {counts}" if inputs.shadow else counts
    gaps = int(result.summary.get("unavoidable_misses") or 0)
    if found == "missing" and _finding(result, inputs.misses - gaps) != "missing":
        reason = f"{counts}, it misses too many, but even exact predictions would have missed {gaps:,}."
        return Verdict("unclear", "Cannot tell yet, so log predictions more often:", reason)
    if found == "missing":
        reason = f"{counts}, it misses too many failures to avoid the required {as_given(inputs.lower)}."
        return Verdict("bad", "No, do not accept the algorithm:", reason)
    if found in ("cautious", "above"):
        return _above_the_band(result, counts, found == "cautious")
    if found == "short":
        return _short_of_evidence(result, counts)
    if result.summary.get("growth.failed_at"):
        reason = f"{counts}, the totals pass, but the trial failed on the way by dropping below its confidence floor."
        return Verdict("unclear", "Not as planned, so review the trial:", reason)
    if failing := int(result.summary.get("failing_components") or 0):
        reason = f"{counts}, the totals pass, but the records of {counted(failing, 'component')} miss too many."
        return Verdict("unclear", "Only as a whole, so judge each component:", reason)
    if inputs.modes and result.number("joint_confidence") < inputs.required_confidence - ROUNDING:
        reason = (
            f"you can be {_confidence(result)} sure of the whole, but only {_confidence(result, 'joint_confidence')} "
            "sure that each way of failing meets its own requirement."
        )
        return Verdict("unclear", "Only as a whole, so keep recording:", reason)
    reason = f"{counts}, you can be {_confidence(result)} sure that it meets the requirement."
    return Verdict("good", "Yes, accept the algorithm:", reason)


def _above_the_band(result: Solved, counts: str, is_sure: bool) -> Verdict:
    inputs = result.inputs
    better = f"{counts}, the record is better than"
    if is_sure:
        reason = f"{better} the upper limit of {as_given(inputs.upper)}, so the algorithm may be too cautious."
        return Verdict("bad", "No, check whether good parts come out early:", reason)
    is_over = _share_avoided(inputs) > inputs.upper
    if _passes_one_sided(result):
        stands = better if is_over else f"{counts}, the record is held back only by"
        reason = f"{stands} that limit of {as_given(inputs.upper)}, and passes without it."
        return Verdict("unclear", "Not as written, so drop the upper limit:", reason)
    more, _ = nearest_pass(replace(inputs.requirement, upper=1.0), inputs.replacements, inputs.misses) or (None, None)
    outlook = f"{more:,} more without a miss would pass" if more else "it is still too short to pass"
    stands = f"{better} the upper limit allows" if is_over else f"{counts}, the record is close to the upper limit"
    return _not_yet("keep recording", f"{stands}; if you drop that limit, {outlook}.")


def _short_of_evidence(result: Solved, counts: str) -> Verdict:
    inputs = result.inputs
    if result.summary["more_replacements"] is None:
        return _too_narrow()
    if at_rate := result.summary["more_at_this_rate"]:
        if at_rate > inputs.years * inputs.replacements_per_year:
            reason = f"{counts}, proof would take {_fleet_time(inputs, at_rate)} more, which outlasts the investment."
            return _not_yet("ask the supplier for field records", reason)
        outlook = f"it takes about {at_rate:,} more at this rate to prove the requirement"
    elif 1 - _share_avoided(inputs) > inputs.requirement.ideal_miss_rate:
        outlook = "it misses too many so far ever to pass, but that may be bad luck"
    else:
        outlook = "it is too near the upper limit so far ever to pass, but that may be luck"
    return _not_yet("keep recording", f"{counts}, {outlook}.")


def is_above_band(result: Solved) -> bool:
    """Whether the upper limit is what keeps the records from passing."""
    return not needs_a_trial(result) and _finding(result) in ("cautious", "above")


def _passes_one_sided(result: Solved) -> bool:
    return result.number("one_sided_confidence") >= result.inputs.required_confidence - ROUNDING


def one_sided_offer(result: Solved) -> str:
    """Word the advice beside the button that drops the upper limit."""
    least = as_given(result.inputs.lower)
    return f"If removing parts early is no concern, drop the upper limit and ask only for {least} or more."


def _still_needed(result: Solved) -> Headline:
    inputs, more, label = result.inputs, result.summary["more_replacements"], "More replacements needed"
    if is_above_band(result):
        confidence = _confidence(result, "one_sided_confidence")
        detail, tone = f"that it avoids at least {as_given(inputs.lower)}", _tone(_passes_one_sided(result))
        return Headline("Confidence with no upper limit", confidence, detail, tone)
    if more is None:
        return Headline(label, "Out of reach", "widen the requirement", "bad")
    if not more:
        return Headline(label, "0", "for the whole component" if inputs.modes else "the records suffice", "good")
    detail = f"with {_misses(int(result.number('more_misses')))}; {_fleet_time(inputs, more)}"
    return Headline("More needed, at best", f"{more:,}", detail)


def _tone(is_met: bool) -> Literal["good", "bad"]:
    return "good" if is_met else "bad"


def _trial_headlines(result: Solved) -> list[Headline]:
    inputs, replacements = result.inputs, result.summary["trial.replacements"]
    supposed = f"if {as_given(inputs.true_fraction)} are truly avoided"
    required = Headline(
        "Failures it must avoid",
        band(inputs.lower, inputs.upper).capitalize(),
        f"shown with {as_given(inputs.required_confidence)} confidence",
    )
    if replacements is None:
        assumed = Headline(
            "Failures assumed to be avoided", as_given(inputs.true_fraction), "raise it, or ask for less"
        )
        return [Headline("Length of a trial", "Out of reach", supposed, "bad"), assumed, required]
    size = f"{counted(int(replacements), 'replacement')}, {_allowance(result)}"
    false_pass = chance(result.number("trial.false_pass")).capitalize()
    return [
        Headline("Length of a trial", _fleet_time(inputs, replacements), size),
        Headline("Chance that it passes", chance(result.number("trial.chance")).capitalize(), supposed),
        required,
        Headline("Risk of a false pass, at worst", false_pass, "if you judge only at the end"),
    ]


def headlines(result: Solved) -> list[Headline]:
    """Give the confidence, the share avoided and the evidence still needed or, with no records, the trial."""
    inputs = result.inputs
    if needs_a_trial(result):
        return _trial_headlines(result)
    required, met = f"{as_given(inputs.required_confidence)} required", _tone(bool(result.number("verified")))
    avoided = percent_seen(_share_avoided(inputs), inputs.replacements) if inputs.replacements else "no records"
    cautious = f"{chance(result.number('above'))} that it is too cautious" if inputs.upper < 1 else ""
    figures = [
        Headline("Confidence that it is met", _confidence(result), required, met),
        Headline("Failures avoided so far", avoided.capitalize(), f"{band(inputs.lower, inputs.upper)} required"),
        Headline("Chance that it misses too many", chance(result.number("below")), cautious),
        _still_needed(result),
    ]
    if inputs.modes and "modes" in result.tables:
        met = _tone(result.number("joint_confidence") >= inputs.required_confidence - ROUNDING)
        detail = f"{counted(len(result.tables['modes']), 'mode')} at once"
        figures[1] = Headline("Confidence for every mode", _confidence(result, "joint_confidence"), detail, met)
    return figures


def grid_caption(result: Solved) -> str:
    """Caption the main chart."""
    if needs_a_trial(result):
        return "Judge a trial only at its end, or luck may pass it."
    too_good = " Below it, misses are so few that good parts may be coming out early." * (result.inputs.upper < 1)
    return f"It is proven inside the outline.{too_good}"


def overview(result: Solved) -> pd.DataFrame:
    """Tabulate the requirement and the main figures."""
    inputs, needed, at_rate = result.inputs, _still_needed(result), result.summary["more_at_this_rate"]
    on_records = [
        ("Confidence", _confidence(result)),
        ("Chance that it misses too many", chance(result.number("below"))),
        ("Chance that it is too cautious", chance(result.number("above"))),
        (needed.label, needed.text),
    ]
    rows = [("Requirement", requirement_sentence(inputs)), *(() if needs_a_trial(result) else on_records)]
    if at_rate:
        rows.append(("More needed at this miss rate", f"{at_rate:,} ({_fleet_time(inputs, at_rate)})"))
    if "modes" in result.tables:
        modes = mode_table(result)
        rows += [(f"Confidence: {name}", own) for name, own in zip(modes["Mode"], modes["Confidence"], strict=True)]
    rows.append(("A new trial", trial_sentence(result)))
    return pd.DataFrame(rows, columns=["Quantity", "Value"])


def mode_table(result: Solved) -> pd.DataFrame:
    """Tabulate each failure mode's confidence, and the joint confidence."""
    modes, mark = result.tables["modes"], result.inputs.required_confidence
    table = pd.DataFrame({"Mode": modes["mode"], "Share": modes["share"].map(percent)})
    if "misses" in modes:
        table["Misses"] = [f"{x:,} in {n:,}" for x, n in zip(modes["misses"], modes["replacements"], strict=True)]
    table["Required"] = [
        f"{as_given(a)[:-1]}–{as_given(b)}" for a, b in zip(modes["lower"], modes["upper"], strict=True)
    ]
    table["Confidence"] = [chance(own, mark) for own in modes["confidence"]]
    joint = pd.DataFrame({"Mode": ["All at once"], "Confidence": [_confidence(result, "joint_confidence")]})
    return pd.concat([table, joint], ignore_index=True).fillna("")


def window_table(result: Solved) -> pd.DataFrame:
    """Tabulate the replacements that verify each count of misses. Neighbours that cannot verify share a row."""
    rows: list[list[str]] = []
    previous = -2
    for misses, fewest, most, soonest, latest in result.tables["windows"].astype(float).to_numpy():
        if not math.isnan(fewest):
            upper = ("No limit", "No limit") if math.isnan(most) else (f"{most:,.0f}", calendar_time(latest))
            rows.append([f"{misses:,.0f}", f"{fewest:,.0f}", upper[0], calendar_time(soonest), upper[1]])
        elif misses == previous + 1 and rows[-1][1] == "Cannot pass":
            rows[-1][0] = f"{rows[-1][0].split(' to ')[0]} to {misses:,.0f}"
        else:
            rows.append([f"{misses:,.0f}", "Cannot pass", "", "", ""])
        previous = misses
    return pd.DataFrame(rows, columns=["Misses", "Fewest replacements", "Most", "Soonest", "Latest"])


def fleet_sentence(inputs: VerificationInputs) -> str:
    """Say how many replacements the fleet makes in a year."""
    return (
        f"A fleet of {counted(inputs.fleet_size, 'unit')}, each used {inputs.as_time(inputs.usage)} a year and lasting "
        f"{inputs.as_time(1 / inputs.failure_rate)}, makes {readable(inputs.replacements_per_year)} "
        "replacements a year. Set yours under “The fleet”."
    )


def growth_sentence(result: Solved, growth: Growth) -> str:
    """Say how a recorded or simulated trial ends."""
    inputs, (verified_at, failed_at) = result.inputs, growth.ending
    subject = "Your trial"
    if growth.simulated:
        subject = f"This simulated trial, with {as_given(inputs.true_fraction)} truly avoided,"
    if verified_at:
        outcome = "earns trust in the advice" if inputs.shadow else "passes"
        return f"{subject} {outcome} {_when(inputs, growth, verified_at)}."
    if failed_at:
        return f"{subject} fails {_when(inputs, growth, failed_at)}, when it drops below the confidence floor."
    aim = "earning trust" if inputs.shadow else "reaching the confidence"
    if growth.replacements >= inputs.deadline:
        return f"{subject} comes to its deadline of {counted(inputs.deadline, 'replacement')} without {aim}."
    left = inputs.deadline - growth.replacements
    return f"{subject} is still open, with {counted(left, 'replacement')} left ({_fleet_time(inputs, left)})."


def _when(inputs: VerificationInputs, growth: Growth, replacement: int) -> str:
    if "date" in growth.curve:
        date = growth.curve.set_index("replacements")["date"][replacement]
        if pd.notna(date):
            return f"at replacement {replacement:,}, on {date:%Y-%m-%d}"
    return f"at replacement {replacement:,} ({_fleet_time(inputs, replacement)} for your fleet)"


def plan_sentence(result: Solved) -> str:
    """Say how trials end when they are judged after every replacement. It follows the fixed trial."""
    inputs, expected = result.inputs, result.number("plan.expected_replacements")
    failing = f", {chance(result.number('plan.failed'))} drop below the confidence floor" if inputs.baseline else ""
    return (
        f"If you look after every replacement instead, {chance(result.number('plan.verified'))} "
        f"of trials at {as_given(inputs.true_fraction)} pass{failing} and "
        f"{chance(result.number('plan.ran_out'))} run out at {inputs.deadline:,}. "
        f"They take {readable(expected)} replacements on average ({_fleet_time(inputs, expected)})."
    )


def false_passes(result: Solved, curve: pd.DataFrame) -> pd.DataFrame:
    """Tabulate how often an algorithm just outside the band would pass."""
    inputs, risks = result.inputs, curve.set_index("true_fraction")
    rows = []
    for share, words in (
        (inputs.lower, "Just under {}: misses too many"),
        (inputs.upper, "Just over {}: too cautious"),
    ):
        if 0 < share < 1:
            every, once = risks["verified"][share], risks["verified_at_deadline"][share]
            rows.append(
                [words.format(as_given(share)), chance(every), chance(once), f"{100 * (every - once):+.1f} points"]
            )
    columns = ["A bad algorithm", "Passes, looking every time", "Passes, looking once", "Extra false passes"]
    return pd.DataFrame(rows, columns=columns)


def simulation_check(result: Solved, simulated: pd.DataFrame) -> str:
    """Compare the simulated share of trials that pass with the exact one."""
    chosen, trials = simulated.iloc[-1], result.inputs.campaigns
    points = 196 * chosen["verified_se"]
    spread = f", which is {chance(chosen['verified'])} ± {readable(points, 1)} points" if points else ""
    return (
        f"At {as_given(result.inputs.true_fraction)}, {round(chosen['verified'] * trials):,} of {trials:,} simulated "
        f"trials pass{spread}; the exact figure is {chance(result.number('plan.verified'))}."
    )


def next_step(result: Solved) -> str:
    """Say what to do about the requirement."""
    if verdict(result).tone == "good":
        return "accept the requirement as met, and keep recording replacements and misses"
    return "withhold acceptance, and test the requirement again when there are more records"
