"""The memo as one HTML page that opens offline and prints on A4 and Letter."""

from collections.abc import Sequence

from ...case.formats.writing import case_file
from ..common.text import clipped
from ..common.verdict import Verdict
from .document import bare_document, chart_html, element, headlines_html, list_html, made_by, table_html
from .memo import LONGEST_TITLE, SOURCES_TITLE, Memo, Section

_SHORT_TABLE = 14
"""Rows. A longer table may run over pages."""


def memo_html(memo: Memo) -> str:
    """The whole `memo`: its first page, the studies and the appendix."""
    first = memo.chapters[0]
    parts = [
        _first_page(memo),
        *map(_section, memo.sections),
        element("h1", "Appendix", "appendix"),
        element(
            "p", ". ".join(filter(None, (first.case.name, first.case.author, first.case.date, made_by()))), "small"
        ),
        *map(_section, memo.appendix),
        f"<details><summary>As a case file</summary>{element('pre', case_file(first.case))}</details>",
    ]
    return bare_document(memo.title, parts)


def _first_page(memo: Memo) -> str:
    changes = memo.changes
    parts = [
        element("h1", clipped(memo.title, LONGEST_TITLE)),
        element("p", memo.byline, "small"),
        element("p", memo.status, "status") if memo.status else "",
        _verdict(memo.recommendation, "recommendation"),
        element("p", memo.comment, "comment") if memo.comment else "",
        *(element("p", caution, "caution") for caution in memo.cautions),
        _rows(memo.terms),
        element("h2", memo.money.title),
        headlines_html(memo.money.headlines),
        element("p", memo.money.sentence, "small"),
        element("h2", changes.title) if changes.sentence else "",
        "" if changes.table is None else table_html(changes.table),
        element("p", changes.sentence, "small"),
        element("h2", SOURCES_TITLE),
        _rows(memo.sources),
        element("p", memo.grounds, "small"),
        element("h2", "Next step"),
        element("p", memo.next_step),
        '<p class="signature"><span>Approved by</span><span>Date</span></p>',
    ]
    return f'<section class="first-page">{"".join(parts)}</section>'


def _rows(rows: Sequence[tuple[str, str]]) -> str:
    body = "".join(f"<tr>{element('th', kind)}{element('td', text)}</tr>" for kind, text in rows)
    return f"<table><tbody>{body}</tbody></table>" if rows else ""


def _verdict(verdict: Verdict, role: str) -> str:
    return (
        f'<p class="verdict {role} {verdict.tone}">{element("b", verdict.answer)} {element("span", verdict.reason)}</p>'
    )


def _section(section: Section) -> str:
    """The heading stays on one page with its words and with the chart or short table that they speak of."""
    from .markup import method_html  # not at start-up, which it would slow

    opening = [
        element("h2", section.title),
        element("p", section.context, "context") if section.context else "",
        _verdict(section.verdict, "answer") if section.verdict else "",
        element("p", section.sentence) if section.sentence else "",
        *(element("p", caution, "caution") for caution in section.cautions),
        headlines_html(section.headlines),
        chart_html(section.chart, section.caption) if section.chart else "",
    ]
    table = "" if section.table is None else table_html(section.table)
    if section.table is not None and len(section.table) <= _SHORT_TABLE:
        table = f'<div class="short">{table}</div>'
        if not section.chart:
            opening, table = [*opening, table], ""
    head = f'<div class="opening">{"".join(opening)}</div>' if any(opening[1:]) else opening[0]
    method = f"<details><summary>The method</summary>{method_html(section.method)}</details>" if section.method else ""
    rest = table + list_html(section.notes, "small") + method
    return f"<section>{head}{rest}</section>"
