"""From bytes to clean text, whichever encoding a program chose."""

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
    "big5hkscs": "Traditional Chinese",
    "cp949": "Korean",
}
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_DOCUMENTS = {r"(?is)\s*<(\?xml|!doctype|html|table)|(.*\n)?mime-version:": "a web page or XML"}
_DOCUMENTS |= {r'\s*(\[\s*)?\{\s*"': "JSON", r"(?s).*\de\+\d+ \*\n": "a scaled display of numbers"}
_RESPELLED = {"\0\x1a\ufeff\u200b\u200e\u200f": "", "\u00a0\u202f\u2009\u3000": " ", "\uff08": "(", "\uff09": ")"}


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, str | None]:
    """Give the cleaned text and, unless it is Unicode, its code page: the one that was chosen, or else a guess."""
    import chardet  # not at start-up, which it would slow

    candidates = {*_UNICODE, *ENCODINGS}
    words = content.translate(bytes.maketrans(b"0123456789", b"," * 10))  # among digits, accents pass for Chinese
    found = chardet.detect(words, max_bytes=len(content) or 1, include_encodings=candidates, compat_names=False)
    if not (detected := found["encoding"] or encoding):
        raise InputError(f"{name} is not a text table or a workbook. Save the table as CSV or xlsx.")
    code_page = None if detected in _UNICODE else encoding or detected
    try:
        text = clean(content.decode(code_page or detected, "strict" if code_page and encoding else "replace"))
    except (LookupError, ValueError):
        raise InputError(f"{name} cannot be read as {encoding!r}. Try one of {', '.join(ENCODINGS)}.") from None
    for start, form in _DOCUMENTS.items():
        if re.match(start, text[:1000]):
            raise InputError(f"{name} is {form}, not a text table or a workbook. Save the table as CSV or xlsx.")
    return text, code_page


def clean(text: str) -> str:
    """The text with plain line ends, spaces and brackets, composed accents, and no invisible characters."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for characters, plain in _RESPELLED.items():
        for character in characters:
            text = text.replace(character, plain)
    return unicodedata.normalize("NFC", text)
