"""Opening a case file, a link or a starter. The work that was there stays beside it, or is kept apart."""

from dataclasses import replace

from engine.case.case import SHARED, Case
from engine.studies import get_study

from .work import Work
from .workspace import Example, Workspace


def lone_study(case: Case) -> str | None:
    """The one study that a case without equipment has values for, apart from what that study borrows."""
    names = [] if case.has_equipment else [table for table in case.tables if table != SHARED]
    lenders = [get_study(name).case_rules.borrows[0] for name in names]
    own = [name for name in names if name not in lenders]
    return own[0] if len(own) == 1 else None


def open_case(work: Work, case: Case, label: str, study: str | None = None) -> None:
    """Go on with a case. One without equipment, for its only study or this `study`, opens beside the user's own."""
    own, study = work.workspace.case, lone_study(case) or (study if study in case.tables else None)
    if study and not case.has_equipment and own not in (Case(), case):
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
