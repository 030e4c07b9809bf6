"""The whole of a user's work as one value, which undo goes back to and the browser keeps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import tomli_w

from engine.case.case import SHARED, Case, FileRecord, PinRecord
from engine.case.examples import example_case, with_work
from engine.case.formats.reading import case_from, examples_in
from engine.case.formats.writing import case_document
from engine.core.business_inputs import BusinessInputs
from engine.core.errors import InputError
from engine.core.toml import read_toml
from engine.studies import STUDIES, get_study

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
    """Until `has_case`, it holds only files and pins."""
    example: Example | None = None
    started_on: str = ""
    """The study on whose page all of the equipment was entered, if so. Reset there then clears the equipment too."""
    unread: tuple[UnreadFile, ...] = ()
    """The files that have not reached the case, with the newest last."""
    replies: Mapping[str, str] = field(default_factory=dict)
    """What has been chosen or typed under the open questions about a study's inputs, until it is used."""
    own_examples: Mapping[str, Case] = field(default_factory=dict)
    """Until `has_case`, each study's page shows its own example. These are the ones that the user has changed."""
    branch: int = field(default=RESTORED, compare=False)
    """Which of a session's separate pieces of work this is a state of. The browser keeps the last state of each."""

    @classmethod
    def of(cls, case: Case, examples: Mapping[str, Case]) -> "Workspace":
        """Start from what was read. Examples stay apart, unless they share a typed figure of the business case."""
        if not examples or any(case.is_typed(SHARED, name) for name in BusinessInputs.names()):
            return cls(case)
        own = {name: replace(example, files=(), pins=()) for name, example in examples.items()}
        return cls(Case(files=case.files, pins=case.pins), own_examples=own)

    @property
    def has_case(self) -> bool:
        """Whether the user has described or chosen equipment for all pages."""
        return replace(self.case, files=(), pins=()) != Case()

    def example_on(self, study: str) -> Example | None:
        """The example that a study's page shows beside the user's case, if any."""
        return self.example if self.example and self.example.study == study else None

    def case_on(self, study: str) -> Case:
        """The case that a study's page shows."""
        example = self.example_on(study)
        return example.case if example else self.case_for(study)

    def case_for(self, study: str) -> Case:
        """The user's case or, until they have one, a study's own example with their work. "" gives the pumps."""
        if not self.has_case and study not in self._with_work:
            start = self.own_examples.get(study) or (example_case(get_study(study)) if study else Case())
            start = replace(start, files=self.case.files, pins=self.case.pins)
            self._with_work[study] = with_work(start, (each for each in self.own_examples.items() if each[0] != study))
        return self._with_work.get(study, self.case)

    @cached_property
    def _with_work(self) -> dict[str, Case]:
        return {}

    def with_case(self, study: str, case: Case, page: str = "") -> "Workspace":
        """Take an edit of `case_for(study)`, made on a study's `page` or on another.

        A study's own example becomes the user's case once an edit reaches beyond that study.
        """
        before = self.case_for(study)
        if case == before:
            return self
        if self.has_case or _reaches_beyond(study, before, case):
            started_on = self.started_on if self.has_case else page
            is_edited_elsewhere = page != started_on and case.typed_in(SHARED) != before.typed_in(SHARED)
            return replace(self, case=case, started_on="" if is_edited_elsewhere else started_on, own_examples={})
        examples, values = dict(self.own_examples), (case.given(study), case.typed_in(study))
        if values != (before.given(study), before.typed_in(study)):
            own = examples.get(study) or example_case(get_study(study))
            examples[study] = own.without(study, own.given(study)).with_origins(study, *values)
        return replace(self, case=Case(files=case.files, pins=case.pins), own_examples=examples)

    def with_shown(self, study: str, case: Case) -> "Workspace":
        """Take an edit of `case_on(study)`."""
        if example := self.example_on(study):
            is_same = case == example.case
            return self if is_same else replace(self, example=replace(example, case=case, is_preset=False))
        return self.with_case(study, case, page=study)

    def pins_on(self, study: str) -> tuple[PinRecord, ...]:
        """The pins that a study's page shows: those that its example came with, or else the user's."""
        return tuple(pin for pin in self._pin_holder(study).pins if pin.study == study)

    def with_pins(self, study: str, pins: Iterable[PinRecord]) -> "Workspace":
        """Replace the pins that this study's page shows."""
        holder = self._pin_holder(study)
        case = replace(holder, pins=(*(pin for pin in holder.pins if pin.study != study), *pins))
        return replace(self, case=case) if holder is self.case else self.with_shown(study, case)

    def _pin_holder(self, study: str) -> Case:
        example = self.example_on(study)
        return example.case if example and any(pin.study == study for pin in example.case.pins) else self.case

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
        if self.own_examples:
            pages["own_examples"] = {name: case_document(case) for name, case in self.own_examples.items()}
        if self.unread or self.replies:
            pages |= {"unread": [each.entry() for each in self.unread], "replies": self.replies}
        return tomli_w.dumps(case_document(self.case) | {"pages": pages})

    @classmethod
    def from_text(cls, text: str) -> "Workspace":
        """Read what `to_text` wrote. It is checked like a file, but may hold impossible values. Raises `InputError`."""
        document = read_toml(text, "What this browser kept")
        pages = document.pop("pages", None)
        match {"unread": [], "replies": {}, "own_examples": {}} | pages if isinstance(pages, dict) else None:
            case {"started_on": str(started_on), "unread": list(entries), "replies": dict(replies), **rest}:
                if started_on in ("", *STUDIES) and all(isinstance(reply, str) for reply in replies.values()):
                    example = _example(rest["example"]) if "example" in rest else None
                    unread = tuple(map(UnreadFile.from_entry, entries))
                    case, own = case_from(document, within_limits=False), _own_examples(rest["own_examples"])
                    work = cls.of(case, own or examples_in(document, within_limits=False))
                    return replace(work, example=example, started_on=started_on, unread=unread, replies=replies)
        raise InputError("What this browser kept is damaged.")


def _reaches_beyond(study: str, before: Case, after: Case) -> bool:
    """Whether an edit changed more than one study's own values, or brought lives or a file with times."""
    added = [record for record in after.files if record not in before.files]
    rests = [replace(case.without(study, case.given(study)), files=(), pins=()) for case in (before, after)]
    return rests[0] != rests[1] or any(each.time_unit or each.awaits_unit or each.kind == "lives" for each in added)


def _own_examples(entry: object) -> dict[str, Case]:
    if not (isinstance(entry, dict) and all(name in STUDIES and isinstance(entry[name], dict) for name in entry)):
        raise InputError("The examples that this browser kept are damaged.")
    return {name: case_from(document, within_limits=False) for name, document in entry.items()}


def _example(entry: object) -> Example:
    match entry:
        case {"study": str(study), "label": str(label), "case": dict(case), "is_preset": bool(is_preset)}:
            if study in STUDIES and len(label) <= _LONGEST_LABEL:
                return Example(study, label, case_from(case, get_study(study), within_limits=False), is_preset)
    raise InputError("The example that this browser kept is damaged.")
