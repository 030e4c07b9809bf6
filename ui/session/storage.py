"""Keeping the work in the user's own browser, through an unseen element. The server stores nothing.

Each run tells the element what to keep. In a new session the element answers with what it kept, and then with the
files that this names. All of that is checked like a file that the user opens.
"""

import base64
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

import streamlit as st
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError
from streamlit.runtime.scriptrunner import get_script_run_ctx

from engine.core.errors import InputError
from engine.core.toml import MOST_BYTES as MOST_TEXT
from engine.data.tables.limits import MOST_BYTES

from .shelf import digest_of
from .work import Work, session_work
from .workspace import Workspace

_SCRIPT_FILES = "sharing.js", "type_ahead.js", "storage.js"
_SCRIPT = "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in _SCRIPT_FILES)
_KEY, _ELEMENT, _COOKIE = "storage.state", "storage", "phmlens_kept"
_MOST_EARLIER = 50
PART_LENGTH = 8_000_000
"""In characters of Base64. A file comes back in parts, since Streamlit refuses a message of over 25 MB."""
_Text = Annotated[str, Field(max_length=MOST_TEXT)]
_Digest = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class _Message(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Earlier(_Message):
    """Other work that the browser has: its text, and a label with its name and time."""

    label: Annotated[str, Field(max_length=400)]
    text: _Text


class _Restore(_Message):
    kind: Literal["restore"]
    text: _Text | None
    earlier: Annotated[list[Earlier], Field(max_length=_MOST_EARLIER)]


class _File(_Message):
    kind: Literal["file"]
    digest: _Digest
    part: int = 0
    is_last: bool = True
    content: Annotated[str, Field(max_length=PART_LENGTH)] | None


class _Need(_Message):
    kind: Literal["need"]
    digest: _Digest


class _Event(_Message):
    kind: Literal["failed", "reconnected"]


_MESSAGES: TypeAdapter[_Restore | _File | _Need | _Event] = TypeAdapter(
    Annotated[_Restore | _File | _Need | _Event, Field(discriminator="kind")]
)


@dataclass
class Storage:
    """What a session knows of its browser's storage."""

    is_awaited: bool
    """The browser has said, by a cookie, that it keeps something, and has not sent it yet."""
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    has_answered: bool = False
    earlier: list[Earlier] = field(default_factory=list)
    discarded: list[str] = field(default_factory=list)
    """The texts of the earlier work that the user has removed."""
    sent: set[str] = field(default_factory=set)
    """The digests of the files that the browser has, or has been sent."""
    absent: set[str] = field(default_factory=set)
    """The digests of the files that the browser could not give back."""
    parts: list[bytes] = field(default_factory=list)
    """The parts received so far of the file that is on its way."""
    problem: str = ""
    has_failed: bool = False
    is_forgetting: bool = False

    def wanted(self, work: Work) -> str | None:
        """The digest of a file that the work needs, and that the browser may have."""
        lacking = work.workspace.digests - work.shelf.contents.keys() - self.absent
        return min(lacking) if lacking and self.has_answered else None


def session_storage() -> Storage:
    """The state of this session's storage."""
    if _KEY not in st.session_state:
        st.session_state[_KEY] = Storage(is_awaited=st.context.cookies.get(_COOKIE) == "1")
    storage: Storage = st.session_state[_KEY]
    return storage


def kept_states(work: Work) -> list[dict[str, Any]]:
    """What the browser is to keep of each piece of work in the session, with the present one last."""
    states = [*(each for each in work.branches.values() if each.branch != work.workspace.branch), work.workspace]
    return [
        {
            "branch": each.branch,
            "text": None if each == Workspace() else each.to_text(),
            "name": each.case.name,
            "digests": sorted(each.digests),
        }
        for each in states
    ]


def earlier_work(storage: Storage, work: Work) -> list[Earlier]:
    """All that the browser keeps besides the present work, with the newest first."""
    *others, present = kept_states(work)
    of_session = [
        Earlier(label=f"{each['name'] or 'No name'}, from this visit", text=each["text"])
        for each in reversed(others)
        if each["text"]
    ]
    distinct: dict[str, Earlier] = {}
    for each in (*of_session, *(each for each in storage.earlier if each.text not in storage.discarded)):
        distinct.setdefault(each.text, each)
    return [each for each in distinct.values() if each.text != present["text"]]


def discard(storage: Storage, work: Work, text: str) -> None:
    """Remove one piece of earlier work from the browser."""
    storage.discarded.append(text)
    work.branches = {branch: each for branch, each in work.branches.items() if each.to_text() != text}


def keep_in_browser() -> None:
    """Draw the element. While the browser has yet to send what it kept, draw nothing else, and stop the run."""
    storage, work = session_storage(), session_work()
    workspace, wanted = work.workspace, storage.wanted(work)
    held = sorted(workspace.digests & work.shelf.contents.keys())
    data: dict[str, Any] = {
        "session": storage.token,
        "awaited": storage.is_awaited,
        "answered": storage.has_answered,
        "forget": storage.is_forgetting,
        "branches": kept_states(work),
        "discarded": storage.discarded,
        "held": held,
        "wanted": wanted and {"digest": wanted, "part": len(storage.parts), "length": PART_LENGTH},
        "file": None,
    }
    storage.sent.intersection_update(held)  # the browser drops a file that no work needs
    if digest := next((digest for digest in held if digest not in storage.sent), None):
        data["file"] = {"digest": digest, "content": base64.b64encode(work.shelf.contents[digest]).decode()}
        storage.sent.add(digest)
    element = st.components.v2.component("phmlens_storage", js=_SCRIPT, isolate_styles=False)
    element(key=_ELEMENT, data=data, on_message_change=_receive)
    if storage.is_forgetting:
        st.caption("Forgetting everything…")
        st.stop()
    if storage.is_awaited or wanted:
        st.caption("Bringing back your work from this browser…")
        st.button("Go on without it", type="tertiary", on_click=_give_up)
        st.stop()


def _give_up() -> None:
    storage = session_storage()
    storage.is_awaited, storage.parts = False, []
    storage.absent |= session_work().workspace.digests


def _receive() -> None:
    if (message := st.session_state[_ELEMENT].get("message")) is not None:
        storage, work = session_storage(), session_work()
        with work.lock:
            take_message(storage, work, message)


def take_message(storage: Storage, work: Work, sent: object) -> None:
    """Act on a message from the browser, which may hold anything."""
    try:
        message = _MESSAGES.validate_python(sent)
    except ValidationError:  # it counts as a useless answer to whatever was asked
        if not storage.has_answered:
            message = _Restore(kind="restore", text="", earlier=[])
        elif wanted := storage.wanted(work):
            message = _File(kind="file", digest=wanted, part=len(storage.parts), content=None)
        else:
            return
    match message:
        case _Restore() if not storage.has_answered:
            if message.text is not None:
                _restore(storage, work, message.text)
            storage.is_awaited, storage.has_answered, storage.earlier = False, True, message.earlier
        case _File() if (message.digest, message.part) == (storage.wanted(work), len(storage.parts)):
            _take_part(storage, work, message)
        case _Need():
            storage.sent.discard(message.digest)
        case _Event(kind="failed"):
            storage.has_failed = True


def _take_part(storage: Storage, work: Work, message: _File) -> None:
    try:
        part = base64.b64decode(message.content or "", validate=True)
    except ValueError:
        part = b""
    if part:
        storage.parts.append(part)
        if not message.is_last and sum(map(len, storage.parts)) < MOST_BYTES:
            return
    content, storage.parts = b"".join(storage.parts), []
    if len(content) <= MOST_BYTES and digest_of(content) == message.digest:
        storage.sent.add(work.shelf.put(content))
    else:
        storage.absent.add(message.digest)


def _restore(storage: Storage, work: Work, text: str) -> None:
    try:
        work.restore(Workspace.from_text(text))
    except InputError as error:  # nothing is written over it, since the session's work is another branch
        storage.problem = f"Your earlier work could not be brought back. {error}"


def forget_everything() -> None:
    """Drop all that the session holds, and have the browser do the same and start anew."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)
    st.session_state.clear()
    st.session_state[_KEY] = Storage(is_awaited=False, is_forgetting=True)
