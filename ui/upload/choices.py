"""The choices by which a file is read: its kind and form, the column for each role, and what each status means."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from engine.core.compute.cache import stage
from engine.core.errors import InputError
from engine.core.formatting import counted
from engine.data.records.alerts.events import FAILURE_LIST
from engine.data.records.alerts.kind import ALERT_LOG
from engine.data.records.alerts.log import AlertLog
from engine.data.records.alerts.pairing import failure_table
from engine.data.records.columns.roles import FileKind
from engine.data.records.columns.selection import JOINT, parts_of, word_of
from engine.data.records.columns.source import Account
from engine.data.records.draft import Draft
from engine.data.records.kinds import FILE_KINDS
from engine.data.tables.decoding import ENCODINGS
from engine.data.tables.delimited import SEPARATOR_NAMES
from engine.data.tables.reading import DATE_ORDERS, DECIMAL_MARKS, HIDDEN_ROWS, MEANINGS, OF_FAILURES, SEPARATORS
from engine.data.tables.table import Table
from engine.present.common.text import for_label, for_markdown

from ..controls.widgets import choice
from .edits import with_columns, with_kind, with_reading

Attempt = Callable[[Draft], None]
_NOTHING = ""
_JOINED_ROLES = ("unit", "date")


def cells_of(draft: Draft, of_failures: bool) -> Table | None:
    """The table of the `draft`, or that of its list of failures."""
    return _failure_cells(draft) if of_failures else draft.table


@stage(keep=1)
def _failure_cells(draft: Draft) -> Table | None:
    if (
        not draft.table
        or draft.kind is not ALERT_LOG
        or (isinstance(draft.data, AlertLog) and not _list_account(draft))
    ):
        return None
    try:
        return failure_table(draft.content, draft.table, draft.failures, draft.reading)
    except InputError:
        return None  # the draft's own fault says why


def _list_account(draft: Draft) -> Account | None:
    return draft.shown.failures.account if isinstance(draft.shown, AlertLog) and draft.shown.failures else None


def meaning_labels(draft: Draft) -> Mapping[str, str]:
    """What each meaning of a status is called. Beside an alert log, the statuses are those of its list of failures."""
    kind = FAILURE_LIST if cells_of(draft, True) else draft.kind
    if kind is not FAILURE_LIST and draft.shown and draft.shown.account.meaning_labels:
        return draft.shown.account.meaning_labels
    return kind.vocabulary.labels if kind and kind.vocabulary else {meaning: meaning for meaning in MEANINGS}


def meaning_boxes(
    key: str,
    meanings: Mapping[str, str | None],
    counts: Mapping[str, int],
    labels: Mapping[str, str],
    on_change: Callable[[dict[str, str]], None],
) -> None:
    """Draw a box for each status, with its number of rows. `on_change` gets all meanings, so that no other moves."""

    def change(value: str, meaning: str) -> None:
        on_change({cell: meant for cell, meant in {**meanings, value: meaning}.items() if meant})

    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        for number, (value, meaning) in enumerate(meanings.items()):
            rows = sum(count for cell, count in counts.items() if word_of(cell) == word_of(value))
            label = for_label(f"“{value[:40]}” " + f"in {counted(rows, 'row')} " * bool(rows) + "means")
            options = ({} if meaning in labels else {meaning or _NOTHING: meaning or "(choose)"}) | dict(labels)
            choice(label, options, f"{key}.{number}", meaning or _NOTHING, partial(change, value), width=230)


def show_meanings(draft: Draft, attempt: Attempt) -> None:
    """Draw what each status of a `draft` that has been read means. A change is passed to `attempt`."""
    if not (draft.data and draft.kind and (account := _list_account(draft) or draft.data.account).meanings):
        return
    statuses = (tally for header, tally in account.tallies.items() if header in account.columns.values())
    counts = {value: rows for tally in statuses for value, (rows, _) in tally.items()}

    def change(status: dict[str, str]) -> None:
        attempt(with_reading(draft, status=status, flip_status=False))

    meaning_boxes(f"{draft.kind.name}.status", account.meanings, counts, meaning_labels(draft), change)
    if len(account.meanings) == 2 and not _list_account(draft):
        flipped = with_reading(draft, flip_status=not draft.reading.flip_status)
        st.button("Flip the status", icon=":material/swap_horiz:", on_click=attempt, args=(flipped,))


def show_choices(draft: Draft, kinds: Sequence[str], attempt: Attempt, wide: bool) -> None:
    """Draw the kind, form and columns of the `draft`, which is read as one of `kinds`. A change goes to `attempt`."""
    with st.container(horizontal=True, gap="xsmall"):
        if draft.kind and len(kinds) > 1:
            labels = {name: FILE_KINDS[name].label for name in kinds}
            choice(
                "Kind of file",
                labels,
                "kind",
                draft.kind.name,
                lambda name: attempt(with_kind(draft, FILE_KINDS[name])),
                width=190,
            )
        for name, label, options, value in _reading_choices(draft):
            choice(
                label,
                {value: value} | options,
                f"reading.{name}",
                value,
                partial(_choose, draft, attempt, name),
                width=190,
            )
        _show_end_of_observation(draft, attempt)
    if draft.table and draft.kind:
        st.caption("The column taken for each role. Change any that is wrong.")
        shown = draft.shown if draft.shown and draft.shown.kind == draft.kind.name else None
        taken = shown.account.columns if shown else draft.kind.evident(draft.table, draft.chosen)
        _show_roles(draft, draft.kind, draft.table, taken, attempt, 190 if wide else 126)
    if table := cells_of(draft, True):
        st.caption(for_markdown(f"The columns of {table.name}."))
        own = {
            role.removeprefix(OF_FAILURES): name for role, name in draft.chosen.items() if role.startswith(OF_FAILURES)
        }
        account = _list_account(draft)
        _show_roles(
            draft,
            FAILURE_LIST,
            table,
            account.columns if account else FAILURE_LIST.evident(table, own),
            attempt,
            190 if wide else 126,
        )


def _show_roles(
    draft: Draft, kind: FileKind, table: Table, taken: Mapping[str, str | None], attempt: Attempt, width: int
) -> None:
    prefix = OF_FAILURES * (kind is FAILURE_LIST)
    headers = {_NOTHING: "(none)"} | {header: header for header in table.headers}

    def change(role: str, first: str, header: str) -> None:
        attempt(with_columns(draft, {prefix + role: JOINT.join(filter(None, (first, header))) or None}))

    usual = st.container(horizontal=True, gap="xsmall")
    others = st.expander("More roles", key=f"more_roles.{prefix}").container(horizontal=True, gap="xsmall")
    for role in kind.roles:
        header, key = taken.get(role.name) or _NOTHING, f"role.{prefix}{role.name}"
        with usual if header or (role.is_usual and not draft.data) else others:
            options = headers | ({header: header} if header else {})
            choice(role.label, options, key, header, partial(change, role.name, _NOTHING), width=width)
        if header and role.name in _JOINED_ROLES:
            first, second = (*parts_of(table, header), _NOTHING)[:2]
            with others:
                tip = "Such as a site beside an asset's number, or a time of day beside a date."
                label = f"{role.label}: second column"
                choice(
                    label, headers, f"{key}.second", second, partial(change, role.name, first), width=width, help=tip
                )


def _show_end_of_observation(draft: Draft, attempt: Attempt) -> None:
    given, used = draft.reading.observed_until, draft.data.account.observed_until if draft.data else None
    if given is None and used is None:
        return
    key = f"reading.observed_until.{draft.table and draft.table.digest}.{given}"
    st.text_input(
        "Units were running up to",
        given or "",
        placeholder=used or "A reading",
        key=key,
        help="The date on which the records were taken, such as 2024-12-31, or one reading of the meter for all units.",
        on_change=lambda: attempt(with_reading(draft, observed_until=st.session_state[key].strip() or None)),
        width=190,
    )


def _reading_choices(draft: Draft) -> list[tuple[str, str, dict[str, str], str]]:
    """List the choices that matter for this file, each as its name, label, options and present value."""
    table, reading, account = draft.table, draft.reading, draft.data.account if draft.data else None
    sheets = {name: name for name in draft.sheets}
    choices = (
        ("sheet", "Sheet", sheets, table.sheet if table else reading.sheet),
        ("encoding", "Text encoding", ENCODINGS, reading.encoding or (table and table.encoding)),
        ("separator", "Separator", SEPARATORS, (table and SEPARATOR_NAMES.get(table.separator)) or reading.separator),
        ("decimal", "Decimal mark", DECIMAL_MARKS, reading.decimal or (account and account.decimal)),
        ("date_order", "Date order", DATE_ORDERS, reading.date_order or (account and account.date_order)),
        ("hidden_rows", "Hidden rows", HIDDEN_ROWS, reading.hidden_rows or (table and table.hidden_rows and "read")),
    )
    return [(name, label, options, str(value)) for name, label, options, value in choices if value]


def _choose(draft: Draft, attempt: Attempt, name: str, answer: str) -> None:
    attempt(with_reading(draft, **{name: answer}))
