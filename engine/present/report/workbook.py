"""The memo's numbers as an Excel workbook. Text is always written as text, so nothing becomes a formula."""

import io
import json
import math
import numbers
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...core.inputs import without_code_names
from ..common.text import printable, width_of
from ..tools import labels
from ..tools.answer import Answer
from .chapter import Chapter
from .memo import Memo, made_by

_MEMO = "Memo"
_MOST_ROWS = 100_000
_NARROWEST, _WIDEST, _PAGE_WIDTH, _MEMO_WIDTHS = 13, 70, 200, (32, 110)
"""In letters. A page that is fitted to more of them is hard to read."""
_LINE_HEIGHT, _HIGHEST_ROW = 15, 409
_STYLES: dict[str, dict[str, Any]] = {
    "head": {"text_wrap": True, "bold": True},
    "text": {"text_wrap": True},
    "plain": {},
    "large": {"num_format": "#,##0"},
    "medium": {"num_format": "0.000"},
    "small": {"num_format": "0.000000"},
}


def workbook(memo: Memo) -> bytes:
    """The bytes of an .xlsx file with the `memo`'s first page, and each study's verdict, numbers and inputs."""
    first, *others = memo.chapters
    sheets = [*_sheets(first), (_MEMO, _first_page(memo))]
    for chapter in others:
        tables = (sheet for sheet in _sheets(chapter) if sheet[0] not in chapter.result.tables)
        sheets += [(f"{chapter.title} - {title}", table) for title, table in tables]
    return tables_workbook(sheets)


def tables_workbook(sheets: Iterable[tuple[str, pd.DataFrame]]) -> bytes:
    """The bytes of an .xlsx file with a sheet for each title and table."""
    content = io.BytesIO()
    import xlsxwriter  # not at start-up, which it would slow

    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        styles = {name: book.add_format(style | {"valign": "top"}) for name, style in _STYLES.items()}
        for title, table in sheets:
            sheet = book.add_worksheet(_sheet_name(title, {name.lower() for name in book.sheetnames}))
            _fill(sheet, table, styles, _MEMO_WIDTHS if title == _MEMO else _widths(table))
            _fit_to_paper(sheet)
            if title == _MEMO:
                sheet.activate()
    return content.getvalue()


def _first_page(memo: Memo) -> pd.DataFrame:
    rows = [("Case", memo.title), ("By", memo.byline), ("Status", memo.status)]
    rows += [
        ("Recommendation", str(memo.recommendation)),
        ("Comment", memo.comment),
        *memo.terms,
        ("Grounds", memo.grounds),
    ]
    rows += [(each.label, each.text) for each in memo.money.headlines]
    rows += [("The uncertainty", memo.money.sentence), (memo.changes.title, memo.changes.sentence)]
    if (table := memo.changes.table) is not None:
        rows += [
            (row[0], "; ".join(f"{head}: {cell}" for head, cell in zip(table.columns[1:], row[1:], strict=True)))
            for row in table.to_numpy()
        ]
    rows += [*memo.sources, *(("Caution", caution) for caution in memo.cautions), ("Next step", memo.next_step)]
    rows += [(each.title, f"{each.verdict} {each.context}") for each in memo.sections if each.verdict]
    return pd.DataFrame([row for row in rows if row[1]], columns=["Item", "Text"])


def _sheets(chapter: Chapter) -> Iterator[tuple[str, pd.DataFrame]]:
    scenarios, now = [chapter.now, *chapter.pins], chapter.baseline
    names = [scenario.name for scenario in scenarios]
    about = [("Question", chapter.entry.question), ("Verdict", str(chapter.answer.verdict())), ("Version", made_by())]
    about += [("Note", without_code_names(note)) for note in chapter.notes]
    about += [(f"Pinned: {pin.name}", str(Answer(chapter.study.name, pin.result).verdict())) for pin in chapter.pins]
    about += [(finding.title, text) for finding in chapter.findings for text in (finding.sentence, *finding.notes)]
    yield "Verdict", pd.DataFrame(about, columns=["Item", "Text"])

    results = [now.outputs(scenario.result) for scenario in scenarios]
    keys = dict.fromkeys(key for each in results for key in each)
    rows: list[Any] = [(key, labels.output(now, key).title, *(each.get(key) for each in results)) for key in keys]
    yield "Summary", pd.DataFrame(rows, columns=["Key", "Quantity", *names])

    values = [scenario.result.inputs.model_dump(mode="json") for scenario in scenarios]
    rows = [
        (name, item.about.label, item.about.unit_in(values[0]), *(each[name] for each in values))
        for name, item in now.inputs.declared().items()
    ]
    for name in dict.fromkeys(name for scenario in scenarios for name in scenario.result.inputs.ranges):
        for end in ("low", "high"):
            ends = (getattr(scenario.result.inputs.ranges.get(name), end, None) for scenario in scenarios)
            rows.append((f"{name}.{end}", f"{labels.label_of(now.inputs, name)}, {end} end", "", *ends))
    rows.append(("data_file", "Data file", "", *(scenario.scenario.data_file for scenario in scenarios)))
    yield "Inputs", pd.DataFrame(rows, columns=["Name", "Input", "Unit", *names])

    for finding in chapter.findings:
        if finding.numbers is not None:
            yield finding.title, finding.numbers
        if finding.chart:
            yield finding.title + (" chart" if finding.numbers is not None else ""), finding.chart.table
    yield from now.result.tables.items()


def _sheet_name(title: str, taken: set[str]) -> str:
    name = re.sub(r"[\[\]:*?/\\']", " ", title)[:28]
    return next(n for n in (name, *(f"{name} {count}" for count in range(2, 100))) if n.lower() not in taken)


def _widths(table: pd.DataFrame) -> list[int]:
    """In letters. Long heads and texts wrap, so that many columns still fit a page."""
    widths = []
    for header, cells in table.iloc[:_MOST_ROWS].items():
        texts = [text for text in (*str(header).split(), *cells.tolist()) if isinstance(text, str)]
        widths.append(min(max(max(map(width_of, texts), default=0) + 3, _NARROWEST), _WIDEST))
    while sum(widths) > _PAGE_WIDTH and (widest := max(widths)) > _NARROWEST:
        widths = [min(width, widest - 1) for width in widths]
    return widths


def _fill(sheet: Any, table: pd.DataFrame, styles: Mapping[str, Any], widths: Sequence[int]) -> None:
    lines: dict[int, int] = {}
    for column, (header, width) in enumerate(zip(table.columns, widths, strict=True)):
        sheet.set_column(column, column, width)
        for row, cell in enumerate([str(header), *table.iloc[:_MOST_ROWS, column].tolist()]):
            text = _write(sheet, row, column, cell, styles)
            if width_of(text) > (letters := width - 2 if row else int(0.85 * width)):
                lines[row] = max(lines.get(row, 1), len(textwrap.wrap(text, letters * len(text) // width_of(text))))
    for row, count in lines.items():  # not every program makes a row as high as its wrapped text
        sheet.set_row(row, min(_LINE_HEIGHT * count, _HIGHEST_ROW))
    if len(table) > _MOST_ROWS:
        sheet.write_string(_MOST_ROWS + 1, 0, f"Only the first {_MOST_ROWS:,} of {len(table):,} rows are written.")
    sheet.freeze_panes(1, 0)


def _fit_to_paper(sheet: Any) -> None:
    """One page wide and as many long as it takes, each with the head row and the sheet's name."""
    sheet.set_landscape()
    sheet.set_margins(left=0.4, right=0.4)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.set_footer("&L&A&R&P")


def _write(sheet: Any, row: int, column: int, cell: Any, styles: Mapping[str, Any]) -> str:
    """Write a cell, and give its text if it is text."""
    text = ""
    if isinstance(cell, bool | np.bool_):
        sheet.write_boolean(row, column, cell, styles["plain"])
    elif isinstance(cell, numbers.Real) and math.isfinite(cell):
        sheet.write_number(row, column, cell, styles[_number_style(abs(float(cell)))])
    elif isinstance(cell, list | tuple) or not pd.isna(cell):
        text = printable(json.dumps(cell, ensure_ascii=False) if isinstance(cell, list | tuple) else str(cell))
        sheet.write_string(row, column, text, styles["text" if row else "head"])
    return text


def _number_style(size: float) -> str:
    """The cell keeps every digit, but to show them all would leave no gap between columns."""
    if size == round(size, 3) or not 1e-3 <= size < 1e10:
        return "plain"
    return "large" if size >= 1000 else "medium" if size >= 1 else "small"
