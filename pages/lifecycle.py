"""Does inspecting and predicting pay over the life cycle?"""

import streamlit as st

from engine.models.crack.growth import CRACK_GROUP
from engine.present.studies.lifecycle import chain_charts, charts, words
from engine.studies.lifecycle import STUDY, inputs
from engine.studies.lifecycle.views import comparison, diagnostics, improvement
from ui.controls.view_controls import offer, pick
from ui.elements.chart import show_chart
from ui.elements.display import show_notes, show_sentence, show_table
from ui.frame.main_chart import show_main_chart
from ui.frame.sidebar import Sidebar
from ui.frame.study_page import Tabs, show_question_and_answer, show_sidebar_and_tabs
from ui.page import Page
from ui.studies.own_files import log_controls

Lifecycle = Page[inputs.LifecycleInputs]
PREVIEW_HISTORIES = 1000


def costs(page: Lifecycle) -> None:
    """Draw the main chart, the prices that would turn the answer, and the policies' table."""
    show_main_chart(page, "lifecycle_cost")
    if sentence := words.turning_prices(page.result):
        show_sentence(sentence)
    show_table(words.overview(page.result))


def simulation(page: Lifecycle) -> None:
    """Draw the simulated costs over the solver's."""
    result = page.result
    simulated, is_rough = page.call_with_preview(STUDY.simulate, "Simulating…", histories=PREVIEW_HISTORIES)
    check = words.simulation_check(result, simulated, page.call(diagnostics.sampling_error))
    show_chart(charts.life_cycle_chart(result, simulated), "simulated_cost", caption="Preview: " * is_rough + check)


def interval(page: Lifecycle) -> None:
    """Draw the cost against the time between inspections, and offer the best."""
    curve = page.call(comparison.interval_curve, progress="Trying intervals…")
    best, _ = words.best_interval(curve)
    advice, is_used = words.interval_advice(page.result, curve), best == page.result.inputs.interval
    offer(advice, lambda: page.settings.change(interval=best), disabled=is_used)
    caption = "Lower is better. Inspecting less often also replaces units earlier, as an alarm looks further ahead."
    show_chart(charts.interval_curve(page.result, curve), "interval_curve", caption=caption)


def predictors(page: Lifecycle) -> None:
    """Draw the cost of each kind of algorithm."""
    table, skipped = page.call(comparison.predictor_table, progress="Trying each algorithm…")
    show_chart(charts.predictors(page.result, table), "predictors", caption="▶ is yours. Each has its latest settings.")
    show_table(words.predictors(page.result, table))
    show_notes(skipped)


def sample_predictions(page: Lifecycle) -> None:
    """Draw a few units' predictions beside the truth."""
    table = page.call(diagnostics.sample_predictions)
    show_chart(charts.sample_predictions(page.result, table), "sample_units", caption="A unit with no alarm fails.")


def life_by_crack_length(page: Lifecycle) -> None:
    """Draw the life left at each length of the paper's crack."""
    if page.data or page.result.inputs.life != "crack":
        st.markdown("Only the paper's crack has this curve. To see it, choose “Paper's case” under **Examples**.")
        return
    show_chart(charts.life_against_size(page.result, page.call(diagnostics.life_against_size)), "life_by_crack_length")


def where_to_improve(page: Lifecycle) -> None:
    """Draw what a better algorithm saves at each place in a life."""
    curves = {
        "By distance from failure": charts.saving_by_distance,
        "By inspection": charts.saving_by_inspection,
        "Everywhere": charts.saving_by_size,
    }
    saved = page.call(improvement.savings, progress="Replaying with a better algorithm…")
    show_sentence(words.improvement_advice(page.result, saved))
    with st.container(horizontal=True, vertical_alignment="center"):
        curve = curves[pick("Show", list(curves), page.settings.key("saving_view"))]
        st.caption(f"Set the percentage under “{inputs.IMPROVEMENT}” in the sidebar.")
    left, right = st.columns(2)
    with left:
        show_chart(curve(page.result, saved), "saving_curve")
    with right:
        show_chart(charts.saving_map(page.result, saved), "saving_map", caption="Blue saves, orange costs.")


def chain(page: Lifecycle) -> None:
    """Draw the paper's Markov chain, and its costs beside the exact one."""
    drawings = {
        "Diagram": chain_charts.diagram,
        "Transitions": chain_charts.transitions,
        "Reach": chain_charts.reach,
        "Visits": chain_charts.visits,
    }
    shown = pick("Show", [*drawings, "Matrix"], page.settings.key("chain_view"))
    if shown in drawings:
        show_chart(drawings[shown](page.result), f"chain_{shown.lower()}")
    else:
        st.dataframe(page.call(diagnostics.transition_matrices), height=310, hide_index=True)
        st.caption("The chance of each next state, in the direct and then the metric chain. No unit reaches any other.")
    show_table(words.accountings(page.result))
    if st.toggle("Compare the chains for every kind of algorithm", key=page.settings.key("all_chains")):
        table, _ = page.call(comparison.predictor_table, progress="Trying each algorithm…")
        show_table(words.chains_by_predictor(page.result, table))


def metrics(page: Lifecycle) -> None:
    """Draw the paper's false positives and negatives."""
    options = ("First false positives over life", "By inspection and distance", "False positives and negatives")
    shown = pick("Show", options, page.settings.key("metric_view"))
    if shown == options[2]:
        table = page.call(diagnostics.metric_curves)
        drawn = {"positives": chain_charts.false_positives(table), "negatives": chain_charts.false_negatives(table)}
    else:
        table = page.call(diagnostics.cumulative_map, over_life := shown == options[0])
        columns = [column for column in ("paper", "counted") if column in table]
        drawn = {column: chain_charts.cumulative_map(page.result, table, column, over_life) for column in columns}
    for place, (name, drawing) in zip(st.columns(len(drawn)), drawn.items(), strict=True):
        with place:
            show_chart(drawing, f"alarm_metrics_{name}")


def predictor_controls(page: Lifecycle) -> None:
    """Draw the sidebar's button that turns the predictor into metrics."""
    if log := page.log:
        st.caption("The loaded log is the algorithm. Remove it under “Your data” to use another.")
    if page.solved and page.solved.inputs.predictor != "metrics":

        def adopt() -> None:
            hazards = diagnostics.measured_hazards(page.result.inputs, page.data)
            with page.settings.work.one_step():
                page.settings.change(**hazards, predictor="metrics")
                if log:
                    page.settings.change(interval=page.result.inputs.interval)  # the chances hold for that one
                    page.upload.remove()

        tip = "Measures how often this algorithm alarms, so that you can change that by hand."
        st.button("Set its alarm chances by hand", help=tip + " Removes the log." * bool(log), on_click=adopt)


page = show_question_and_answer(STUDY)
sidebar = Sidebar(
    controls=(
        "predictor",
        "prediction_error",
        "percentile",
        "alarm_in_time",
        "alarm_intervals",
        "interval",
        "inspection_cost",
        "corrective_cost",
        "preventive_cost",
        "horizon",
    ),
    groups=(inputs.PRICES, inputs.PREDICTOR, inputs.COMPONENT, inputs.IMPROVEMENT, CRACK_GROUP, inputs.SAMPLING),
    data_controls=log_controls,
    extras={inputs.PREDICTOR: predictor_controls},
    suggestions={"schedule_age": "scheduled.age"},
)
tabs = Tabs(
    answer=costs,
    details={
        "Best interval": interval,
        "Other algorithms": predictors,
        "Sample predictions": sample_predictions,
        "Where to improve": where_to_improve,
    },
    paper={
        "Markov chain": chain,
        "The paper's metrics": metrics,
        "Life left by crack length": life_by_crack_length,
        "Check by simulation": simulation,
    },
)
show_sidebar_and_tabs(page, sidebar, tabs)
