"""One study of one case: what the page, the commands and the library all solve."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic

from ..core.inputs import Declared
from ..core.study import InputsT, Progress, Result, Study, no_progress
from ..data.records.columns.roles import Dataset
from ..studies import get_study
from .case import Case, FileRecord, PinRecord
from .changes import changed
from .examples import example_case, example_from
from .files import Loaded, files_used, no_files, refitted, study_data
from .formats.links import link_content, make_link
from .formats.reading import read_case
from .formats.writing import as_toml, case_file, case_link
from .origins import ExampleNote, Origin, case_notes, counts_investment, example_figures, origins
from .values import study_inputs, study_values, typed_names


class Scenario(Generic[InputsT]):
    """A study's part of a case, with the files at hand. It never changes, so any thread may use it.

    Args:
        study: The study's name.
        inputs: Its inputs.
        data_file: The name of the file that it is to be solved with. The data themselves are never stored.
    """

    _tables: Case | None = None
    """If it was made from inputs: those alone, to be written as a file with no table [case]."""

    def __init__(self, study: str, inputs: InputsT, data_file: str | None = None) -> None:
        files = (FileRecord(data_file, get_study(study).file_kinds[0]),) if data_file else ()
        tables = Case(examples={}, files=files).with_origins(study, dict(inputs), inputs.model_fields_set)
        self._start(example_from(tables, get_study(study)), get_study(study), no_files, ())
        self.inputs, self._tables = inputs, tables

    def _start(self, case: Case, study: Study[InputsT], loaded: Loaded, remarks: Sequence[str]) -> None:
        self.study, self.definition, self.loaded = study.name, study, loaded
        self.case, self._remarks = case, tuple(remarks)

    @classmethod
    def of(
        cls, case: Case, study: Study[InputsT], loaded: Loaded = no_files, remarks: Sequence[str] = ()
    ) -> "Scenario[InputsT]":
        """What a study takes from a case. `remarks` are notes on how the case was read."""
        scenario = cls.__new__(cls)
        scenario._start(case, study, loaded, remarks)
        return scenario

    @classmethod
    def pinned(cls, pin: PinRecord, loaded: Loaded) -> "Scenario[Any]":
        """A pin, as a case of its own."""
        study = get_study(pin.study)
        return cls.of(replace(example_case(study, pin.inputs, pin.inputs), files=pin.files), study, loaded)

    @cached_property
    def values(self) -> dict[str, Any]:
        """Every input, unchecked."""
        return study_values(self.case, self.definition)

    @cached_property
    def inputs(self) -> InputsT:
        """The checked inputs. Raises `InputError`."""
        return study_inputs(self.case, self.definition).with_given(typed_names(self.case, self.definition))

    @cached_property
    def files(self) -> tuple[FileRecord, ...]:
        """The files behind the answer."""
        return files_used(self.case, self.definition)

    @property
    def data_file(self) -> str | None:
        """The name of the file that the study reads, if any."""
        return next((record.name for record in self.files if record.kind in self.definition.file_kinds), None)

    @property
    def data(self) -> Dataset | None:
        """The data, in the case's unit. Raises `InputError`, as when a file is not at hand or awaits its unit."""
        return study_data(self.case, self.definition, self.loaded)

    @cached_property
    def origins(self) -> dict[str, Origin]:
        """Whether each input is an example, typed or from a file."""
        return origins(self.case, self.definition)

    @cached_property
    def examples(self) -> list[tuple[Declared, Any]]:
        """The example figures that the answer rests on, with their values."""
        data = next((self.loaded(record) for record in self.files if record.kind in self.definition.file_kinds), None)
        return example_figures(self.case, self.definition, data=data)

    @property
    def counts_investment(self) -> bool:
        """Whether the answer weighs the investment."""
        return counts_investment(self.case, self.definition)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the answer must say about the case: its example values, and what the study adapts or leaves out."""
        simulated = [each.name for each in self.files if (self.loaded(each) or each).is_simulated]
        example = [ExampleNote(self.example_data)] if self.case.is_begun and self.example_data else []
        return (*self._remarks, *case_notes(self.case, self.definition, self.examples, simulated), *example)

    @property
    def example_data(self) -> str:
        """A sentence, if example data stand in for a file that the user has yet to load."""
        return "" if self.data_file else self.definition.case_rules.example_data(self.values)

    def solve(self, progress: Progress = no_progress) -> Result[InputsT]:
        """The study's result. Raises `InputError`."""
        return self.definition.solve(self.inputs, self.data, progress)

    def changed(self, **changes: Any) -> "Scenario[InputsT]":
        """Make a scenario with these changes to the study's inputs."""
        case = refitted(changed(self.case, self.definition, changes), self.loaded)
        return Scenario.of(case, self.definition, self.loaded, self._remarks)

    def to_toml(self) -> str:
        """The text of a case file."""
        return as_toml(self._tables) if self._tables else case_file(self.case)

    def to_link(self, page_address: str) -> str:
        """The page's address with the case, compressed."""
        if self._tables:
            return make_link(page_address, self.to_toml())
        return case_link(self.case, self.definition, page_address)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return f"Scenario{self._identity!r}"

    @property
    def _identity(self) -> tuple[str, InputsT, str | None]:
        return self.study, self.inputs, self.data_file


def read_scenario(content: bytes | str, study: Study[InputsT]) -> Scenario[InputsT]:
    """Read a case file of any release.

    Args:
        content: Its bytes or its text.
        study: The study to read it for.

    Returns:
        What the study takes from it. An input that the file omits has an example value, and a note says so.

    Raises:
        InputError: For anything that the file says and this version cannot honour.
    """
    scenario = Scenario.of(read_case(content, study), study)
    _ = scenario.inputs  # so that impossible inputs are refused here
    return scenario


def read_link(link: str, study: Study[InputsT]) -> Scenario[InputsT]:
    """Read a shared link, as `read_scenario` reads a file.

    Args:
        link: The whole link, or the value of its `scenario` parameter.
        study: The study to read it for.
    """
    return read_scenario(link_content(link), study)
