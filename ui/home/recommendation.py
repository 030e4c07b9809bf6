"""The one recommendation for the user's case, with the sum to approve and the next step."""

from dataclasses import replace
from html import escape
from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.core.inputs import without_code_names
from engine.present.common.text import capitalised
from engine.present.common.verdict import Verdict
from engine.present.report.advice import Advice
from engine.present.report.chapter import Chapter
from engine.studies import get_study

from ..elements.display import answer_html, folded, verdict_html
from ..session.cache import cached
from ..session.settings import Settings

_NO_OFFER = Verdict(
    "unclear", "No recommendation yet:", "describe your equipment and enter the offer, or try an invented example."
)
_KEPT = "home.advice"


def show_recommendation(study: str | None) -> Advice | None:
    """Draw the answer of the study that judges the offer, as its own page and the memo give it, and return it."""
    advice, html = None, verdict_html(_NO_OFFER)
    try:
        advice = _advice(Settings(get_study(study), shows_examples=False)) if study else None
        if advice:
            html = answer_html(advice.lead.answer.verdict(), advice.money().headlines, advice.lead.notes)
    except InputError as error:
        advice, html = None, verdict_html(replace(_NO_OFFER, reason=without_code_names(str(error))))
    st.html(html)
    return advice


def steps_html(advice: Advice) -> str:
    """Give the sum to approve and the next step. That takes many solves, so draw all else first."""
    examples = [] if advice.sources.is_example else advice.deciding_examples
    listed = "".join(f"<li>{escape(capitalised(example))}</li>" for example in examples)
    money = f"<p><b>Sum to approve:</b> {escape(advice.terms().get('Sum to approve', 'Nothing.'))}</p>"
    step = folded(
        "step", f"<b>Next step:</b> {escape(advice.next_step())}", "Which figures?", listed and f"<ul>{listed}</ul>"
    )
    return f'<div class="steps">{money}{step}</div>'


def _advice(settings: Settings[Any]) -> Advice:
    """The last advice is kept, since its search among the example figures takes many solves."""
    part = settings.part
    result = cached(settings.study.solve, settings.inputs(), part.data, progress="Working…")
    kept: Advice | None = st.session_state.get(_KEPT)
    if not (kept and kept.lead.result is result and kept.lead.case == part.case):
        kept = st.session_state[_KEPT] = Advice(Chapter(part.case, part.definition, result, part.data, part.notes))
    return kept
