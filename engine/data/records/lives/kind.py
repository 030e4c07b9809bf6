"""Lives as a kind of file: its roles, and the layout that each set of them stands for."""

from ....core.errors import InputError
from ..columns.roles import Example, FileKind
from ..columns.source import Source
from ..examples import simulated_lives
from .ages import from_life_table, from_rows, from_two_lists
from .columns import evidence, propose, settle
from .dataset import Lives, to_lives
from .doubts import warn_of_doubts
from .histories import from_history
from .questions import ask_about_layout
from .service import from_service_dates
from .words import ROLES, VOCABULARY

_NAMES = ("unit", "status")
_LAYOUTS = (
    # The roles that call for a layout, how to read it, and the other roles that it can use.
    (("meter",), from_history, (*_NAMES, "component", "installed", "last_seen")),
    (("date",), from_history, (*_NAMES, "component", "installed", "last_seen")),
    (("installed", "removed"), from_service_dates, (*_NAMES, "last_seen", "lower", "count", "entry")),
    (
        ("failures",),
        from_life_table,
        ("unit", "time", "lower", "upper", "entry", "suspensions", "at_risk", "inspected", "passed"),
    ),
    (("suspension_time",), from_two_lists, ("unit", "time")),
    (("time", "upper"), from_rows, (*_NAMES, "lower", "count", "entry")),
)


def _build(source: Source) -> Lives:
    calling, read, others = next(layout for layout in _LAYOUTS if source.columns.keys() & set(layout[0]))
    if unusable := [role for role in source.columns if role not in (*calling, *others)]:
        leading = next(role for role in calling if role in source.columns)
        raise InputError(
            f"{source.name}: column {source.columns[unusable[0]]!r} (role {unusable[0]}) cannot be used together with "
            f"column {source.columns[leading]!r} (role {leading}). Leave one of the two roles empty."
        )
    ask_about_layout(source)
    spans = read(source)
    warn_of_doubts(source)
    return to_lives(source, spans)


LIVES = FileKind(
    name="lives",
    label="Lives",
    description="One row for each unit: its age, and whether it failed at that age or was still running. Or "
    "inspections, a life table, dates of installation and removal, or each unit's work orders.",
    roles=ROLES,
    needs=(("time", "upper", "installed", "date", "meter"),),
    build=_build,
    propose=propose,
    settle=settle,
    evidence=evidence,
    template="time,status\n410,failed\n655,failed\n530,failed\n700,running\n",
    examples=(Example("Lives of 80 units (simulated)", "simulated_lives.csv", simulated_lives),),
    vocabulary=VOCABULARY,
)
