"""Widgets that mirror a value kept elsewhere, and report changes to it."""

import math
import secrets
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import streamlit as st

from engine.case.case import LONGEST_TEXT
from engine.core.errors import InputError
from engine.core.formatting import round_step
from engine.core.inputs import Values, without_code_names
from engine.core.rough import RoughNumber
from engine.explore.ranges import slider_span
from engine.present.common.text import for_label
from engine.present.common.typed import NumberBox

from ..session.settings import Settings
from .moves import Slider, css_name, followed_sliders

_REFUSAL = "typed.refusal"


def _generation(key: str) -> int:
    """Each session counts from a start of its own, so a browser that reconnects to a new one keeps no old widget."""
    state = st.session_state
    if "first_generation" not in state:
        state["first_generation"] = secrets.randbelow(10**9)
    return int(state.get(f"{key}.generation", state["first_generation"]))


def _widget_key(key: str) -> str:
    return f"{key}--{_generation(key)}"


def _replace_widget(key: str) -> None:
    st.session_state[f"{key}.generation"] = _generation(key) + 1


def mirror(key: str, value: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Give the arguments for a widget that shows a value kept elsewhere, and reports the user's changes to it.

    When something else has changed the value, the widget is replaced. Writing to its state would race with
    the browser, whose next message still holds the old value and would pass for the user's change.
    """
    if st.session_state.get(_widget_key(key), value) != value:
        _replace_widget(key)
    current = _widget_key(key)

    def changed() -> None:
        if current == _widget_key(key):  # the browser also reports widgets that have just been replaced
            clear_refusal()
            on_change(st.session_state[current])

    return {"key": current, "value": value, "on_change": changed}


def choice(
    label: str, options: Mapping[Any, str], key: str, value: Any, on_change: Callable[[Any], None], **more: Any
) -> None:
    """Draw a select box that mirrors a value. `options` gives each value's label."""
    # The browser reports a choice by its label, so other labels need another widget.
    if st.session_state.setdefault(f"{key}.options", dict(options)) != options:
        st.session_state[f"{key}.options"] = dict(options)
        _replace_widget(key)
    arguments = mirror(key, value, on_change)
    index = list(options).index(arguments.pop("value"))
    st.selectbox(label, list(options), index, options.__getitem__, **arguments, **more)


def file_box(label: str, key: str, on_file: Callable[[bytes, str], None], **more: Any) -> None:
    """Draw an upload box, which calls `on_file` with a file's content and name.

    A new, empty box then takes its place, so that the widget keeps no file, and the same one can be given again.
    `more` goes to Streamlit's box.
    """
    count = st.session_state.get(f"{key}.count", 0)

    def receive() -> None:
        if file := st.session_state.get(f"{key}.{count}"):
            st.session_state[f"{key}.count"] = count + 1
            on_file(file.getvalue(), file.name[:LONGEST_TEXT])

    st.file_uploader(label, key=f"{key}.{count}", on_change=receive, **more)


def refuse(key: str, error: InputError) -> None:
    """Keep the reason why a control refused an entry, for `show_refusal`, until the user changes any control."""
    st.session_state[_REFUSAL] = key, without_code_names(str(error))


def clear_refusal() -> None:
    """Take away any refusal, since the user has moved on."""
    st.session_state.pop(_REFUSAL, None)


def show_refusal(key: str) -> None:
    """Draw the reason, if this control refused the last entry."""
    refused, message = st.session_state.get(_REFUSAL, (None, ""))
    if refused == key:
        st.html(f'<div class="refusal" role="alert">{escape(message)} Nothing was changed.</div>')


def typed_number(
    box: NumberBox,
    key: str,
    value: float | None,
    on_change: Callable[[Any], None],
    *,
    optional: bool = False,
    **more: Any,
) -> None:
    """Draw a text box that mirrors a number.

    An entry that the box refuses changes nothing, and the reason stands below it. If the number is `optional`, a
    blank is None. `more` goes to Streamlit's text box.
    """

    def typed(text: str) -> None:
        try:
            number = None if optional and not text.strip() else box.read(text, value)
        except InputError as error:
            refuse(key, error)
        else:
            on_change(number)

    text = box.text(value)
    if isinstance(value, RoughNumber) and "width" not in more:  # beside a slider, that shows the median
        text += f" (middle {box.text(float(f'{value.median:.3g}'))})"
    st.text_input(for_label(box.label), autocomplete="off", **mirror(key, text, typed), **more)
    show_refusal(key)


def remembered_number(box: NumberBox, key: str, start: float | None, **more: Any) -> Any:
    """Draw a `typed_number` whose number only the session keeps, and return that number."""
    value = st.session_state.setdefault(key, start)
    typed_number(box, f"{key}.typed", value, lambda number: st.session_state.update({key: number}), **more)
    return value


def number_control(
    settings: Settings[Any],
    box: NumberBox,
    key: str,
    value: float,
    changes: Callable[[float], Values],
    scale: float,
    tip: str | None,
) -> None:
    """Draw a slider, and a box in which any valid value can be typed.

    `changes` gives the inputs that a new value sets. The slider spans what the box's input declares, times `scale`.
    """
    about, sliders = box.about, followed_sliders(settings)

    def on_change(number: float) -> None:
        settings.change(**changes(number))

    if not about.slider:
        typed_number(box, f"{key}.typed", value, on_change, help=tip)
        return
    factor, rough = 100 if about.is_share else 1, value if isinstance(value, RoughNumber) else None
    value = value if rough is None else rough.median

    def position_of(number: float) -> Any:
        return int(number) if box.whole else float(f"{number * factor:.12g}")

    is_computed = float(f"{value:.8g}") != value and not box.whole  # as from a file: its digits would not fit
    position = st.session_state.get(_widget_key(key), math.nan)
    # A followed slider is ahead of the value from its move until the browser reports that.
    is_ahead = sliders is not None and st.session_state.get(f"{key}.drawn") == value and not math.isnan(position)
    st.session_state[f"{key}.drawn"] = value
    dragged = is_ahead or math.isclose(position, value * factor, rel_tol=1e-9, abs_tol=1e-30)
    # The span follows the value only when something else changed it, so it holds still during a drag.
    last_scale, span = st.session_state.get(f"{key}.span", (None, None))
    if not (dragged and last_scale == scale):
        span = slider_span(about, value, scale)
    if rough is not None and not dragged and rough.high * factor > position_of(span[1]):  # show the whole band
        span = span[0], min(round_step(1.2 * rough.high), about.at_most or math.inf), span[2]
    st.session_state[f"{key}.span"] = scale, span
    low, high, step = map(position_of, span)
    if not (dragged and low <= position <= high):
        position = min(max(position_of(float(f"{value:.3g}") if is_computed else value), low), high)

    def value_at(place: float) -> float:
        place = min(max(place, low), high)
        number = round(place) if box.whole else float(f"{place / factor:.12g}")
        return number if rough is None else rough.moved_to(number)

    def band(moved: float) -> dict[str, str]:
        """Give a range's text, and its ends as shares of the slider."""
        if not isinstance(moved, RoughNumber):
            return {}
        ends = (f"{100 * min(max((end * factor - low) / (high - low), 0), 1):.2f}%" for end in (moved.low, moved.high))
        return dict(zip(("low", "high"), ends, strict=True)) | {"text": box.text(moved)}

    def moved(to: float) -> None:
        st.session_state.pop(f"{key}.drawn", None)
        on_change(to)

    row, arguments = f"number_row.{key}", mirror(key, position, lambda place: moved(value_at(place)))
    if sliders is not None:
        sliders[css_name(key)] = Slider(value_at, changes, moved, band)
        row, arguments["on_change"] = f"number_row.followed.{key}", "ignore"
    shown = "%g%%" if about.is_share else "%,.12g"
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, key=row):
        st.slider(for_label(box.label), low, high, step=step, format=shown, help=tip, **arguments)
        in_box = float(f"{value:.4g}") if is_computed and not (about.is_share and value > 0.999) else value
        in_box, width = (in_box, 86) if rough is None else (rough, 116)
        typed_number(box, f"{key}.typed", in_box, on_change, label_visibility="collapsed", width=width)
        if rough is not None:
            ends = band(rough)
            st.html(f"<style>.st-key-{css_name(row)} {{ --low: {ends['low']}; --high: {ends['high']}; }}</style>")
