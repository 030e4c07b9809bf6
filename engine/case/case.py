"""The case as data. It holds only what was given; `values` works out the rest."""

import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np
from pydantic import BaseModel

from ..core.inputs import Values

FORMAT = 3
ABOUT = ("name", "author", "date", "supplier", "comment")
MOST_PINS = 5
"""For each study."""
LONGEST_PIN_NAME = 40
LONGEST_TEXT = 300
"""Of the case's name, a file's name and the like."""
LONGEST_VALUE = 1000
"""Of an input that is text. Inputs refuse far less, but the refused text is held too."""
PRESENT = "Now"
"""The name of the present scenario, beside the pins."""
SHARED = "case"
"""The table of the inputs that all studies share. Every other table has a study's name."""
Tables = Mapping[str, Values]
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class FileRecord:
    """A data file that the case uses, and how to read it. The data themselves are never part of a case."""

    name: str
    kind: str
    digest: str = ""
    """The SHA-256 of its bytes. Without it only the name is known, and the kind is the likeliest."""
    columns: Values = field(default_factory=dict)
    """The header that the user chose for each role. An empty one leaves the role out."""
    reading: Values = field(default_factory=dict)
    """The user's other choices, as fields of `Reading`."""
    failures_name: str = ""
    failures_digest: str = ""
    time_unit: str = ""
    """The unit of the file's times. Empty if they are taken as they stand."""
    time_factor: float = 1.0
    """What its times are multiplied by, to be in the case's unit."""
    awaits_unit: bool = False
    """The user has yet to say what its unit is, or how that compares with the case's."""
    fitted: Values = field(default_factory=dict)
    """For lives: the shared inputs that were fitted to them, in the case's unit."""
    is_simulated: bool = False
    """For lives: they are a bundled example, which their fit must remember when the file is not at hand."""

    @property
    def key(self) -> str:
        """A text that two records share if they give the same data, before any change of time unit."""
        parts = self.name, self.kind, self.digest, self.columns, self.reading, self.failures_name, self.failures_digest
        return json.dumps(parts, sort_keys=True)

    @property
    def names_columns(self) -> bool:
        """Whether its choices name a column or a value, so that they fit only a file that has those."""
        by_column = ("where", "where_not", "ignore", "fill_down", "status")
        return any(self.columns.values()) or any(self.reading.get(choice) for choice in by_column)

    @property
    def digests(self) -> set[str]:
        """The digests of the file and of any second file that goes with it."""
        return {self.digest, self.failures_digest} - {""}


@dataclass(frozen=True)
class PinRecord:
    """A pinned scenario: every input of one study, and the files that it was solved with."""

    study: str
    name: str
    inputs: Values
    files: tuple[FileRecord, ...] = ()


@dataclass(frozen=True)
class Case:
    """All of a user's work on one piece of equipment. Values are unchecked, so that an impossible one is not lost.

    What it does not give is taken from the process pumps, so `Case()` is that example.
    """

    name: str = ""
    author: str = ""
    date: str = ""
    typed: Tables = field(default_factory=dict)
    """What the user set or confirmed, by table."""
    examples: Tables = field(default_factory=lambda: {SHARED: {"time_unit": "days"}})
    """Values that are held but are not the user's, such as a starter's. No name is both typed and an example."""
    files: tuple[FileRecord, ...] = ()
    """At most one of each kind, with the one last loaded or chosen at the end."""
    pins: tuple[PinRecord, ...] = ()
    supplier: str = ""
    comment: str = ""
    """A paragraph of the author's own, for the memo."""

    @cached_property
    def derived(self) -> dict[object, Any]:
        """The results of `once_per_case`. The case never changes, so none goes stale."""
        return {}

    @property
    def is_begun(self) -> bool:
        """Whether the user has named it, typed a value or loaded a file. Until then, all of it is called an example."""
        return bool(self.name or self.typed or self.files)

    @property
    def has_texts_or_timed_files(self) -> bool:
        """Whether more than its inputs ties it to the user's equipment: a name or the like, or a file's times."""
        return any(getattr(self, key) for key in ABOUT) or any(each.time_unit or each.fitted for each in self.files)

    def given(self, table: str) -> dict[str, Any]:
        """The typed and the example values of a table."""
        return {**self.typed_in(table), **self.examples.get(table, {})}

    def typed_in(self, table: str) -> Values:
        """The values that the user set or confirmed in a table."""
        return self.typed.get(table, {})

    def is_typed(self, table: str, name: str) -> bool:
        """Whether the user set or confirmed an input in a table."""
        return name in self.typed_in(table)

    @property
    def tables(self) -> list[str]:
        """The names of the tables that hold any value."""
        return list({**self.typed, **self.examples})

    def file_of(self, kind: str) -> FileRecord | None:
        """The file of a kind, if the case has one."""
        return next((record for record in self.files if record.kind == kind), None)

    def with_values(self, table: str, values: Values, *, typed: bool) -> "Case":
        """Set values in a table, as typed ones or as examples."""
        case, added = self.without(table, values), {name: plain(value) for name, value in values.items()}
        if not added:
            return case
        if typed:
            return replace(case, typed={**case.typed, table: {**case.typed.get(table, {}), **added}})
        return replace(case, examples={**case.examples, table: {**case.examples.get(table, {}), **added}})

    def with_origins(self, table: str, values: Values, typed: Collection[str]) -> "Case":
        """Set values in a table. Those named in `typed` are the user's, and the others are examples."""
        own = {name: value for name, value in values.items() if name in typed}
        return self.with_values(table, values, typed=False).with_values(table, own, typed=True)

    def holding(self, table: str, values: Values) -> "Case":
        """Add as examples those of the values that a table lacks."""
        given = self.given(table)
        return self.with_values(table, {name: values[name] for name in values if name not in given}, typed=False)

    def without(self, table: str, names: Collection[str]) -> "Case":
        """Remove inputs from a table."""
        return replace(self, typed=_without(self.typed, table, names), examples=_without(self.examples, table, names))

    def without_examples(self, table: str, names: Collection[str]) -> "Case":
        """Remove inputs from a table, unless they were typed."""
        return replace(self, examples=_without(self.examples, table, names))

    def with_newest(self, record: FileRecord) -> "Case":
        """Add a file as the newest, in the place of any of its kind."""
        return replace(self, files=(*(other for other in self.files if other.kind != record.kind), record))

    def with_record(self, old: FileRecord, new: FileRecord) -> "Case":
        """Replace one file's record, and keep its place in the order."""
        return replace(self, files=tuple(new if record == old else record for record in self.files))


def _without(tables: Tables, table: str, names: Collection[str]) -> Tables:
    kept = {name: value for name, value in tables.get(table, {}).items() if name not in names}
    return {key: values for key, values in {**tables, table: kept}.items() if values}


def once_per_case(function: Function) -> Function:
    """Cache a function of a case, or of a case and a study, for as long as the case lives. Never change its result."""

    @wraps(function)
    def cached(case: Case, *studies: Any) -> Any:
        key = function.__name__, *(study and study.name for study in studies)
        if key not in case.derived:
            case.derived[key] = function(case, *studies)
        return case.derived[key]

    return cast(Function, cached)


def longest_about(field_name: str) -> int:
    """Give the most characters that one of the texts in `ABOUT` may have."""
    return LONGEST_VALUE if field_name == "comment" else LONGEST_TEXT


def plain(value: Any) -> Any:
    """An input's value as TOML can hold it, with a tuple for a list and a dictionary for a row."""
    if isinstance(value, list | tuple):
        return tuple(map(plain, value))
    if isinstance(value, BaseModel | Mapping):
        return {name: plain(cell) for name, cell in dict(value).items() if cell is not None}
    if isinstance(value, str):
        return value[:LONGEST_VALUE]
    return value.item() if isinstance(value, np.generic) else value
