"""Sliders that start no run of their own. The page's script reports their moves, once the hand has come to rest."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import streamlit as st
from pydantic import BaseModel, ConfigDict, Field

from engine.core.inputs import Values

from ..session.settings import Settings

_KEY = "followed_sliders"
_MOST_MOVES = 20


class Move(BaseModel):
    """A slider's new position, as the browser reports it. `serial` counts the session's moves."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, strict=True)

    serial: int
    slider: str
    position: float


Moves = Annotated[list[Move], Field(max_length=_MOST_MOVES)]


@dataclass(frozen=True)
class Slider:
    """What the positions of one slider mean."""

    value_at: Callable[[float], float]
    """For any position. One beyond an end gives that end's value."""
    changes: Callable[[float], Values]
    """The changes of the inputs that a value stands for. It needs no session, so any thread may call it."""
    on_change: Callable[[float], None]
    band: Callable[[float], dict[str, str]]
    """For a value that is a range: its `text`, and its `low` and `high` ends as shares of the slider."""


def css_name(key: str) -> str:
    """Give the name that Streamlit makes of a key in a CSS class."""
    return re.sub(r"[^\w-]", "-", key, flags=re.ASCII)


def follow_sliders(settings: Settings[Any]) -> dict[str, Slider]:
    """Have this run list the page's sliders by their CSS names, and leave their moves to the caller."""
    earlier, sliders = st.session_state.get(_KEY, (None, {}))
    # The browser still shows the earlier run's sliders until this one has drawn them.
    kept: dict[str, Slider] = sliders if earlier and earlier.study is settings.study else {}
    st.session_state[_KEY] = settings, kept
    return kept


def followed_sliders(settings: Settings[Any]) -> dict[str, Slider] | None:
    """The list that this run's sliders join, if it follows them."""
    followed, sliders = st.session_state.get(_KEY, (None, None))
    return sliders if followed is settings else None
