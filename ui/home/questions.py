"""The other studies as questions. Each has an answer only once the user has given it figures or a file."""

from collections.abc import Collection
from html import escape
from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.core.inputs import without_code_names
from engine.core.study import Caution
from engine.present.tools.answer import Answer
from engine.studies import STUDIES, get_study

from ..elements.display import verdict_style
from ..frame.navigation import page_file
from ..session.cache import cached
from ..session.settings import Settings


def show_questions(names: Collection[str]) -> dict[str, Any]:
    """Draw a link for each of these studies and for the user's records, and return a place under each study's."""
    links = {name: f"**{STUDIES[name].question}** · {STUDIES[name].applies}" for name in names}
    links["data"] = "**What do your records say?** · from a file of your own"
    places = {}
    for name, label in links.items():
        with st.container(gap=None, key=f"question.{name}"):
            st.page_link(page_file(name), label=label, icon=":material/arrow_forward:")
            places[name] = st.empty()
    return places


def answer_line(name: str) -> str:
    """Give a study's answer for the user's case, as one line of HTML."""
    settings = Settings(get_study(name), shows_examples=False)
    try:
        result = cached(settings.study.solve, settings.inputs(), settings.part.data, progress="Working…")
    except InputError as error:
        return _line("unclear", "No answer yet.", without_code_names(str(error)))
    answer = Answer.of(settings.part, result)
    verdict, has_caution = answer.verdict(), any(isinstance(note, Caution) for note in result.notes)
    # Only the recommendation has a colour.
    style = "example" if verdict_style(verdict, answer.notes) == "example" else "unclear"
    return _line(style, verdict.answer, verdict.reason, has_caution)


def _line(style: str, answer: str, reason: str, has_caution: bool = False) -> str:
    caution = ' <span class="has-caution">See its cautions.</span>' * has_caution
    return f'<div class="one-line {style}"><b>{escape(answer)}</b> {escape(reason)}{caution}</div>'
