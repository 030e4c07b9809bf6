"""Does predictive maintenance beat the best schedule?"""

from dataclasses import replace
from functools import partial

import streamlit as st

from engine.data.records.lives.dataset import Lives
from engine.models.crack.growth import CRACK_GROUP
from engine.present.studies.availability import charts, downtime, words
from engine.studies.availability import STUDY, inputs, views
from ui.controls.view_controls import model_toggle, offer, pick_axes
from ui.elements.chart import Cell, show_chart
from ui.elements.display import show_table
from ui.frame.main_chart import show_main_chart
from ui.frame.sidebar import Sidebar
from ui.frame.study_page import Tabs, show_question_and_answer, show_sidebar_and_tabs
from ui.page import Page
from ui.studies import availability_log as log
from ui.studies.own_files import log_and_interval_controls
from ui.tools.sensitivity import Map
from ui.tools.tool import show_finding
from ui.upload.life_fit import show_life_fit

Availability = Page[inputs.AvailabilityInputs]
PREVIEW_HISTORIES = 1000


def answer(page: Availability) -> None:
    """Draw the main chart and the policies' table."""
    show_main_chart(page, "unavailability")
    show_table(words.overview(page.result))


def exact_curves(page: Availability) -> None:
    """Draw the unavailability at each moment, with a simulation over it if that is asked for."""
    if not words.has_downtime(page.result):
        st.markdown("No work takes any time here, so a unit is never down. Set a downtime to see these curves.")
        return
    result, simulated, caption = page.result, None, "A spike is a time at which many units are due for work."
    chart_place = st.container()
    if st.toggle("Check with a simulation", key=page.settings.key("simulate"), persist_state="session"):
        simulated, is_preview = page.call_with_preview(STUDY.simulate, "Simulating…", histories=PREVIEW_HISTORIES)
        caption = ("Preview: " if is_preview else "") + words.simulation_check(result, simulated)
    with chart_place:
        show_chart(downtime.exact_chart(result, simulated), "exact_unavailability", caption=caption)


def costs(page: Availability) -> None:
    """Draw each policy's cost by cause, and its totals up to the horizon."""
    totals = words.to_horizon(page.result)
    show_finding(replace(totals, chart=charts.cost_by_cause(page.result)), "cost_by_cause")


def metric_map(page: Availability) -> None:
    """Draw the cost over two metrics or, unless asked otherwise, over a replayed log's errors and a price."""
    result = page.result
    if log.is_replayed(page) and not model_toggle(page.settings):
        Map(page).show()
        return
    chart_place = st.container()
    across, up = pick_axes(page.settings, inputs.MEASURED, starts=(1, 3))

    def adopt(cell: Cell) -> None:
        levels = {across: cell.x, up: cell.y}
        page.settings.change(**{name: views.at_level(result.inputs, name, level) for name, level in levels.items()})

    with chart_place:
        table = page.call(views.metric_map, across, up, progress="Mapping…")
        caption = "Prediction pays where it is blue. Click a cell to adopt its values."
        caption += " This uses the log's average errors; the answer replays each prediction." * log.is_replayed(page)
        show_chart(charts.metric_map(result, table), "metric_map", adopt, caption)


def threshold(page: Availability) -> None:
    """Draw the cost against the alarm threshold, and offer the best."""
    curve = page.call(views.threshold_curve, progress="Trying thresholds…")
    best = int(words.best_threshold(page.result, curve)["alarm_intervals"])
    advice, is_used = words.threshold_advice(page.result, curve), best == page.result.inputs.alarm_intervals
    offer(advice, lambda: page.settings.change(alarm_intervals=best), disabled=is_used)
    caption = "Too low and units fail; too high and good life is thrown away."
    show_chart(charts.threshold_curve(page.result, curve), "alarm_threshold", caption=caption)


def family(page: Availability, name: str) -> None:
    """Draw the unavailability at several levels of one family of inputs."""
    table = page.call(views.family, name, progress="Solving…")
    caption = words.family_remark(page.result, table, name)
    show_chart(downtime.family(page.result, table, name), "family", caption=caption)


def lives(page: Availability) -> None:
    """Draw the life distribution, with sample cracks or the fit of a file."""
    has_cracks, records = page.result.inputs.life == "crack", page.data
    columns = st.columns(2 if has_cracks else 1)
    with columns[0]:
        show_chart(charts.life_distribution(page.result, page.call(views.life_distribution)), "lives")
    if has_cracks:
        with columns[1]:
            show_chart(charts.crack_paths(page.result, page.call(views.crack_paths)), "cracks")
    if isinstance(records, Lives):
        used = page.result.inputs
        shape = used.life_shape if used.life == "weibull" and "life_shape" not in used.from_lives else None
        show_life_fit(records, used.time_unit, shape, in_study=True)


def alarms(page: Availability) -> None:
    """Draw the metrics over a life, and the alarms that they give."""
    show_chart(charts.metrics_over_life(page.result), "metrics")
    table = page.call(views.alarms_over_life)
    if table.empty:
        st.info("A typical unit fails within the lead time of its first prediction, so no alarm can help it.")
    else:
        show_chart(
            charts.alarms_over_life(page.result, table), "alarms", caption="Those before the threshold waste life."
        )


def main_controls(page: Availability) -> tuple[str, ...]:
    """The algorithm's quality, the alarm and the prices. A log brings its own errors, and needs its rule set."""
    if page.log:
        rule = ("interval", "alarm_intervals", "lead_intervals")
        return ("error_scale", *rule, "corrective_cost", "preventive_cost", "downtime_cost")
    quality = ("accuracy_under", "accuracy_over", "spread_under", "spread_over", "error_model")
    return (*quality, "alarm_intervals", "corrective_cost", "downtime_cost")


page = show_question_and_answer(STUDY)
sidebar = Sidebar(
    controls=main_controls(page),
    groups=(inputs.QUALITY, inputs.RULE, inputs.COSTS, inputs.COMPONENT, CRACK_GROUP, inputs.SIMULATION),
    data_controls=log_and_interval_controls,
    extras={inputs.QUALITY: log.what_if_controls, inputs.COMPONENT: log.component_controls},
    suggestions={"schedule_age": "scheduled.age", "age_limit": "scheduled.age"},
)
tabs = Tabs(
    answer=answer,
    details={
        "How good must it be?": metric_map,
        "Best threshold": threshold,
        "Costs by cause": costs,
        "Lives": lives,
        "Your log": log.log_view,
    },
    paper={"Exact curves": exact_curves, "Metrics and alarms": alarms},
    families={each: partial(family, name=name) for name, (_, varied) in views.FAMILIES.items() for each in varied},
    unsolved=log.show_scores,
)
show_sidebar_and_tabs(page, sidebar, tabs)
