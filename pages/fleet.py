"""How many spares and crews, with and without monitoring?"""

import streamlit as st

from engine.models import warning_inputs as shared
from engine.models.practice_inputs import MODES
from engine.present.studies.fleet import charts, cost_map, words
from engine.studies.fleet import STUDY, inputs, views
from ui.controls.view_controls import pick
from ui.elements.chart import Cell, show_chart
from ui.elements.display import show_sentence, show_table
from ui.frame.main_chart import show_main_chart
from ui.frame.sidebar import Sidebar
from ui.frame.study_page import Tabs, show_question_and_answer, show_sidebar_and_tabs
from ui.page import Page
from ui.studies import alerts_log as log

Fleet = Page[inputs.FleetInputs]


def best_choice(page: Fleet) -> None:
    """Draw the map of yearly cost, where a click adopts a cell, and the policies' figures."""
    result = page.result

    def adopt(cell: Cell) -> None:
        page.settings.change(**cost_map.clicked_choice(result, cell.x, cell.y))

    show_main_chart(page, "cost_map", adopt, "Click a cell to adopt it.")
    show_table(words.overview(result))


def against_spares(page: Fleet) -> None:
    """Draw cost and availability against spares."""
    show_chart(charts.cost_against_spares(page.result), "cost_against_spares")
    show_chart(charts.availability_against_spares(page.result), "availability_against_spares")


def downtime(page: Fleet) -> None:
    """Draw the downtime by cause."""
    show_chart(charts.downtime_split(page.result), "downtime_split")


def units_up(page: Fleet) -> None:
    """Draw the chance that enough units are up."""
    show_sentence(words.enough_sentence(page.result))
    show_chart(charts.units_up(page.result), "units_up")


def sample_year(page: Fleet) -> None:
    """Draw a sample year under the chosen policy."""
    result, key = page.result, page.settings.key
    sample = st.session_state.setdefault(key("sample"), 0)
    with st.container(horizontal=True):
        policy = pick("Policy", {name: words.LABELS[name] for name in words.distinct_policies(result)}, key("year"))
        st.button("Another year", on_click=st.session_state.__setitem__, args=(key("sample"), sample + 1))
    stretches, period = page.call(views.sample_year, policy, sample)
    caption = "No unit needed work." if stretches.empty else "Units that needed nothing are left out."
    show_chart(charts.timeline(result, stretches, period), "sample_year", caption=caption)


page = show_question_and_answer(STUDY)
sidebar = Sidebar(
    controls=("spares", "crews", "supply_time", "fleet_size", "holding_cost", "crew_cost", "detection"),
    groups=(
        inputs.STOCK,
        shared.OFFER,
        shared.RESPONSE,
        inputs.SUPPLY,
        shared.COSTS,
        shared.COMPONENT,
        MODES,
        inputs.SIMULATION,
    ),
    data_controls=log.file_controls,
    below_controls=log.trial_remark,
    suggestions={"schedule_age": "scheduled.age", "age_limit": "scheduled.age", "units_needed": "units_needed"},
)
tabs = Tabs(
    answer=best_choice,
    details={
        "What spares buy": against_spares,
        "Why units are down": downtime,
        "Enough units up?": units_up,
        "A sample year": sample_year,
    },
    unsolved=log.without_result,
)
show_sidebar_and_tabs(page, sidebar, tabs)
