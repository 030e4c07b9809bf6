"""Where each of a study's inputs comes from, and what a verdict must say about that."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from ..core.business_inputs import FINDING_OUT, SPENDING
from ..core.inputs import MONEY, MONEY_PER_TIME, PER_TIME, TIME, Declared, Values
from ..core.rough import holds_range
from ..core.study import Caution, Study
from ..data.records.columns.roles import Dataset
from ..models.equipment import LIFE, Equipment
from .averaged import averaging_notes
from .case import SHARED, Case
from .files import files_used, supplied_lists
from .values import by_table, equipment, followed_names, shared_values, sources_of, study_values, used_names

Origin = Literal["example", "typed", "file"]
_PRICES_AND_DOWNTIMES = ("corrective_cost", "preventive_cost", "corrective_time", "preventive_time", "downtime_cost")
_PLANT = ("life_shape", "fleet_size", "sudden_share", "group_standby", "failure_modes")
_GROUPS = (
    (("corrective_time", "preventive_time"), "downtimes"),
    (("corrective_cost", "preventive_cost", "downtime_cost"), "costs"),
    (("round_cost",), "rounds"),
)


class ExampleNote(Caution):
    """The caution that an answer rests on example values. Pages always spell it out, beside the result's own."""

    __slots__ = ()


class LeftOutNote(str):
    """The note on the parts of a case that a study cannot use. Pages show it with any `ExampleNote`."""

    __slots__ = ()


def shared_origin(case: Case, name: str) -> Origin:
    """Where a shared input comes from."""
    lives = case.file_of("lives")
    if lives and (name in lives.fitted or (name == "life" and lives.fitted)):
        return "file"
    if name == "life_scale" and shared_values(case)["observed_mtbf"] != "none":
        name = "observed_mtbf"
    return _origin_in(case, SHARED, name)


def origins(case: Case, study: Study[Any]) -> dict[str, Origin]:
    """Where each input of a study comes from. One that follows the equipment is an example if a source of it is."""
    values = study_values(case, study)
    found: dict[str, Origin] = {}
    for table, held in by_table(case, study, values).items():
        for name in held:
            found[name] = shared_origin(case, name) if table == SHARED else _origin_in(case, table, name)
    for name in _following(case, study):
        sources = {shared_origin(case, source) for source in _figures(case, sources_of(study, name))}
        found[name] = "example" if "example" in sources else "file" if "file" in sources else "typed"
    kinds = {record.kind for record in files_used(case, study) if record.kind in study.file_kinds}
    found |= dict.fromkeys(study.case_rules.counted_in_files if kinds else (), "file")
    for listed in supplied_lists(study.inputs):
        if kinds & {"lives", "alert_log"} if listed == "from_lives" else kinds - {"lives"}:
            found |= dict.fromkeys(values[listed], "file")
    return found


def _origin_in(case: Case, table: str, name: str) -> Origin:
    return "typed" if case.is_typed(table, name) else "example"


def _following(case: Case, study: Study[Any]) -> list[str]:
    return [name for name in followed_names(case, study) if name not in case.given(study.name)]


def _figures(case: Case, names: Iterable[str]) -> list[str]:
    values = shared_values(case)
    return [name for name in names if _is_figure(Equipment.declared()[name], values)]


def _is_figure(item: Declared, values: Values) -> bool:
    """Whether an input is a price, a time or a fact of the plant, and is in use and not zero."""
    is_measured = item.about.unit in (MONEY, TIME, PER_TIME, MONEY_PER_TIME) or item.name in _PLANT
    value = values[item.name]
    if item.name == "failure_modes":
        return bool(value)
    return is_measured and item.about.applies(values) and isinstance(value, int | float) and value != 0


def counts_investment(case: Case, study: Study[Any]) -> bool:
    """Whether a study's answer weighs the investment: its own verdict does, or the user has set a price for it."""
    is_entered = any(case.is_typed(table, name) for table in (SHARED, study.name) for name in SPENDING)
    return study.counts_investment or bool(study.cost_course and is_entered)


def example_figures(case: Case, study: Study[Any] | None, data: Dataset | None = None) -> list[tuple[Declared, Any]]:
    """List the example prices and times behind a study's answer, with their values. The equipment's come first.

    An input that follows the equipment stands for the shared inputs that it comes from. Without a study, these are
    the equipment's own life, prices, downtimes and fleet size. `data` are the study's file, if it is at hand.
    """
    shared, declared = shared_values(case), Equipment.declared()
    sources: Iterable[str] = (
        *LIFE,
        *_PRICES_AND_DOWNTIMES,
        *_PLANT,
        "observed_mtbf",
        "today_age",
        "today_interval",
        "round_cost",
    )
    found: dict[str, tuple[Declared, Any]] = {}
    if study:
        values, origin, following = study_values(case, study), origins(case, study), _following(case, study)
        if "life" in values and any(record.kind == "prediction_log" for record in files_used(case, study)):
            values["life"] = "observed"  # the log supplies the lives, so no life model's figures are in use
        sources = [source for name in following if origin[name] != "file" for source in sources_of(study, name)]
        idle = [] if counts_investment(case, study) or holds_range(values) else [*SPENDING]
        idle += [] if holds_range(values) else FINDING_OUT
        idle += study.case_rules.given_by_file(values, data) if data else ()
        for name, item in study.inputs.declared().items():
            if name in idle:
                continue
            is_key = name in study.case_rules.key_figures and item.about.applies(values) and values[name] != 0
            if origin[name] == "example" and name not in following and (is_key or _is_figure(item, values)):
                found[name] = item, values[name]
    found |= {
        name: (declared[name], shared[name])
        for name in _figures(case, sources)
        if shared_origin(case, name) == "example"
    }
    first = (*_PRICES_AND_DOWNTIMES, *LIFE, *declared)
    return [found[name] for name in dict.fromkeys((*first, *found)) if name in found]


def case_notes(
    case: Case, study: Study[Any], examples: Sequence[tuple[Declared, Any]], simulated: Sequence[str]
) -> tuple[str, ...]:
    """Write the notes on an answer's example values and simulated files, and on what the study adapts or omits."""
    notes: list[str] = []
    if simulated:
        notes.append(ExampleNote(f"The records in {' and '.join(simulated)} are a simulated example."))
    if examples and not case.is_begun:
        notes.append(ExampleNote("This is an example, not your equipment."))
    elif examples:
        names = _listed([item for item, _ in examples])
        notes.append(ExampleNote(f"This rests on example values, until you set or confirm them: {names}."))
    rules = study.case_rules
    if own := [study.inputs.declared()[name] for name in _overrides(case, study)]:
        notes.append(Caution(f"This study has its own values in the place of the case's: {_listed(own)}."))
    used = used_names(study)
    unused = (name for name in _PRICES_AND_DOWNTIMES if name not in used and (case.name or case.is_typed(SHARED, name)))
    rounds = ["round_cost"] if study.cost_course and "round_cost" not in used else []
    if left_out := _figures(case, [*unused, *rounds]):
        notes.append(LeftOutNote(f"This study leaves out the case's {_kinds_of(left_out)}."))
    notes += averaging_notes(study.inputs, equipment(case))
    is_adapted = _following(case, study) or not rules.sources
    return (*notes, *(rules.remarks(equipment(case)) if is_adapted else ()))


def _kinds_of(names: Sequence[str]) -> str:
    """List some prices and downtimes, with one word for each whole group."""
    groups = {word: group for group, word in _GROUPS if set(group) <= set(names)}
    grouped = {name for group in groups.values() for name in group}
    words = [*groups, *(_listed([Equipment.declared()[name]]) for name in names if name not in grouped)]
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _overrides(case: Case, study: Study[Any]) -> list[str]:
    """List the inputs for which a study's own value overrides one that the user gave the case."""
    shared, followed, found = shared_values(case), followed_names(case, study), []
    for name, value in case.given(study.name).items():
        sources = sources_of(study, name) if name in followed else LIFE if name == "life" else (name,)
        is_own = name in followed or value != shared.get(name, value)
        if is_own and any(shared_origin(case, source) != "example" for source in sources if source != "time_unit"):
            found.append(name)
    return [name for name in found if name != "from_lives" and (name != "life" or case.name or case.file_of("lives"))]


def _listed(items: Sequence[Declared]) -> str:
    return "; ".join(item.about.label[0].lower() + item.about.label[1:] for item in items)
