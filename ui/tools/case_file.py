"""Saving the case to a file, and opening one."""

import re

from engine.case.formats.reading import read_case
from engine.case.formats.writing import case_file
from engine.core.errors import InputError
from engine.studies import STUDIES

from ..controls.widgets import file_box
from ..elements.display import show_download, show_notes, show_problem
from ..session.opening import open_file
from ..session.settings import Editor


def save_button(editor: Editor, label: str, key: str) -> None:
    """Draw a button that saves the case, or say why it cannot be saved."""
    case, study = editor.case_to_share, editor.page_study
    try:
        read_case(text := case_file(case))
    except InputError as error:
        show_notes([f"This case cannot be saved yet. {error}"])
        return
    name = re.sub(r"\W+", "-", case.name).strip("-")[:60] or (study.name if study else "case")
    tip = "Every study's inputs, the business figures and the pins, but none of your data."
    show_download(label, lambda: text, f"{name}.toml", key=key, help=tip)


def open_box(editor: Editor) -> None:
    """Draw a box that opens a case file in the place of the present work."""
    work = editor.work

    def receive(content: bytes, name: str) -> None:
        with work.lock:
            _open(editor, content, name)

    file_box("Open a case file", "case_file", receive, max_upload_size=1)
    if problem := work.passing.get("not_opened"):
        show_problem(problem)
    else:
        show_notes(work.passing.get("opened", ()))


def _open(editor: Editor, content: bytes, name: str) -> None:
    try:
        study = open_file(editor.work, content, name)
    except InputError as error:
        editor.work.passing["not_opened"] = f"{error} Your settings are unchanged."
        return
    notes = [f"Opened {name}."]
    if study and not (editor.page_study and editor.page_study.name == study):
        notes.append(f"It is for the page “{STUDIES[study].title}” alone.")
    editor.work.passing["opened"] = notes
