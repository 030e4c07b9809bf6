"""A study's method as HTML, with its formulas as MathML, which browsers typeset with no script or embedded font."""

import re

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin


def _mathml(tex: str, options: dict[str, bool]) -> str:
    return convert(tex, display="block" if options["display_mode"] else "inline")


_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
_PARSER.use(dollarmath_plugin, renderer=_mathml, double_inline=True)


def method_html(markdown: str) -> str:
    """Render Markdown that has TeX between dollar signs. The text must be ours, never a user's."""
    return str(_PARSER.render(markdown))


def limits_in(markdown: str) -> list[str]:
    """List the paragraphs and items under the heading "Limits" of a study's method, as plain text."""
    limits = markdown.partition("#### Limits")[2].partition("\n#")[0]
    blocks = (token.children or () for token in _PARSER.parse(limits) if token.type == "inline")
    texts = ("".join(" " if part.type == "softbreak" else part.content for part in block) for block in blocks)
    return [re.sub(r"[\\{}]", "", text) for text in texts]
