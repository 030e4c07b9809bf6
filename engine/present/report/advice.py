"""The recommendation, what would change it and the next step, each no surer than its evidence."""

import pandas as pd

from ...core.formatting import counted
from ...explore.turning_points import TurningPoint
from ..common.ranking import Outcome, alternative_name
from ..common.verdict import Verdict
from ..studies.presenter import presenter
from ..tools import labels
from .chapter import Sources, origin_of
from .stakes import Stakes


def _subject(stakes: Stakes) -> str:
    return stakes.lead.entry.subject


def _rival(stakes: Stakes, in_long_run: bool = False) -> str:
    result, objective = stakes.lead.result, stakes.lead.study.objective
    assert objective
    policy = (
        stakes.priced.decision.alternative if stakes.priced and not in_long_run else objective.best_alternative(result)
    )
    return "a plain limit on the reading" if policy == "level_limit" else alternative_name(result, policy)


def recommendation(stakes: Stakes) -> Verdict:
    """What to do about the `stakes`, and why. A study without costs speaks for itself."""
    if not stakes.lead.study.cost_course:
        return stakes.lead.answer.verdict()
    subject, outcome, reason = _subject(stakes), stakes.outcome, _reason(stakes)
    if stakes.only_defers:
        why = "A new fleet gains within the period by putting costs off, but in the long run it costs more."
        return Verdict("unclear", "Do not commit: the gain does not last.", why)
    if outcome is Outcome.CANNOT_TELL:
        return Verdict("unclear", "Do not commit yet: the evidence cannot tell.", reason)
    if outcome is not Outcome.YES:
        if not stakes.is_measured and stakes.range[1] > 0:
            reason += " It could pay at the better end of the what-if range."
        return Verdict("bad", f"Do not invest in {subject} on these terms.", reason)
    if not stakes.priced:
        return Verdict(
            "unclear", f"{subject.capitalize()} saves money: price the investment before you commit.", reason
        )
    if stakes.is_measured and stakes.lead.is_tested:
        return Verdict("good", f"Invest in {subject}.", reason)
    if stakes.range[0] <= 0:
        reason += " The margin is thin: it is lost within the what-if range."
    return Verdict("good", f"Invest in {subject}, if a trial confirms the figures.", reason)


def _reason(stakes: Stakes) -> str:
    opening = "At the best estimate" if stakes.outcome is Outcome.CANNOT_TELL else "On these figures"
    opening, rival = f"{opening} {_subject(stakes)}", _rival(stakes)
    if not (case := stakes.priced):
        saving = stakes.worth.now
        if stakes.outcome is Outcome.TIE:
            return f"{opening} costs the same as {rival}, which leaves nothing to pay for it."
        return f"{opening} costs each unit {stakes.show(abs(saving))} {'less' if saving > 0 else 'more'} than {rival}."
    saving, fleet = stakes.yearly_saving, counted(case.inputs.fleet_size, "unit")
    if premise := presenter(stakes.lead.study.name).premise(stakes.lead.result):
        fleet += f", {premise},"
    more = f"{stakes.show(-saving)} a year more" if saving else "no less"
    if stakes.only_comes_later:
        return (
            f"{opening} saves money only in the long run. In the first {case.inputs.years:g} years of a new fleet of "
            f"{fleet} it costs {more} than {rival}, even before its own price."
        )
    if saving <= 0:
        return f"{opening} on {fleet} costs {more} than {rival}, even before its own price."
    covers = "which more than covers" if case.net_present_value > 0 else "too little to cover"
    return f"{opening} on {fleet} saves {stakes.show(saving)} a year against {rival}, {covers} its price."


def changes(stakes: Stakes) -> tuple[str, pd.DataFrame | None]:
    """A sentence on the figures that would change the answer, and their table if there are any."""
    if not (points := stakes.turning_points):
        return "None of the leading figures moves this answer.", None
    pays, has_costs = stakes.lead.baseline.pays(stakes.worth.now), stakes.lead.study.objective
    turned = ("It stops paying", "It starts to pay") if has_costs else ("It is no longer verified", "It is verified")
    rows = [_change(stakes, point) for point in points]
    told = "Each is changed alone, with the others held"
    told += ", and the investment counted." if stakes.priced else "."
    if all(point.turns is None for point in points):
        told = "None of the leading figures turns it alone, within a factor of ten. These move the result most."
    elif stakes.outcome is Outcome.CANNOT_TELL and has_costs and not stakes.only_defers:
        told = f"The answer waits on more evidence; these would turn its best estimate. {told}"
    return told, pd.DataFrame(rows, columns=["Figure", "Now", "Source", turned[not pays]])


def _change(stakes: Stakes, point: TurningPoint) -> tuple[str, str, str, str]:
    owner, name = stakes.lead.result.inputs, point.name
    if point.turns is None:
        farthest = max(point.searched, key=lambda level: abs(level - point.level))
        turn = (
            f"Not even at {labels.show_level(owner, name, farthest, 3)}"
            if farthest != point.level
            else "Not by this alone"
        )
    else:
        turn = f"If it {_turn(stakes, point)}"
    return labels.label_of(owner, name), labels.show_present(owner, name), origin_of(stakes.lead, name), turn


def next_step(stakes: Stakes, sources: Sources) -> str:
    """What to do first, given the `stakes` and how much of their `sources` is still example."""
    if sources.is_example:
        return (
            "Enter your own figures in the place of the examples, and make this memo again. If these were yours, the "
            f"next step would be to {_action(stakes)}."
        )
    count = len(sources.examples)
    confirm = f"Confirm or replace the example figure{'s' * (count > 1)}. Then " if count else ""
    step = _action(stakes)
    return labels.sentence(confirm + step)


def _action(stakes: Stakes) -> str:
    lead, outcome, subject = stakes.lead, stakes.outcome, _subject(stakes)
    if not lead.study.objective:
        if outcome is Outcome.YES:
            return "accept the requirement as met, and keep recording replacements and misses"
        return "withhold acceptance, and test the requirement again when there are more records"
    if stakes.only_defers:
        return "price the investment for a fleet of mixed ages, or over a longer period"
    if outcome is Outcome.CANNOT_TELL:
        more = (stakes.priced or lead.result.decided).judgement.more_units
        counts = f"more {lead.result.decided.evidence.counted_in}"
        size = f": at least {counted(int(more), counts)}, by a rough estimate" if more else ""
        return f"gather the records of more units before any contract is signed{size}"
    if outcome is not Outcome.YES:
        point = next((point for point in stakes.turning_points if point.turns is not None), None)
        label = labels.label_of(stakes.lead.result.inputs, point.name) if point else ""
        again = f", and look again if “{label}” {_turn(stakes, point)}" if point else ""
        if stakes.only_comes_later:
            again = ", and price the investment again for a fleet of mixed ages if yours is not new"
        fallback = _rival(stakes, in_long_run=True) if lead.study.cost_course else "work without prediction"
        return f"plan for {fallback}{again}"
    if stakes.obstacle:
        return (
            f"enter how many {lead.result.inputs.time_unit} a unit runs in a year, with the fleet's size and the "
            "supplier's price, so that the saving can be set against the investment"
        )
    if not (stakes.is_measured and lead.is_tested):
        records = "alerts" if subject == "monitoring" else "predictions"
        return f"agree a trial with the supplier, and test these figures on its log of {records} before you commit"
    if not stakes.priced:
        return "set this gain against the supplier's price, in a study with costs"
    return (
        "negotiate the contract. At the best estimate the saving is used up at "
        f"{stakes.show(stakes.priced.worth_spending)} up front, so stay well below that"
    )


def _turn(stakes: Stakes, point: TurningPoint) -> str:
    """Such as "falls to 5.81 days"."""
    assert point.turns is not None
    level = float(f"{point.turns:.3g}") if point.turns % 1 else point.turns
    shown = labels.show_level(stakes.lead.result.inputs, point.name, level, 3)
    return f"{'rises' if point.turns > point.level else 'falls'} to {shown}"
