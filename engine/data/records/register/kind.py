"""The register as a kind of file: its columns, and building it from a table or from work orders."""

import re
from dataclasses import replace

import numpy as np

from ....core.errors import InputError
from ....models.simulated_records import INVENTED_REGISTER
from ...tables.cells import NUMBER, is_empty, mostly, plain_header
from ...tables.reading import Answer, quoted
from ...tables.table import Table
from .. import events
from ..columns.profiles import holds_dates, is_headed, says, variety
from ..columns.roles import TIME_UNITS, Candidates, Columns, FileKind, Role
from ..columns.source import Source
from ..columns.statuses import distinct_words
from ..lives.dataset import RETIRED
from .dataset import FIGURES, MOST_ROWS, PAID_ONCE, Entry, Register
from .figures import read_figures
from .work_orders import ORDER_ROLES, entries_from_orders

_OTHER_HEADERS = {
    "fleet_size": r"count|units|qty|quantity|(number|no)_of_units|unit_count|population",
    "observed_mtbf": r"(mtbf|mean_time_between_failures)",
    "life_scale": r"weibull_(scale|eta)|characteristic_life|scale|eta",
    "life_shape": r"weibull_(shape|beta)|shape|beta",
    "corrective_cost": r"(failure|breakdown|repair)_cost|cost_(of|per)_failure",
    "preventive_cost": r"(planned|overhaul)(_work)?_cost",
    "corrective_time": r"mttr|(repair|failure)_(down)?time",
    "preventive_time": r"planned_(down)?time",
    "sign_time": r"p_?f_interval",
}
_RATE = r"(?i)\bper\b|rate|/ ?[a-z]|annual|yearly"
_LIVES = ("observed_mtbf", "life_scale", "failures")
_SERVICE = rf"(unit_)?({TIME_UNITS}|time)_in_service|(service|operating|running)_(time|{TIME_UNITS})|exposure|service"
_ORDER_ROLES = [Role(name, name.capitalize(), "(?!)", is_usual=False) for name in ORDER_ROLES]
_NUMERIC = (*FIGURES, "failures", "service", "service_each")


def _figure_role(name: str) -> Role:
    label = FIGURES[name].about.label
    headers = "|".join(filter(None, (name, plain_header(label), _OTHER_HEADERS.get(name))))
    is_usual = name in _OTHER_HEADERS.keys() - {"life_scale", "sign_time"} or name == "downtime_cost"
    return Role(name, label, rf"({headers})(_(in_|per_)?({TIME_UNITS}|d|yrs?))?", is_usual=is_usual)


def _settle(table: Table, found: Candidates, chosen: Columns) -> None:
    """A table is an export of work orders if it gives no life. Otherwise its dates mean nothing here."""
    has_life = any(found[role] or chosen.get(role) for role in _LIVES)
    if chosen.get("date") or (events.is_export(table) and not has_life):
        found |= {role: [] for role in found}
        for role in _ORDER_ROLES:
            found[role.name] = [name for name in events.order_columns(table, role.name) if name not in chosen.values()]
    elif found["name"]:
        found["name"] = [max(found["name"], key=lambda header: (is_headed(header, "name"), variety(table, header)))]


def _could_date_orders(table: Table, header: str) -> bool:
    return holds_dates(table, header) and not says(header, r"install\w*|commission\w*|life|purchase\w*|built")


def _build(source: Source) -> Register:
    entries = entries_from_orders(source) if "date" in source.columns else None
    if (rows := len(source.rows if entries is None else entries)) > MOST_ROWS:
        raise InputError(
            f"{source.name} gives {rows:,} rows of equipment, over the limit of {MOST_ROWS:,}. Give one row for each "
            "kind of equipment, with its number of units."
        )
    entries = entries or _entries(source)
    is_example = source.table.cells.head(20).to_csv(index=False, lineterminator="\n") == INVENTED_REGISTER
    register = Register(**source.common_fields(), entries=tuple(entries), states_unit=bool(source.time_unit))
    return replace(register, is_simulated=is_example)


def _entries(source: Source) -> list[Entry]:
    columns = {role: read_figures(source, role) for role in _NUMERIC if role in source.columns}
    labels = zip(source.labels("name"), is_empty(source.text("name")), source.rows, strict=True)
    names = [f"Row {row}" if is_blank else " ".join(label.split())[:200] for label, is_blank, row in labels]
    _account_for_columns(source, has_groups=any(n not in (None, 1) for n in columns.get("fleet_size", [[]])[0]))
    entries = []
    for row in np.flatnonzero(source.keep).tolist():
        cells = {role: figures[row] for role, (figures, _) in columns.items() if figures[row] is not None}
        unstated = frozenset(role for role, (_, flags) in columns.items() if flags[row])
        entries.append(Entry(names[row], cells, unstated))
    return entries


def _account_for_columns(source: Source, has_groups: bool) -> None:
    table, name, service = source.table, source.columns["name"], source.columns.get("service")
    if service and has_groups and "service" not in source.chosen and not says(service, "total|unit|all|exposure"):
        ways: dict[str, Columns] = {"all units together": {"service": service}, "each unit": {"service_each": service}}
        source.ask_which(f"is column {service!r} the time in service of all of a row's units, or of each?", ways)
    counted_over = re.search(r"\d", source.columns.get("failures", ""))
    for role in {"service", "service_each"} & source.columns.keys() - source.chosen if counted_over else ():
        text = f"does column {source.columns['failures']!r} cover all the time in {source.columns[role]!r}?"
        source.ask_which(f"{text} If not, give the time in its period.", {"that time": {role: source.columns[role]}})
    for header in source.unexplained:
        column = table.cells[header]
        if says(header, r"parent\w*|superior\w*") and (parents := sorted(set(column) & set(table.cells[name]) - {""})):
            answers = [Answer("the parts alone", choices={"where_not": {name: parents}})]
            text = f"column {header!r} shows that other rows are parts of {quoted(parents, 3)}."
            text += " If the whole and its parts both count, their failures count twice."
            source.ask(text, [*answers, Answer("all rows", choices={"ignore": [header]})], is_likely=True)
        elif gone := sorted(word for word in distinct_words(column) if re.fullmatch(f"{RETIRED}|inactive", word)):
            in_service = Answer("the equipment in service", choices={"where_not": {header: gone}})
            source.ask_about_values(column, "Should equipment that has left service be monitored?", in_service)
    numbers = [header for header in source.unexplained if mostly(table.cells[header], NUMBER)]
    if once := [header for header in numbers if plain_header(header) in PAID_ONCE]:
        source.warn(f"{quoted(once)} is paid once for the whole plant, so it is the case's and not the register's.")
    if unknown := [header for header in numbers if header not in once and not says(header, "id|no|number|year")]:
        source.warn(f"The figures in {quoted(unknown, 4)} are not used. If they matter, say which input each one is.")


REGISTER = FileKind(
    name=Register.kind,
    label="Register or work orders",
    roles=(
        Role(
            "name",
            "Name",
            r"name|kind|description|(equipment|asset|machine)(_(name|type|class|kind|group|tag|id|desc\w*))?|tag",
            r"type|class|item|unit|component",
        ),
        *map(_figure_role, FIGURES),
        Role(
            "failures",
            "Count of failures",
            r"((number|no|count)_of_)?(failures|breakdowns)|failure_(count|rate)",
            objection=lambda table, header: "rates, whose inverse is the MTBF" if re.search(_RATE, header) else None,
            is_usual=False,
        ),
        Role("service", "Time in service, all units", rf"(total_)?({_SERVICE})(_{TIME_UNITS})?", is_usual=False),
        Role("service_each", "Time in service, each unit", rf"({_SERVICE})_(each|per_unit)", is_usual=False),
        Role("time_unit", "Unit of the row's times", r"time_units?|unit_of_time", is_usual=False),
        *_ORDER_ROLES,
    ),
    needs=(("name", "date"), (*_LIVES, "date")),
    offers={"date": _could_date_orders, "name": lambda table, header: not mostly(table.cells[header], NUMBER)},
    build=_build,
    settle=_settle,
    evidence=lambda table, columns: 0 if columns.get("date") else len(columns) + 2 * ("observed_mtbf" in columns),
    vocabulary=events.VOCABULARY,
)
