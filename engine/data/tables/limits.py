"""The sizes past which a file is refused, before it can exhaust time or memory."""

from ...core.errors import InputError
from ...core.files import MOST_BYTES as MOST_BYTES

MOST_ROWS = 2_000_000
MOST_COLUMNS = 500
MOST_CELLS = 50_000_000
"""Short rows are padded, so a small file can stand for a huge table."""


def check_bytes(name: str, size: int, unpacked: bool = False) -> None:
    """Raise an `InputError` that names the file if `size` is over the limit."""
    if size > MOST_BYTES:
        raise InputError(
            f"{name} is over the limit of 100 MB{' once unpacked' * unpacked}. Keep fewer columns or units."
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    """Raise an `InputError` that names the file if its rows, columns or cells are over their limit."""
    if columns > MOST_COLUMNS:
        raise InputError(f"{name} has {columns:,} columns, over the limit of {MOST_COLUMNS}. Remove unused ones.")
    if rows > MOST_ROWS:
        raise InputError(f"{name} is over the limit of {MOST_ROWS:,} rows. Keep fewer units or fewer readings.")
    if rows * columns > MOST_CELLS:
        raise InputError(f"{name} is over the limit of {MOST_CELLS:,} cells. Remove columns that are not needed.")
