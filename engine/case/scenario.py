"""One study's part of a case, as the library reads and writes it."""

from dataclasses import dataclass, field, replace
from typing import Any, Generic

from ..core.study import Caution, InputsT, Study
from ..studies import get_study
from .case import Case, FileRecord
from .changes import with_inputs
from .files import files_used
from .formats.links import link_content
from .formats.reading import read_case
from .formats.writing import case_file, case_link
from .origins import case_notes
from .values import by_table, study_inputs


@dataclass(frozen=True)
class Scenario(Generic[InputsT]):
    """A study's name and inputs. `notes` arise in reading one."""

    study: str
    inputs: InputsT
    data_file: str | None = None
    """The name of the file that it was made with. The data themselves are never stored."""
    notes: tuple[str, ...] = ()
    case: Case | None = field(default=None, compare=False, repr=False)
    """The case that it is part of, which its file and its link keep whole."""

    @classmethod
    def of(cls, case: Case, study: Study[InputsT]) -> "Scenario[InputsT]":
        """What a `study` takes from a `case`. Raises `InputError`."""
        notes = case_notes(case, study) if case.is_described else omissions(case, study)
        return cls(study.name, study_inputs(case, study), _data_file(case, study), notes, case)

    def to_case(self) -> Case:
        """Its `case` with these inputs, figures and file or, without one, a case of this study alone."""
        study, case = get_study(self.study), self.case or Case()
        if case.is_described:
            case = with_inputs(case, study, dict(self.inputs))
        else:
            case = case.with_values(self.study, dict(self.inputs), typed=True)
        if self.data_file == _data_file(case, study):
            return case
        others = tuple(record for record in case.files if record not in files_used(case, study)[:1])
        return replace(
            case, files=(*others, FileRecord(self.data_file, study=self.study)) if self.data_file else others
        )

    def to_toml(self) -> str:
        """The text of a case file."""
        return case_file(self.to_case(), get_study(self.study))

    def to_link(self, page_address: str) -> str:
        """`page_address` with the case, compressed."""
        return case_link(self.to_case(), get_study(self.study), page_address)

    def data_notes(self, loaded_file: str | None) -> tuple[str, ...]:
        """A caution, if the scenario was made with a data file and `loaded_file` is not its name."""
        return (missing_file_note(self.data_file),) if self.data_file and self.data_file != loaded_file else ()


def _data_file(case: Case, study: Study[Any]) -> str | None:
    return next(
        (record.name for record in files_used(case, study) if record.study or record.kind in study.file_kinds), None
    )


def missing_file_note(name: str) -> Caution:
    """For a result that is found without the data file of this `name`."""
    return Caution(f"The scenario was made with the file {name}. Load it for the same result.")


def omissions(case: Case, study: Study[Any]) -> tuple[str, ...]:
    """A note on the inputs of a `study` that an undescribed `case` leaves at their defaults, if there are any."""
    tables = by_table(case, study, study.inputs.defaults())
    typed = {name for table, names in tables.items() for name in names if case.is_typed(table, name)}
    missing = [name for name in study.inputs.declared() if name not in typed]
    return (f"The scenario does not give {', '.join(missing)}, so defaults are used.",) if missing else ()


def read_scenario(content: bytes | str, study: Study[InputsT]) -> Scenario[InputsT]:
    """Read a case file, or a scenario file of format 1.

    Args:
        content: Its bytes or its text.
        study: The study to read it for. A scenario of format 1 must be that study's.

    Returns:
        What the study takes from it. An input that the file omits has an example value, and a note says so.

    Raises:
        InputError: For anything that the file says and this version cannot honour.
    """
    return Scenario.of(read_case(content, study), study)


def read_link(link: str, study: Study[InputsT]) -> Scenario[InputsT]:
    """Read a shared link, as `read_scenario` reads a file.

    Args:
        link: The whole link, or the value of its `scenario` parameter.
        study: The study to read it for.
    """
    return read_scenario(link_content(link), study)
