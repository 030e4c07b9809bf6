"""Everything that a file leaves open, as one question with a preview of what the answers give."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, reduce

import streamlit as st

from engine.data.records.draft import Draft
from engine.data.tables.reading import OF_FAILURES, Answer, Point, Question, Reading
from engine.fitting.scores.alerts.scores import questions_ahead
from engine.present.common.text import capitalised, for_label
from engine.studies.alerts import STUDY as ALERTS

from ..controls.widgets import choice, mirror
from ..elements.display import show_problem, show_sentence
from ..session.settings import Editor, Settings
from .choices import Attempt, cells_of, meaning_boxes, meaning_labels
from .open_inputs import given_answers, show_questions
from .rows import descriptions, keeping, kept_values, tick_boxes
from .understood import show_records


@dataclass
class Pending:
    """An attempt that gave no data, with the user's answers so far."""

    draft: Draft
    serial: int
    """Keeps the controls of one question apart from those of the next."""
    answers: dict[int, Answer] = field(default_factory=dict)
    """By the position of the point. The others stand at their suggestions."""
    _preview: Draft | None = None

    @property
    def points(self) -> list[Point]:
        """Empty if the file was refused outright."""
        return self.draft.fault.points if isinstance(self.draft.fault, Question) else []

    def answer(self, number: int) -> Answer:
        """The present answer to a point, which is empty if there is none."""
        return self.answers.get(number) or next(iter(self.points[number].answers), Answer(""))

    def give(self, number: int, answer: Answer) -> None:
        """Answer a point."""
        self.answers[number], self._preview = answer, None

    @property
    def preview(self) -> Draft:
        """The file as the present answers read it."""
        if not self._preview:
            self._preview = self._read(len(self.points))
            # Each point was found under the suggestions before it, and may not apply under other answers.
            first = min(self.answers, default=len(self.points)) + 1
            if (
                first < len(self.points)
                and not self._preview.data
                and isinstance((sooner := self._read(first)).fault, Question | None)
            ):
                self._preview = sooner
        return self._preview

    def _read(self, points: int) -> Draft:
        return self.draft.answered(reduce(Answer.then, map(self.answer, range(points)), Answer(""))).attempted()


def show_question(pending: Pending, editor: Editor, attempt: Attempt, discard: Callable[[], None]) -> None:
    """Draw each open point, and what scoring would ask next. The answered draft is passed to `attempt`."""
    draft, preview = pending.draft, pending.preview
    settings = Settings(ALERTS, shows_examples=editor.page_study is ALERTS)
    is_in_case = any(record.name == draft.name for record in editor.case.files)
    ahead = questions_ahead(preview.data, settings.values if is_in_case else {}, editor.page_study is not None)

    def submit() -> None:
        if (changes := given_answers(ahead, settings)) is not None:
            attempt(preview)
            if changes:
                settings.change(**changes)

    count = len(pending.points) + len(ahead)
    st.markdown(f"**{'One point is' if count == 1 else f'{count} points are'} open. Check the suggested answers.**")
    _show_points(pending)
    show_questions(ahead, settings)
    if pending.answers and preview.fault and not isinstance(preview.fault, Question):
        show_problem(preview.fault)
    with st.container(horizontal=True, gap="xsmall"):
        can_go_on = bool(pending.answers or any(point.answers for point in pending.points))
        st.button("Use these answers", type="primary", on_click=submit, disabled=not can_go_on)
        st.button("Discard this attempt", on_click=discard)
    show_records(preview, wide=True)


def _show_points(pending: Pending) -> None:
    for number, point in enumerate(pending.points):
        key, give = f"point.{number}.{pending.serial}", partial(pending.give, number)
        show_sentence(point.text)
        if point.meanings:
            _meanings(pending.draft, point, pending.answer(number), key, give)
        elif point.header and point.values:
            _rows(pending.preview, point, pending.answer(number), key, give)
        else:
            _offered(pending.draft, point, pending.answer(number), key, give)


def _meanings(draft: Draft, point: Point, answer: Answer, key: str, give: Callable[[Answer], None]) -> None:
    meanings = {**point.meanings, **answer.choices.get("status", {})}
    meaning_boxes(
        key, meanings, point.values, meaning_labels(draft), lambda status: give(Answer("", {}, {"status": status}))
    )


def _rows(draft: Draft, point: Point, answer: Answer, key: str, give: Callable[[Answer], None]) -> None:
    header, values = point.header or "", point.values
    described = descriptions(cells_of(draft, header.startswith(OF_FAILURES)), header.removeprefix(OF_FAILURES))

    def keep(kept: list[str]) -> None:
        chosen = keeping(Reading(), header, values, kept)
        give(Answer("", choices={name: getattr(chosen, name) for name in ("where", "where_not", "ignore")}))

    tick_boxes(key, values, kept_values(Reading(**answer.choices), header, values), keep, described)


def _offered(draft: Draft, point: Point, answer: Answer, key: str, give: Callable[[Answer], None]) -> None:
    position = point.answers.index(answer) if answer in point.answers else None
    if point.answers:
        arguments = mirror(key, position, lambda chosen: give(point.answers[chosen]))
        st.radio(
            for_label(point.text),
            range(len(point.answers)),
            arguments.pop("value"),
            lambda chosen: for_label(capitalised(point.answers[chosen].label)),
            horizontal=True,
            label_visibility="collapsed",
            **arguments,
        )
    word = "Or" if point.answers else "Then"
    if (role := point.role) and (table := cells_of(draft, role.startswith(OF_FAILURES))):
        headers = {"": "(choose)"} | {header: header for header in table.headers}
        taken = answer.columns.get(role) if position is None else ""
        others = {name: header for name, header in answer.columns.items() if name != role}

        def choose(header: str) -> None:
            give(
                Answer("", {name: other for name, other in others.items() if other != header} | {role: header or None})
            )

        choice(f"{word} choose the column", headers, f"{key}.role", taken or "", choose, width=260)
    if name := point.choice:
        typed = str(answer.choices.get(name) or "") if position is None else ""
        arguments = mirror(f"{key}.typed", typed, lambda text: give(Answer("", choices={name: text.strip() or None})))
        st.text_input(f"{word} type it", width=260, **arguments)
