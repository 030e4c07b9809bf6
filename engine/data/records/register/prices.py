"""Joining prices to a register by name, from a second file or from another sheet of its workbook."""

import re
from dataclasses import replace

from ....core.errors import InputError
from ....core.study import Caution
from ...tables.reading import Question, Reading, quoted
from ...tables.table import Table, read_table
from ..alerts.pairing import SecondFile
from ..columns.roles import Columns
from ..columns.time_units import mixed_units
from .dataset import Entry, Register
from .kind import REGISTER

_PRICES = replace(REGISTER, needs=(("name",), ("corrective_cost", "preventive_cost", "downtime_cost", "fleet_size")))
PRICE_SHEET = "(?i)price|cost"


def read_register(
    content: bytes, table: Table, second: SecondFile | None, chosen: Columns, reading: Reading
) -> Register:
    """Read a register, and fill its blanks from any prices."""
    register = Register.required(REGISTER.read(table, chosen, reading), "A register")
    sheet = next((sheet for sheet in table.sheets if sheet != table.sheet and re.search(PRICE_SHEET, sheet)), None)
    if not (second or sheet):
        return register
    held, name, sheet = (second.content, second.name, None) if second else (content, f"sheet {sheet!r}", sheet)
    decimal = reading.decimal or register.account.decimal
    own = Reading(sheet, reading.encoding, decimal, hidden_rows=reading.hidden_rows)
    try:
        prices = _PRICES.read(read_table(held, name, own, REGISTER.knows), {}, own)
    except Question as question:
        raise InputError(f"{question} Prices must be readable as they stand, so edit them.") from None
    return _joined(register, Register.required(prices, "Prices"))


def _joined(register: Register, prices: Register) -> Register:
    if len({register.time_unit, prices.time_unit} - {None}) > 1:
        raise mixed_units(prices.name, prices.time_unit, register.time_unit)
    by_name: dict[str, Entry] = {}
    for entry in prices.entries:
        if by_name.setdefault(entry.name.casefold(), entry).cells != entry.cells:
            raise InputError(f"{prices.name} has different prices for {entry.name!r}. Keep one row for each name.")
    entries, differing = [], []
    for entry in register.entries:
        other = by_name.get(entry.name.casefold(), Entry("", {}))
        added = frozenset(other.cells.keys() - entry.cells.keys())
        differing += [entry.name] * any(entry.cells.get(column, cell) != cell for column, cell in other.cells.items())
        unstated = entry.unstated | (other.unstated & added)
        entries.append(Entry(entry.name, {**other.cells, **entry.cells}, unstated, added))
    notes = [f"Blanks were filled from {prices.name}, by name.", *(n for n in prices.notes if isinstance(n, Caution))]
    names = {entry.name.casefold() for entry in entries}
    if unmatched := [entry.name for key, entry in by_name.items() if key not in names]:
        notes.append(Caution(f"The prices of {quoted(unmatched, 3)} match no row of the register. Check the names."))
    if differing:
        notes.append(Caution(f"{prices.name} has other figures for {quoted(differing, 3)}. The register's are used."))
    return replace(
        register,
        digest=f"{register.digest} + {prices.digest}",
        notes=(*register.notes, *notes),
        time_unit=register.time_unit or prices.time_unit,
        entries=tuple(entries),
        states_unit=register.states_unit or prices.states_unit,
    )
