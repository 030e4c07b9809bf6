"""What a plan must say about its register."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ...core.compute.cache import stage
from ...core.formatting import counted
from ...core.inputs import Values
from ...core.study import Caution
from .pricing import PricedRows
from .problem import Problem
from .rows import example_register, typed_rows

_MOSTLY_DOWN = 0.2
_FAULTS_NAMED = 5


def notes(problem: Problem) -> tuple[str, ...]:
    """List the notes on a plan, with the cautions first."""
    inputs, register, priced = problem.inputs, problem.register, problem.priced
    found = list(_about_rows(priced))
    typed = typed_rows(inputs, register)
    names = {*(row.name for row in priced.rows), *priced.faults} if typed else set()
    if unused := [name for name, row in typed.items() if row.change == "edit" and name not in names]:
        found.append(Caution(f"What was typed for {_named(unused)} is not used, since the register has no such row."))
    if used := [name for name, row in typed.items() if row.change == "remove" or name in names]:
        found.append(f"What was typed for {_named(used)} takes the place of the register's figures.")
    return (*found, *(() if register is example_register() else register.notes))


def example_note(values: Values) -> str:
    """What to say when no register is loaded, unless the user's own rows have replaced all of the example's."""
    replaced = {row.get("name") for row in map(dict, values["rows"]) if row.get("change", "edit") != "edit"}
    is_gone = replaced >= {entry.name for entry in example_register().entries}
    return "" if is_gone else "The register is an invented example, until you load your own."


@stage(keep=1)
def _about_rows(priced: PricedRows) -> tuple[str, ...]:
    return (*_left_out(priced.faults), *map(Caution, _cautions(priced)), *_remarks(priced))


def _left_out(faults: dict[str, str]) -> Iterator[str]:
    for name, cause in list(faults.items())[:_FAULTS_NAMED]:
        yield Caution(f"“{name}” is left out of the plan. {cause}")
    if (more := len(faults) - _FAULTS_NAMED) > 0:
        yield Caution(
            f"So {'are' if more > 1 else 'is'} {counted(more, 'more row')}. The register's table gives each cause."
        )


def _cautions(priced: PricedRows) -> Iterator[str]:
    if repeated := [name for name, times in Counter(row.entry.name for row in priced.rows).items() if times > 1]:
        yield (
            f"More than one row is named {_named(repeated)}. Each counts as further equipment, and is numbered. "
            "Remove any that is only a copy."
        )
    if down := [priced.rows[at].name for at in np.flatnonzero(priced["unavailability"] > _MOSTLY_DOWN)]:
        yield f"{_named(down)} would be down over a fifth of the time. Check the units of the MTBF and the downtime."


def _remarks(priced: PricedRows) -> Iterator[str]:
    rows = priced.rows
    if without := [row.name for row in rows if not row.own.keys() >= {"round_cost", "sign_time"}]:
        yield (
            f"Rounds were not priced for {_named(without)}, for lack of a reading's cost or the time for which a sign "
            "shows. They could be cheaper than monitoring."
        )
    if shapeless := [row.name for row in rows if "life_shape" not in row.own]:
        yield f"No wear-out pattern is given for {_named(shapeless)}, so failures come at random and no schedule helps."
    if uneven := [
        row.name for row, lot in zip(rows, priced["lot"], strict=True) if lot != row.own.get("group_size", 1)
    ]:
        yield f"The units of {_named(uneven)} do not make whole groups, so all of a row's are monitored or none."


def _named(names: Sequence[str]) -> str:
    shown = [f"“{name[:40]}”" for name in names[:2]]
    return f"{', '.join(shown)} and {len(names) - 2:,} more" if len(names) > 2 else " and ".join(shown)
