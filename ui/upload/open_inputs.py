"""The questions that data raise about a study's inputs, as one form."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from engine.core.errors import InputError, InputQuestion, OpenInputs
from engine.core.inputs import Values, without_code_names
from engine.present.common.text import capitalised, for_label, for_markdown
from engine.present.common.typed import NumberBox

from ..controls.widgets import clear_refusal, mirror, refuse, show_refusal
from ..session.settings import Settings
from ..session.work import Work

_KEY = "open_inputs"


def show_open_inputs(error: OpenInputs, settings: Settings[Any]) -> None:
    """Draw every question of the error, and a button that sets the inputs to the answers."""

    def submit() -> None:
        if (changes := given_answers(error.questions, settings)) is not None:
            use_answers(changes, settings)

    with st.container(border=True):
        st.markdown("**The answer depends on something that only you know.**")
        show_questions(error.questions, settings)
        st.button("Use these answers", type="primary", on_click=submit)


def _chosen(question: InputQuestion, work: Work) -> str | None:
    """The words of the answer that is chosen or suggested, if any."""
    words = work.workspace.replies.get(question.text)
    return words if words in question.answers else next(iter(question.answers), None) if question.suggests else None


def _typed_key(question: InputQuestion) -> str:
    return f"{question.text} ({question.other})"


def _reply(work: Work, replies: Mapping[str, str]) -> None:
    work.commit(replace(work.workspace, replies={**work.workspace.replies, **replies}))


def show_questions(questions: Sequence[InputQuestion], settings: Settings[Any]) -> None:
    """Draw the questions with their controls. What is entered is kept with the work, for `given_answers`."""
    for question in questions:
        _show_question(question, settings.key(_KEY, question.name, hash(tuple(question.answers))), settings.work)
    show_refusal(_KEY)


def _show_question(question: InputQuestion, key: str, work: Work) -> None:
    text, typed_key = without_code_names(question.text), _typed_key(question)
    typed = work.workspace.replies.get(typed_key, "")
    st.markdown(for_markdown(text))
    with st.container(horizontal=True, vertical_alignment="center"):
        if answers := list(question.answers):
            chosen = None if typed else _chosen(question, work)
            answer_buttons(
                text,
                answers,
                key,
                chosen,
                lambda words: _reply(work, {question.text: words, typed_key: ""}),
            )
        if question.other:
            label = f"{'Or type' if answers else 'Type'} the {question.other}"
            arguments = mirror(f"{key}.other", typed, lambda entry: _reply(work, {typed_key: entry.strip()}))
            st.text_input(label, placeholder=label, label_visibility="collapsed", max_chars=100, width=190, **arguments)


def answer_buttons(
    question: str, answers: Sequence[str], key: str, chosen: str | None, on_change: Callable[[str], None]
) -> None:
    """Draw a row of radio buttons, one for the words of each answer."""
    arguments = mirror(key, chosen, on_change)
    del arguments["value"]
    st.radio(
        for_label(question),
        answers,
        None if chosen is None else answers.index(chosen),
        lambda words: for_label(capitalised(words)),
        horizontal=True,
        label_visibility="collapsed",
        **arguments,
    )


def given_answers(questions: Sequence[InputQuestion], settings: Settings[Any]) -> dict[str, Any] | None:
    """The answers by input. None if one cannot be used, and `show_questions` then says why."""
    clear_refusal()
    try:
        return {question.name: _answer(question, settings) for question in questions}
    except InputError as refusal:
        refuse(_KEY, refusal)
        return None


def use_answers(changes: Values, settings: Settings[Any]) -> None:
    """Set the inputs and clear the questions' controls, in one step of undo."""
    work = settings.work
    with work.one_step():
        settings.change(**changes)
        work.commit(replace(work.workspace, replies={}))


def _answer(question: InputQuestion, settings: Settings[Any]) -> str | float:
    declared = settings.study.inputs.declared()[question.name]
    if typed := settings.work.workspace.replies.get(_typed_key(question)):
        return typed if declared.kind == "text" else NumberBox.of(declared, settings.values).read(typed)
    if (words := _chosen(question, settings.work)) is None:
        choose = "choose an answer, or " * bool(question.answers)
        raise InputError(f"{declared.about.label}: {choose}type the {question.other}.")
    return question.answers[words]
