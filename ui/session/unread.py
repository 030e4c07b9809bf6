"""A file that has not reached the case, kept with the work so that a reload loses none of its answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import TypeAdapter, ValidationError

from engine.case.case import FileRecord
from engine.case.formats.reading import check_reading, file_from
from engine.case.formats.writing import file_entry
from engine.core.errors import InputError
from engine.data.records.kinds import FILE_KINDS
from engine.data.tables.reading import Answer

_ANSWERS = TypeAdapter(Mapping[str, Answer])


@dataclass(frozen=True)
class UnreadFile:
    """A file that raised a question or was refused."""

    place: str
    """The name of the upload step that took it."""
    kinds: tuple[str, ...]
    """Those that it may be read as."""
    record: FileRecord
    """Its kind is empty until a table has been found in it."""
    answers: Mapping[str, Answer] = field(default_factory=dict)
    """Those given so far, by the text of each point."""

    def entry(self) -> dict[str, Any]:
        """Give it as a TOML table. The answers are in JSON, since TOML cannot hold None."""
        answers = _ANSWERS.dump_json(self.answers).decode()
        return {"place": self.place, "kinds": self.kinds, "file": file_entry(self.record), "answers": answers}

    @classmethod
    def from_entry(cls, entry: object) -> "UnreadFile":
        """Read and check what `entry` gave. Raises `InputError`."""
        match entry:
            case {"place": str(place), "kinds": [first, *_] as kinds, "file": dict(file), "answers": str(answers)}:
                if all(isinstance(kind, str) and kind in FILE_KINDS for kind in kinds):
                    record = replace(file_from({"kind": first} | file), kind=file.get("kind", ""))
                    return cls(place, tuple(kinds), record, _checked_answers(answers, record.name))
        raise InputError("A file that this browser kept is damaged.")


def _checked_answers(text: str, file_name: str) -> Mapping[str, Answer]:
    try:
        answers = _ANSWERS.validate_json(text)
    except ValidationError:
        raise InputError(f"The answers that this browser kept for {file_name} are damaged.") from None
    for answer in answers.values():
        check_reading(answer.choices, file_name)
    return answers
