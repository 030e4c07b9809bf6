"""Keeping users' text as text wherever it is shown or saved."""

import html
import re
import unicodedata

import pandas as pd

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit rewrites these after Markdown is parsed (links, emoji, arrows), so a backslash cannot stop it.
_REWRITTEN = re.compile(r":(?=\S)|(?<=www)\.|@|<(?=[-=])|-(?=[->])|[>~](?==)")
# What Markdown would act on. Other punctuation, such as brackets or a single dollar sign, it shows as it is.
_MARKUP = re.compile(
    r"([*`~$]).*\1|(?<![^\W_])_|_(?![^\W_])|\\|\][(\[]|<[^\s\d\u2060]|&#?\w+;|^([-+*#>=\[]|\d+[.)](\s|$))"
)
_FORMULA = r"^(?=\s*[=+\-@]|[\t\r])"
# Control characters, which XML cannot hold, and the marks that would reverse the text after them.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_WORD_JOINER = "\u2060"


def for_markdown(text: str) -> str:
    """`text` on one line, escaped so that Streamlit's Markdown shows it as it is."""
    return _PUNCTUATION.sub(r"\\\1", _unlinked(text))


def for_label(text: str) -> str:
    """A control's whole label, escaped only if it holds markup, since a screen reader is given it unparsed."""
    return for_markdown(text) if _MARKUP.search(plain := _unlinked(text)) else plain


def _unlinked(text: str) -> str:
    return _REWRITTEN.sub(lambda match: _WORD_JOINER + match[0] + _WORD_JOINER, " ".join(text.split()))


def for_plotly(text: str) -> str:
    """`text` escaped for Plotly, which reads a little HTML, `%{...}` in hover templates and `$...$` as TeX."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def for_spreadsheet(table: pd.DataFrame) -> pd.DataFrame:
    """A copy of `table` in which text that a spreadsheet would run as a formula starts with an apostrophe."""

    def quoted(value: object) -> object:
        return re.sub(_FORMULA, "'", value) if isinstance(value, str) else value

    safe = table.copy()
    for header in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        safe[header] = table[header].map(quoted)
    return safe.set_axis([quoted(header) for header in table.columns], axis="columns")


def to_csv(table: pd.DataFrame) -> bytes:
    """The `table` as a CSV file, with the byte-order mark without which Excel misreads anything but ASCII."""
    return for_spreadsheet(table).to_csv(index=False).encode("utf-8-sig")


def capitalised(text: str) -> str:
    """`text` with a capital first letter. Unlike `str.capitalize`, it leaves the others as they are."""
    return text[:1].upper() + text[1:]


def printable(text: str) -> str:
    """`text` with a replacement mark for each character that a document cannot show."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n"))


def width_of(text: str) -> int:
    """The room that `text` takes, in Latin letters."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def clipped(text: str, most: int) -> str:
    """`text` on one line, cut with an ellipsis if it is wider than `most` letters."""
    text = " ".join(text.split())
    if width_of(text) <= most:
        return text
    text = text[:most]
    while width_of(text) >= most:
        text = text[:-1]
    return f"{text.rstrip()}…"
