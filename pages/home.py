"""The equipment, described once, and the way from each question to its page."""

import streamlit as st

from engine.data.records.lives import LIVES
from engine.present.common.text import for_markdown
from ui.controls.case import history_buttons
from ui.elements.display import open_expander
from ui.frame.entry import enter_page, session_cautions
from ui.frame.navigation import page_file
from ui.home import answers, equipment
from ui.home.kept import show_kept
from ui.session.settings import Editor
from ui.tools.case_file import open_box, save_button
from ui.upload.questions import ask_about_files
from ui.upload.step import Upload


def more_ways() -> None:
    """Draw a file of lives, the case file and what the browser keeps, each in a box that runs only while open."""
    if lives := open_expander("Load a file of how long units lasted", "home.lives", ":material/upload_file:"):
        with lives:
            Upload(editor, "home", [LIVES.name]).show()
    if file := open_expander("Open or save a case file", "home.file", ":material/save:"):
        with file:
            open_box(editor, "Open a case file")
            with st.container(horizontal=True, vertical_alignment="bottom"):
                equipment.about_box(editor, "author", "Author, if you like")
                equipment.about_box(editor, "date", "Date, if you like")
                save_button(editor, "Save the case", "home.save")
    if kept := open_expander("Kept in this browser", "home.kept", ":material/history:"):
        with kept:
            show_kept(editor)


enter_page()
editor = Editor()
has_case = editor.case.has_equipment
with st.container(gap=None):
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.title("Does predicting failures pay for your equipment?", anchor=False)
        history_buttons()
    st.markdown(
        "Describe it once. Every page then compares prediction with the best that you could do without it, "
        "in your own money and downtime."
    )
with st.container():
    for caution in session_cautions():
        st.warning(for_markdown(caution), icon=":material/warning:")
    ask_about_files(editor, editor.case.files)
left, right = st.columns([11, 9], gap="medium")
with left, st.container(gap="xsmall"):
    st.subheader("1. Describe your equipment", anchor=False)
    equipment.show_form(editor)
    equipment.show_starters(editor)
    more_ways()
with right, st.container(gap="xxsmall"):
    st.subheader("2. Read the answers" if has_case else "2. Choose your question", anchor=False)
    st.caption(
        "For a supplier's offer, decide by the first."
        if has_case
        else "Unsure? Take the first. Until you describe your equipment, each page shows an example."
    )
    places = answers.show_questions(has_case)
    st.page_link(
        page_file("data"),
        label="**What do your records say?** · from a file of your own",
        icon=":material/arrow_forward:",
    )
answers.show_answers(places)
