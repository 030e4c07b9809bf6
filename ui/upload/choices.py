"""What the upload step understood of a file, each part of it changeable."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from engine.data.records.draft import Draft
from engine.data.records.kinds import FILE_KINDS
from engine.data.records.lives import LIVES
from engine.data.tables.decoding import ENCODINGS
from engine.data.tables.reading import (
    DATE_ORDERS,
    DECIMAL_MARKS,
    HIDDEN_ROWS,
    ChoiceQuestion,
    ColumnQuestion,
    StatusQuestion,
)
from engine.present.common.text import capitalised, for_markdown
from engine.present.records.files import set_aside_table

from ..controls.widgets import choice
from ..elements.display import show_table

Attempt = Callable[[Draft], None]
_NOTHING = ""
_PREVIEW_ROWS = 50
_MOST_BUTTONS = 4


def show_answers(draft: Draft, attempt: Attempt) -> None:
    """A button for each answer to the open question, where one click can settle it."""
    question = draft.fault
    if isinstance(question, ChoiceQuestion) and len(question.answers) <= _MOST_BUTTONS:
        for answer, label in question.answers.items():
            answered = draft.with_reading(**{question.choice: answer})
            st.button(for_markdown(label), key=f"answer.{answer}", on_click=attempt, args=(answered,), type="primary")
    elif isinstance(question, ColumnQuestion):
        if question.proposal:
            label = "Use these columns" if len(question.proposal) > 1 else "Use this column"
            st.button(label, on_click=attempt, args=(draft.with_columns(question.proposal),), type="primary")
        for reading, columns in question.readings.items():
            label = for_markdown(capitalised(reading))
            st.button(label, on_click=attempt, args=(draft.with_columns(columns),), wrap=True)


def show_choices(draft: Draft, kinds: Sequence[str], attempt: Attempt, wide: bool) -> None:
    """Draw a control for each choice in reading the `draft`, as one of `kinds`. A change is passed to `attempt`."""

    def select(label: str, options: Mapping[str, str], key: str, value: str, to: Callable[[str], Draft]) -> None:
        width = 190 if wide or not key.startswith("role.") else 126
        choice(label, options, key, value, lambda answer: attempt(to(answer)), width=width)

    with st.container(horizontal=True, gap="xsmall"):
        if draft.kind and len(kinds) > 1:
            labels = {name: FILE_KINDS[name].label for name in kinds}
            select("Kind of file", labels, "kind", draft.kind.name, lambda name: draft.with_kind(FILE_KINDS[name]))
        for name, label, options, value in _reading_choices(draft):
            shown = ({value: value} if value else {_NOTHING: "(choose)"}) | options if value not in options else options
            select(label, shown, f"reading.{name}", value, partial(_with_choice, draft, name))
        _show_end_of_observation(draft, attempt)
    if not (draft.table and draft.kind):
        return

    st.caption("The column taken for each role. Change any that is wrong.")
    headers = {_NOTHING: "(none)"} | {header: header for header in draft.table.headers}
    asked = draft.fault.role if isinstance(draft.fault, ColumnQuestion) else None
    is_by_age = draft.kind is not LIVES or "time" in draft.headers or not draft.data
    shown_roles = [
        role
        for role in draft.kind.roles
        if (role.is_usual and is_by_age) or role.name in draft.headers or role.name == asked
    ]
    places = {True: st.container(horizontal=True, gap="xsmall")}
    if len(shown_roles) < len(draft.kind.roles):
        places[False] = st.expander("Roles for other layouts").container(horizontal=True, gap="xsmall")
    for role in draft.kind.roles:
        with places[role in shown_roles]:
            taken = draft.headers.get(role.name, _NOTHING)
            select(role.label, headers, f"role.{role.name}", taken, partial(_with_column, draft, role.name))

    meanings = _meanings(draft)
    if meanings and draft.kind.vocabulary:
        st.caption("What each value means.")
        words = (draft.data and draft.data.account.meaning_labels) or draft.kind.vocabulary.labels
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
            for number, (value, meaning) in enumerate(meanings.items()):
                options = ({} if meaning else {_NOTHING: "(choose)"}) | dict(words)
                change = partial(_with_meaning, draft, value)
                key = f"{draft.kind.name}.status.{number}"
                select(for_markdown(f"“{value[:40]}” means"), options, key, meaning or _NOTHING, change)
            if draft.data:
                flipped = draft.with_reading(flip_status=not draft.reading.flip_status)
                st.button("Flip the status", icon=":material/swap_horiz:", on_click=attempt, args=(flipped,))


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
        on_change=lambda: attempt(draft.with_reading(observed_until=st.session_state[key].strip() or None)),
        width=190,
    )


def _reading_choices(draft: Draft) -> list[tuple[str, str, dict[str, str], str]]:
    """Name, label, options and present value, of those that matter for this file."""
    table, reading, account = draft.table, draft.reading, draft.data.account if draft.data else None
    asked = {draft.fault.choice: dict(draft.fault.answers)} if isinstance(draft.fault, ChoiceQuestion) else {}
    sheets = {name: name for name in draft.sheets}
    choices = (
        ("sheet", "Sheet", sheets, table.sheet if table else reading.sheet),
        ("encoding", "Text encoding", ENCODINGS, reading.encoding or (table and table.encoding)),
        ("decimal", "Decimal mark", DECIMAL_MARKS, reading.decimal or (account and account.decimal)),
        ("date_order", "Date order", DATE_ORDERS, reading.date_order or (account and account.date_order)),
        ("hidden_rows", "Hidden rows", HIDDEN_ROWS, reading.hidden_rows or (table and table.hidden_rows and "read")),
    )
    return [
        (name, label, options, str(value or _NOTHING))
        for name, label, options, value in choices
        if value or len(asked.get(name, ())) > _MOST_BUTTONS
    ]


def _meanings(draft: Draft) -> Mapping[str, str | None]:
    if isinstance(draft.fault, StatusQuestion):
        return draft.fault.meanings
    return draft.data.account.meanings if draft.data else draft.reading.status


def _with_choice(draft: Draft, name: str, answer: str) -> Draft:
    return draft.with_reading(**{name: answer or None})


def _with_column(draft: Draft, role: str, header: str) -> Draft:
    return draft.with_columns({role: header or None})


def _with_meaning(draft: Draft, value: str, meaning: str) -> Draft:
    """All that is on show is kept as it stands, so that changing one value changes no other."""
    shown = {**_meanings(draft), value: meaning}
    return draft.with_reading(status={cell: meant for cell, meant in shown.items() if meant}, flip_status=False)


def show_preview(draft: Draft) -> None:
    """Draw the first rows of the `draft`, and the rows that were set aside."""
    if draft.table:
        st.caption("The first rows, as read.")
        st.dataframe(draft.table.cells.head(_PREVIEW_ROWS).rename_axis("Row"), height=175)
    if draft.data and draft.data.account.set_aside:
        show_table(set_aside_table(draft.data))
