"""An alert log on any page: the settings for scoring it, and its scores on "Your data"."""

import contextlib
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from engine.core.errors import InputError, MissingInput, OpenInputs
from engine.core.study import Summary
from engine.data.records.alerts.log import AlertLog
from engine.fitting.scores.alerts.inputs import AlertLogInputs
from engine.fitting.scores.alerts.scores import AlertScoreInputs, score_alerts
from engine.present.records import alert_scores

from ..controls.inputs import Controls
from ..controls.widgets import choice
from ..elements.chart import show_chart
from ..elements.display import show_answer, show_notes, show_problem, show_table
from ..session.cache import cached
from ..session.settings import Settings
from .open_inputs import show_open_inputs

_MOST_LABELS = 200


def scoring_controls(settings: Settings[Any], log: AlertLog, window: float | None, threshold: float | None) -> None:
    """Draw the inputs that say how a log is scored. `window` and `threshold` are where those two numbers start."""
    controls = Controls(
        settings, settings.values, {"warning_window": window, "hold_time": window, "score_threshold": threshold}
    )
    components = log.failures.component if log.failures else None
    for name, labels in (("alert_type", log.alert_type), ("component", components)):
        if labels is not None or settings.values[name]:
            present, about = settings.values[name], AlertLogInputs.declared()[name].about
            names = [] if labels is None else list(labels.categories[:_MOST_LABELS])
            options = {label: label or "All" for label in ("", *names, present)}
            change = partial(lambda name, label: settings.change(**{name: label}), name)
            choice(about.label, options, settings.key(name), present, change)
    for name in ("warning_window", "hold_time", "monitored_units", "trial_start", "trial_end"):
        controls.control(name)
    for name in ("unlogged_units", "unalerted_faults", "clock_offset"):  # until they are asked for, they do not matter
        if settings.values[name] != "auto":
            controls.control(name)
    if log.score is not None or settings.values["score_threshold"] != "auto":
        controls.control("score_threshold")
        controls.control("score_direction")


def _scores(settings: Settings[Any], log: AlertLog) -> alert_scores.Scores:
    values = {name: settings.values[name] for name in AlertScoreInputs.declared()}
    return cached(score_alerts, log, AlertScoreInputs(**values))


def log_settings(settings: Settings[Any], log: AlertLog) -> None:
    """Draw the inputs for scoring a `log` by itself. They are the `settings` of the study that it feeds."""
    summary: Summary = {}
    with contextlib.suppress(InputError):  # the findings say why
        summary = _scores(settings, log).summary
    scoring_controls(settings, log, summary.get("warning_window"), summary.get("score_threshold"))


def show_log(settings: Settings[Any], log: AlertLog, ask_for_failures: Callable[[], None]) -> None:
    """Draw the scores of a `log`, or ask for what they need. Raises `InputError`."""
    try:
        scores = _scores(settings, log)
    except OpenInputs as questions:
        show_open_inputs(questions, settings)
        return
    except MissingInput as lack:
        show_problem(lack)
        ask_for_failures()
        return
    show_answer(alert_scores.verdict(scores), alert_scores.headlines(scores), scores.notes)
    if scores.number("failures_judged"):
        has_curve = "thresholds" in scores.tables and scores.summary["false_alerts_per_year"] is not None
        places = st.columns(2) if has_curve else [st.container()]
        with places[0]:
            caption = "An alert is of use only if it comes earlier than your response time."
            show_chart(alert_scores.warning_chart(scores), "alert_warnings", caption=caption, fits_screen=True)
        if has_curve:
            with places[1]:
                caption = "A laxer threshold catches more failures, and raises more false alerts."
                show_chart(alert_scores.threshold_chart(scores), "alert_thresholds", caption=caption)
    show_table(alert_scores.score_table(scores))
    show_notes([note for note in scores.notes if note not in log.notes])
