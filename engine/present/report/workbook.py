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
_NARROWEST, _LEAST_TEXT, _WIDEST, _PAGE_WIDTH, _MEMO_WIDTHS = 8, 18, 70, 165, (32, 100)
"""In letters. A page as wide as this still prints at 8 points."""
_LINE_HEIGHT, _LETTER_WIDTH, _HIGHEST_ROW = 13, 6, 409
_FONT = {"font_name": "Arial", "font_size": 10}
_STYLES: dict[str, dict[str, Any]] = {
    "head": {"text_wrap": True, "bold": True, "align": "left", "indent": 1, "valign": "bottom"},
    "head of numbers": {"text_wrap": True, "bold": True, "align": "right", "valign": "bottom"},
    "upright head": {"rotation": 90, "bold": True, "align": "center", "valign": "bottom"},
    "text": {"text_wrap": True, "align": "left", "indent": 1},
    "plain": {},
    "large": {"num_format": "#,##0"},
    "medium": {"num_format": "0.000"},
    "small": {"num_format": "0.000000"},
}


def workbook(memo: Memo) -> bytes:
    """Write an .xlsx file with the memo's first page, and each study's verdict, numbers and inputs."""
    first, *others = memo.chapters
    sheets = [*_sheets(first), (_MEMO, _first_page(memo))]
    for chapter in others:
        tables = (sheet for sheet in _sheets(chapter) if sheet[0] not in chapter.result.tables)
        sheets += [(f"{chapter.title} - {title}", table) for title, table in tables]
    return tables_workbook(sheets)


def tables_workbook(sheets: Iterable[tuple[str, pd.DataFrame]]) -> bytes:
    """Write an .xlsx file with a sheet for each title and table."""
    content = io.BytesIO()
    import xlsxwriter  # not at start-up, which it would slow

    with xlsxwriter.Workbook(content, {"in_memory": True, "default_format_properties": _FONT}) as book:
        styles = {name: book.add_format({"valign": "top"} | style) for name, style in _STYLES.items()}
        for title, table in sheets:
            sheet = book.add_worksheet(_sheet_name(title, {name.lower() for name in book.sheetnames}))
            widths = _MEMO_WIDTHS if title == _MEMO else _widths(table)
            _fill(sheet, table, styles, widths)
            _fit_to_paper(sheet, min(len(table), _MOST_ROWS) + 1, widths)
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
    rows += [*memo.sources, *(("", figure) for figure in memo.to_confirm)]
    rows += [*(("Caution", caution) for caution in memo.cautions), ("Next step", memo.next_step)]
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
    """Give the columns' widths in letters. To fit a page, long heads are turned upright and then long texts wrap."""
    needs = [max(map(_width_of_cell, cells.tolist()), default=0) + 2 for _, cells in table.iloc[:_MOST_ROWS].items()]
    upright = [min(max(need, _NARROWEST), _WIDEST) for need in needs]
    level = [max(width, _longest_word(head) + 3) for width, head in zip(upright, table.columns, strict=True)]
    for widths in (level, upright):
        while sum(widths) > _PAGE_WIDTH and (widest := max(widths)) > _LEAST_TEXT:
            widths = [min(width, widest - 1) for width in widths]
        if sum(widths) <= _PAGE_WIDTH:
            break
    return widths


def _longest_word(head: object) -> int:
    return max(map(width_of, str(head).split()), default=0)


def _width_of_cell(cell: Any) -> int:
    if not isinstance(cell, numbers.Real):
        return width_of(_text_of(cell)) + 1
    formats = {"plain": ".10g", "large": ",.0f", "medium": ".3f", "small": ".6f"}
    return len(format(cell, formats[_number_style(abs(float(cell)))]))


def _fill(sheet: Any, table: pd.DataFrame, styles: Mapping[str, Any], widths: Sequence[int]) -> None:
    heights: dict[int, int] = {}  # not every program makes a row as high as its text

    def make_room(row: int, text: str, letters: int) -> None:
        if width_of(text) > letters:
            lines = len(textwrap.wrap(text, max(letters * len(text) // width_of(text), 1)))
            heights[row] = max(heights.get(row, 0), _LINE_HEIGHT * lines)

    for column, (header, width) in enumerate(zip(table.columns, widths, strict=True)):
        head, cells = printable(str(header)), table.iloc[:_MOST_ROWS, column]
        style = "head of numbers" if pd.api.types.is_numeric_dtype(cells) else "head"
        if _longest_word(head) + 3 > width and _longest_word(head) == width_of(head):
            style, heights[0] = "upright head", max(heights.get(0, 0), _LETTER_WIDTH * (width_of(head) + 1))
        else:
            make_room(0, head, width - 3)
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, head, styles[style])
        for row, cell in enumerate(cells.tolist(), 1):
            make_room(row, _write(sheet, row, column, cell, styles), width - 3)
    for row, height in heights.items():
        sheet.set_row(row, min(height, _HIGHEST_ROW))
    if len(table) > _MOST_ROWS:
        sheet.write_string(_MOST_ROWS + 1, 0, f"Only the first {_MOST_ROWS:,} of {len(table):,} rows are written.")
    sheet.freeze_panes(1, 0)


def _fit_to_paper(sheet: Any, last_row: int, widths: Sequence[int]) -> None:
    """Print one page wide, with the head row and the sheet's name. Columns that could not be read are left off."""
    fitting = int(np.count_nonzero(np.cumsum(widths) <= _PAGE_WIDTH))
    remark = ""
    if fitting < len(widths):
        sheet.print_area(0, 0, last_row, fitting - 1)
        remark = f": the first {fitting} of its {len(widths)} columns"
    sheet.set_landscape()
    sheet.set_margins(left=0.4, right=0.4)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.set_footer(f"&L&A{remark}&R&P")


def _write(sheet: Any, row: int, column: int, cell: Any, styles: Mapping[str, Any]) -> str:
    """Write a cell, and give its text if it is text."""
    text = ""
    if isinstance(cell, bool | np.bool_):
        sheet.write_boolean(row, column, cell, styles["plain"])
    elif isinstance(cell, numbers.Real) and math.isfinite(cell):
        sheet.write_number(row, column, cell, styles[_number_style(abs(float(cell)))])
    elif text := _text_of(cell):
        sheet.write_string(row, column, text, styles["text"])
    return text


def _text_of(cell: Any) -> str:
    if isinstance(cell, list | tuple):
        return printable(json.dumps(cell, ensure_ascii=False))
    return "" if pd.isna(cell) else printable(str(cell))


def _number_style(size: float) -> str:
    """Choose how many digits to show. The cell keeps all, but showing them would leave no gap between columns."""
    if 1000 <= size < 1e12:
        return "large"
    if size == round(size, 3) or not 1e-3 <= size < 1000:
        return "plain"
    return "medium" if size >= 1 else "small"
