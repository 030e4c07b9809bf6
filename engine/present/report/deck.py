"""Slides of text, figures, tables and charts, filled from the top down. Lengths are in inches.

A file cannot measure its own text, so heights are estimated from the number of letters, with room to spare.
"""

import io
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Pt

from ..common.chart import Chart
from ..common.text import clipped, printable, width_of
from ..common.verdict import Headline
from .pictures import picture

INK, MUTED = "212529", "555555"
TONES = {"good": "009E73", "bad": "D55E00", "unclear": "8A8F98", "caution": "E69F00"}
_WIDTH, _HEIGHT, _MARGIN, _TOP, _BOTTOM, _GAP = 13.333, 7.5, 0.6, 1.15, 6.95, 0.1
_INNER = _WIDTH - 2 * _MARGIN
_LETTER, _LINE = 0.5 / 72, 1.22 / 72
"""The width of a letter and the height of a line, for each point of the font's size."""
_SMALLEST_FONT, _LEAST_CHART, _LONGEST_CELL = 10, 3.0, 600
_HEADING = 0.65
_NOTE = 0.35
"""The room that a table tries to leave for a line below it."""
_TITLE_ONLY, _PLAIN_TABLE = 5, "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


def _height(text: str, size: float, width: float) -> float:
    return math.ceil(max(width_of(text), 1) * size * _LETTER / width) * size * _LINE


def _fitting(text: str, size: float, width: float, room: float) -> float:
    """Shrink a font until the text fits its room."""
    while size > _SMALLEST_FONT and _height(text, size, width) > room:
        size -= 1
    return size


def _write(paragraph: Any, text: str, size: float, colour: str = INK, *, bold: bool = False) -> None:
    run = paragraph.add_run()
    run.text = printable(" ".join(text.split()))
    run.font.size, run.font.bold, run.font.name = Pt(size), bold, "Arial"
    run.font.color.rgb = RGBColor.from_string(colour)  # type: ignore[no-untyped-call]


class Deck:
    """A 16:9 deck with a `footer` on each slide. What does not fit a slide goes on to another of the same title."""

    def __init__(self, title: str, author: str, footer: str) -> None:
        self._file: Any = Presentation()
        self._file.slide_width, self._file.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
        del self._file.element.sldSz.attrib["type"]  # the template's is 4:3
        about = self._file.core_properties
        about.title, about.author = (clipped(printable(text), 250) for text in (title, author))
        about.last_modified_by, about.comments = "", ""
        for layout in (self._file.slide_master, *self._file.slide_layouts):  # the template is 10 inches wide
            for shape, *box in [(each, each.left, each.top, each.width, each.height) for each in layout.placeholders]:
                if shape._element.spPr.xfrm is not None:
                    shape.left, shape.width = round(box[0] * _WIDTH / 10), round(box[2] * _WIDTH / 10)
        self._footer, self._title, self._top = footer, "", _TOP
        self._slide: Any = None

    def content(self) -> bytes:
        """Write the .pptx file, and give its bytes."""
        root = self._file.element
        for link in self._file.part.rels.values():
            # python-pptx adds a master for notes but does not list it, and some programs then refuse the file.
            if link.reltype == RELATIONSHIP_TYPE.NOTES_MASTER and root.find(qn("p:notesMasterIdLst")) is None:
                listed = f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{link.rId}"/>'
                root.sldMasterIdLst.addnext(parse_xml(f"{listed}</p:notesMasterIdLst>"))
        self._file.save(saved := io.BytesIO())
        return saved.getvalue()

    def slide(self, title: str, *, is_continued: bool = False) -> None:
        """Start a slide."""
        self._slide = self._file.slides.add_slide(self._file.slide_layouts[_TITLE_ONLY])
        self._title, self._top, heading = title, _TOP, self._slide.shapes.title
        title += " (continued)" * is_continued
        size = max(_fitting(title, 26, 0.92 * _INNER, 0.45), min(_fitting(title, 26, 0.92 * _INNER, 0.75), 18))
        heading.left, heading.top, heading.width, heading.height = map(Inches, (_MARGIN, 0.3, _INNER, 0.75))
        frame = self._unpadded(heading.text_frame)
        frame.vertical_anchor, frame.paragraphs[0].alignment = MSO_ANCHOR.MIDDLE, PP_ALIGN.LEFT
        _write(frame.paragraphs[0], title, size, bold=True)
        _write(self._box(_MARGIN, 7.05, _INNER - 1, 0.25).paragraphs[0], clipped(self._footer, 150), 10, MUTED)
        number = self._box(_WIDTH - _MARGIN - 1, 7.05, 1, 0.25).paragraphs[0]
        number.alignment = PP_ALIGN.RIGHT
        _write(number, str(len(self._file.slides)), 10, MUTED)

    def _place(self, height: float) -> float:
        """Make room for a part of this height, on a new slide if need be, and give its top."""
        if self._top + height > _BOTTOM and self._top > _TOP:
            self.slide(self._title, is_continued=True)
        top, self._top = self._top, self._top + height + _GAP
        return top

    @staticmethod
    def _unpadded(frame: Any) -> Any:
        frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
        frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
        return frame

    def _box(self, *box: float) -> Any:
        return self._unpadded(self._slide.shapes.add_textbox(*map(Inches, box)).text_frame)

    def _block(self, colour: str, *box: float) -> Any:
        shape = self._slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *map(Inches, box))
        shape.fill.solid()
        shape.fill.fore_color.rgb = RGBColor.from_string(colour)  # type: ignore[no-untyped-call]
        shape.line.fill.background()
        shape._element.remove(shape._element.xpath("p:style")[0])  # the template's shadow
        return shape

    def speaker_notes(self, notes: Sequence[str]) -> None:
        """Add notes under the present slide, for whoever presents it."""
        if notes:
            frame = self._slide.notes_slide.notes_text_frame
            frame.text = printable("\n".join(filter(None, (frame.text, *notes))))

    def heading(self, title: str, room: float) -> bool:
        """Start a section on the present slide if that has so much room below the heading, and say whether it did."""
        if fits := self._top + _HEADING + room <= _BOTTOM:
            self._title, frame = title, self._box(_MARGIN, self._place(_HEADING - _GAP), _INNER, _HEADING - _GAP)
            frame.vertical_anchor = MSO_ANCHOR.BOTTOM
            _write(frame.paragraphs[0], title, _fitting(title, 20, 0.92 * _INNER, 0.4), bold=True)
        return fits

    def text(self, text: str, size: float = 16, *, is_muted: bool = False) -> None:
        """Add a paragraph, unless it is empty."""
        if text:
            size = _fitting(text, size, _INNER, _BOTTOM - _TOP)
            height, colour = _height(text, size, _INNER), MUTED if is_muted else INK
            _write(self._box(_MARGIN, self._place(height), _INNER, height).paragraphs[0], text, size, colour)

    def columns(self, items: Sequence[str]) -> None:
        """Add a list of short items, in three columns."""
        if not items:
            return
        length, width, size = math.ceil(len(items) / 3), _INNER / 3, 12
        parts = [items[first : first + length] for first in range(0, len(items), length)]
        height = max(sum(_height(f"• {item}", size, width) for item in part) for part in parts)
        top = self._place(height)
        for place, part in enumerate(parts):
            frame = self._box(_MARGIN + place * width, top, width, height)
            for line, item in enumerate(part):
                _write(frame.add_paragraph() if line else frame.paragraphs[0], f"• {item}", size)

    def banner(self, tone: str, answer: str, reason: str, size: float = 16, answer_size: float = 0) -> None:
        """Add a shaded paragraph with a coloured bar. An answer with a size of its own gets a line of its own."""
        width = _INNER - 0.4
        size = _fitting(reason, size, width, 1.3)
        height = _height(reason if answer_size else f"{answer} {reason}", size, width) + 0.16
        height += _height(answer, answer_size, 0.92 * width) + 0.1 if answer_size else 0
        top = self._place(height)
        frame = self._unpadded(self._block("F3F4F5", _MARGIN, top, _INNER, height).text_frame)
        self._block(TONES[tone], _MARGIN, top, 0.08, height)
        frame.margin_left, frame.vertical_anchor = Inches(0.25), MSO_ANCHOR.MIDDLE
        frame.paragraphs[0].alignment = PP_ALIGN.LEFT
        if answer:
            _write(frame.paragraphs[0], answer, answer_size or size, bold=True)
            frame.paragraphs[0].runs[0].text += " "
        _write(frame.add_paragraph() if answer_size else frame.paragraphs[0], reason, size)

    def figures(self, headlines: Sequence[Headline], size: float = 20) -> None:
        """Add a row of headline figures."""
        if not headlines:
            return
        needs = [
            max(1.1 * size * width_of(h.value), 12 * width_of(h.label), 12 * width_of(h.detail)) + 60 for h in headlines
        ]
        widths = [_INNER * need / sum(needs) for need in needs]
        size = min(_fitting(h.value, size, 0.9 * w, 1.5 * size * _LINE) for h, w in zip(headlines, widths, strict=True))
        rows = [((h.label, 12, MUTED), (h.value, size, INK), (h.detail, 12, MUTED)) for h in headlines]
        height = max(
            sum(_height(text, font, w - 0.1) for text, font, _ in row) for row, w in zip(rows, widths, strict=True)
        )
        top = self._place(height + _GAP)
        for place, row in enumerate(rows):
            frame = self._box(_MARGIN + sum(widths[:place]), top, widths[place] - 0.1, height)
            for line, (text, font, colour) in enumerate(row):
                _write(frame.add_paragraph() if line else frame.paragraphs[0], text, font, colour, bold=line == 1)

    def chart(self, chart: Chart, caption: str) -> None:
        """Add a chart over its caption, in the rest of the slide or, if that is too little, on the next."""
        told = f"{chart.title}. {caption}"
        below, least = _height(told, 12, _INNER) + _GAP, min(max(_LEAST_CHART, chart.height / 110), 4.5)
        if _BOTTOM - self._top - below < least:
            self.slide(self._title, is_continued=True)
        height = _BOTTOM - self._top - below - 0.01
        (content, labels), top = picture(chart, _INNER, height), self._place(height)
        image = self._slide.shapes.add_picture(io.BytesIO(content), *map(Inches, (_MARGIN, top, _INNER, height)))
        image._element.nvPicPr.cNvPr.set("descr", printable(chart.title))
        for label in labels:
            width = 1.3 * width_of(label.text) * label.size * _LETTER
            box = _MARGIN + label.x * _INNER - width / 2, top + label.y * height - 0.15, width, 0.3
            shape = self._slide.shapes.add_textbox(*map(Inches, box))
            shape.rotation, frame = -label.angle, self._unpadded(shape.text_frame)
            frame.vertical_anchor, frame.paragraphs[0].alignment = MSO_ANCHOR.MIDDLE, PP_ALIGN.CENTER
            _write(frame.paragraphs[0], label.text, label.size)
        self.text(told, 12, is_muted=True)

    def table(self, table: pd.DataFrame, size: float = 14, *, has_head: bool = True) -> None:
        """Add a table of text. It repeats its head on each slide; without one, its first column is bold."""
        rows = [[clipped(str(cell), _LONGEST_CELL) for cell in row] for row in (table.columns, *table.to_numpy())]
        needs = [
            max(min(max(map(width_of, cells[1:]), default=0), 110), min(width_of(cells[0]), 14)) + 5
            for cells in zip(*rows, strict=True)
        ]
        widths = [_INNER * need / sum(needs) for need in needs]

        def height(row: Sequence[str]) -> float:
            return max(_height(cell, size, width - 0.15) for cell, width in zip(row, widths, strict=True)) + 0.1

        head, body = rows[: int(has_head)], rows[1:]
        if body and self._top + sum(map(height, head + body[:1])) > _BOTTOM:  # as after a chart
            self.slide(self._title, is_continued=True)
        while size > 11 and sum(map(height, head + body)) > _BOTTOM - self._top - _NOTE:
            size -= 1
        while body:
            if self._top + sum(map(height, head + body[:2])) > _BOTTOM and self._top > _TOP:
                self.slide(self._title, is_continued=True)
            part = [*head, body.pop(0)]
            while body and self._top + sum(map(height, [*part, body[0]])) <= _BOTTOM:
                part.append(body.pop(0))
            self._grid(part, widths, [height(row) for row in part], size, has_head)

    def _grid(
        self, rows: list[list[str]], widths: list[float], heights: list[float], size: float, has_head: bool
    ) -> None:
        box = _MARGIN, self._place(sum(heights)), _INNER, sum(heights)
        grid = self._slide.shapes.add_table(len(rows), len(widths), *map(Inches, box)).table
        grid._tbl.tblPr[0].text, grid.first_row = _PLAIN_TABLE, has_head
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = Inches(width)
        for place, (row, texts, height) in enumerate(zip(grid.rows, rows, heights, strict=True)):
            row.height = Inches(height)
            for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.margin_left = cell.margin_right = cell.margin_top = cell.margin_bottom = Inches(0.05)
                cell.text_frame.paragraphs[0].font.size = Pt(size)
                _write(cell.text_frame.paragraphs[0], text or "\u200b", size, bold=not (place if has_head else column))
                if place % 2 == 0:
                    cell.fill.solid()
                    cell.fill.fore_color.rgb = RGBColor(0xF3, 0xF4, 0xF5)  # type: ignore[no-untyped-call]
