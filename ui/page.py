"""What a study's views, controls and tools work with."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar

import streamlit as st

from engine.core.inputs import Inputs, Values
from engine.core.study import InputsT, Result
from engine.data.records.columns.roles import Dataset
from engine.data.records.predictions.log import PredictionLog
from engine.studies import get_study

from .session.cache import cached, is_cached
from .session.settings import Settings
from .upload.step import Upload

Outcome = TypeVar("Outcome")


@dataclass
class Page(Generic[InputsT]):
    """One run of a study's page: the user's settings and file, and what was solved from them."""

    settings: Settings[InputsT]
    upload: Upload
    inputs: InputsT | None = None
    """None when the settings are impossible."""
    solved: Result[InputsT] | None = None
    preview: Values = field(default_factory=dict)
    """The smaller inputs behind `solved`, while it is only a preview."""
    cautions: list[str] = field(default_factory=list)
    """About the session, such as a file that was refused. They stand before the result's own."""
    waits_for_file: bool = False
    """Whether a question about a file stands in place of the answer."""
    _afterwards: list[Callable[[], object]] = field(default_factory=list)

    @property
    def result(self) -> Result[InputsT]:
        """The result, for views, which run only when there is one."""
        assert self.solved
        return self.solved

    @property
    def data(self) -> Dataset | None:
        """The data that the study is solved with, in the case's time unit."""
        return self.upload.data

    @property
    def log(self) -> PredictionLog | None:
        """The data, if they are a prediction log."""
        return data if isinstance(data := self.data, PredictionLog) else None

    def call(self, function: Callable[..., Outcome], *arguments: Hashable, progress: str = "") -> Outcome:
        """Call a function on the inputs and the data, cached. With a `progress` label it shows a bar.

        It gets the middle of any ranges and, during a preview, the preview's inputs.
        """
        assert self.inputs
        inputs = self.inputs.replace(**self.preview) if self.preview else self.inputs
        return cached(function, inputs.with_ranges({}), self.data, *arguments, progress=progress)

    def solve(self) -> None:
        """Fill in `inputs` and `solved`, first with the smaller inputs of any preview. Raises `InputError`."""
        study, data = self.settings.study, self.settings.part.data
        self.inputs = self.settings.inputs()
        if study.preview and not is_cached(study.solve, self.inputs, data):
            self.preview = study.preview(self.inputs, data)
        has_slow_ranges = self.inputs.ranges and study.range_step and study.cost_course and not study.price
        if self.preview or (has_slow_ranges and not is_cached(study.solve, self.inputs, data)):
            self.solved = cached(_quick_solve, self.inputs.replace(**self.preview), data, study.name)
            self._afterwards.append(partial(cached, study.solve, self.inputs, data, progress="Refining…"))
        else:
            self.solved = cached(study.solve, self.inputs, data, progress="Working…")

    def call_with_preview(self, function: Callable[..., Outcome], progress: str, **most: int) -> tuple[Outcome, bool]:
        """Like `call`, but first with some inputs cut to the sizes in `most`. It also returns whether it cut them.

        Once that preview is on screen, the full call runs and the page is drawn again.
        """
        assert self.inputs
        inputs = self.inputs.with_ranges({})
        preview = inputs.replace(**{name: min(size, getattr(inputs, name)) for name, size in most.items()})
        if self.preview:
            preview = preview.replace(**self.preview)
        elif preview == inputs or is_cached(function, inputs, self.data):
            return self.call(function, progress=progress), False
        outcome = cached(function, preview, self.data, progress=progress)
        self._afterwards.append(partial(cached, function, inputs, self.data, progress=progress))
        return outcome, True

    def refine_previews(self) -> None:
        """Run the full calls behind any previews, and then draw the page again."""
        for work in self._afterwards:
            work()
        if self._afterwards:
            st.rerun()


def _quick_solve(inputs: Inputs, data: Dataset | None, study: str) -> Result[Any]:
    return get_study(study).solve(inputs, data, is_quick=True)


View = Callable[[Page[InputsT]], None]
