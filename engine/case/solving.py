"""Solving any study for a case and its files."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic

from ..core.study import InputsT, Progress, Result, Study, no_progress
from ..data.records.columns.roles import Dataset
from .case import Case, FileRecord
from .changes import changed
from .files import Loaded, files_used, no_files, refitted, study_data
from .origins import Origin, case_notes, counts_investment, origins
from .values import study_inputs, study_values


@dataclass(frozen=True, eq=False)
class CaseStudy(Generic[InputsT]):
    """One study of one case. It never changes, so any thread may use it."""

    case: Case
    study: Study[InputsT]
    loaded: Loaded = no_files

    @cached_property
    def values(self) -> dict[str, Any]:
        """Every input, unchecked."""
        return study_values(self.case, self.study)

    @cached_property
    def origins(self) -> dict[str, Origin]:
        """Whether each input is an example, typed or from a file."""
        return origins(self.case, self.study)

    @cached_property
    def files(self) -> tuple[FileRecord, ...]:
        """Those behind the answer."""
        return files_used(self.case, self.study)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the answer must say about the case: its example values, and what the study adapts or leaves out."""
        return case_notes(self.case, self.study)

    @property
    def counts_investment(self) -> bool:
        """Whether the answer weighs the investment."""
        return counts_investment(self.case, self.study)

    def inputs(self) -> InputsT:
        """The checked inputs. Raises `InputError`."""
        return study_inputs(self.case, self.study)

    def data(self) -> Dataset | None:
        """The data, in the case's unit. Raises `MissingInput` if a file is not at hand or awaits its unit."""
        return study_data(self.study, self.files, self.loaded)

    def solve(self, progress: Progress = no_progress) -> Result[InputsT]:
        """The study's result. Raises `InputError`."""
        return self.study.solve(self.inputs(), self.data(), progress)

    def changed(self, **changes: Any) -> "CaseStudy[InputsT]":
        """After these changes to the study's inputs."""
        return CaseStudy(refitted(changed(self.case, self.study, changes), self.loaded), self.study, self.loaded)
