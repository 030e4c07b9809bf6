"""The unseen element that follows a page's sliders in the browser, and hands their moves to the session."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import streamlit as st
from pydantic import TypeAdapter, ValidationError

from ..controls.moves import Move, Moves, follow_sliders
from ..controls.widgets import clear_refusal
from ..page import Page
from ..tools.pins import pins
from . import channel
from .frames import Scene

_FOLDER = Path(__file__).parent
# Streamlit takes one module, so the parts share a scope, and each uses only those before it.
_PARTS = ("pen.js", "traces.js", "overlay.js", "follow.js")
_SCRIPT = "\n".join((_FOLDER / name).read_text(encoding="utf-8") for name in _PARTS)
_STYLE = (_FOLDER / "follow.css").read_text(encoding="utf-8")
_MOVES: TypeAdapter[list[Move]] = TypeAdapter(Moves)
_KEY = "live"


@dataclass
class _Follower:
    line: channel.Line
    taken: int = 0


def moves_taken() -> int:
    """The serial number of the last move of a slider that the session's inputs hold."""
    follower: _Follower | None = st.session_state.get(_KEY)
    return follower.taken if follower else 0


def follow_drags(page: Page[Any]) -> None:
    """Have the answer above, and the main chart, follow the page's sliders.

    Call it before any slider is drawn. It does nothing on a server that has no channel.
    """
    if not channel.IS_SERVED.is_set():
        return
    sliders = follow_sliders(page.settings)
    scene = Scene(page.settings.part, pins(page), page.cautions, sliders, moves_taken())
    if _KEY not in st.session_state:
        st.session_state[_KEY] = _Follower(channel.Line(scene.reply))
    follower: _Follower = st.session_state[_KEY]
    follower.line.answer = scene.reply
    key = page.settings.key(_KEY, follower.line.token[:8])  # no other page or session takes these moves

    def take_moves() -> None:
        try:
            moves = _MOVES.validate_python(st.session_state[key].get("moves"))
        except ValidationError:
            return
        # The browser repeats a move until it is taken, since one run can overtake another.
        for move in moves:
            if move.serial > follower.taken:
                follower.taken = move.serial
                if slider := sliders.get(move.slider):
                    clear_refusal()
                    slider.on_change(slider.value_at(move.position))

    element = st.components.v2.component(
        "phmlens_live", html='<div class="live-spare"></div>', css=_STYLE, js=_SCRIPT, isolate_styles=False
    )
    data = {"path": channel.PATH, "protocols": [channel.PROTOCOL, follower.line.token], "taken": follower.taken}
    element(key=key, data=data, on_moves_change=take_moves)
