"""The one rule that brings a study and its data file to the same unit of time."""

from dataclasses import replace
from typing import Any, TypeVar

from .calendar import calendar_factor
from .compute.cache import stage
from .errors import InputQuestion, OpenInputs
from .inputs import Inputs

InputsT = TypeVar("InputsT", bound=Inputs)
DataT = TypeVar("DataT")


def common_unit(unit: str, file_name: str, file_unit: str, *, is_stated: bool, has_typed_times: bool) -> str:
    """Choose the unit of time for a study that has a file.

    A unit that the user stated stays, and the file is converted. Otherwise the study takes the file's unit, unless
    that would leave it open which calendar unit the user's own times are in.

    Raises:
        OpenInputs: If the two cannot be converted, or the user's times could be in either.
    """
    factor = calendar_factor(file_unit, unit)
    if factor == 1 or (factor and is_stated):
        return unit
    theirs = {f"they are in {file_unit}": file_unit}
    if is_stated:
        text = (
            f"{file_name} counts time in {file_unit}, which cannot be converted to {unit}. Give your times and rates "
            f"in {file_unit}, or give the factor between them in a case file."
        )
        raise OpenInputs([InputQuestion(text, "time_unit", theirs)])
    if factor and has_typed_times:
        text = (
            f"{file_name} counts time in {file_unit}, but the study in {unit}. Which are your own times and rates in?"
        )
        raise OpenInputs([InputQuestion(text, "time_unit", {f"they are in {unit}": unit} | theirs)])
    return file_unit


def has_times(data: Any) -> bool:
    """Whether a dataset holds times that must be in the study's unit. An alert log's dates need no converting."""
    return bool(data.time_fields) and not getattr(data, "dated", False)


def in_unit(data: DataT, unit: str, factor: float) -> DataT:
    """Multiply a dataset's times by a factor, and label them with the new unit."""
    held: Any = data
    is_there = factor == 1 and calendar_factor(held.time_unit or "", unit) == 1
    return data if is_there or not has_times(data) else _scaled(held, unit, factor)


@stage(keep=2)
def _scaled(data: Any, unit: str, factor: float) -> Any:
    changes = {name: times * factor for name in data.time_fields if (times := getattr(data, name)) is not None}
    if data.kind == "alert_log" and (failures := data.failures):
        changes["failures"] = replace(failures, time=failures.time * factor)
    return replace(data, digest=f"{data.digest} x {factor}", time_unit=unit, **changes)


def in_asked_unit(inputs: InputsT, data: DataT) -> tuple[InputsT, DataT]:
    """Convert a file to the unit that a fit or a score was asked for. If it cannot be, the unit is a label."""
    own = getattr(data, "time_unit", None) or ""
    unit = inputs.time_unit or own
    factor = calendar_factor(own, unit)
    return inputs.replace(time_unit=unit), in_unit(data, unit, factor) if factor else data


def in_common_unit(inputs: InputsT, data: Any) -> tuple[InputsT, Any, tuple[str, ...]]:
    """Bring a study's inputs and dataset to one unit, with a note on each file. Raises `OpenInputs`."""
    if data is None:
        return inputs, None, ()
    lives = getattr(data, "lives", None)
    inputs, data, notes = _file_in_common_unit(inputs, data)
    if lives is None:
        return inputs, data, notes
    if has_times(data):  # the log has fixed the unit
        inputs = inputs.replace(time_unit=inputs.time_unit)
    inputs, converted, more = _file_in_common_unit(inputs, lives)
    return inputs, data if converted is lives else with_lives(data, converted), (*notes, *more)


def _file_in_common_unit(inputs: InputsT, data: Any) -> tuple[InputsT, Any, tuple[str, ...]]:
    if not has_times(data):
        return inputs, data, ()
    if not data.time_unit:
        return inputs, data, (f"{data.name} states no unit of time, so it is taken to be in {inputs.time_unit}.",)
    if calendar_factor(data.time_unit, inputs.time_unit) == 1:
        return inputs, data, ()
    given = inputs.model_fields_set
    has_typed_times = not given.isdisjoint(inputs.times_among(dict(inputs)))
    unit = common_unit(
        inputs.time_unit, data.name, data.time_unit, is_stated="time_unit" in given, has_typed_times=has_typed_times
    )
    if unit != inputs.time_unit:
        return inputs.replace(time_unit=unit), data, (f"Times are in {unit}, as in {data.name}.",)
    factor = calendar_factor(data.time_unit, unit) or 1.0
    return inputs, in_unit(data, unit, factor), (f"{data.name} is converted from {data.time_unit} to {unit}.",)


@stage(keep=2)
def with_lives(log: Any, lives: Any) -> Any:
    """Attach lives to an alert log. It gives the same object each time, so that cached results are found."""
    return log.with_lives(lives)
