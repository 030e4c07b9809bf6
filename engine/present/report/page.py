"""The memo, or a list of findings, as one HTML page that opens offline and prints on A4 and Letter."""

from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...case.formats.writing import case_file
from ..common.chart import Chart
from ..common.finding import Finding
from ..common.text import printable
from .fragments import headlines_html, table_html
from .memo import Memo, made_by

if TYPE_CHECKING:
    from jinja2 import Environment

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
    return _templates().get_template(template).render(made_by=made_by(), **values)


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader  # not at start-up, which these would slow
    from markupsafe import Markup

    from .markup import limits_in, method_html

    folder = Path(__file__).parent
    style = Markup((folder / "document.css").read_text("utf-8"))
    templates = Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        finalize=lambda value: value if isinstance(value, Markup) else printable(str(value)),
    )
    for name, to_html in {"table": table_html, "headlines": headlines_html, "method": method_html}.items():
        templates.filters[name] = lambda value, to_html=to_html: Markup(to_html(value))
    templates.globals |= {"picture": _picture, "limits_in": limits_in, "style": style}
    return templates


def _picture(chart: Chart) -> tuple[str, Sequence[Any], float]:
    """Give a chart's PNG in base 64, the labels to set over it, and the pixels to one of their points."""
    from .pictures import picture  # not at start-up, which Matplotlib would slow

    points = max(_DRAWN_WIDTH, 1.2 * chart.least_width)
    content, labels = picture(chart, points / 72, chart.height / 72, may_grow=True)
    return b64encode(content).decode(), labels, _WIDTH / points
