"""Should we buy this monitoring?"""

import streamlit as st

from engine.core.business_inputs import BUSINESS_GROUP
from engine.data.records.alerts.kind import ALERT_LOG
from engine.decide.pilot import PILOT
from engine.models import practice_inputs as plant
from engine.models import warning_inputs as shared
from engine.models.sample_files import EXAMPLES
from engine.present.studies.alerts import charts, findings, words
from engine.studies.alerts import STUDY, inputs, views
from ui.controls.view_controls import offer
from ui.elements.chart import Cell, show_chart
from ui.elements.display import sentence_row, show_notes, show_sentence, show_table
from ui.frame.main_chart import show_main_chart
from ui.frame.sidebar import Sidebar
from ui.frame.study_page import Tabs, show_question_and_answer, show_sidebar_and_tabs
from ui.page import Page
from ui.studies import alerts_log as log
from ui.studies.alerts_modes import ask_for_rounds, modes_editor
from ui.studies.alerts_offers import add_offer_button, offers_editor, plan_trial_button
from ui.studies.fleet_pointer import fleet_pointer
from ui.tools.tool import show_finding

Alerts = Page[inputs.AlertsInputs]


def answer(page: Alerts) -> None:
    """Draw the yearly money by cause, whether spares could change the answer, and the policies' figures."""
    show_main_chart(page, "yearly_money")
    with st.container():
        fleet_pointer(page)
    show_table(words.overview(page.result))
    show_sentence(words.precision_sentence(page.result))


def simulation(page: Alerts) -> None:
    """Draw the simulated saving beside the exact one."""
    show_sentence(words.simulation_check(page.result, page.call(STUDY.simulate, progress="Simulating…")))


def contract(page: Alerts) -> None:
    """Draw the limits for the contract, and the way to a trial that proves them."""
    show_finding(findings.contract(page.result), "contract")
    plan_trial_button(page)


def claim_map(page: Alerts) -> None:
    """Draw the value over detection and false alerts, where a click adopts a cell, and the warnings that are late."""

    def adopt(cell: Cell) -> None:
        page.settings.change(detection=cell.x, false_alerts_per_year=cell.y)

    table = page.call(views.claim_map, progress="Mapping…")
    caption = "Blue pays and orange does not. Click a cell to adopt its values."
    show_chart(charts.claim_map(page.result, table), "claim_map", adopt, caption)
    show_sentence(words.late_sentence(page.result))
    show_chart(charts.late_warnings(page.result, page.call(views.late_warnings)), "late_warnings")


def failure_modes(page: Alerts) -> None:
    """Draw the table of failure modes, and what monitoring saves on each."""
    modes_editor(page.settings, "tab")
    show_finding(findings.by_mode(page.result, page.call(views.saving_by_mode)), "by_mode")


def rounds(page: Alerts) -> None:
    """Draw the cost against the interval of rounds, or ask for what it takes to price them."""
    if page.result.summary["rounds.cost_rate"] is None:
        st.markdown("Inspection rounds may find the same faults for less. To price them, enter both of these.")
        ask_for_rounds(page)
        return
    show_sentence(words.rounds_sentence(page.result))
    caption = "Each point has its best age limit. Monitoring includes its fees and up-front cost."
    show_chart(
        charts.round_intervals(page.result, page.call(views.round_intervals)), "round_intervals", caption=caption
    )


def other_offers(page: Alerts) -> None:
    """Draw the table for entering other offers, and all of them side by side."""
    with sentence_row("Enter other suppliers' claims and prices. Each is priced on your fleet, beside this offer."):
        add_offer_button(page.settings)
    if page.result.inputs.offers:
        offers_editor(page.settings, "tab")
        show_finding(findings.offers(page.result), "offers")


def trial(page: Alerts) -> None:
    """Draw the alert log's figures beside the claims and, for a score, the money against its threshold."""
    result = page.result
    if "log.units" not in result.summary:
        st.markdown(
            "Test the claims on a trial. Under **Your data** in the sidebar, load its risk scores, or its list of "
            "alerts with the list of failures. Or try a simulated trial:"
        )
        with st.container(horizontal=True):
            for example in EXAMPLES[ALERT_LOG.name]:
                st.button(
                    example.label, key=f"try.{example.file_name}", on_click=page.upload.load_example, args=(example,)
                )
        return
    show_finding(findings.trial(result), "trial")
    log.claim_controls(page)
    if "thresholds" in result.tables:
        found, best = findings.threshold(result), result.number("best_threshold")
        offer(found.sentence, lambda: page.settings.change(score_threshold=best), best == result.inputs.score_threshold)
        show_chart(charts.threshold_values(result), "thresholds")
        show_notes(found.notes)


def claim_remark(page: Alerts) -> None:
    """Say under the claim's control of which failures it speaks."""
    if page.solved and (remark := words.claim_remark(page.solved)):
        st.caption(remark)


def without_result(page: Alerts) -> None:
    """Draw what may be at fault, since the tabs go when the inputs are refused: a file, a figure or a table."""
    log.without_result(page)
    if page.settings.values["today_interval"] != "never" and not page.inputs:
        ask_for_rounds(page)
    if page.settings.values["offers"] and not page.inputs:
        offers_editor(page.settings, "alone")
    if page.settings.values["failure_modes"] and not page.inputs:
        modes_editor(page.settings, "alone")


page = show_question_and_answer(STUDY)
sidebar = Sidebar(
    controls=(
        "detection",
        "mean_warning",
        "false_alerts_per_year",
        "response_time",
        "development_cost",
        "unit_fee",
        "fleet_size",
    ),
    groups=(
        shared.OFFER,
        shared.RESPONSE,
        shared.COSTS,
        shared.COMPONENT,
        plant.TODAY,
        plant.MODES,
        plant.ROUNDS,
        BUSINESS_GROUP,
        PILOT,
        inputs.SIMULATION,
    ),
    data_controls=log.file_controls,
    below_controls=log.trial_remark,
    extras={"detection": claim_remark},
    suggestions={
        "age_limit": "scheduled.age",
        "quoted_precision": "precision",
        "observed_mtbf": "mean_life",
        "today_age": "scheduled.age",
        "today_interval": "rounds.interval",
        "round_interval": "rounds.interval",
    },
)
tabs = Tabs(
    answer=answer,
    details={
        "Contract": contract,
        "When does it pay?": claim_map,
        "Failure modes": failure_modes,
        "Rounds": rounds,
        "Other offers": other_offers,
        "Your trial": trial,
    },
    paper={"Check by simulation": simulation},
    unsolved=without_result,
)
show_sidebar_and_tabs(page, sidebar, tabs)
