"""A frame: the answer and the main chart that a page would show if its sliders were let go where they are."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.case.scenario import Scenario
from engine.core.errors import InputError
from engine.core.inputs import without_code_names
from engine.present.tools.answer import Answer
from engine.present.tools.overlay import Pin

from ..controls.moves import Moves, Slider
from ..elements.display import answer_html, verdict_html
from .channel import BadRequest

LONGEST_SOLVE = 2.0
"""In seconds. A frame that takes longer is given up, and the page waits for the slider to be let go."""


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    id: int
    moves: Moves
    """Those that the page has yet to take, in order. The last may still be under way."""
    chart: bool


class _TooSlow(Exception):
    pass


def answer_block(answer: Answer, cautions: Sequence[str], is_preview: bool) -> str:
    """Write an answer as HTML, for a page and for its frames. The session's cautions stand before its own."""
    verdict = answer.verdict()
    if is_preview and not answer.result.outlook:
        verdict = replace(verdict, answer=f"Preview: {verdict.answer}")
    return answer_html(verdict, answer.headlines(), [*cautions, *answer.notes])


@dataclass(frozen=True)
class Scene:
    """All that a page's frames depend on, as of one run. It needs no session, so any thread may use it."""

    part: Scenario[Any]
    pins: Sequence[Pin]
    cautions: Sequence[str]
    sliders: Mapping[str, Slider]
    taken: int
    """The serial number of the last move that the inputs already hold."""

    def reply(self, text: str) -> str:
        """Answer a request with a frame in JSON: its `id`, the slider's `band`, and any `answer` and `figure`.

        Raises:
            BadRequest: If the text is no request.
        """
        try:
            request = _Request.model_validate_json(text)
        except ValidationError as error:
            raise BadRequest from error
        answer, figure, band = None, "null", {}
        if all(move.slider in self.sliders for move in request.moves):  # or else the user has changed page
            if request.moves:
                slider = self.sliders[request.moves[-1].slider]
                band = slider.band(slider.value_at(request.moves[-1].position))
            try:
                answer, figure = self._frame(request)
            except InputError as error:
                answer = verdict_html("bad", "", without_code_names(str(error)))
            except _TooSlow:
                pass
        return f'{{"id": {request.id}, "answer": {json.dumps(answer)}, "band": {json.dumps(band)}, "figure": {figure}}}'

    def _frame(self, request: _Request) -> tuple[str, str]:
        deadline = time.monotonic() + LONGEST_SOLVE

        def watch(share: float) -> None:
            if time.monotonic() > deadline:
                raise _TooSlow

        part = self.part
        for move in request.moves:
            if move.serial > self.taken:
                slider = self.sliders[move.slider]
                part = part.changed(**slider.changes(slider.value_at(move.position)))
        study, inputs, data = part.definition, part.inputs, part.data
        smaller = study.preview(inputs, data) if study.preview else {}
        result = study.solve(inputs.replace(**smaller) if smaller else inputs, data, watch, is_quick=True)
        answer = Answer.of(part, result, self.pins)
        html = answer_block(answer, self.cautions, bool(smaller))
        return html, answer.main_chart()[0].to_json(hover=False) if request.chart else "null"
