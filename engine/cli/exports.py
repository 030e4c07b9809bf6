"""What the commands that write files share."""

import math
from collections.abc import Sequence
from pathlib import Path

from ..core.errors import InputError


def check_target(path: Path, suffixes: Sequence[str], data: Path | None) -> None:
    """Before the work, so that none of it is lost to a slip in the name."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot tell what kind of file {path} should be. End its name with {' or '.join(suffixes)}.")
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder, or its folder does not exist. Choose another path.")
    if data and path.resolve() == data.resolve():
        raise InputError(f"Writing {path} would replace the data file. Choose another name.")


def save(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another path.") from None


def numbers_in(text: str, count: int, given: str, form: str) -> list[float]:
    """Exactly `count` numbers with colons between them."""
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise InputError(f"{given} is not a range of numbers. Write it as {form}.")
    return numbers
