"""The one recommendation for the user's case, with the sum to approve and the next step."""

from html import escape
from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.core.inputs import without_code_names
from engine.models.equipment import LIFE
from engine.present.report.advice import Advice
from engine.present.report.chapter import Chapter
from engine.studies import get_study

from ..elements.display import answer_html, folded, verdict_html
from ..session.cache import cached
from ..session.settings import Settings

_KEPT = "home.advice"


def show_recommendation(study: str | None, has_case: bool) -> Advice | None:
    """Draw the answer of the study that judges the offer, as its own page and the memo give it, and return it."""
    to_do = "enter the supplier's offer" if has_case else "describe your equipment and enter the offer"
    advice, html = None, _none_yet(f"{to_do}, or try an invented example.")
    try:
        advice = _advice(Settings(get_study(study), shows_examples=False)) if study else None
        if advice:
            html = answer_html(advice.lead.answer.verdict(), advice.money().headlines, advice.lead.notes)
    except InputError as error:
        advice, html = None, _none_yet(without_code_names(str(error)))
    st.html(html)
    return advice


def _none_yet(reason: str) -> str:
    return verdict_html("unclear", "No recommendation yet:", reason)


def steps_html(advice: Advice) -> str:
    """Give the sum to approve and the next step. That takes many solves, so draw all else first."""
    examples = [] if advice.sources.is_example else advice.deciding_examples
    listed = "".join(f"<li>{escape(example)}</li>" for example in examples)
    money = f"<p><b>Sum to approve:</b> {escape(advice.terms().get('Sum to approve', 'Nothing.'))}</p>"
    step = folded(
        "step", f"<b>Next step:</b> {escape(advice.next_step())}", "Which figures?", listed and f"<ul>{listed}</ul>"
    )
    return f'<div class="steps">{money}{step}</div>'


def logged_life(advice: Advice | None) -> dict[str, Any]:
    """Give the figures of the life that the recommendation takes from an alert log, in the place of the case's."""
    if not (advice and advice.lead.log) or advice.lead.case.file_of("lives"):
        return {}
    lead = advice.lead
    return {name: getattr(lead.result.inputs, name) for name in LIFE if lead.origins.get(name) == "file"}


def _advice(settings: Settings[Any]) -> Advice:
    """The last advice is kept, since its search among the example figures takes many solves."""
    part = settings.part
    result = cached(settings.study.solve, settings.inputs(), part.data, progress="Working…")
    kept: Advice | None = st.session_state.get(_KEPT)
    if not (kept and kept.lead.result is result and kept.lead.case == part.case):
        kept = st.session_state[_KEPT] = Advice(Chapter(part.case, part.definition, result, part.data, part.notes))
    return kept
