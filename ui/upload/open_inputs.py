"""The questions that data raise about a study's inputs, as one form."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from engine.core.errors import InputError, InputQuestion, OpenInputs
from engine.core.inputs import without_code_names
from engine.present.common.text import capitalised, for_label, for_markdown
from engine.present.common.typed import NumberBox

from ..controls.widgets import clear_refusal, refuse, show_refusal
from ..session.settings import Settings

_FORM = "open_inputs"


def show_open_inputs(error: OpenInputs, settings: Settings[Any]) -> None:
    """Draw every question of the `error`. The answers change the `settings`, in one step of undo."""

    def submit() -> None:
        if (changes := given_answers(error.questions, settings)) is not None:
            settings.change(**changes)

    with st.form(_FORM):
        st.markdown("**The answer depends on something that only you know.**")
        show_questions(error.questions, settings)
        st.form_submit_button("Use these answers", type="primary", on_click=submit)


def _key(question: InputQuestion, settings: Settings[Any]) -> str:
    return settings.key(_FORM, question.name, hash(tuple(question.answers)))


def show_questions(questions: Sequence[InputQuestion], settings: Settings[Any]) -> None:
    """Draw the `questions` about the `settings` with their controls, which `given_answers` reads."""
    for question in questions:
        key, text = _key(question, settings), without_code_names(question.text)
        st.markdown(for_markdown(text))
        with st.container(horizontal=True, vertical_alignment="center"):
            if question.answers:
                st.radio(
                    for_label(text),
                    list(question.answers),
                    0 if question.suggests else None,
                    lambda words: for_label(capitalised(words)),
                    key=key,
                    horizontal=True,
                    label_visibility="collapsed",
                )
            if question.other:
                label = f"{'Or type' if question.answers else 'Type'} the {question.other}"
                st.text_input(label, key=f"{key}.other", placeholder=label, label_visibility="collapsed", width=190)
    show_refusal(_FORM)


def given_answers(questions: Sequence[InputQuestion], settings: Settings[Any]) -> dict[str, Any] | None:
    """The answers by input. None if one cannot be used, and `show_questions` then says why."""
    clear_refusal()
    try:
        return {question.name: _answer(question, _key(question, settings), settings) for question in questions}
    except InputError as refusal:
        refuse(_FORM, refusal)
        return None


def _answer(question: InputQuestion, key: str, settings: Settings[Any]) -> str | float:
    declared = settings.study.inputs.declared()[question.name]
    if typed := st.session_state.get(f"{key}.other", "").strip():
        if declared.kind == "text":
            return str(typed)
        return NumberBox.of(declared, settings.values).read(typed)
    if st.session_state.get(key) is None:
        choose = "choose an answer, or " * bool(question.answers)
        raise InputError(f"{declared.about.label}: {choose}type the {question.other}.")
    return question.answers[st.session_state[key]]
