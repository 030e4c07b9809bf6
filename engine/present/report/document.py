"""One HTML file that needs nothing else. Every function here escapes the text that it is given."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from datetime import date
from html import escape
from pathlib import Path

import pandas as pd

from ...core.version import __version__
from ..common.chart import Chart
from ..common.finding import Finding
from ..common.text import printable
from ..common.verdict import Headline

# The browser itself then refuses any request, whatever a script might try.
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
_WIDTH = 690
"""Of the text, in pixels, as in the style sheet."""
_DRAWN_WIDTH = 800
"""Of a chart, in points. Shrunk to the text's width, its lettering is about that of the tables."""
_FIT = """
for (const table of document.querySelectorAll("table")) {
  if (table.offsetWidth > document.body.offsetWidth) table.style.overflowWrap = "anywhere";
}
// Long names and cautions make the first page smaller, and never longer than the text of a Letter page.
for (const page of document.querySelectorAll(".first-page")) {
  for (let size = 15; page.offsetHeight > 915 && size > 7; size -= 0.25) page.style.fontSize = `${size}px`;
}"""


def made_by() -> str:
    """The sentence that gives the version and today's date."""
    return f"Made with phmlens {__version__} on {date.today().isoformat()}."


def document(title: str, parts: Iterable[str]) -> str:
    """A whole HTML page under the heading `title`, whose body is the `parts`. They are HTML already."""
    return bare_document(title, [element("h1", title), element("p", made_by(), "small"), *parts])


def bare_document(title: str, parts: Iterable[str]) -> str:
    """A whole HTML page of `parts` that hold their own heading. `title` names its window."""
    body, style = "\n".join(parts), Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><link rel="icon" href="data:,">\n'
        f"<title>{escape(printable(title))}</title><style>{style}</style></head>\n"
        f"<body>{body}\n<script>{_FIT}</script></body></html>\n"
    )


def element(tag: str, text: object, style: str = "") -> str:
    """An HTML element with this `tag` and the class `style`, holding `text`."""
    return f"<{tag}{f' class={style!r}' if style else ''}>{escape(printable(str(text)))}</{tag}>"


def table_html(table: pd.DataFrame) -> str:
    """A `table` of text as HTML."""
    head = "".join(element("th", header) for header in table.columns)
    body = "".join(f"<tr>{''.join(element('td', cell) for cell in row)}</tr>" for row in table.to_numpy())
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def list_html(items: Sequence[str], style: str = "") -> str:
    """The `items` as an HTML list of class `style`, or nothing if there are none."""
    return f'<ul class="{style}">{"".join(element("li", item) for item in items)}</ul>' if items else ""


def headlines_html(headlines: Sequence[Headline]) -> str:
    """The `headlines` as a row of figures in HTML, or nothing if there are none."""
    figures = (
        element("div", figure.label, "label")
        + element("div", figure.value, "value")
        + element("div", figure.detail, f"detail {figure.tone}")
        for figure in headlines
    )
    return f'<div class="headlines"><div>{"</div><div>".join(figures)}</div></div>' if headlines else ""


def chart_html(chart: Chart, caption: str = "") -> str:
    """A picture of the `chart` above its title and `caption`. One that needs more width than the page is shrunk."""
    from .pictures import picture  # not at start-up, which Matplotlib would slow

    points = max(_DRAWN_WIDTH, 1.2 * chart.least_width)
    content, labels = picture(chart, points / 72, chart.height / 72, may_grow=True)
    source = f"data:image/png;base64,{b64encode(content).decode()}"
    parts = [f'<img src="{source}" alt="{escape(printable(chart.title))}">']
    for label in labels:
        place = f"left: {100 * label.x:.1f}%; top: {100 * label.y:.1f}%; rotate: {-label.angle}deg"
        size = f"font-size: {label.size * _WIDTH / points:.1f}px"
        parts.append(f'<span style="{place}; {size}">{escape(label.text)}</span>')
    words = element("figcaption", f"{chart.title}. {caption}")
    return f'<figure><div class="picture">{"".join(parts)}</div>{words}</figure>'


def finding_html(finding: Finding) -> str:
    """A tool's `finding` as a section of HTML."""
    parts = [element("h2", finding.title), element("p", finding.sentence), headlines_html(finding.headlines)]
    parts += [chart_html(finding.chart)] if finding.chart else []
    parts += [table_html(finding.table)] if finding.table is not None else []
    return "\n".join([*parts, list_html(finding.notes, "small")])
