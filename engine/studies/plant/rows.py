"""From the register, what was typed over it and the case, to each row's figures and where they came from."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from scipy import special

from ...core.calendar import calendar_factor
from ...core.errors import InputError, InputQuestion, OpenInputs
from ...core.formatting import counted
from ...core.inputs import Values
from ...core.toml import read_value
from ...data.records.register.dataset import FIGURES, TIME_POWERS, Entry, Register
from ...data.records.register.kind import REGISTER
from ...data.tables.reading import quoted
from ...data.tables.table import read_table
from ...models.practice_inputs import FailureMode
from ...models.simulated_records import INVENTED_REGISTER
from .inputs import ASKED, BORROWED, ROW_PRICES, PlantInputs, UnitInputs, scaled_cell

FILE, PRICES, TYPED, ALL_ROWS, CASE, ASSUMED = "File", "Prices", "Typed", "One answer", "Case", "Assumed"
"""The sources of a figure."""
FROM_CASE = (*BORROWED, "use_per_year", *ROW_PRICES)
IF_BLANK = {"fleet_size": 1, "life_shape": 1.0}
_NINE_IN_TEN = float(special.ndtri(0.95))


@dataclass(frozen=True, slots=True)
class PlantRow:
    """One row of equipment, not yet checked."""

    name: str
    """No other row has it."""
    own: Values
    """The figures that the file gives or that were typed, in the study's unit. Two numbers are a range."""
    entry: Entry
    typed: frozenset[str] = frozenset()
    mode_factor: float = 1.0
    """What the times within its `failure_modes`, which are still text, are multiplied by."""

    @property
    def has_life(self) -> bool:
        """Whether it gives an MTBF or a typical life, or the counts for one."""
        return "observed_mtbf" in self.own or "life_scale" in self.own

    def source(self, column: str) -> str:
        """Where the row's figure comes from."""
        if column in self.own:
            return TYPED if column in self.typed else PRICES if column in self.entry.joined else FILE
        return ALL_ROWS if column in ASKED else CASE if column in FROM_CASE else ASSUMED

    def inputs(self, plant: PlantInputs) -> UnitInputs:
        """The row as the alerts study takes it, with nothing paid once. Raises `InputError`."""
        if not self.has_life:
            cause = "It has no failures on record" if self.entry.cells.get("failures") == 0 else "It has no life"
            raise InputError(f"{cause}. Give its MTBF, or its failures with their time in service.")
        if self.own.get("life") == "observed":
            raise InputError("A row has no file of lives. Make its life model Weibull or lognormal.")
        if blank := [n for n in ASKED if n not in self.own and getattr(plant, f"default_{n}") == "none"]:
            raise InputError(f"Enter its {'; '.join(FIGURES[name].about.label.lower() for name in blank)}.")
        given = {**vars(plant), **plant.ranges}
        values = {name: given[name] for name in ("time_unit", "currency", "lookup_cost", *FROM_CASE)} | IF_BLANK
        values |= {name: given[f"default_{name}"] for name in ASKED}
        values |= {"development_cost": 0.0, "running_cost": 0.0}
        values |= {"quoted_precision": "none"} if "false_alerts_per_year" in self.own else {}
        for name, cell in self.own.items():
            if name == "failure_modes":
                values[name] = self._modes(str(cell))
            else:
                values[name] = {"low": cell[0], "high": cell[1]} if isinstance(cell, tuple) else cell
        return UnitInputs(**values)

    def _modes(self, text: str) -> Any:
        modes = read_value(text, FIGURES["failure_modes"].title)
        for mode in modes if isinstance(modes, list) else ():
            for time in mode.keys() & set(FailureMode.times) if isinstance(mode, dict) else ():
                mode[time] = scaled_cell(mode[time], self.mode_factor)
        return modes


@cache
def example_register() -> Register:
    """The invented plant that stands in until a register is loaded."""
    return Register.required(
        REGISTER.read(read_table(INVENTED_REGISTER.encode(), "the example register")), "The example"
    )


def plant_rows(inputs: PlantInputs, register: Register) -> list[PlantRow]:
    """Every row, with what was typed laid over the file. Raises `OpenInputs` if the unit of some times is open."""
    stated = register.time_factor
    if register is example_register():  # in a unit that is not the calendar's, its numbers stand as they are
        stated = calendar_factor("days", inputs.time_unit) or 1.0
    unstated, typed = _unstated_factor(inputs, register), typed_rows(inputs, register)
    added = [Entry(name, {}) for name, row in typed.items() if row.change == "add"]
    entries = dict(zip(unique_names(register.entries), register.entries, strict=True))
    entries |= {entry.name: entry for entry in added}
    rows = []
    for name, entry in entries.items():
        edit = typed.get(name)
        if edit and edit.change == "remove":
            continue
        cells = {
            column: scaled_cell(cell, (unstated if column in entry.unstated else stated) ** TIME_POWERS.get(column, 0))
            for column, cell in entry.cells.items()
        }
        edits = {column: cell for column, cell in edit or () if column in FIGURES and cell is not None}
        if edits.get("life_scale") and "observed_mtbf" not in edits:
            edits["observed_mtbf"] = ""
        cells |= edits
        own = {column: cell for column, cell in (_counted(cells) | cells).items() if column in FIGURES and cell != ""}
        rows.append(PlantRow(name, own, entry, frozenset(edits), 1.0 if "failure_modes" in edits else unstated))
    return rows


def typed_rows(inputs: PlantInputs, register: Register) -> dict[str, Any]:
    """What was typed for this register, by the name of the row."""
    return {row.name: row for row in inputs.rows if register.is_simulated or not row.of_example}


def given_by_every_row(values: Values, register: Register) -> set[str]:
    """The case's figures that no row uses, since each has its own in the register or typed over it."""
    rows = dict(zip(unique_names(register.entries), (entry.cells for entry in register.entries), strict=True))
    for typed in map(dict, values["rows"]):
        name, change = typed.get("name", ""), typed.get("change", "edit")
        if typed.get("of_example") and not register.is_simulated:
            continue
        if change == "remove":
            rows.pop(name, None)
        elif change == "add" or name in rows:
            under = {} if change == "add" else rows[name]
            rows[name] = {**under, **{column: cell for column, cell in typed.items() if cell is not None}}
    return {name for name in FROM_CASE if all(cells.get(name, "") != "" for cells in rows.values())}


def unique_names(entries: Iterable[Entry]) -> Iterator[str]:
    """A name that repeats an earlier one is numbered."""
    times: Counter[str] = Counter()
    for entry in entries:
        name = entry.name
        while times[name]:
            times[entry.name] += 1
            name = f"{entry.name} ({times[entry.name]})"
        times[name] += 1
        yield name


def _counted(cells: Values) -> dict[str, Any]:
    """What follows from a count of failures: the MTBF with its range, and for work orders the number of units."""
    listed = cells.get("listed_units")
    found: dict[str, Any] = {"fleet_size": listed} if listed else {}
    units, failures = cells.get("fleet_size") or listed or 1, cells.get("failures", 0)
    service = cells.get("service", cells.get("service_each"))
    has_life = cells.get("observed_mtbf") or cells.get("life_scale")
    if has_life or not all(isinstance(number, int | float) and number > 0 for number in (units, failures, service)):
        return found
    if listed:  # units beyond those with orders ran throughout, and did not fail
        service += max(units - listed, 0) * cells["period"]
    elif "service" not in cells:
        service *= units
    # The logarithm of a rate from n events has the variance trigamma(n), which is about 1 / n.
    mtbf, spread = service / failures, math.exp(_NINE_IN_TEN * math.sqrt(special.polygamma(1, max(failures, 1))))
    return found | {"observed_mtbf": (mtbf / spread, mtbf * spread), "mtbf_counts": "breakdowns"}


def _unstated_factor(inputs: PlantInputs, register: Register) -> float:
    """Times with no unit are in the file's, unless others state one: an MTBF in years says nothing of a downtime."""
    columns = sorted({column for entry in register.entries for column in entry.unstated})
    if not (columns and register.states_unit):
        return register.time_factor
    if not calendar_factor("days", inputs.time_unit):
        return 1.0
    if inputs.unstated_unit != "ask":
        return calendar_factor(inputs.unstated_unit, inputs.time_unit) or 1.0
    labels = [FIGURES[column].about.label if column in FIGURES else "Time in service" for column in columns]
    text = f"{register.name} states the unit of some times, but not of {quoted(labels, 4)}. Which are those in?"
    answers = {f"they are in {unit}": unit for unit in ("days", "hours", "weeks", "months", "years")}
    raise OpenInputs([InputQuestion(text, "unstated_unit", answers, suggests=False)])


def ask_for_blanks(inputs: PlantInputs, rows: Sequence[PlantRow]) -> None:
    """Raise `OpenInputs` for each cost or downtime that some rows lack, and that no answer serves yet."""
    questions = []
    rows = [row for row in rows if row.has_life and row.entry.cells]  # one that is being typed waits as a bad row
    for name in (name for name in ASKED if getattr(inputs, f"default_{name}") == "none"):
        if lacking := [row.name for row in rows if name not in row.own]:
            about, unit = FIGURES[name].about, FIGURES[name].about.unit_in(vars(inputs))
            who = "any row" if len(lacking) == len(rows) else f"{counted(len(lacking), 'row')} ({quoted(lacking, 2)})"
            text = f"The register gives no {about.label.lower()} for {who}. What is it, in {unit}?"
            questions.append(InputQuestion(text, f"default_{name}", {}, other="number", suggests=False))
    if questions:
        raise OpenInputs(questions)
