"""The small controls that views share. They choose what is shown, or offer a change of the inputs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from ..elements.display import sentence_row
from ..session.settings import Settings

Option = TypeVar("Option")


def pick(
    label: str,
    options: Mapping[Option, str] | Sequence[Option],
    key: str,
    default: Option | None = None,
    *,
    shows_label: bool = False,
    tip: str | None = None,
) -> Option:
    """Draw a row of buttons, and return the option that is chosen. A mapping gives the options' labels.

    It starts at the default, or at the first. Without `shows_label`, only screen readers get the label and the tip.
    """
    start = next(iter(options)) if default is None else default
    label_of: Callable[[Option], str] = options.__getitem__ if isinstance(options, Mapping) else str
    look: dict[str, Any] = {"label_visibility": "visible" if shows_label else "collapsed", "persist_state": "session"}
    chosen: Option = st.segmented_control(
        label, list(options), default=start, required=True, format_func=label_of, key=key, help=tip, **look
    )
    return chosen


def pick_axes(settings: Settings[Any], names: Sequence[str], starts: tuple[int, int] = (0, 1)) -> list[str]:
    """Draw the choice of the inputs across and up a map, and return both. `starts` indexes the first choices."""
    labels = {name: settings.study.inputs.declared()[name].about.label for name in names}
    return [
        column.selectbox(side, names, start, labels.__getitem__, key=settings.key(side), persist_state="session")
        for column, side, start in zip(st.columns(2), ("Across", "Up"), starts, strict=True)
    ]


def model_toggle(settings: Settings[Any]) -> bool:
    """Draw the switch from a log's replay to its average errors, and return its state."""
    tip = "The answer above comes from replaying your log. Its average errors alone may give another."
    return st.toggle("Work from average errors", help=tip, key=settings.key("metric_model"), persist_state="session")


def wants_model(settings: Settings[Any]) -> bool:
    """Read the state of `model_toggle` without drawing it."""
    return bool(st.session_state.get(settings.key("metric_model")))


def offer(advice: str, adopt: Callable[[], None], disabled: bool = False) -> None:
    """Draw a sentence of advice beside a button that adopts it."""
    with sentence_row(advice):
        st.button("Use it", disabled=disabled, on_click=adopt)
