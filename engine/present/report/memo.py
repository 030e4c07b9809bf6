"""The decision memo as plain text, tables and charts. The page, the slides and the workbook all render this."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from ...case.origins import ExampleNote
from ...core.business_inputs import SPENDING
from ...core.formatting import counted
from ...core.inputs import without_code_names
from ...studies import STUDIES
from ..common.finding import Finding
from ..common.text import clipped
from ..common.verdict import Tone, Verdict
from ..studies.presenter import presenter
from ..tools import labels
from ..tools.business import business_finding
from ..tools.comparison import comparison_finding, in_use
from . import advice, relations
from .chapter import Chapter, Sources, origin_of, sources
from .stakes import Stakes

LONGEST_TITLE = 120
"""Of the name on the first page. The appendix has it whole."""
SOURCES_TITLE = "What is evidence, and what is example"
_FIRST_CAUTIONS, _FIRST_LABELS, _LONGEST_CAUTION = 2, 8, 260
_LONGEST_AUTHOR, _LONGEST_DATE = 100, 40
_FIT = "How the studies fit together"
_PLAIN_TITLES = {"Tornado": "What matters most"}
_WITH_INVESTMENT = ("Business case", "Chance that it pays")


@dataclass(frozen=True, eq=False)
class Section(Finding):
    """A finding with what frames it. A study's `verdict` stands in place of its sentence."""

    context: str = ""
    """How it stands to the recommendation."""
    verdict: Verdict | None = None
    cautions: Sequence[str] = ()
    caption: str = ""
    method: str = ""
    """Markdown with TeX. It is ours, and never a user's."""


@dataclass(frozen=True, eq=False)
class Memo:
    """The first page field by field, then the studies and the appendix. All text is plain, and may be a user's."""

    title: str
    byline: str
    status: str
    """A warning that some or all of the figures are examples, or empty."""
    recommendation: Verdict
    grounds: str
    money: Finding
    changes: Finding
    sources: Sequence[tuple[str, str]]
    cautions: Sequence[str]
    next_step: str
    sections: Sequence[Section]
    appendix: Sequence[Section]
    chapters: Sequence[Chapter]
    """In the order given, for their numbers. That of the recommendation includes its business case."""


def make_memo(chapters: Sequence[Chapter], left_out: Mapping[str, str] | None = None) -> Memo:
    """The memo for one case.

    Args:
        chapters: The studies to report, starting with the one that the user asked from.
        left_out: By name, any other studies that were asked for, each with the reason why it has no result.
    """
    first = relations.leading(chapters)
    stakes = Stakes.of(first)
    lead, case, is_priced = _with_business(first, stakes), first.case, bool(stakes.priced)
    others = [chapter for chapter in chapters if chapter is not first]
    found = sources(lead, is_priced)
    contexts = {lead: relations.own_relation(lead, is_priced)}
    contexts |= {other: relations.relation(other, lead, is_priced) for other in others}
    fit = [_fit(contexts, left_out or {})] if others or left_out else []
    body = [*fit, *(part for each in contexts for part in _sections(each, contexts[each], stakes))]
    change_sentence, change_table = advice.changes(stakes)
    recommendation, question = advice.recommendation(stakes), lead.entry.question
    author, day = clipped(case.author, _LONGEST_AUTHOR), clipped(case.date, _LONGEST_DATE) or date.today().isoformat()
    return Memo(
        case.name.strip() or (f"Example: {labels.lower(question)}" if found.is_example else question),
        " · ".join(filter(None, ("Decision memo", author, day))),
        _status(found, lead),
        recommendation,
        relations.grounds(lead) + _dissent(recommendation.tone, others),
        Finding("The money", stakes.range_sentence(), headlines=stakes.headlines()),
        Finding("What would change the answer", change_sentence, table=change_table),
        _source_rows(found, lead),
        _first_cautions(lead),
        advice.next_step(stakes, found),
        [_in_plain_words(section) for section in body],
        [part for chapter in contexts for part in _appendix(chapter, is_priced and chapter is lead)],
        [lead if chapter is first else chapter for chapter in chapters],
    )


def _with_business(lead: Chapter, stakes: Stakes) -> Chapter:
    """With the business case behind the first page as its first tool."""
    if not stakes.priced:
        return lead
    finding = business_finding(stakes.priced, lead.baseline)
    rest = [each for each in lead.tool_findings if each.title != finding.title]
    return replace(lead, tool_findings=[finding, *rest], priced=stakes.priced)


def _status(found: Sources, lead: Chapter) -> str:
    if found.is_example:
        is_papers = not lead.case.name and lead.entry.is_from_paper
        whose = "built on a published paper's case" if is_papers else "with invented figures"
        return f"An example, {whose}. It is not your equipment."
    if found.examples:
        return f"Provisional: it still rests on {counted(len(found.examples), 'example figure')}."
    return ""


def _dissent(tone: Tone, others: Sequence[Chapter]) -> str:
    """Names the studies whose answer has another `tone`, so that no later page comes as a surprise."""
    if not (differing := [f"“{other.title}”" for other in others if other.answer.verdict().tone != tone]):
        return ""
    verb = "answers" if len(differing) == 1 else "answer"
    return f" {labels.listing(differing)} {verb} differently, on other questions or figures; “{_FIT}” says why."


def _source_rows(found: Sources, lead: Chapter) -> list[tuple[str, str]]:
    def listed(items: Sequence[str]) -> str:
        shown = items if len(items) <= _FIRST_LABELS + 1 else items[:_FIRST_LABELS]
        more = f"; and {len(items) - len(shown)} more, marked in the appendix" if shown is not items else ""
        return labels.sentence("; ".join(shown) + more) if items else "None."

    evidence = f"{'; '.join(found.files)}." if found.files else "None from a file."
    if lead.study.objective and not lead.is_tested:
        evidence += " No records test how well failures are foreseen."
    return [
        ("Evidence", evidence),
        ("Entered, not checked", listed(found.entered)),
        ("Example", "Every figure." if found.is_example else listed(found.examples)),
    ]


def _first_cautions(lead: Chapter) -> list[str]:
    cautions = [without_code_names(caution) for caution in lead.cautions]
    shown = [clipped(caution, _LONGEST_CAUTION) for caution in cautions[:_FIRST_CAUTIONS]]
    if more := len(cautions) - len(shown):
        shown[-1] += f" ({counted(more, 'more caution')} with the study.)"
    return shown


def _fit(contexts: Mapping[Chapter, str], left_out: Mapping[str, str]) -> Section:
    rows = [(chapter.heading, chapter.answer.verdict().heading, text) for chapter, text in contexts.items()]
    rows += [(STUDIES[name].title, "Left out", reason) for name, reason in left_out.items()]
    table = pd.DataFrame(rows, columns=["Study", "Its own answer", "How it stands to the recommendation"])
    told = "Each study asks its own question, so their answers can differ. Only the first decides the recommendation."
    return Section(_FIT, told, table=table)


def _sections(chapter: Chapter, context: str, stakes: Stakes) -> Iterator[Section]:
    answer, (chart, caption) = chapter.answer, chapter.answer.main_chart()
    verdict, is_lead = answer.verdict(), chapter.study is stakes.lead.study
    if verdict.tone != advice.recommendation(stakes).tone:
        verdict = replace(verdict, tone="unclear")  # only the recommendation's own colour is used for an answer
    examples = [] if is_lead else sources(chapter).examples
    rests_on = [f"This study rests on {counted(len(examples), 'example figure')}, marked in the appendix."] * bool(
        examples
    )
    yield Section(
        chapter.heading,
        "",
        chart,
        presenter(chapter.study.name).overview(chapter.result),
        rests_on,
        answer.headlines(),
        context=context,
        verdict=verdict,
        cautions=chapter.cautions,
        caption=caption,
    )
    comparison = [comparison_finding(chapter.study, chapter.now, chapter.pins)] if chapter.pins else []
    is_before = stakes.priced and not chapter.study.counts_investment
    for finding in (*comparison, *chapter.findings):
        before = "This is before the investment, which the recommendation counts." * bool(is_before)
        context = "" if is_lead else f"From “{chapter.title}”, on which the recommendation does not rest."
        yield Section(**vars(finding), context=context or ("" if finding.title in _WITH_INVESTMENT else before))


def _in_plain_words(section: Section) -> Section:
    def plain(cell: object) -> str:
        return without_code_names(str(cell))

    return replace(
        section,
        title=_PLAIN_TITLES.get(section.title, section.title),
        sentence=plain(section.sentence),
        table=None if section.table is None else section.table.map(plain),
        notes=[plain(note) for note in section.notes],
        cautions=[plain(caution) for caution in section.cautions],
    )


def _appendix(chapter: Chapter, is_priced: bool) -> Iterator[Section]:
    inputs = chapter.result.inputs
    unused = () if is_priced or chapter.study.counts_investment else (*SPENDING, "discount_rate", "years", "fleet_ages")
    rows = [
        (
            inputs.declared()[name].about.group,
            labels.label_of(inputs, name),
            labels.show_value(inputs, name),
            origin_of(chapter, name),
            name,
        )
        for name in in_use(inputs)
        if name not in unused or not chapter.study.cost_course
    ]
    table = pd.DataFrame(rows, columns=["Group", "Input", "Value", "Source", "Name"])
    table = table.iloc[pd.factorize(table["Group"])[0].argsort(kind="stable")]
    table = table.assign(Group=table["Group"].mask(table["Group"].duplicated(), ""))
    yield Section(f"{chapter.title}: inputs", "", table=table)
    notes = [note for note in chapter.notes if note not in chapter.cautions and not isinstance(note, ExampleNote)]
    yield Section(
        f"{chapter.title}: assumptions, method and limits",
        "",
        notes=notes,
        method=presenter(chapter.study.name).method(),
    )
