"""What a page's controls show and change: the case, or one study's part of it."""

from dataclasses import dataclass, replace
from typing import Any, Generic

from engine.case import changes as edits
from engine.case.case import SHARED, Case
from engine.case.examples import example_case
from engine.case.files import with_claims_set_aside
from engine.case.formats.reading import case_from
from engine.case.formats.writing import case_document
from engine.case.scenario import Scenario
from engine.case.units import converted, relabelled, time_unit
from engine.case.values import typed_names
from engine.core.calendar import calendar_factor
from engine.core.errors import InputError
from engine.core.inputs import Values
from engine.core.study import InputsT, Preset, Study

from .work import session_work
from .workspace import Example, Workspace


@dataclass(frozen=True)
class UnitChange:
    """A change of time unit. `before` is the case before its conversion, or None while the factor is asked for."""

    unit: str
    before: Case | None = None


class Editor:
    """The case behind a page. Widgets only mirror it, so nothing is lost in a closed expander or on another page.

    Without a `study` it is always the user's own case. Each method that changes it is one step of undo.
    """

    def __init__(self, study: Study[Any] | None = None, *, shows_examples: bool = True) -> None:
        self.work, self.page_study = session_work(), study
        self._study = study.name if study else ""
        self._page = self._study if shows_examples else ""

    @property
    def case(self) -> Case:
        """The user's case, or the example that this page shows in its place."""
        return self.example.case if self.example else self.work.workspace.case_for(self._study)

    @property
    def case_to_share(self) -> Case:
        """What this page saves or links to."""
        return self.work.workspace.shared_from(self._page)

    @property
    def example(self) -> Example | None:
        """The example that this page shows, if any."""
        return self.work.workspace.example_on(self._page)

    def commit(self, case: Case) -> None:
        """Replace this page's case."""
        work, workspace = self.work, self.work.workspace
        work.commit(workspace.with_shown(self._page, case) if self._page else workspace.with_case(self._study, case))

    def confirm(self, name: str) -> None:
        """Count one example value as the user's own."""
        self.commit(edits.confirmed(self.case, self.page_study, name))

    @property
    def unit_change(self) -> UnitChange | None:
        """The change of time unit that was just asked for, if nothing has changed since."""
        change: UnitChange | None = self.work.passing.get("unit")
        return change

    def change_time_unit(self, unit: str, factor: float | None = None) -> None:
        """Convert every time to a new unit. One old unit is `factor` new ones, and if that is not known, ask."""
        before = self.case
        factor = factor or calendar_factor(time_unit(before), unit)
        with self.work.lock:
            if not factor:
                self.work.passing["unit"] = UnitChange(unit)
            elif self.commit_converted(converted(before, unit, factor)) and factor != 1:
                self.work.passing["unit"] = UnitChange(unit, before)

    def commit_converted(self, case: Case) -> bool:
        """Commit a case whose times were multiplied, and return True, unless they grew too large to store."""
        try:
            case_from(case_document(case), within_limits=False)
        except InputError as error:
            self.work.passing["caution"] = f"Nothing was converted, since that gives an impossible value. {error}"
            return False
        self.commit(case)
        return True

    def only_relabel(self) -> None:
        """Finish the change of unit by renaming it only, with every number as it was."""
        if change := self.unit_change:
            self.commit(relabelled(change.before or self.case, change.unit))


class Settings(Editor, Generic[InputsT]):
    """One study's inputs. They are held unchecked, so an impossible value stays on screen beside its message."""

    def __init__(self, study: Study[InputsT], *, shows_examples: bool = True) -> None:
        super().__init__(study, shows_examples=shows_examples)
        self.study = study
        self._part = Scenario.of(self.case, study, self.work.shelf.loaded)

    @property
    def part(self) -> Scenario[InputsT]:
        """The study with the case and its files as they are now. It needs no session, so any thread may use it."""
        if self._part.case is not self.case:
            self._part = Scenario.of(self.case, self.study, self.work.shelf.loaded)
        return self._part

    @property
    def values(self) -> Values:
        """Every input, unchecked."""
        return self.part.values

    def key(self, *parts: object) -> str:
        """Make a key of the session's state that belongs to this study."""
        return ".".join([self.study.name, *map(str, parts)])

    def inputs(self) -> InputsT:
        """The values, checked. Raises `InputError`."""
        return self.part.inputs

    def change(self, **changes: Any) -> None:
        """Set some inputs, and any that the study moves with them. A shared one changes everywhere.

        A new `time_unit`, by itself, converts the case's times.
        """
        if changes.keys() == {"time_unit"}:
            self.change_time_unit(changes["time_unit"])
        else:
            case = with_claims_set_aside(self.case, self.study, self.work.shelf.loaded)
            self.commit(edits.changed(case, self.study, changes))

    def set_input(self, name: str, value: Any) -> None:
        """Change one input. With its name filled in, this is a control's callback."""
        self.change(**{name: value})

    def restore(self, values: Values) -> None:
        """Set the study to exactly these values."""
        self.commit(edits.with_inputs(self.case, self.study, values))

    def show_preset(self, preset: Preset) -> None:
        """Show a preset, beside the user's case if it would otherwise take the place of anything that they gave."""
        workspace, name = self.work.workspace, self.study.name
        if self.example or workspace.has_case or typed_names(self.case, self.study):
            self.show_beside_case(preset)
        else:
            examples = {**workspace.own_examples, name: self._case_of(preset)}
            self.work.commit(replace(workspace, own_examples=examples))

    def show_beside_case(self, preset: Preset) -> None:
        """Show a preset as an example, which leaves the user's case as it is."""
        self.work.show_example(Example(self.study.name, preset.label, self._case_of(preset), is_preset=True))

    def _case_of(self, preset: Preset) -> Case:
        return example_case(self.study, dict(self.study.inputs(**preset.changes)))

    def reset(self) -> None:
        """Put the study's own inputs back to their starts. The equipment goes too, if this page holds all the work."""
        workspace, case, name = self.work.workspace, self.case, self.study.name
        is_all_here = case.typed.keys() <= {SHARED, name} and not case.has_texts_or_timed_files
        if self.example and is_all_here:
            self.commit(replace(example_case(self.study), files=case.files, pins=case.pins))
        elif self.example or (workspace.has_case and not (is_all_here and workspace.started_on == name)):
            self.commit(edits.reset(case, self.study))
        else:
            others = {key: each for key, each in workspace.own_examples.items() if key != name}
            case = Case(files=case.files, pins=case.pins)
            self.work.commit(replace(workspace, case=case, started_on="", own_examples=others))

    def leave_example(self, *, adopt: bool = False) -> None:
        """Go back to the user's case or, with `adopt`, make the example the case."""
        if adopt:
            self.work.commit(Workspace(self.case_to_share, None, self.study.name), is_other_work=True)
        else:
            self.work.show_example(None)

    def hand_over(self, study: Study[Any], fresh_start: Values | None = None) -> None:
        """Have another study work on this page's equipment. With a `fresh_start`, it is reset and given those values.

        If that would take the place of values that were typed for it, it opens beside the case.
        """
        workspace, case, example = self.work.workspace, self.case, self.example
        would_replace = bool(fresh_start) and study.name in case.typed
        if fresh_start:
            case = edits.changed(edits.reset(case, study), study, fresh_start)
        if example:
            self.work.commit(replace(workspace, example=Example(study.name, example.label, case)))
        elif would_replace:
            self.work.show_example(Example(study.name, "the figures from another page", replace(case, pins=())))
        else:
            with self.work.one_step():
                self.work.show_example(None)
                started_on = workspace.started_on if workspace.has_case else self._page
                self.work.commit(replace(self.work.workspace, case=case, started_on=started_on, own_examples={}))
