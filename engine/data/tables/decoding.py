"""From bytes to clean text, whichever encoding a program chose."""

import io
import itertools
import re
import unicodedata

from ...core.errors import InputError

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_DOCUMENTS = {r"(?i)\s*(<(\?xml|!doctype|html|table)|mime-version:|from: <saved by)": "a web page or XML"}
_DOCUMENTS |= {r'\s*(\[\s*)?\{\s*"': "JSON", "%PDF-": "a PDF document"}
_RESPELLED = {"\0\x1a\ufeff\u200b\u200e\u200f": "", "\u00a0\u202f\u2009\u3000": " ", "\uff08": "(", "\uff09": ")"}


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, str | None]:
    """The cleaned text, and its encoding if that was given or is a guessed code page."""
    import chardet  # not at start-up, which it would slow

    found = encoding or chardet.detect(
        _telling_words(content), include_encodings={*_UNICODE, *ENCODINGS}, compat_names=False
    ).get("encoding")
    if not found:
        raise InputError(f"{name} is not a text table or a workbook. Save the table as CSV or xlsx.")
    try:
        text = clean(content.decode(found, "strict" if encoding else "replace"))
    except (LookupError, ValueError):
        raise InputError(f"{name} cannot be read as {found!r}. Try one of {', '.join(ENCODINGS)}.") from None
    for start, form in _DOCUMENTS.items():
        if re.match(start, text[:1000]):
            raise InputError(f"{name} is {form}, not a text table or a workbook. Save the table as CSV or xlsx.")
    return text, encoding or (None if found in _UNICODE else found)


def _telling_words(content: bytes) -> bytes:
    """The words that are not ASCII. Among a table's digits, chardet takes a few umlauts for Chinese."""
    lines = itertools.islice((line for line in io.BytesIO(content) if not line.isascii()), 2000)
    words = re.findall(rb"[A-Za-z]{0,30}[\x80-\xff][^\s;,]*", b"".join(lines))
    return content if b"\0" in content[:1000] else b" ".join(words)  # UTF-16 cannot be cut by the byte


def clean(text: str) -> str:
    """The text with plain line ends, spaces and brackets, composed accents, and no invisible characters."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for characters, plain in _RESPELLED.items():
        for character in characters:
            text = text.replace(character, plain)
    return unicodedata.normalize("NFC", text)
