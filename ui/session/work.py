"""A session's work. Every change goes through `Work.commit`, so every change can be undone and is kept."""

import itertools
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from engine.case.files import refitted

from .shelf import Shelf
from .workspace import RESTORED, Example, Workspace

_KEY = "work"
_MOST_STEPS = 200


@dataclass
class Work:
    """The present workspace, those before and after it, and the files that they name."""

    workspace: Workspace = field(default_factory=lambda: Workspace(branch=RESTORED + 1))
    past: list[Workspace] = field(default_factory=list)
    undone: list[Workspace] = field(default_factory=list)
    shelf: Shelf = field(default_factory=Shelf)
    branches: dict[int, Workspace] = field(default_factory=dict)
    """The last state of each separate piece of work that the session has shown, with the present one at the end."""
    passing: dict[str, Any] = field(default_factory=dict)
    """Questions and messages that stand until the next change."""
    lock: AbstractContextManager[object] = field(default_factory=threading.RLock)
    """Held during a slow change. Streamlit starts a new run without waiting for the last one's callbacks."""
    _is_in_step: bool = False
    _new_branches: Iterator[int] = field(default_factory=lambda: itertools.count(RESTORED + 2))

    def commit(self, workspace: Workspace, *, is_other_work: bool = False) -> None:
        """Go on to a new workspace, as one step of undo. Other work starts a branch, so it overwrites nothing."""
        case, example = refitted(workspace.case, self.shelf.loaded), workspace.example
        example = example and replace(example, case=refitted(example.case, self.shelf.loaded))
        workspace = replace(workspace, case=case, example=example, branch=self.workspace.branch)
        if workspace != self.workspace:
            if not self._is_in_step:
                self._remember(self.workspace)
            if is_other_work:
                workspace = replace(workspace, branch=next(self._new_branches))
        self.show(workspace)

    def show_example(self, example: Example | None) -> None:
        """Show another example beside the case, or none. An edited one that goes is kept as a branch."""
        last = self.workspace.example
        self.commit(replace(self.workspace, example=example), is_other_work=bool(last and not last.is_preset))

    def restore(self, workspace: Workspace) -> None:
        """Take what the browser kept. If the user has begun meanwhile, it goes before their first step."""
        if self.past:
            self.past.insert(0, workspace)
            self.branches = {RESTORED: workspace, **self.branches}
        else:
            self.show(workspace)

    @contextmanager
    def one_step(self) -> Iterator[None]:
        """Make the commits inside it one step of undo."""
        before, is_nested, self._is_in_step = self.workspace, self._is_in_step, True
        try:
            yield
        finally:
            self._is_in_step = is_nested
            if self.workspace != before and not is_nested:
                self._remember(before)

    def undo(self) -> None:
        """Go back one step, if there is one."""
        if self.past:
            self.undone.append(self.workspace)
            self.show(self.past.pop())

    def redo(self) -> None:
        """Take again the step that was last undone, if any."""
        if self.undone:
            self.past.append(self.workspace)
            self.show(self.undone.pop())

    def _remember(self, workspace: Workspace) -> None:
        self.past = [*self.past[1 - _MOST_STEPS :], workspace]
        self.undone = []

    def show(self, workspace: Workspace) -> None:
        """Make a workspace the present one, with no step of undo."""
        self.branches.pop(workspace.branch, None)
        self.branches[workspace.branch] = workspace
        self.workspace, self.passing = workspace, {}
        self.shelf.keep_for(workspace.all_files)


def session_work() -> Work:
    """The work of this browser session."""
    if _KEY not in st.session_state:
        st.session_state[_KEY] = Work()
    work: Work = st.session_state[_KEY]
    return work
