"""A prediction log on the "Your data" page."""

from collections.abc import Callable

import streamlit as st

from engine.core.study import Result
from engine.data.records.predictions.log import PredictionLog
from engine.fitting.scores import views as log_views
from engine.fitting.scores.predictions import ScoreInputs, score
from engine.present.common.text import for_markdown
from engine.present.records import log_charts, model_ranking, scores
from engine.studies.availability.inputs import AvailabilityInputs
from engine.studies.availability.model_costs import model_costs

from ..controls.inputs import Controls
from ..controls.prediction_log import log_reading_controls
from ..elements.chart import show_chart
from ..elements.display import problems_shown, show_answer, show_notes, show_table
from ..session.cache import cached
from ..session.settings import Settings

Shared = Settings[AvailabilityInputs]
Scores = Result[ScoreInputs]
_ALPHA = "data.alpha"
_USUAL_ALPHA = 20
_MOST_NAMES = 1000
_PRICED_BY = ("interval", "alarm_intervals", "lead_intervals", "preventive_cost", "corrective_cost")


def log_settings(settings: Shared, log: PredictionLog) -> None:
    """Draw the controls for reading and scoring the `log`, and for pricing its models if it has several."""
    log_reading_controls(settings, log)
    about = ScoreInputs.declared()["alpha"].about
    st.slider(about.label, 1, 100, _USUAL_ALPHA, format="%d%%", key=_ALPHA, help=about.help, persist_state="session")
    if len(log.models) > 1:
        with st.expander("Costs and alarm rule", icon=":material/payments:"):
            st.caption("For the ranking by money. These are the availability page's settings; the rest are there.")
            for name in _PRICED_BY:
                Controls(settings, settings.values).control(name)


def show_log(settings: Shared, log: PredictionLog) -> None:
    """Draw the log's scores and their charts. Raises `InputError`."""
    shared = {name: settings.values[name] for name in ("first_age", "model", "time_unit")}
    result = cached(score, log, ScoreInputs(**shared, alpha=st.session_state.get(_ALPHA, _USUAL_ALPHA) / 100))
    show_answer(scores.verdict(result), scores.headlines(result), result.notes)
    views: dict[str, Callable[[PredictionLog, Scores], None]] = {
        "Predictions": _alpha_lambda,
        "Error over life": _error_over_life,
        "Errors that repeat": _persistence,
        "All scores": _all_scores,
    }
    if len(log.models) > 1:
        views = {"Models": lambda log, result: _models(settings, log, result), **views}
    tabs = st.tabs(list(views), key=f"data.tab.{len(views)}", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab, problems_shown():
                view(log, result)


def _alpha_lambda(log: PredictionLog, result: Scores) -> None:
    inputs, chart_place = result.inputs, st.container()
    names, unit = cached(log_views.unit_names, log, inputs.model)[:_MOST_NAMES], None
    if 1 < len(names) < result.number("predictions"):
        key = f"data.unit.{log.digest}.{inputs.model}"
        unit = st.selectbox(
            "Unit", names, None, placeholder="Follow one unit", label_visibility="collapsed", width=260, key=key
        )
    table = cached(log_views.alpha_lambda, log, inputs, unit or "")
    sample = f" A random {len(table):,} are drawn." if len(table) == log_views.MOST_POINTS else ""
    with chart_place:
        caption = f"Failure is at the right. Points above the cone promise too much life.{sample}"
        show_chart(
            log_charts.alpha_lambda(table, inputs, unit or ""), "alpha_lambda", caption=caption, fits_screen=True
        )


def _error_over_life(log: PredictionLog, result: Scores) -> None:
    table = cached(log_views.error_over_life, log, result.inputs)
    caption = "Failure is at the right. Above zero, units fail sooner than promised."
    show_chart(log_charts.error_over_life(table, result.inputs), "error_over_life", caption=caption, fits_screen=True)


def _persistence(log: PredictionLog, result: Scores) -> None:
    table = cached(log_views.errors_by_unit, log, result.inputs)
    caption = (
        "Short bars at different heights mean persistent errors: an overrated unit stays overrated until it fails."
    )
    show_chart(log_charts.errors_by_unit(table), "errors_by_unit", caption=caption, fits_screen=True)


def _all_scores(log: PredictionLog, result: Scores) -> None:
    show_table(scores.score_table(result))
    if len(bands := scores.band_table(result)):
        st.caption(
            "The errors as the availability study takes them, in quarters of the time from first prediction to failure."
        )
        labels = {name: item.about.label for name, item in AvailabilityInputs.declared().items()}
        show_table(bands.assign(Metric=bands["Metric"].map(labels)))
    show_notes([note for note in result.notes if note not in log.notes])


def _models(settings: Shared, log: PredictionLog, result: Scores) -> None:
    errors, inputs = result.tables["models"], settings.inputs().replace(model="")
    costs = cached(model_costs, inputs, log, tuple(errors["model"]), progress="Replaying each model…")
    table = model_ranking.ranking(errors, costs.table)
    finding = model_ranking.verdict(table, inputs)
    st.markdown(f"**{for_markdown(finding.answer)}** {for_markdown(' '.join([finding.reason, *costs.notes]))}")
    if table["mae"].notna().any():
        caption = "Costs replay the alarm rule with your availability settings." if len(costs.table) else ""
        show_chart(model_ranking.ranking_chart(table, inputs), "models", caption=caption, fits_screen=True)
    show_table(model_ranking.ranking_table(table, inputs))
