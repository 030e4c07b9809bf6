"""The whole of a user's work as one value, which undo goes back to and the browser keeps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import tomli_w

from engine.case.case import SHARED, Case, FileRecord, PinRecord
from engine.case.formats.reading import case_from
from engine.case.formats.writing import case_document
from engine.core.errors import InputError
from engine.core.toml import read_toml
from engine.studies import STUDIES

from .unread import UnreadFile

RESTORED = 0
"""The branch of the work that the browser brought back."""
_LONGEST_LABEL = 400


@dataclass(frozen=True)
class Example:
    """A preset or another scenario that one study's page shows, and edits, in the place of the user's case."""

    study: str
    label: str
    case: Case
    is_preset: bool = False
    """Whether it is an untouched preset, which need not be kept when the user leaves its page."""


@dataclass(frozen=True)
class Workspace:
    """The user's case, and any example that they are looking at."""

    case: Case = field(default_factory=Case)
    example: Example | None = None
    started_on: str = ""
    """The study on whose page all of the equipment was entered, if so. Reset there then clears the equipment too."""
    unread: tuple[UnreadFile, ...] = ()
    """The files that have not reached the case, with the newest last."""
    replies: Mapping[str, str] = field(default_factory=dict)
    """What has been chosen or typed under the open questions about a study's inputs, until it is used."""
    branch: int = field(default=RESTORED, compare=False)
    """Which of a session's separate pieces of work this is a state of. The browser keeps the last state of each."""

    def example_on(self, study: str) -> Example | None:
        """The example that a study's page shows, if any."""
        return self.example if self.example and self.example.study == study else None

    def case_on(self, study: str) -> Case:
        """The case that a study's page shows. Any other name gives the user's own."""
        example = self.example_on(study)
        return example.case if example else self.case

    def with_case(self, study: str, case: Case) -> "Workspace":
        """Replace the case that this study's page shows."""
        if case == self.case_on(study):
            return self
        if example := self.example_on(study):
            return replace(self, example=replace(example, case=case, is_preset=False))
        started_on = self.started_on if self.case.has_equipment else study
        is_edited_elsewhere = study != started_on and case.typed_in(SHARED) != self.case.typed_in(SHARED)
        return replace(self, case=case, started_on=started_on if case.has_equipment and not is_edited_elsewhere else "")

    def pins_on(self, study: str) -> tuple[PinRecord, ...]:
        """The pins that a study's page shows: those that its example came with, or else the user's."""
        return tuple(pin for pin in self._pin_holder(study).pins if pin.study == study)

    def with_pins(self, study: str, pins: Iterable[PinRecord]) -> "Workspace":
        """Replace the pins that this study's page shows."""
        holder = self._pin_holder(study)
        case = replace(holder, pins=(*(pin for pin in holder.pins if pin.study != study), *pins))
        return replace(self, case=case) if holder is self.case else self.with_case(study, case)

    def _pin_holder(self, study: str) -> Case:
        shown = self.case_on(study)
        return shown if any(pin.study == study for pin in shown.pins) else self.case

    def shared_from(self, study: str) -> Case:
        """What a study's page saves or links to: the case that it shows, with the pins that it shows."""
        return replace(self.case_on(study), pins=self._pin_holder(study).pins)

    @property
    def files(self) -> list[FileRecord]:
        """The files of the case, the example, and their pins."""
        cases = [self.case, *([self.example.case] if self.example else [])]
        pinned = [record for case in cases for pin in case.pins for record in pin.files]
        return [*(record for case in cases for record in case.files), *pinned]

    @property
    def all_files(self) -> list[FileRecord]:
        """Every file, with those that have not reached the case."""
        return [*self.files, *(each.record for each in self.unread)]

    @property
    def digests(self) -> set[str]:
        """The digests of every file that it needs."""
        return {digest for record in self.all_files for digest in record.digests}

    def to_text(self) -> str:
        """A case file that holds only what was given, with a table for the state of the pages."""
        return self._text

    @cached_property
    def _text(self) -> str:
        pages: dict[str, Any] = {"started_on": self.started_on}
        if self.example:
            pages["example"] = vars(self.example) | {"case": case_document(self.example.case)}
        if self.unread or self.replies:
            pages |= {"unread": [each.entry() for each in self.unread], "replies": self.replies}
        return tomli_w.dumps(case_document(self.case) | {"pages": pages})

    @classmethod
    def from_text(cls, text: str) -> "Workspace":
        """Read what `to_text` wrote. It is checked like a file, but may hold impossible values. Raises `InputError`."""
        document = read_toml(text, "What this browser kept")
        pages = document.pop("pages", None)
        match {"unread": [], "replies": {}} | pages if isinstance(pages, dict) else None:
            case {"started_on": str(started_on), "unread": list(entries), "replies": dict(replies), **rest}:
                if started_on in ("", *STUDIES) and all(isinstance(reply, str) for reply in replies.values()):
                    example = _example(rest["example"]) if "example" in rest else None
                    unread = tuple(map(UnreadFile.from_entry, entries))
                    return cls(case_from(document, within_limits=False), example, started_on, unread, replies)
        raise InputError("What this browser kept is damaged.")


def _example(entry: object) -> Example:
    match entry:
        case {"study": str(study), "label": str(label), "case": dict(case), "is_preset": bool(is_preset)}:
            if study in STUDIES and len(label) <= _LONGEST_LABEL:
                return Example(study, label, case_from(case, within_limits=False), is_preset)
    raise InputError("The example that this browser kept is damaged.")
