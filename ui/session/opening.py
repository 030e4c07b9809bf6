"""Opening a case file, a link or a starter. The work that was there stays beside it, or is kept apart."""

from dataclasses import replace

from engine.case.case import Case
from engine.case.examples import lone_study

from .work import Work
from .workspace import Example, Workspace


def open_case(work: Work, case: Case, label: str, study: str | None = None) -> None:
    """Go on with a case. One that is for a single study opens beside the user's own, on that study's page."""
    if (study := lone_study(case, study)) and work.workspace.case not in (Case(), case):
        work.show_example(Example(study, label, _with_loaded_files(case, work.workspace)))
    else:
        work.commit(Workspace(case), is_other_work=True)


def _with_loaded_files(case: Case, workspace: Workspace) -> Case:
    """A file that the case knows only by name is the loaded one of that name, whose unit is asked for again."""
    loaded = {record.name: record for record in workspace.files if record.digest}
    for record in case.files:
        if not record.digest and (found := loaded.get(record.name)):
            found = replace(found, time_unit="", time_factor=1.0, awaits_unit=bool(found.time_unit), fitted={})
            case = replace(case, files=tuple(other for other in case.files if other != record)).with_newest(found)
    return case
