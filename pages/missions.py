"""Does prediction save time when a failure spoils the job?"""

import streamlit as st

from engine.present.studies.missions import charts, words
from engine.studies.missions import STUDY, inputs, views
from ui.controls.view_controls import offer, pick_axes
from ui.elements.chart import Cell, show_chart
from ui.elements.display import show_sentence, show_table
from ui.frame.main_chart import show_main_chart
from ui.frame.sidebar import Sidebar
from ui.frame.study_page import Tabs, show_question_and_answer, show_sidebar_and_tabs
from ui.page import Page
from ui.studies import missions_lives as lives
from ui.studies.missions_experiment import experiment_view
from ui.studies.own_files import back_to_fit_button

Missions = Page[inputs.MissionsInputs]
QUICK_SIMULATION = {"replications": 60, "missions_per_run": 12_000}


def break_even(page: Missions) -> None:
    """Draw the main chart, the errors at which each alternative wins, and the policies' table."""
    show_main_chart(page, "error_curve")
    show_sentence(words.limits(page.result))
    show_table(words.overview(page.result))


def simulation(page: Missions) -> None:
    """Draw simulated points over the exact curve, with Welch's test."""
    result = page.result
    simulated, is_preview = page.call_with_preview(views.simulation_check, "Simulating…", **QUICK_SIMULATION)
    caption = "Preview: " * is_preview + words.simulation_check(simulated)
    show_chart(charts.main_chart(result, simulated), "simulated_curve", caption=caption)
    show_table(words.simulation_table(result, simulated))


def margin(page: Missions) -> None:
    """Draw time and aborts against the safety margin, and offer the best."""
    result, curve = page.result, page.call(views.margin_curve)
    winning = words.winning_margin(result)
    best = float(f"{winning or 0:.4g}")
    nothing_new = winning is None or best == result.inputs.safety_margin
    offer(words.margin_advice(result), lambda: page.settings.change(safety_margin=best), disabled=nothing_new)
    left, right = st.columns(2)
    with left:
        show_chart(charts.margin_times(result, curve), "margin_times", caption="Too wide a margin wastes life.")
    with right:
        show_chart(charts.margin_aborts(result, curve), "margin_aborts")


def policy_map(page: Missions) -> None:
    """Draw the best policy over two inputs. A click adopts a cell's values."""
    chart_place = st.container()
    across, up = pick_axes(page.settings, views.MAP_AXES)

    def adopt(cell: Cell) -> None:
        page.settings.change(**{across: cell.x, up: cell.y})

    with chart_place:
        table = page.call(views.policy_map, across, up, progress="Mapping…")
        caption = "A lead is the gap between prediction and its best alternative. Click a cell to adopt its values."
        show_chart(charts.policy_map(page.result, table), "policy_map", adopt, caption)


page = show_question_and_answer(STUDY)
sidebar = Sidebar(
    controls=("error_sd", "safety_margin", "mission_length", "maintenance_time", "life_scale"),
    groups=(inputs.MISSIONS, inputs.COMPONENT, inputs.SIMULATION),
    data_controls=back_to_fit_button,
    suggestions={"schedule_missions": "scheduled.missions"},
)
tabs = Tabs(
    answer=break_even,
    details={
        "Safety margin": margin,
        "Who wins where": policy_map,
        "Your lives": lives.lives_view,
    },
    paper={
        "The paper's experiment": experiment_view,
        "Check by simulation": simulation,
    },
    unsolved=lives.without_result,
)
show_sidebar_and_tabs(page, sidebar, tabs)
