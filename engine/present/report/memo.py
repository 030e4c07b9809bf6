"""The decision memo as plain text, tables and charts. The page, the slides and the workbook all render this."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from ...case.origins import ExampleNote
from ...core.business_inputs import SPENDING
from ...core.formatting import counted
from ...core.inputs import Inputs, without_code_names
from ...core.version import __version__
from ...studies import STUDIES
from ..common.finding import Finding
from ..common.text import clipped
from ..common.verdict import Tone, Verdict
from ..studies.presenter import presenter
from ..tools import labels
from ..tools.answer import Counted
from ..tools.business import BUSINESS_CASE, business_finding
from ..tools.comparison import comparison_finding, in_use
from ..tools.outlook import INFORMATION, SPREAD
from . import relations
from .advice import MOST_CHANGES, Advice
from .chapter import Chapter, sources

_FIRST_CAUTIONS, _LONGEST_CAUTION = 2, 260
_MOST_UNLISTED = MOST_CHANGES + 3
"""With more ranges than this, the few on the first page are not enough."""
_MARKS = {"example": "*", "file": "†", "typed": ""}
_LONGEST_TITLE, _LONGEST_AUTHOR, _LONGEST_DATE = 120, 100, 40
_FIT = "How the studies fit together"
_PLAIN_TITLES = {"Tornado": "What matters most"}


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
    comment: str
    """The author's own paragraph."""
    terms: Sequence[tuple[str, str]]
    """The supplier, the sum to approve and the practices that are compared."""
    grounds: str
    money: Finding
    changes: Finding
    sources: Sequence[tuple[str, str]]
    to_confirm: Sequence[str]
    """The example figures that could change the answer. The last row of `sources` introduces them."""
    cautions: Sequence[str]
    next_step: str
    sections: Sequence[Section]
    appendix: Sequence[Section]
    chapters: Sequence[Chapter]
    """In the order given, for their numbers. That of the recommendation includes its business case."""

    @property
    def short_title(self) -> str:
        """The title as it fits the first page. The appendix has it whole."""
        return clipped(self.title, _LONGEST_TITLE)


def made_by() -> str:
    """Give the version and today's date, as a sentence."""
    return f"Made with phmlens {__version__} on {date.today().isoformat()}."


def make_memo(chapters: Sequence[Chapter], left_out: Mapping[str, str] | None = None) -> Memo:
    """Make the memo for one case.

    Args:
        chapters: The studies to report, starting with the one that the user asked from.
        left_out: By name, any other studies that were asked for, each with the reason why it has no result.
    """
    first = relations.leading(chapters)
    advice, case = Advice(first), first.case
    lead = _with_cash_flow(first)
    others = [chapter for chapter in chapters if chapter is not first]
    contexts = {lead: relations.own_relation(lead)}
    contexts |= {other: relations.relation(other, lead) for other in others}
    fit = [_fit(contexts, left_out or {})] if others or left_out else []
    body = [*fit, *(part for each, context in contexts.items() for part in _sections(each, context, each is lead))]
    author, day = clipped(case.author, _LONGEST_AUTHOR), clipped(case.date, _LONGEST_DATE) or date.today().isoformat()
    question = lead.entry.question
    return Memo(
        case.name.strip() or (f"Example: {labels.lower(question)}" if advice.sources.is_example else question),
        " · ".join(filter(None, ("Decision memo", author, day))),
        _status(advice),
        advice.verdict(),
        case.comment.strip(),
        list(advice.terms().items()),
        relations.grounds(lead) + _dissent(lead.answer.verdict().tone, others),
        advice.money(),
        advice.changes(),
        _source_rows(advice),
        [] if advice.sources.is_example else advice.deciding_examples,
        _first_cautions(lead),
        advice.next_step(),
        [_in_plain_words(section) for section in body],
        [_in_plain_words(part) for each in contexts for part in _appendix(each)],
        [lead if chapter is first else chapter for chapter in chapters],
    )


def _with_cash_flow(lead: Chapter) -> Chapter:
    """Put the business case first among the tools. With ranges it would be only that of the middle values."""
    if not (case := lead.answer.business_case):
        return lead
    own = [] if lead.result.outlook else [business_finding(case, lead.baseline)]
    return replace(lead, tool_findings=[*own, *(each for each in lead.tool_findings if each.title != BUSINESS_CASE)])


def _status(advice: Advice) -> str:
    if advice.sources.is_example:
        is_papers = not advice.lead.case.name and advice.lead.entry.is_from_paper
        whose = "built on a published paper's case" if is_papers else "with invented figures"
        return f"An example, {whose}. It is not your equipment."
    count = len(advice.deciding_examples)
    return f"Provisional: {counted(count, 'example figure')} could change this answer." if count else ""


def _dissent(tone: Tone, others: Sequence[Chapter]) -> str:
    """Name the studies that answer differently, so that no later page comes as a surprise."""
    differing = [f"“{other.title}”" for other in others if other.decides_buying and other.answer.verdict().tone != tone]
    if not differing:
        return ""
    verb = "answers" if len(differing) == 1 else "answer"
    return f" {labels.listing(differing)} {verb} differently, on other questions or figures; “{_FIT}” says why."


def _source_rows(advice: Advice) -> list[tuple[str, str]]:
    lead, found = advice.lead, advice.sources
    files = f"From {'; '.join(found.files)}. " if found.files else ""
    counts = presenter(lead.study.name).counts(lead.result)
    if lead.data and lead.data.is_simulated:
        counts = "The simulated records show nothing about the offer." if files else "None: the records are simulated."
    elif not counts and lead.study.objective and not lead.is_tested:
        counts = "No records test how well failures are foreseen."
    if found.is_example:
        examples = "All of them: every figure is an example."
    elif advice.deciding_examples:
        examples = "These are examples, not your own, and each could change the answer:"
    else:
        examples = (
            "None of the examples could change the answer." if found.examples else "None: no figure is an example."
        )
    return [("Evidence", f"{files}{counts}".strip() or "None from a file."), ("Figures to confirm", examples)]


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


def _sections(chapter: Chapter, context: str, is_lead: bool) -> Iterator[Section]:
    """Give a study's sections. The leading study's verdict and figures are left out, as the first page has them."""
    answer = chapter.answer
    chart, caption = answer.main_chart()
    on_first_page = _first_cautions(chapter) if is_lead else []
    is_before = is_lead and answer.investment is Counted.ADDED
    section = Section(
        chapter.heading,
        "",
        chart,
        presenter(chapter.study.name).overview(chapter.result),
        context=context if is_before or not is_lead else "",
        cautions=[each for each in chapter.cautions if without_code_names(each) not in on_first_page],
        caption=caption,
    )
    if not is_lead:
        count = len(sources(chapter).examples)
        notes = [f"This study rests on {counted(count, 'example figure')}, marked in the appendix."] if count else []
        # Only the recommendation has a colour.
        section = replace(
            section, verdict=replace(answer.verdict(), tone="unclear"), headlines=answer.headlines(), notes=notes
        )
    yield section
    comparison = [comparison_finding(chapter.study, chapter.now, chapter.pins)] if chapter.pins else []
    for finding in (*comparison, *chapter.findings):
        if not is_lead:
            yield Section(
                **vars(finding), context=f"From “{chapter.title}”, on which the recommendation does not rest."
            )
        elif finding.title == BUSINESS_CASE and not answer.is_priced:
            yield Section(**vars(finding), context="This tries an example price, which the recommendation leaves out.")
        elif finding.title == BUSINESS_CASE:
            yield Section(finding.title, finding.sentence, finding.chart, notes=finding.notes[1:])
        elif finding.title != INFORMATION or (finding.table is not None and len(finding.table) > _MOST_UNLISTED):
            is_on_upkeep = is_before and finding.title not in (INFORMATION, SPREAD)
            has_value = answer.result.outlook and any(finding is each for each in comparison)
            what = "The savings and costs are" if has_value else "This is"  # an expected value includes the investment
            yield Section(**vars(finding), context=f"{what} before the investment." if is_on_upkeep else "")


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


def _is_unset(inputs: Inputs, name: str) -> bool:
    value = getattr(inputs, name)
    return value in ((), "") or (name == "use_per_year" and not value)


def _appendix(chapter: Chapter) -> Iterator[Section]:
    inputs = chapter.result.inputs
    unused = () if chapter.answer.is_priced else (*SPENDING, "discount_rate", "years", "fleet_ages")
    groups: dict[str, list[str]] = {}
    for name in in_use(inputs):
        item, source = inputs.declared()[name], _MARKS[chapter.origins[name]]
        if not ((name in unused and chapter.study.cost_course) or item.about.is_exact or _is_unset(inputs, name)):
            groups.setdefault(item.about.group, []).append(
                f"{item.about.label}: {labels.show_value(inputs, name)}{source}"
            )
    table = pd.DataFrame([(group, "; ".join(items)) for group, items in groups.items()], columns=["Group", "Inputs"])
    yield Section(
        f"{chapter.title}: inputs", "* is an example, and † comes from a file. The others were entered.", table=table
    )
    notes = [note for note in chapter.notes if note not in chapter.cautions and not isinstance(note, ExampleNote)]
    yield Section(
        f"{chapter.title}: assumptions, method and limits",
        "",
        notes=notes,
        method=presenter(chapter.study.name).method(),
    )
