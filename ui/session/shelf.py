"""The bytes of a session's files, and what was read from them. A case holds only their records."""

import hashlib
from collections.abc import Collection
from dataclasses import asdict, replace

from engine.case.case import FileRecord
from engine.data.records.alerts.pairing import SecondFile
from engine.data.records.columns.roles import Dataset
from engine.data.records.draft import Draft
from engine.data.records.kinds import FILE_KINDS
from engine.data.tables.reading import Reading

_MOST_SPARE_BYTES = 100 * 2**20
"""The limit on files that only undo could bring back. The user is asked again for one that is let go."""


def digest_of(content: bytes) -> str:
    """Give the SHA-256 by which a record knows its file."""
    return hashlib.sha256(content).hexdigest()


class Shelf:
    """One session's files, by digest."""

    def __init__(self) -> None:
        self.contents: dict[str, bytes] = {}
        self._drafts: dict[str, Draft] = {}

    def put(self, content: bytes) -> str:
        """Keep a file's bytes, and return their digest."""
        self.contents[digest := digest_of(content)] = content
        return digest

    def record_of(self, draft: Draft) -> FileRecord:
        """Keep a draft that has been tried, and return the record from which it can be read again."""
        record = FileRecord(
            draft.name,
            draft.kind.name if draft.kind else "",
            digest=self.put(draft.content),
            columns={role: header or "" for role, header in draft.chosen.items()},
            reading={choice: value for choice, value in asdict(draft.reading).items() if value},
        )
        if draft.failures:
            record = replace(
                record, failures_name=draft.failures.name, failures_digest=self.put(draft.failures.content)
            )
        self._drafts[record.key] = draft
        return record

    def lacking(self, record: FileRecord) -> list[str]:
        """Name those of a record's files that are not here."""
        parts = (record.name, record.digest), (record.failures_name, record.failures_digest)
        return [name for name, digest in parts if name and digest not in self.contents]

    def draft(self, record: FileRecord, kinds: tuple[str, ...] = ()) -> Draft | None:
        """Read a file with the choices in its record, as its kind or one of `kinds`. None if it is not here."""
        if self.lacking(record):
            return None
        if not (draft := self._drafts.get(record.key)):
            failures = self.contents.get(record.failures_digest)
            draft = self._drafts[record.key] = Draft(
                self.contents[record.digest],
                record.name,
                kinds or (record.kind,),
                Reading(**record.reading),
                {role: header or None for role, header in record.columns.items()},
                kind=FILE_KINDS.get(record.kind),
                failures=None if failures is None else SecondFile(failures, record.failures_name),
            ).attempted()
        return draft

    def loaded(self, record: FileRecord) -> Dataset | None:
        """The data of a record, if its file is here and can be read."""
        draft = self.draft(record)
        return draft.data if draft else None

    def keep_for(self, records: Collection[FileRecord]) -> None:
        """Drop what was read from any other file than these, and the oldest of the others' bytes beyond a limit."""
        keys, needed = {record.key for record in records}, {digest for record in records for digest in record.digests}
        self._drafts = {key: draft for key, draft in self._drafts.items() if key in keys}
        spare = [digest for digest in self.contents if digest not in needed]
        while sum(len(self.contents[digest]) for digest in spare) > _MOST_SPARE_BYTES:
            del self.contents[spare.pop(0)]
