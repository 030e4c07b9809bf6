"""Parsing TOML from users, within limits that are checked before the parser sees it.

The parser's memory grows with the square of a key's dotted parts, and its stack with the depth of brackets, so a
few kilobytes could exhaust either. The limits are far above what a file of every study's inputs needs.
"""

import re
import tomllib
from itertools import accumulate
from typing import Any

from .errors import InputError

MOST_BYTES = 1_000_000
MOST_LEVELS = 16
"""The most dotted parts in a key, and the deepest nesting of brackets."""
MOST_ITEMS = 50_000
"""The most keys, values and tables, counted by the punctuation between them. A decimal point counts too."""
LONGEST_WORD = 400
"""The most characters in a number or an unquoted key."""

# Closing quotes are optional, so that an unclosed string is scanned once, not once for each quote in it.
_STRING_OR_COMMENT = re.compile(
    r""""{3}(?:[^"\\]|\\.|"(?!""))*+"{0,5}|'{3}(?:[^']|'(?!''))*+'{0,5}|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#[^\n]*+""",
    re.DOTALL,
)
_TOO_MANY_PARTS = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MOST_LEVELS}}}")
_TOO_LONG = re.compile(rf"(?<!\w)\w{{{LONGEST_WORD + 1}}}")
_BRACKETS = {"[": 1, "{": 1, "]": -1, "}": -1}


def read_toml(content: bytes | str, subject: str = "The scenario") -> dict[str, Any]:
    """Parse a document.

    Args:
        content: Text, or a file's bytes in UTF-8, or in UTF-16 with a byte order mark.
        subject: What a message calls it.

    Raises:
        InputError: It is over a limit, or is not TOML.
    """
    _check_size(content, subject)
    try:
        if isinstance(content, bytes):
            content = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        content.encode()
    except UnicodeError:
        raise InputError(f"{subject} is not UTF-8 text. Save it as UTF-8 and try again.") from None
    _check_structure(content, subject)
    try:
        return tomllib.loads(content)
    except ValueError as error:
        raise InputError(f"{subject} is not valid TOML: {str(error)[:200]}. Mend it, or save it again.") from None


def read_value(text: str, subject: str) -> Any:
    """Parse one TOML value. Text that is not one is taken as a bare word.

    Raises:
        InputError: It is over a limit. The message calls it `subject`.
    """
    _check_size(text, subject)
    _check_structure(text, subject)
    try:
        [value] = tomllib.loads(f"value = {text}").values()
    except ValueError:
        return text
    return value


def _check_size(content: bytes | str, subject: str) -> None:
    if len(content) > MOST_BYTES:
        raise InputError(f"{subject} is over 1 MB, so it is not one. Choose a .toml file saved by phmlens.")


def _check_structure(text: str, subject: str) -> None:
    bare = _STRING_OR_COMMENT.sub("x", text)
    if sum(map(bare.count, ".,=[{")) > MOST_ITEMS:
        raise InputError(f"{subject} is over the limit of {MOST_ITEMS:,} keys and values. Remove some.")
    depths = accumulate(_BRACKETS[bracket] for bracket in re.findall(r"[][{}]", bare))
    if _TOO_MANY_PARTS.search(bare) or max(depths, default=0) > MOST_LEVELS:
        raise InputError(
            f"{subject} is nested over the limit of {MOST_LEVELS} levels. Use fewer dots in a key, or fewer brackets."
        )
    if _TOO_LONG.search(bare):
        raise InputError(f"{subject} has a number or name over the limit of {LONGEST_WORD} characters. Shorten it.")
