"""What a file says by itself, and the studies that it can feed."""

import streamlit as st

from engine.case.files import studies_reading
from engine.case.units import time_unit
from engine.core.formatting import counted
from engine.data.records.alerts.log import AlertLog
from engine.data.records.columns.roles import Dataset
from engine.data.records.kinds import FILE_KINDS
from engine.data.records.lives.dataset import Lives
from engine.data.records.lives.kind import LIVES
from engine.data.records.predictions.log import PredictionLog
from engine.data.records.register.dataset import Register
from engine.data.records.replacements import Replacements
from engine.data.records.wear.readings import WearReadings
from engine.present.records.files import replacement_tables, replacements_verdict
from engine.studies import STUDIES
from engine.studies.alerts import STUDY as ALERTS
from engine.studies.availability import STUDY as AVAILABILITY
from ui.controls.case import history_buttons
from ui.elements.display import problems_shown, show_answer, show_notes, show_problem, show_sentence, show_table
from ui.frame.entry import enter_page, session_cautions
from ui.frame.navigation import page_file
from ui.session.settings import Editor, Settings
from ui.upload import alert_log
from ui.upload import prediction_log as data_log
from ui.upload.edits import with_kind, with_reading
from ui.upload.life_fit import show_life_fit
from ui.upload.questions import ask_about_files
from ui.upload.step import Upload
from ui.upload.wear_fit import show_wear_fit


def findings(data: Dataset) -> None:
    is_timed = upload.record and upload.record.time_unit and not upload.record.awaits_unit
    if isinstance(data, PredictionLog):
        data_log.show_log(settings, data)
    elif isinstance(data, AlertLog):
        alert_log.show_log(Settings(ALERTS, shows_examples=False), data, upload.ask_for_failures)
    elif isinstance(data, Lives):
        show_life_fit(data, time_unit(editor.case) if is_timed else "")
    elif isinstance(data, WearReadings):
        show_wear_fit(data)
    elif isinstance(data, Register):
        show_sentence(
            f"{data.name} lists {counted(len(data.entries), 'row')} of equipment, for a study of the whole plant."
        )
    elif isinstance(data, Replacements):
        show_answer(replacements_verdict(data), (), data.notes)
        offer_lives()
        for table in replacement_tables(data):
            show_table(table)


def offer_lives() -> None:
    """Work orders that name their units also tell how long those last."""
    draft = upload.draft
    if draft and draft.table and LIVES.evident(draft.table, {}).keys() >= {"unit", "date"}:
        as_lives = with_reading(
            with_kind(draft, LIVES), status=draft.reading.status, flip_status=draft.reading.flip_status
        )
        st.button("Work out how long units last", icon=":material/timeline:", on_click=upload.attempt, args=(as_lives,))


def next_steps(kind: str) -> None:
    if fed := [study.name for study in studies_reading(kind)]:
        with st.container(border=True, gap="small"):
            st.markdown("**Next, take this file to a study**")
            for name in fed:
                st.page_link(page_file(name), label=STUDIES[name].question, icon=":material/arrow_forward:")


enter_page()
settings = Settings(AVAILABILITY, shows_examples=False)  # a log's model and costs are that page's too
editor = Editor()
upload = Upload(editor, "data", tuple(FILE_KINDS))
with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
    st.title("What do your records say?", anchor=False)
    history_buttons()
with st.container():
    show_notes(session_cautions())
    is_asking = upload.show_question()
    if not is_asking:
        ask_about_files(editor, editor.case.files)
if is_asking:
    with st.sidebar:
        upload.show()
elif upload.data and upload.kind:
    with st.container():
        if upload.problem:
            show_problem(f"Not loaded, so the findings below are unchanged. {upload.problem}")
    with st.sidebar:
        next_steps(upload.kind.name)
        with st.container(gap="xsmall"):
            if isinstance(upload.data, PredictionLog):
                data_log.log_settings(settings, upload.data)
            elif isinstance(upload.data, AlertLog) and upload.data.failures:
                alert_log.log_settings(Settings(ALERTS, shows_examples=False), upload.data)
        with st.expander("Your data", expanded=True, icon=":material/upload_file:"):
            upload.show()
    with st.container(), problems_shown():
        findings(upload.data)
    show_notes([upload.data.account.sentence])
else:
    st.markdown(
        "Load a file as you have it, or try a simulated example below. You see what it says at once, and it "
        "stays loaded for every study that can use it."
    )
    upload.show(wide=True)
