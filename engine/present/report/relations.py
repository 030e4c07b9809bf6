"""Which study a recommendation rests on, and why each of the others may answer differently."""

from collections.abc import Sequence

from ..tools import labels
from ..tools.answer import Counted
from .chapter import Chapter


def leading(chapters: Sequence[Chapter]) -> Chapter:
    """Pick the first chapter that says whether to buy, preferring one with a log. Failing that, the first.

    A plan for many kinds of equipment answers another question, so it leads only if it comes first.
    """
    if chapters[0].decides_buying and not chapters[0].study.cost_course:
        return chapters[0]
    of_one_kind = [each for each in chapters if each.decides_buying and each.study.cost_course]
    return max(of_one_kind, key=lambda each: bool(each.log), default=chapters[0])


def grounds(lead: Chapter) -> str:
    """Say which study the recommendation rests on, and what that judges."""
    scope = lead.entry
    counts = f" and counts {scope.counts}" if scope.counts else ""
    return f"This rests on the study “{lead.title}”, which judges {scope.judges}{counts}."


def own_relation(lead: Chapter) -> str:
    """Say how the leading study's chart and table stand to the recommendation."""
    if lead.answer.investment is Counted.ADDED:
        return "The recommendation rests on this study, and adds the investment, which the figures here leave out."
    return "The recommendation rests on this study."


def relation(other: Chapter, lead: Chapter) -> str:
    """Say how another study's question and figures differ from those of the leading one."""
    theirs, ours = other.entry, lead.entry
    if not other.decides_buying:
        return f"It asks another question, and does not say whether to buy: {labels.lower(theirs.question)}"
    clauses = []
    if theirs.judges != ours.judges:
        clauses.append(f"judges {theirs.judges}, not {ours.judges}")
    if lead.log and not other.log:
        clauses.append(f"rests on stated figures, not on {lead.log.name}")
    elif other.log and not (lead.log and other.log.name == lead.log.name):
        clauses.append(f"rests on {other.log.name}")
    elif theirs.subject == "prediction" and theirs.judges == ours.judges and not lead.log:
        clauses.append("has its own figures for their errors")
    clauses += [f"counts {theirs.counts}"] if theirs.counts else []
    clauses += [f"leaves out {ours.counts}"] if ours.counts else []
    if other.answer.is_priced != lead.answer.is_priced:
        clauses.append("includes the investment" if other.answer.is_priced else "leaves out the investment")
    if not clauses:
        return "It asks the same question by another method."
    return labels.sentence(f"unlike the recommendation, it {'; it '.join(clauses)}")
