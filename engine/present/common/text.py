"""Keeping users' text as text wherever it is shown or saved."""

import html
import re
import unicodedata

import pandas as pd

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit rewrites these after Markdown is parsed (links, emoji, arrows), so a backslash cannot stop it.
_REWRITTEN = re.compile(r":(?=\S)|(?<=www)\.|@|<(?=[-=])|-(?=[->])|[>~](?==)")
# Emphasis needs a mark that touches a word, which it does not between invisible spaces.
_EMPHASIS = re.compile(r"[*~]|(?<![^\W_])_|_(?![^\W_])")
# The places at which an escape, a link, a tag, an entity, a list or a heading would be recognised.
_JOINTS = re.compile(r"(?<=\\)|(?<=\])(?=[(\[])|(?<=<)(?=[^\s\d\u2060])|(?<=&)(?=#?\w+;)|^(?=[-+#>=\[]|\d+[.)](\s|$))")
# Nothing invisible parts a pair of these, so each after the first becomes its full-width form.
_PAIRED = {"`": "\uff40", "$": "\uff04"}
_FORMULA = r"^(?=\s*[=+\-@]|[\t\r])"
# Control characters, which XML cannot hold, and the marks that would reverse the text after them.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_WORD_JOINER, _INVISIBLE_SPACE = "\u2060", "\ufeff"


def for_markdown(text: str) -> str:
    """Put text on one line, and escape it so that Streamlit's Markdown shows it as it is."""
    return _PUNCTUATION.sub(r"\\\1", _unlinked(text))


def for_label(text: str) -> str:
    """Keep a control's label from being read as Markdown, with no backslash, which a screen reader would be given."""
    text = _unlinked(text).replace(f":{_WORD_JOINER}", f":{_INVISIBLE_SPACE}")  # or ":red[a]" would lose its "a"
    text = _EMPHASIS.sub(f"{_INVISIBLE_SPACE}\\g<0>{_INVISIBLE_SPACE}", _JOINTS.sub(_WORD_JOINER, text))
    for mark, wide in _PAIRED.items():
        start, first, rest = text.partition(mark)
        text = start + first + rest.replace(mark, wide)
    return text


def _unlinked(text: str) -> str:
    return _REWRITTEN.sub(lambda match: _WORD_JOINER + match[0] + _WORD_JOINER, " ".join(text.split()))


def for_plotly(text: str) -> str:
    """Escape text for Plotly, which reads a little HTML, `%{...}` in hover templates and `$...$` as TeX."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def for_spreadsheet(table: pd.DataFrame) -> pd.DataFrame:
    """Copy a table, with an apostrophe before any text that a spreadsheet would run as a formula."""

    def quoted(value: object) -> object:
        return re.sub(_FORMULA, "'", value) if isinstance(value, str) else value

    safe = table.copy()
    for header in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        safe[header] = table[header].map(quoted)
    return safe.set_axis([quoted(header) for header in table.columns], axis="columns")


def to_csv(table: pd.DataFrame) -> bytes:
    """Write a table as CSV, with the byte-order mark without which Excel misreads anything but ASCII."""
    return for_spreadsheet(table).to_csv(index=False).encode("utf-8-sig")


def capitalised(text: str) -> str:
    """Capitalise the first letter. Unlike `str.capitalize`, this leaves the others as they are."""
    return text[:1].upper() + text[1:]


def without_trailing_zeros(text: str) -> str:
    """Shorten the number that starts a text: "2.50 days" becomes "2.5 days", and "3.00" becomes "3"."""
    return re.sub(r"^(-?[\d,]+)(?:\.0+|(\.\d*[1-9])0+)\b", r"\1\2", text)


def printable(text: str) -> str:
    """Put a replacement mark for each character that a document cannot show."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n"))


def width_of(text: str) -> int:
    """Measure text in Latin letters. An East Asian one counts as two."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def clipped(text: str, most: int) -> str:
    """Put text on one line, and cut it with an ellipsis if it is too wide."""
    text = " ".join(text.split())
    if width_of(text) <= most:
        return text
    text = text[:most]
    while width_of(text) >= most:
        text = text[:-1]
    return f"{text.rstrip()}…"
