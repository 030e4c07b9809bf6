"""Opening a case file, a link or a starter. The work that was there stays beside it, or is kept apart."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from engine.case.case import SHARED, Case
from engine.case.formats.reading import case_from, examples_in
from engine.case.values import studies_of
from engine.core.study import Study
from engine.core.toml import read_toml
from engine.studies import get_study

from .work import Work
from .workspace import Example, Workspace


def open_case(work: Work, case: Case) -> None:
    """Go on with a case in the place of the present work."""
    work.commit(Workspace(case), is_other_work=True)


def open_file(work: Work, content: bytes | str, label: str, page_study: Study[Any] | None = None) -> str | None:
    """Open a case file. If it is one study's example, it opens beside the user's work, and that study is named.

    Raises:
        InputError: If it cannot be read.
    """
    document = read_toml(content)
    case = case_from(document, page_study)
    examples = examples_in(document, page_study) or _as_example(case)
    own = _without_lenders(examples)
    study = own.pop() if len(own) == 1 else page_study.name if page_study and page_study.name in examples else None
    opened, present = Workspace.of(case, examples), work.workspace
    if study and (present.case, present.own_examples) not in ((Case(), {}), (opened.case, opened.own_examples)):
        work.show_example(Example(study, label, _with_loaded_files(opened.case_for(study), present)))
    else:
        work.commit(opened, is_other_work=True)
    return study


def _as_example(case: Case) -> dict[str, Case]:
    """A case is one study's example if the user gave it no equipment, and it has values for no other study."""
    is_own = case.typed_in(SHARED) or case.has_texts_or_timed_files
    names = _without_lenders([study.name for study in studies_of(case)])
    return dict.fromkeys(names, case) if len(names) == 1 and not is_own else {}


def _without_lenders(studies: Collection[str]) -> set[str]:
    """Leave out the studies whose tables hold inputs that another of them borrows."""
    return set(studies) - {get_study(name).case_rules.borrows[0] for name in studies}


def _with_loaded_files(case: Case, workspace: Workspace) -> Case:
    """A file that the case knows only by name is the loaded one of that name, whose unit is asked for again."""
    loaded = {record.name: record for record in workspace.files if record.digest}
    for record in case.files:
        if not record.digest and (found := loaded.get(record.name)):
            found = replace(found, time_unit="", time_factor=1.0, awaits_unit=bool(found.time_unit), fitted={})
            case = replace(case, files=tuple(other for other in case.files if other != record)).with_newest(found)
    return case
