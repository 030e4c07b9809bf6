"""Sentences, figures and tables. Everything passed in is plain text, and is escaped here."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from html import escape
from pathlib import PurePath
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.case.origins import ExampleNote, LeftOutNote
from engine.core.errors import InputError, MissingInput
from engine.core.formatting import counted
from engine.core.inputs import without_code_names
from engine.core.study import Caution
from engine.present.common.text import capitalised, for_markdown
from engine.present.common.verdict import Headline, Verdict
from engine.present.report.fragments import headlines_html, table_html

_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    ".toml": "application/toml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def show_answer(verdict: Verdict, headlines: Sequence[Headline], notes: Sequence[str]) -> None:
    """Draw the verdict, any cautions among the notes, and the headline figures.

    They are one element whatever they hold, so the chart below keeps its place. Cautions after the first are folded.
    """
    st.html(answer_html(verdict, headlines, notes))


def answer_html(verdict: Verdict, headlines: Sequence[Headline], notes: Sequence[str]) -> str:
    """Write the verdict, its cautions and the headline figures as HTML."""
    texts = [
        escape(without_code_names(note))
        for note in notes
        if isinstance(note, Caution) and not isinstance(note, ExampleNote)
    ]
    of_case = [note for note in notes if isinstance(note, ExampleNote | LeftOutNote)]
    if (style := verdict_style(verdict, notes)) != verdict.tone:
        headlines = [replace(headline, tone="plain") for headline in headlines]
    banner = verdict_html(style, verdict.answer, verdict.reason)
    return banner + _examples_html(of_case) + _cautions_html(texts) + headlines_html(headlines)


def verdict_html(style: str, answer: str, reason: str) -> str:
    """Write the banner of a verdict, or of a message in its place."""
    return f'<div class="verdict {style}" role="status"><b>{escape(answer)}</b> {escape(reason)}</div>'


def verdict_style(verdict: Verdict, notes: Sequence[str]) -> str:
    """The style class of a verdict. One that rests on example values is marked as an example, and has no colour."""
    return "example" if any(isinstance(note, ExampleNote) for note in notes) else verdict.tone


def folded(style: str, line: str, prompt: str, more: str) -> str:
    """Write a line of HTML that, if there is more, ends in a prompt to unfold it."""
    if not more:
        return f'<div class="{style}">{line}</div>' if line else ""
    return f'<details class="{style}"><summary>{line} <u>{prompt}</u></summary>{more}</details>'


def _cautions_html(texts: Sequence[str]) -> str:
    first, *more = [f'<span class="caution">{text}</span>' for text in texts] or [""]
    return folded("cautions", first, counted(len(more), "more caution"), "".join(more))


def _examples_html(notes: Sequence[str]) -> str:
    """One line. The list of example values, which follows a colon, is folded."""
    lines, listed = [], ""
    for note in notes:
        line, _, names = note.partition(": ") if isinstance(note, ExampleNote) else (note, "", "")
        lines.append(re.sub("example( values)?", r"<b>\g<0></b>", escape(line), count=1) + "." * bool(names))
        listed += escape(capitalised(names))
    return folded("examples", " ".join(lines), "Which values?", listed)


def show_table(table: pd.DataFrame) -> None:
    """Draw a short table of text."""
    st.html(f'<div class="text-table">{table_html(table)}</div>')


def show_notes(notes: Sequence[str]) -> None:
    """Draw any notes as a list in small type."""
    if notes:
        st.caption("\n".join(f"- {for_markdown(without_code_names(note))}" for note in notes))


def show_sentence(text: str) -> None:
    """Draw a paragraph."""
    st.markdown(for_markdown(without_code_names(text)))


def show_problem(problem: object, *more: str) -> None:
    """Draw a problem: as a request if an input is only missing, or else as an error."""
    text = for_markdown(without_code_names(" ".join([str(problem), *more])))
    if isinstance(problem, MissingInput):
        st.info(text, icon=":material/help:")
    else:
        st.error(text, icon=":material/error:")


@contextmanager
def problems_shown() -> Iterator[None]:
    """Draw any `InputError` from inside it, in place of the rest."""
    try:
        yield
    except InputError as error:
        show_problem(error)


def sentence_row(text: str) -> DeltaGenerator:
    """Draw a paragraph, and return its row, for a button to stand beside it."""
    with (row := st.container(horizontal=True, vertical_alignment="center", wrap=False)):
        show_sentence(text)
    return row


def form_cells(names: Sequence[str], per_row: int) -> Iterator[tuple[DeltaGenerator, str]]:
    """Lay out a form's fields in rows, and give each one's cell with its name."""
    for first in range(0, len(names), per_row):
        yield from zip(st.columns(per_row, gap="xsmall", vertical_alignment="bottom"), names[first:], strict=False)


def open_expander(label: str, key: str, icon: str | None = None) -> DeltaGenerator | None:
    """Draw an expander. It is returned only while open, so that its contents need not run otherwise."""
    box = st.expander(label, icon=icon, key=key, on_change="rerun")
    return box if box.open else None


def media_type(file_name: str) -> str:
    """Give a download's media type from its file name."""
    return _MEDIA_TYPES[PurePath(file_name).suffix]


def show_for_copying(text: str) -> None:
    """Draw text beside a button that copies it. `st.code` would first load a large syntax highlighter."""
    st.html(f'<div class="copy-box"><p>{escape(text)}</p><button type="button">Copy</button></div>')


def show_download(label: str, make: Callable[[], str | bytes], file_name: str, **more: Any) -> None:
    """Draw a button that makes a file and saves it. Further arguments go to Streamlit's button."""
    kind = media_type(file_name)
    st.download_button(label, make, file_name, kind, on_click="ignore", icon=":material/download:", **more)
