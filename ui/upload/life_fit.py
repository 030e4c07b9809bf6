"""A life fit on any page: the finding, the probability plot, the coming failures and the table of distributions."""

from typing import Any

import streamlit as st

from engine.core.errors import InputError
from engine.core.formatting import percent_as_given
from engine.core.study import Caution
from engine.data.records.lives.dataset import Lives
from engine.fitting.life.fit import LifeFitInputs, fit_life
from engine.present.common.text import to_csv
from engine.present.common.typed import NumberBox
from engine.present.records import life_fit
from engine.present.records.life_fit import Fit

from ..controls.view_controls import pick
from ..controls.widgets import remembered_number
from ..elements.chart import show_chart
from ..elements.display import show_answer, show_download, show_notes, show_problem, show_sentence, show_table

_CONFIDENCES = (0.8, 0.9, 0.95, 0.99)


def show_life_fit(lives: Lives, time_unit: str = "", shape: float | None = None, *, in_study: bool = False) -> None:
    """Draw the fit of `lives`, in this `time_unit` or the file's own.

    A study's page has its own verdict and shape control, so it passes `in_study`, and any `shape` it holds. It gets
    no forecast.
    """
    answer = st.container()
    has_running = not in_study and bool(lives.in_service.any() and lives.failed.any())
    chart_place, forecast_place = st.columns([3, 2], gap="medium") if has_running else (st.container(), None)
    period = None
    if forecast_place:
        with forecast_place:
            period = _optional_input(lives, "period", "Look ahead by", lives.time_unit or "", placeholder="Automatic")
    with st.container(horizontal=True):
        confidence = _confidence_control()
        if not in_study:
            shape = _optional_input(
                lives, "shape", "Weibull shape, if known", placeholder="Fitted to the lives", width=220
            )
    try:
        inputs = LifeFitInputs(
            time_unit=time_unit, shape=shape or "fit", confidence=confidence, period=period or "auto"
        )
    except InputError as error:
        show_problem(error)
        return
    fit = fit_life(lives, inputs)
    if not in_study:
        with answer:
            show_answer(life_fit.verdict(fit), life_fit.headlines(fit), fit.notes)
    with chart_place:
        if fit.tables:
            caption = "Failures near the straight line mean that the fitted pattern of life, a Weibull, holds."
            if lives.last_working is not None:
                caption += " Each point is the share estimated to have failed by an inspection."
            show_chart(life_fit.probability_plot(fit), "probability_plot", caption=caption, fits_screen=not in_study)
        if in_study:
            show_sentence(str(life_fit.verdict(fit)))
    if forecast_place and life_fit.has_forecast(fit):
        with forecast_place:
            _show_units_at_risk(fit)
    show_table(life_fit.fit_table(fit))
    # The upload step shows the file's own notes.
    show_notes([note for note in fit.notes if note not in lives.notes and not isinstance(note, Caution)])


def _show_units_at_risk(fit: Fit) -> None:
    show_table(life_fit.at_risk_table(fit))
    show_download("All running units", lambda: to_csv(life_fit.at_risk_download(fit)), "units_at_risk.csv")
    st.caption(life_fit.forecast_sentence(fit))


def _optional_input(lives: Lives, name: str, label: str, unit: str = "", **more: Any) -> float | None:
    """Draw a box for one of the fit's inputs, and return its number, or None while it is blank."""
    box, key = (
        NumberBox(LifeFitInputs.declared()[name].about, unit).named(label),
        f"life_fit.{name}.{lives.name}.{unit}",
    )
    number: float | None = remembered_number(box, key, None, optional=True, help=box.about.help, **more)
    return number


def _confidence_control() -> float:
    declared = LifeFitInputs.declared()["confidence"]
    options = {share: percent_as_given(share) for share in _CONFIDENCES}
    return pick(
        "Confidence", options, "life_fit.confidence", declared.default, shows_label=True, tip=declared.about.help
    )
