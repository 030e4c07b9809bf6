"""Tables and headline figures as HTML, for pages and the memo. They need no template, so pages start sooner."""

from collections.abc import Sequence
from html import escape

import pandas as pd

from ..common.text import printable
from ..common.verdict import Headline


def table_html(table: pd.DataFrame) -> str:
    """Write a table of text as HTML."""
    head = "".join(_element("th", header) for header in table.columns)
    body = "".join(f"<tr>{''.join(_element('td', cell) for cell in row)}</tr>" for row in table.to_numpy())
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def headlines_html(headlines: Sequence[Headline]) -> str:
    """Write a row of headline figures, or nothing if there are none."""
    figures = (
        _element("div", figure.label, "label")
        + _element("div", figure.value, "value")
        + _element("div", figure.detail, f"detail {figure.tone}")
        for figure in headlines
    )
    return f'<div class="headlines"><div>{"</div><div>".join(figures)}</div></div>' if headlines else ""


def _element(tag: str, text: object, style: str = "") -> str:
    return f"<{tag}{f' class={style!r}' if style else ''}>{escape(printable(str(text)))}</{tag}>"
