"""A case's data files: which one a study uses, its unit of time, and what it supplies."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any

from ..core.calendar import calendar_factor
from ..core.errors import InputError, MissingInput
from ..core.inputs import Inputs
from ..core.study import Study
from ..core.units import common_unit, in_unit, with_lives
from ..data.records.alerts.log import AlertLog
from ..data.records.columns.roles import Dataset
from ..data.records.lives.dataset import Lives
from ..data.records.predictions.log import PredictionLog
from ..fitting.life.completion import with_fitted_life
from ..fitting.scores.alerts.inputs import AlertLogInputs
from ..models.equipment import LIFE, Equipment
from ..models.inputs import FROM_LIVES
from ..studies import STUDIES, get_study
from .case import SHARED, Case, FileRecord
from .changes import resuited, without_overrides
from .units import converted, has_typed_times, relabelled, time_unit, with_stated_unit, with_unit
from .values import SHORTEST_LIFE, by_table, equipment, round_times, study_values, unfitted_values, used_names

Loaded = Callable[[FileRecord], Dataset | None]
"""Gives the data of a record as they were read, in the file's own unit, or None if the file is not at hand."""
_DOWNTIMES = ("corrective_time", "preventive_time", "downtime_cost")


class MissingFile(MissingInput):
    """A file that the case names is not at hand."""


def no_files(record: FileRecord) -> None:
    """Serve as `Loaded` where no file is at hand."""


def studies_reading(kind: str) -> Iterator[Study[Any]]:
    """The studies that take a file of this kind, in the menu's order."""
    return (study for study in map(get_study, STUDIES) if kind in study.file_kinds)


def files_used(case: Case, study: Study[Any]) -> tuple[FileRecord, ...]:
    """The files behind a study's answer: the newest that it can read, and then any lives."""
    readable = [record for record in case.files if record.kind in study.file_kinds]
    logs = [record for record in readable if record.kind == AlertLog.kind]  # these go with lives, whichever is newer
    used, lives = (logs or readable)[-1:], None if used_names(study).isdisjoint(LIFE) else case.file_of(Lives.kind)
    return (*used, lives) if lives and lives not in used else tuple(used)


def files_needed(case: Case, study: Study[Any]) -> tuple[FileRecord, ...]:
    """Those of `files_used` that must be at hand. A study that takes only the fit of the lives finds it in the case."""
    used = files_used(case, study)
    reads_lives = Lives.kind in study.file_kinds and used[:1] != () and used[0].kind in (Lives.kind, AlertLog.kind)
    return tuple(record for record in used if reads_lives or not record.fitted)


def in_case_unit(data: Dataset, record: FileRecord, unit: str) -> Dataset:
    """The data of a record, with their times in the case's unit."""
    is_unknown = not (data.time_unit or record.time_unit) and record.time_factor == 1
    return data if is_unknown else in_unit(data, unit, record.time_factor)


def study_data(case: Case, study: Study[Any], loaded: Loaded) -> Dataset | None:
    """What a study is solved with.

    Raises:
        InputError: If a file is not at hand, its time unit is not settled, or lives give no life.
    """
    found = []
    for record in files_needed(case, study):
        if not (data := loaded(record)):
            names = " with ".join(filter(None, (record.name, record.failures_name)))
            raise MissingFile(f"This answer needs the file {names}. Load it, or go on without it.")
        if record.awaits_unit:
            raise MissingInput(f"This answer waits for the unit of time in {record.name}.")
        found.append(in_case_unit(data, record, time_unit(case)))
    match found:
        case [AlertLog() as log, Lives() as lives]:
            return with_lives(log, lives)  # type: ignore[no-any-return]
        case [Lives() as lives] if lives.kind in study.file_kinds:
            return lives
        case [*_, Lives() as lives]:
            _fit(case, lives)  # the case holds no fit, and this says why
    return found[0] if found and found[0].kind in study.file_kinds else None


def with_file(case: Case, record: FileRecord, data: Dataset) -> Case:
    """Add a newly loaded file in the place of any of its kind, and take from it every input that it can supply."""
    earlier, case = case.file_of(record.kind), case.with_newest(record)
    for study in studies_reading(data.kind):
        declared = study.inputs.declared()
        names = set() if isinstance(data, Lives) else supplied_lists(study.inputs) - {"from_lives"}
        typed = [name for name in study.case_rules.outranks_file if case.is_typed(study.name, name)]
        changes: dict[str, Any] = {
            name: tuple(each for each in declared[name].default if each not in typed) for name in names
        }
        model = study_values(case, study).get("model", "")
        if isinstance(data, PredictionLog) and model not in ("", *data.models):
            changes["model"] = ""
        if earlier and isinstance(data, AlertLog) and earlier.name != record.name:
            changes |= {name: declared[name].default for name in AlertLogInputs.__annotations__}
        for table, values in by_table(case, study, changes).items():
            case = case.with_values(table, values, typed=False)
        case = _adapted(case, study, data)
    return case


def _adapted(case: Case, study: Study[Any], data: Dataset | None, only: Collection[str] = ()) -> Case:
    """Make the changes that a study's rules give for a new file, or for none. `only` limits them to some inputs."""
    rules, before = study.case_rules, case
    for name, value in rules.with_file(study_values(case, study), data).items():
        if only and name not in only:
            continue
        is_typed = (
            name in rules.copies and before.is_typed(study.name, rules.copies[name]) and not isinstance(value, str)
        )
        case = case.with_values(study.name, {name: value}, typed=is_typed)
    return case


def with_claims_set_aside(case: Case, study: Study[Any], loaded: Loaded) -> Case:
    """Copy the supplier's claims aside for a loaded log, where a reset or a case file has left the copies out.

    Without them the next value that is typed would overwrite the supplier's claim, and not ask what if.
    """
    for record in files_used(case, study):
        for reader in studies_reading(record.kind) if record.kind != Lives.kind else ():
            values, copies = study_values(case, reader), reader.case_rules.copies
            lacking = [name for name in copies if isinstance(values[name], str)]
            if lacking and (data := loaded(record)):
                case = _adapted(case, reader, data, lacking)
    return case


def supplied_lists(model: type[Inputs]) -> set[str]:
    """The inputs of a model that list which others a file supplies, such as `from_log`."""
    declared = model.declared()
    return {
        name for name, item in declared.items() if item.kind == "list" and item.about.choices.keys() & declared.keys()
    }


def without_file(case: Case, record: FileRecord) -> Case:
    """Remove a file. What was typed before it came is used again."""
    case = replace(case, files=tuple(other for other in case.files if other != record))
    if record.kind != Lives.kind:
        for study in studies_reading(record.kind):
            case = _adapted(case, study, None)
    if not record.fitted:
        return case
    case = case.without(SHARED, ["from_lives"])
    return resuited(case.without(SHARED, ["life"]) if case.given(SHARED).get("life") == "observed" else case)


def in_common_unit(case: Case, record: FileRecord, unit: str, *, has_own_times: bool = False) -> Case:
    """Give a file its unit of time, and convert the case or the file by the rule of `common_unit`.

    `has_own_times` says that the user gives times besides the case's. Raises `OpenInputs`.
    """
    present, is_stated = time_unit(case), case.is_typed(SHARED, "time_unit")
    has_times = has_own_times or has_typed_times(case)
    common = common_unit(present, record.name, unit, is_stated=is_stated, has_typed_times=has_times)
    settled = replace(record, time_unit=unit, time_factor=calendar_factor(unit, common) or 1.0, awaits_unit=False)
    return with_unit(case, common).with_record(record, settled)


def needs_factor(case: Case, unit: str) -> bool:
    """Whether a page must ask how a file's unit compares with the user's own."""
    case = with_stated_unit(case)
    return case.is_typed(SHARED, "time_unit") and not calendar_factor(time_unit(case), unit)


def with_file_unit(case: Case, record: FileRecord, data: Dataset, unit: str, factor: float | None = None) -> Case:
    """Give a file its unit of time on a page. Every box there shows its unit, so typed times count as stating it.

    Args:
        case: It holds the `record`, which awaits its unit.
        record: The file.
        data: What was read from it.
        unit: The unit of its times.
        factor: Where `needs_factor`, how many of them make one of the case's. None if the user's times are in `unit`.
    """
    before = case = with_stated_unit(case)
    if needs_factor(case, unit):
        before = case = converted(case, unit, factor) if factor else relabelled(case, unit)
    case = in_common_unit(case, record, unit)
    return with_lives_fitted(case, data, before) if isinstance(data, Lives) else case


def with_lives_fitted(case: Case, lives: Lives, before: Case | None = None) -> Case:
    """Fit the case's life to its new file of lives, and scale the example times to that life.

    `before` is the case as it was before it took their unit. Example downtimes stay as long as they were, unless the
    two units cannot be compared or the new life is too short for them.
    """
    old = equipment(before or case)
    case = without_overrides(case.with_values(SHARED, {"from_lives": FROM_LIVES}, typed=False), (*LIFE, "from_lives"))
    case = refitted(case, lambda record: lives)
    new = equipment(case)
    ratio, factor = new.life_scale / old.life_scale, calendar_factor(old.time_unit, new.time_unit)
    if factor and ratio >= SHORTEST_LIFE * factor:
        return resuited(case)
    scaled = round_times(Equipment, Equipment.in_other_time_unit(dict(old), ratio), new.time_unit)
    held = {name: scaled[name] for name in _DOWNTIMES if name in case.examples.get(SHARED, {})}
    return resuited(case.with_values(SHARED, held, typed=False), real_durations_too=True)


def refitted(case: Case, loaded: Loaded) -> Case:
    """Bring the fit of the case's lives up to date, if they are at hand."""
    record = case.file_of(Lives.kind)
    if not (record and not record.awaits_unit and (data := loaded(record))):
        return case
    try:
        fitted = _fit(case, Lives.required(in_case_unit(data, record, time_unit(case)), "A case's life"))
    except InputError:  # each study says why
        fitted = {}
    new = replace(record, fitted=fitted, is_simulated=data.is_simulated)
    return case if new == record else case.with_record(record, new)


def _fit(case: Case, lives: Lives) -> dict[str, Any]:
    given = unfitted_values(case)
    start = Equipment(**{name: given[name] for name in (*LIFE, "from_lives", "time_unit")})
    fit = with_fitted_life(start, lives)
    return {name: getattr(fit, name) for name in start.from_lives}
