"""The registry of file kinds, and loading a file as one of them."""

from collections.abc import Sequence
from pathlib import Path

from .prediction_log import PREDICTION_LOG
from .roles import Columns, Dataset, FileKind
from .table import Table, read_bytes, read_table

FILE_KINDS = {kind.name: kind for kind in (PREDICTION_LOG,)}


def likeliest_kind(table: Table, kinds: Sequence[str], chosen: Columns) -> FileKind:
    """Among `kinds`, one whose needs are met, and then the one that explains the most columns."""

    def fit(kind: FileKind) -> tuple[bool, int]:
        filled = {role for role, headers in kind.candidates(table).items() if headers or chosen.get(role)}
        return all(filled.intersection(names) for names in kind.needs), len(filled)

    return max((FILE_KINDS[name] for name in kinds), key=fit)


def read_data(path: str | Path, *kinds: str, columns: Columns | None = None) -> Dataset:
    """Read a file as one of the named kinds (default: any). `columns` maps roles to headers."""
    table = read_table(read_bytes(Path(path)), Path(path).name)
    return likeliest_kind(table, kinds or tuple(FILE_KINDS), columns or {}).read(table, columns)
