"""The small controls that views share. They choose what is shown, or offer a change of the inputs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from ..elements.display import sentence_row
from ..session.settings import Settings

Option = TypeVar("Option")


def pick(
    label: str,
    options: Mapping[Option, str],
    key: str,
    default: Option | None = None,
    *,
    shows_label: bool = False,
    tip: str | None = None,
) -> Option:
    """A row of buttons for the labelled `options`, and the one chosen, which the session keeps under `key`.

    It starts at `default`, or at the first. Only screen readers get the `label` and its `tip`, unless it `shows_label`.
    """
    start = next(iter(options)) if default is None else default
    look: dict[str, Any] = {"label_visibility": "visible" if shows_label else "collapsed", "persist_state": "session"}
    chosen: Option = st.segmented_control(
        label, list(options), default=start, required=True, format_func=options.__getitem__, key=key, help=tip, **look
    )
    return chosen


def pick_word(label: str, words: Sequence[str], key: str) -> str:
    """As `pick` with this `label` and `key`, among `words` that are their own labels."""
    return pick(label, {word: word for word in words}, key)


def pick_axes(settings: Settings[Any], names: Sequence[str], starts: tuple[int, int] = (0, 1)) -> list[str]:
    """The inputs across and up a map, chosen among the `names` in `settings`. They begin at the places `starts`."""
    labels = {name: settings.study.inputs.declared()[name].about.label for name in names}
    return [
        column.selectbox(side, names, start, labels.__getitem__, key=settings.key(side), persist_state="session")
        for column, side, start in zip(st.columns(2), ("Across", "Up"), starts, strict=True)
    ]


def simulation_toggle(settings: Settings[Any]) -> bool:
    """Whether the user wants the study of these `settings` checked with its simulation."""
    return st.toggle("Check with a simulation", key=settings.key("simulate"), persist_state="session")


def model_toggle(settings: Settings[Any]) -> bool:
    """Draw the switch behind `wants_model` for these `settings`, and give its state."""
    tip = "The answer above comes from replaying your log. Its average errors alone may give another."
    return st.toggle("Work from average errors", help=tip, key=settings.key("metric_model"), persist_state="session")


def wants_model(settings: Settings[Any]) -> bool:
    """Whether the user has asked for the metric model in place of a log's replay, in the study of these `settings`."""
    return bool(st.session_state.get(settings.key("metric_model")))


def offer(advice: str, adopt: Callable[[], None], disabled: bool) -> None:
    """A sentence of `advice` beside a button that calls `adopt`, unless it is `disabled`."""
    with sentence_row(advice):
        st.button("Use it", disabled=disabled, on_click=adopt)
