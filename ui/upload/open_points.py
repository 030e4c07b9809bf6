"""Everything that a file leaves open, as one question with a preview of what the answers give."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import takewhile

import streamlit as st

from engine.core.errors import InputError
from engine.data.records.draft import Draft
from engine.data.tables.reading import OF_FAILURES, Answer, Point, Question, Reading
from engine.fitting.scores.alerts.scores import questions_ahead
from engine.studies.alerts import STUDY as ALERTS

from ..controls.widgets import choice, clear_refusal, mirror, refuse, show_refusal
from ..elements.display import show_problem, show_sentence
from ..session.settings import Editor, Settings
from ..session.unread import UnreadFile
from ..session.work import Work
from .choices import Attempt, cells_of, meaning_boxes, meaning_labels
from .open_inputs import answer_buttons, given_answers, show_questions, use_answers
from .rows import descriptions, keeping, kept_values, tick_boxes
from .understood import show_records

_KEY = "file_question"


@dataclass(frozen=True)
class FileQuestion:
    """An unread file with its open points, and the user's answers so far."""

    unread: UnreadFile
    draft: Draft
    points: Sequence[Point]

    def answer(self, point: Point) -> Answer:
        """The user's answer to a point, or else the first that is offered, or else an empty one."""
        return self.unread.answers.get(point.text) or next(iter(point.answers), Answer(""))

    def is_answered(self, point: Point) -> bool:
        """Whether the user has answered a point, or the file suggests an answer."""
        return point.text in self.unread.answers or not point.is_guess

    @cached_property
    def settled(self) -> list[Point]:
        """The points before the first that waits for the user. Those after it were found under a guess."""
        return list(takewhile(self.is_answered, self.points))

    @cached_property
    def preview(self) -> Draft:
        """The file as the answers to the `settled` points read it."""
        whole = self._read(self.settled)
        answered = [number for number, point in enumerate(self.settled[:-1], 1) if point.text in self.unread.answers]
        if whole.data or not answered or len(self.settled) < len(self.points):
            return whole
        # Each point was found under the suggestions before it, and may not apply under other answers.
        sooner = self._read(self.points[: answered[0]])
        return sooner if isinstance(sooner.fault, Question | None) else whole

    def _read(self, points: Sequence[Point]) -> Draft:
        if not points:
            return self.draft
        return self.draft.answered(reduce(Answer.then, map(self.answer, points), Answer(""))).attempted()


def show_question(question: FileQuestion, editor: Editor, attempt: Attempt) -> None:
    """Draw each open point, and what scoring would ask next. The answered draft is passed to `attempt`."""
    work, preview, answers = editor.work, question.preview, question.unread.answers
    settings = Settings(ALERTS, shows_examples=editor.page_study is ALERTS)
    is_in_case = any(record.name == preview.name for record in editor.case.files)
    ahead = questions_ahead(preview.data, settings.values if is_in_case else {}, editor.page_study is not None)

    def submit() -> None:
        with work.lock, work.one_step():
            # An entry that came with this click is not in the question that was drawn.
            if unread := next((each for each in work.workspace.unread if each.record == question.unread.record), None):
                go_on(question if unread == question.unread else replace(question, unread=unread))

    def go_on(now: FileQuestion) -> None:
        clear_refusal()
        if not any(point.answers or point.text in now.unread.answers for point in now.settled):
            refuse(_KEY, InputError("Answer the first point."))
        elif not now.preview.data:
            attempt(now.preview)
        elif (changes := given_answers(ahead, settings)) is not None:
            attempt(now.preview)
            if changes:
                use_answers(changes, settings)

    # A point with no way to answer it only tells what the answer before it leads to.
    answerable = [point for point in question.points if point.answers or point.role or point.header or point.choice]
    count = max(len(answerable), 1) + len(ahead)
    advice = " Check the suggested answers." * any(point.answers and not point.is_guess for point in question.points)
    st.markdown(f"**{'One point is' if count == 1 else f'{count} points are'} open.{advice}**")
    for number, point in enumerate(question.points):
        _show_point(question, point, f"point.{number}.{hash(point.text)}", work)
    show_questions(ahead, settings)
    show_refusal(_KEY)
    if answers and preview.fault and not isinstance(preview.fault, Question):
        show_problem(preview.fault)
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Use these answers", type="primary", on_click=submit)
        st.button("Discard this attempt", on_click=discard, args=(work, [question.unread]), key="discard.question")
    show_records(preview if preview.data else replace(preview, fault=None), wide=True)


def discard(work: Work, files: Collection[UnreadFile]) -> None:
    """Take these unread files out of the work."""
    records = [each.record for each in files]
    kept = tuple(each for each in work.workspace.unread if each.record not in records)
    work.commit(replace(work.workspace, unread=kept))


def _show_point(question: FileQuestion, point: Point, key: str, work: Work) -> None:
    def give(answer: Answer) -> None:
        unread = tuple(
            replace(each, answers={**each.answers, point.text: answer})
            if each.record == question.unread.record
            else each
            for each in work.workspace.unread
        )
        work.commit(replace(work.workspace, unread=unread))

    answer = question.answer(point) if question.is_answered(point) else Answer("")
    show_sentence(point.text)
    if point.is_guess or not (point.meanings or point.values) or any(each.columns for each in point.answers):
        _offered(question.draft, point, answer, key, give)
    if point.meanings and question.is_answered(point):
        _meanings(question.draft, point, answer, f"{key}.meanings", give)
    elif point.header and point.values and question.is_answered(point):
        _rows(question.preview, point, answer, f"{key}.rows", give)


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
        choices = {name: getattr(chosen, name) for name in ("where", "where_not", "ignore")}
        give(Answer(answer.label if answer.columns else "", answer.columns, choices))

    tick_boxes(key, values, kept_values(Reading(**answer.choices), header, values), keep, described)


def _offered(draft: Draft, point: Point, answer: Answer, key: str, give: Callable[[Answer], None]) -> None:
    offered = {each.label: each for each in point.answers}
    chosen = answer.label if answer.label in offered else None
    if offered:
        answer_buttons(point.text, list(offered), key, chosen, lambda label: give(offered[label]))
    word = "Or" if point.answers else "Then"
    if (role := point.role) and (table := cells_of(draft, role.startswith(OF_FAILURES))):
        headers = {"": "(choose)"} | {header: header for header in table.headers}
        taken = answer.columns.get(role) if chosen is None else ""
        others = {name: header for name, header in answer.columns.items() if name != role}

        def choose(header: str) -> None:
            give(
                Answer("", {name: other for name, other in others.items() if other != header} | {role: header or None})
            )

        choice(f"{word} choose the column", headers, f"{key}.role", taken or "", choose, width=260)
    if name := point.choice:
        typed = str(answer.choices.get(name) or "") if chosen is None else ""
        arguments = mirror(f"{key}.typed", typed, lambda text: give(Answer("", choices={name: text.strip() or None})))
        st.text_input(f"{word} type it", width=260, **arguments)
