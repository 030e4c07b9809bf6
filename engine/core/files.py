"""Reading a file that the user names."""

import os
from pathlib import Path

from .errors import InputError

MOST_BYTES = 100 * 2**20


def file_name(path: Path) -> str:
    """Its name as text that can be shown and saved, which a name in another encoding than UTF-8 cannot."""
    return os.fsencode(path.name).decode(errors="replace")


def read_bytes(path: Path) -> bytes:
    """A file's content, cut off just past the size limit."""
    try:
        with path.open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
