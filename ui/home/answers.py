"""The questions that the studies answer, each with its answer in a line once there is a case."""

import time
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
from ..session.cache import cached, is_cached
from ..session.settings import Settings

_FIRST_OF_THE_OTHERS = "availability"
_SECONDS: dict[str, float] = {}
"""How long each study last took, so that a slow one does not hold up the others."""


def show_questions(is_answered: bool) -> dict[str, Any]:
    """Draw a link for each study, and return the places for `show_answers` if each `is_answered`."""
    places = {}
    for position, (name, entry) in enumerate(STUDIES.items()):
        if name == _FIRST_OF_THE_OTHERS:
            st.caption(
                "The rest judge other kinds of prediction or proof, so their answers can differ. Read one if it fits."
            )
        with st.container(gap=None, border=not position, key=f"question.{name}"):
            label = f"{'' if position else ':blue-badge[Start here] '}**{entry.question}** · {entry.applies}"
            st.page_link(page_file(name), label=label, icon=":material/arrow_forward:")
            places[name] = st.empty()
            if not is_answered:
                places[name].html(_line("purpose", "", entry.purpose))
    return places if is_answered else {}


def show_answers(places: dict[str, Any]) -> None:
    """Fill the `places` with each study's answer for the user's case, those that are ready first."""
    waiting = []
    for name, place in places.items():
        settings = Settings(get_study(name), shows_examples=False)
        if settings.part.example_data:
            place.html(_line("purpose", "", STUDIES[name].purpose))
            continue
        try:
            problem = settings.inputs(), settings.part.data
        except InputError as error:
            place.html(_line("unclear", "No answer yet.", without_code_names(str(error))))
            continue
        is_ready = is_cached(settings.study.solve, *problem)
        if not is_ready:
            place.html(_line("purpose", "", "Working it out…"))
        waiting.append((0.0 if is_ready else _SECONDS.get(name, 1.0), name, settings, problem))
    for seconds, name, settings, problem in sorted(waiting, key=lambda each: each[0]):
        started = time.monotonic()
        try:
            answer = Answer.of(settings.part, cached(settings.study.solve, *problem, progress="Working…"))
        except InputError as error:
            places[name].html(_line("unclear", "No answer yet.", without_code_names(str(error))))
        else:
            verdict = answer.verdict()
            has_caution = any(isinstance(note, Caution) for note in answer.result.notes)
            places[name].html(_line(verdict_style(verdict, answer.notes), verdict.answer, verdict.reason, has_caution))
        if seconds:
            _SECONDS[name] = time.monotonic() - started


def _line(tone: str, answer: str, reason: str, has_caution: bool = False) -> str:
    caution = ' <span class="has-caution">See its cautions.</span>' * has_caution
    return f'<div class="one-line {tone}"><b>{escape(answer)}</b> {escape(reason)}{caution}</div>'
