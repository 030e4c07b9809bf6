"""Many sessions on one real server. They speak the page's protocols themselves, as ten browsers take minutes."""

import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from html import escape

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from engine.case.examples import example_case
from engine.case.scenario import Scenario
from engine.core.bands import with_average
from engine.present.tools.answer import Answer
from engine.studies import STUDIES, get_study
from tests.dashboard import PATIENCE
from ui.live import channel

SESSIONS, MOVES = 10, 4


def positions(study):
    """The study's own slider, and each of its positions beyond the first with the value that it stands for."""
    item = get_study(study).inputs.declared()[STUDIES[study].slider]
    (low, high, step), factor = item.about.slider, 100 if item.about.is_share else 1
    stride = step * max(round((high - low) / step / (2 * MOVES + 2)), 1)
    values = [float(f"{min(low + stride * turn, high):.12g}") for turn in range(1, 2 * MOVES + 1)]
    if item.kind == "bands":
        return item.name, [(value * factor, with_average(item.default, value, item)) for value in values]
    return item.name, [(value * factor, round(value) if item.kind == "whole" else value) for value in values]


def token_of_page(stream, study):
    """Have the session behind the `stream` run the `study`'s page, and find its key to the channel."""
    stream.send(BackMsg(rerun_script={"page_name": study}).SerializeToString())
    messages = []
    while not messages or not ForwardMsg.FromString(messages[-1]).HasField("script_finished"):
        messages.append(stream.recv(PATIENCE / 1000))
    return re.search(rb'"phmlens", ?"(\w{48})"', b"".join(messages))[1].decode()


def frame_for(line, move):
    """On a busy machine the server gives up on a slow frame, so it is asked for again."""
    for attempt in range(100):
        line.send(json.dumps({"id": attempt, "chart": True, "moves": [move]}))
        if (frame := json.loads(line.recv(PATIENCE / 1000)))["answer"]:
            return frame
    raise AssertionError(f"no frame for {move}")


def figures(study, name, value):
    part = Scenario.of(example_case(get_study(study)), get_study(study)).changed(**{name: value})
    answer = Answer.of(part, part.solve())
    return [escape(answer.verdict().reason), *(escape(headline.value) for headline in answer.headlines())]


@pytest.mark.slow
def test_ten_sessions_that_drag_at_once_each_get_their_own_answers(address):
    all_are_ready = threading.Barrier(SESSIONS, timeout=PATIENCE / 1000)

    def socket(path, *protocols):
        target = f"{address.replace('http', 'ws')}/{path}"
        return connect(target, origin=address, subprotocols=protocols, proxy=None, max_size=None, ping_interval=None)

    def drag(number):
        study = [*STUDIES][number % len(STUDIES)]
        (name, stops), frames = positions(study), []
        with (
            socket("_stcore/stream", "streamlit") as stream,
            socket(channel.PATH, channel.PROTOCOL, token_of_page(stream, study)) as line,
        ):
            all_are_ready.wait()
            for turn in range(MOVES):
                position, value = stops[turn + MOVES * (number // len(STUDIES))]
                move = {"serial": 1, "slider": f"{study}-{name}", "position": position}
                frames.append(((study, name, value), frame_for(line, move)))
        return frames

    with ThreadPoolExecutor(SESSIONS) as pool:
        sessions = list(pool.map(drag, range(SESSIONS)))
    for frames in sessions:
        assert len({frame["answer"] for _, frame in frames}) > 1
        for asked, frame in frames:
            assert frame["figure"] and all(figure in frame["answer"] for figure in figures(*asked)), asked
