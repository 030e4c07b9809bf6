"""The recommendation, the equipment and the offer behind it, and the way to every other question."""

import streamlit as st

from engine.case.offer import judging_study
from engine.data.records.lives.kind import LIVES
from engine.present.common.text import for_markdown
from engine.present.report.chapter import studies_in_use
from engine.studies import OFFER_STUDY, STUDIES, get_study
from ui.controls.case import history_buttons
from ui.elements.chart import load_plotly_ahead
from ui.elements.display import open_expander
from ui.frame.entry import enter_page, session_cautions
from ui.frame.navigation import page_file
from ui.home import equipment, offer, questions
from ui.home.kept import show_kept
from ui.home.recommendation import logged_life, show_recommendation, steps_html
from ui.session.settings import Editor, Settings
from ui.tools.case_file import open_box, save_button
from ui.upload.questions import ask_about_files
from ui.upload.step import Upload


def more_ways() -> None:
    """Draw a file of lives, the case file and what the browser keeps, each in a box that runs only while open."""
    if lives := open_expander("Load a file of how long units lasted", "home.lives", ":material/upload_file:"):
        with lives:
            upload.show()
    if file := open_expander("Open or save a case file", "home.file", ":material/save:"):
        with file:
            open_box(editor)
            with st.container(horizontal=True, vertical_alignment="bottom"):
                equipment.about_box(editor, "author", "Author, if you like")
                equipment.about_box(editor, "date", "Date, if you like")
                save_button(editor, "Save the case", "home.save")
    if kept := open_expander("Kept in this browser", "home.kept", ":material/history:"):
        with kept:
            show_kept(editor)


enter_page()
editor, offered = Editor(), Settings(get_study(OFFER_STUDY), shows_examples=False)
judge, upload = judging_study(editor.case), Upload(editor, "home", [LIVES.name])
with st.container(gap=None):
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.title("Does predicting failures pay for your equipment?", anchor=False)
        history_buttons()
    with st.container():
        for caution in session_cautions():
            st.warning(for_markdown(caution), icon=":material/warning:")
        if not upload.show_question():
            ask_about_files(editor, editor.case.files)
    with st.container(gap=None, key="recommendation"):
        advice, steps = show_recommendation(judge, editor.work.workspace.has_case), st.container()
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        if judge:
            st.page_link(page_file(judge), label="**See why, and make the memo**", icon=":material/arrow_forward:")
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", width="content"):
            equipment.show_starters(editor)
left, right = st.columns([11, 9], gap="medium")
with left, st.container(gap="xsmall"):
    st.subheader("1. Your equipment", anchor=False)
    equipment.show_form(editor, logged_life(advice))
    more_ways()
with right, st.container(gap="xsmall"):
    st.subheader("2. The offer", anchor=False)
    offer.show_form(offered, bool(judge), dict(advice.lead.result.inputs) if advice else {})
    st.subheader("Other questions", anchor=False)
    with st.container(gap=None):
        others = [name for name in STUDIES if name != (judge or OFFER_STUDY)]
        places = questions.show_questions(others)
load_plotly_ahead()
if advice:
    steps.html(steps_html(advice))
for name in studies_in_use(editor.case).intersection(others) - {OFFER_STUDY}:  # the offer has one answer, at the top
    places[name].html(questions.answer_line(name))
