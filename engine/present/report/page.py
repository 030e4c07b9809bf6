"""The memo, or a list of findings, as one HTML page that opens offline and prints on A4 and Letter."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from minijinja import Environment, safe

from ...case.formats.writing import case_file
from ..common.chart import Chart
from ..common.finding import Finding
from ..common.text import printable
from .fragments import headlines_html, table_html
from .memo import Memo, made_by

_WIDTH = 690
"""Of the text, in pixels, as in the style sheet."""
_DRAWN_WIDTH = 800
"""Of a chart, in points. Shrunk to the text's width, its lettering is about that of the tables."""


def memo_html(memo: Memo) -> str:
    """Render the memo: its first page, the studies and the appendix."""
    first = memo.chapters[0]
    text = case_file(first.case, [chapter.study.name for chapter in memo.chapters])
    return _render("memo.html", title=memo.title, memo=memo, case=first.case, case_file=text)


def findings_html(title: str, findings: Sequence[Finding]) -> str:
    """Render findings under a title."""
    return _render("document.html", title=title, findings=findings)


def _render(template: str, **values: Any) -> str:
    from .markup import limits_in, method_html  # not at start-up, which it would slow

    folder = Path(__file__).parent
    to_html = {"table": table_html, "headlines": headlines_html, "method": method_html}
    templates = Environment(
        templates={path.name: path.read_text("utf-8") for path in folder.glob("*.html")},
        filters={name: lambda value, each=each: safe(each(value)) for name, each in to_html.items()},
        globals={"picture": _picture, "limits_in": limits_in, "made_by": made_by()},
    )
    style = safe((folder / "document.css").read_text("utf-8"))
    return printable(templates.render_template(template, style=style, **values))


def _picture(chart: Chart) -> tuple[str, Sequence[Any], float]:
    """Give a chart's PNG in base 64, the labels to set over it, and the pixels to one of their points."""
    from .pictures import picture  # not at start-up, which Matplotlib would slow

    points = max(_DRAWN_WIDTH, 1.2 * chart.least_width)
    content, labels = picture(chart, points / 72, chart.height / 72, may_grow=True)
    return b64encode(content).decode(), labels, _WIDTH / points
