"""Moving a case to another unit of time."""

from dataclasses import replace

from ..core.calendar import calendar_factor, calendar_year
from ..core.inputs import Inputs, Values
from ..models.equipment import Equipment
from ..studies import STUDIES, get_study
from .case import SHARED, Case, FileRecord, plain
from .changes import held_still
from .values import shared_values, studies_of, study_values, unfitted_values


def time_unit(case: Case) -> str:
    """The case's unit of time."""
    return str(case.given(SHARED)["time_unit"])


def has_typed_times(case: Case) -> bool:
    """Whether a new name for the time unit would change the meaning of anything that the user gave."""
    if any(record.time_unit and not record.awaits_unit for record in case.files):
        return True
    models = {SHARED: Equipment} | {study.name: study.inputs for study in studies_of(case)}
    return any(
        case.is_typed(table, name)
        for table, model in models.items()
        for name in model.times_among(model.defaults() | case.given(table))
    )


def with_stated_unit(case: Case) -> Case:
    """Count the unit of time as typed wherever it stands beside typed times, as in a file or on a page."""
    for table in case.tables if has_typed_times(case) else ():
        if "time_unit" in case.given(table):
            case = case.with_values(table, {"time_unit": case.given(table)["time_unit"]}, typed=True)
    return case


def relabelled(case: Case, unit: str) -> Case:
    """Rename the time unit, and leave every number as it was."""
    case = case.holding(SHARED, {"life_scale": unfitted_values(case)["life_scale"]})
    for name in STUDIES:
        case = held_still(case, get_study(name))
    return case.with_values(SHARED, {"time_unit": unit}, typed=True)


def converted(case: Case, unit: str, factor: float, files_too: bool = True) -> Case:
    """Convert every time and rate to a new unit. One old unit is `factor` new ones.

    Without `files_too`, the data and the pins stay as they are.
    """
    old_unit = time_unit(case)
    if factor != calendar_factor(old_unit, unit):  # or else the values that are not held follow by themselves
        case = relabelled(case, old_unit)
    old = case = _with_year(case, unit)
    case = _converted_table(case, SHARED, Equipment, unfitted_values(old), factor)
    for study in (study for study in studies_of(old) if "time_unit" not in old.given(study.name)):
        case = _converted_table(case, study.name, study.inputs, study_values(old, study), factor)
    pins = []
    for pin in case.pins:
        if pin.inputs["time_unit"] == old_unit and files_too:
            inputs = {**pin.inputs, **_year(pin.inputs, unit)}
            inputs = plain(get_study(pin.study).inputs.in_other_time_unit(inputs, factor)) | {"time_unit": unit}
            pin = replace(pin, inputs=inputs, files=_converted_files(pin.files, factor))
        pins.append(pin)
    case = replace(case, pins=tuple(pins), files=_converted_files(case.files, factor) if files_too else case.files)
    return case.with_values(SHARED, {"time_unit": unit}, typed=True)


def with_unit(case: Case, unit: str) -> Case:
    """Change to the unit that a command or a file names, by the rule of `Inputs.replace`.

    Between the calendar's units the times are converted, but for those that were typed without a stated unit.
    """
    if not (factor := calendar_factor(time_unit(case), unit)):
        return case.with_values(SHARED, {"time_unit": unit}, typed=True)
    new = converted(case, unit, factor)
    for table, values in {} if case.is_typed(SHARED, "time_unit") else case.typed.items():
        new = new.with_values(table, values, typed=True)
    return new


def in_one_unit(case: Case) -> Case:
    """Convert to the case's unit each study's table that is in another of the calendar's units."""
    for study in studies_of(case):
        own = case.given(study.name).get("time_unit")
        if own is not None and (factor := calendar_factor(own, time_unit(case))):
            case = _converted_table(case, study.name, study.inputs, study_values(case, study), factor)
            case = case.without(study.name, ["time_unit"])
    return case


def _year(values: Values, unit: str) -> dict[str, float]:
    """Spell out a use in a year of 0, which stands for the calendar's year, if the new unit is outside the calendar."""
    is_lost = values.get("use_per_year") == 0 and not calendar_year(unit)
    return {"use_per_year": calendar_year(values["time_unit"])} if is_lost else {}


def _with_year(case: Case, unit: str) -> Case:
    for table in (SHARED, *(name for name in case.tables if "use_per_year" in case.given(name))):
        year = _year({**shared_values(case), **case.given(table)}, unit)
        case = case.with_values(table, year, typed=case.is_typed(table, "use_per_year"))
    return case


def _converted_table(case: Case, table: str, model: type[Inputs], values: Values, factor: float) -> Case:
    new = model.in_other_time_unit({**values, **case.given(table)}, factor)
    return case.with_origins(table, {name: new[name] for name in case.given(table)}, case.typed_in(table))


def _converted_files(files: tuple[FileRecord, ...], factor: float) -> tuple[FileRecord, ...]:
    def convert(record: FileRecord) -> FileRecord:
        fitted = {name: value * factor if name == "life_scale" else value for name, value in record.fitted.items()}
        return replace(record, time_factor=float(f"{record.time_factor * factor:.14g}"), fitted=fitted)

    return tuple(record if record.awaits_unit else convert(record) for record in files)
