"""Kinds of file, the roles that their columns play, and recognising those roles from headers."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from ..core.errors import InputError
from .table import Table

Columns = Mapping[str, str | None]
"""The header that plays each role. None leaves the role empty."""


@dataclass(frozen=True, eq=False)
class Dataset:
    """The base of what a file becomes once its columns are understood."""

    name: str
    digest: str
    """Of the file's bytes and the columns chosen."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Role:
    name: str
    label: str
    pattern: str
    """Matches the whole of a header as `plain_header` spells it."""


@dataclass(frozen=True)
class Example:
    """A table that our own code simulates."""

    label: str
    file_name: str
    make: Callable[[], pd.DataFrame]

    def content(self) -> bytes:
        return self.make().to_csv(index=False).encode()


@dataclass(frozen=True)
class FileKind:
    name: str
    label: str
    description: str
    roles: tuple[Role, ...]
    needs: tuple[tuple[str, ...], ...]
    """Each entry lists roles of which at least one must have a column."""
    build: Callable[[Table, Mapping[str, str]], Dataset]
    examples: tuple[Example, ...] = ()

    def candidates(self, table: Table) -> dict[str, list[str]]:
        """The headers that could play each role. A header goes to the first role that it fits."""
        found: dict[str, list[str]] = {role.name: [] for role in self.roles}
        for header in table.headers:
            plain = plain_header(header)
            if role := next((role for role in self.roles if re.fullmatch(role.pattern, plain)), None):
                found[role.name].append(header)
        return found

    def columns(self, table: Table, chosen: Columns) -> dict[str, str]:
        """The user's choices, completed from the headers. Doubt is raised as a question."""
        found = self.candidates(table)
        self._check_choices(table, chosen)
        columns = {role: header for role, header in chosen.items() if header}
        for role in (role for role in self.roles if role.name not in chosen):
            headers = [header for header in found[role.name] if header not in columns.values()]
            if len(headers) > 1:
                raise ColumnQuestion(
                    f"{table.name}: which column holds the {role.label.lower()}, {' or '.join(map(repr, headers))}?",
                    role.name,
                )
            if headers:
                columns[role.name] = headers[0]
        for names in self.needs:
            if not any(name in columns for name in names):
                labels = " or the ".join(role.label.lower() for role in self.roles if role.name in names)
                raise ColumnQuestion(
                    f"{table.name}: no column was recognised as the {labels}. {_listing(table)}", names[0]
                )
        return columns

    def _check_choices(self, table: Table, chosen: Columns) -> None:
        roles = [role.name for role in self.roles]
        for role, header in chosen.items():
            if role not in roles:
                raise InputError(f"A {self.label.lower()} has no role {role!r}. Use one of {', '.join(roles)}.")
            if header and header not in table.headers:
                raise ColumnQuestion(f"{table.name} has no column {header!r}. {_listing(table)}", role)
            if header and list(chosen.values()).count(header) > 1:
                raise ColumnQuestion(f"{table.name}: the column {header!r} is given two roles.", role)

    def read(self, table: Table, chosen: Columns | None = None) -> Dataset:
        return self.build(table, self.columns(table, chosen or {}))


class ColumnQuestion(InputError):
    """The user must choose a column. The page and the command line each add how."""

    def __init__(self, message: str, role: str) -> None:
        super().__init__(message)
        self.role = role


def plain_header(header: str) -> str:
    """'Predicted RUL (h)' and 'predictedRUL' both become 'predicted_rul'."""
    without_unit = re.sub(r"[(\[].*?[)\]]", " ", header[:200])
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_unit).lower()))


def dataset_digest(table: Table, columns: Mapping[str, str]) -> str:
    return f"{table.digest}{sorted(columns.items())}"


def _listing(table: Table) -> str:
    shown = ", ".join(repr(header[:40]) for header in table.headers[:12])
    return f"The headers are {shown}{', …' if len(table.headers) > 12 else ''}."
