"""The memo's numbers as an Excel workbook. Text is always written as text, so nothing becomes a formula."""

import io
import json
import math
import numbers
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..common.text import printable
from ..tools import labels
from ..tools.answer import Answer
from .chapter import Chapter
from .document import made_by
from .memo import Memo

_MEMO = "Memo"
_MOST_ROWS = 100_000
_WIDEST_COLUMN, _FEW_COLUMNS = 70, 5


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
        style = {"text_wrap": True, "valign": "top"}
        bold, wrapped = book.add_format(style | {"bold": True}), book.add_format(style)
        for title, table in sheets:
            sheet = book.add_worksheet(_sheet_name(title, {name.lower() for name in book.sheetnames}))
            _fill(sheet, table, bold, wrapped)
            _fit_to_paper(sheet)
            if title == _MEMO:
                sheet.set_column(0, 0, 32, wrapped)
                sheet.set_column(1, 1, 110, wrapped)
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
    rows += [(each.label, ", ".join(filter(None, (each.value, each.detail)))) for each in memo.money.headlines]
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
    about += [("Note", note) for note in chapter.notes]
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


def _fill(sheet: Any, table: pd.DataFrame, bold: Any, wrapped: Any) -> None:
    widest = _WIDEST_COLUMN if len(table.columns) <= _FEW_COLUMNS else _WIDEST_COLUMN // 2
    for column, header in enumerate(table.columns):
        cells = table.iloc[:_MOST_ROWS, column].tolist()
        sheet.write_string(0, column, printable(str(header)), bold)
        for row, cell in enumerate(cells, 1):
            _write(sheet, row, column, cell)
        longest = max((len(text) for text in (*str(header).split(), *cells) if isinstance(text, str)), default=0)
        sheet.set_column(column, column, min(max(longest + 2, 13), widest), wrapped)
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


def _write(sheet: Any, row: int, column: int, cell: Any) -> None:
    if isinstance(cell, list | tuple):
        sheet.write_string(row, column, printable(json.dumps(cell, ensure_ascii=False)))
    elif isinstance(cell, bool | np.bool_):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, numbers.Real) and math.isfinite(cell):
        sheet.write_number(row, column, cell)
    elif not pd.isna(cell):
        sheet.write_string(row, column, printable(str(cell)))
