"""What a page's controls show and change: the case, or one study's part of it."""

from dataclasses import dataclass, replace
from typing import Any, Generic

from engine.case import changes as edits
from engine.case.case import ABOUT, SHARED, Case
from engine.case.examples import equipped, is_untouched, with_edit, with_preset
from engine.case.files import with_claims_set_aside
from engine.case.formats.reading import case_from
from engine.case.formats.writing import case_document
from engine.case.scenario import Scenario
from engine.case.units import converted, relabelled, time_unit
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
        self._page = study.name if study and shows_examples else ""

    @property
    def case(self) -> Case:
        """The user's case, or the example that this page shows in its place. A study's always has equipment."""
        case = self.work.workspace.case_on(self._page)
        return equipped(case, self.page_study) if self.page_study else case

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
        held = self.work.workspace.case_on(self._page)
        if self.page_study:
            case = held if case == self.case else with_edit(held, self.page_study, case)
        self.work.commit(self.work.workspace.with_case(self._page, case))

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
        before = equipped(self.case, None)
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
            self.commit(relabelled(change.before or equipped(self.case, None), change.unit))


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
        case, study = self.work.workspace.case, self.study
        if self.example or not is_untouched(case, study):
            self.show_beside_case(preset)
        else:
            self.work.commit(replace(self.work.workspace, case=with_preset(case, study, preset.changes)))

    def show_beside_case(self, preset: Preset) -> None:
        """Show a preset as an example, which leaves the user's case as it is."""
        case = with_preset(Case(), self.study, preset.changes)
        self.work.show_example(Example(self.study.name, preset.label, case, is_preset=True))

    def reset(self) -> None:
        """Put the study's own inputs back to their starts. The equipment goes too, if this page holds all the work."""
        workspace = self.work.workspace
        case = workspace.case_on(self._page)
        is_made_here = bool(self.example) or workspace.started_on == self.study.name
        has_more = any(getattr(case, key) for key in ABOUT) or any(each.time_unit or each.fitted for each in case.files)
        is_all_here = case.typed.keys() <= {SHARED, self.study.name} and not has_more
        case = replace(case, typed={}, examples={}) if is_made_here and is_all_here else edits.reset(case, self.study)
        self.work.commit(workspace.with_case(self._page, case))

    def leave_example(self, *, adopt: bool = False) -> None:
        """Go back to the user's case or, with `adopt`, make the example the case."""
        if adopt:
            case = equipped(self.case_to_share, self.study)
            self.work.commit(Workspace(case, None, self.study.name), is_other_work=True)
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
                self.work.commit(self.work.workspace.with_case(self._page, case))
