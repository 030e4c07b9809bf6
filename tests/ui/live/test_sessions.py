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

from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.present.tools.answer import Answer
from engine.studies import STUDIES, get_study
from tests.dashboard import PATIENCE
from ui.live import channel

SESSIONS, MOVES = 10, 4
# A slider that needs no new paths, its first position and its step.
DRAGS = {
    "alerts": ("unit_fee", 1000, 100),
    "fleet": ("holding_cost", 1000, 500),
    "availability": ("corrective_cost", 1000, 100),
    "lifecycle": ("corrective_cost", 100, 10),
    "verification": ("replacements", 100, 10),
    "missions": ("error_sd", 10, 5),
    "imperfect": ("corrective_cost", 1000, 100),
}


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
    part = Scenario.of(Case(), get_study(study)).changed(**{name: value})
    answer = Answer.of(part, part.solve())
    return [escape(answer.verdict().reason), *(escape(headline.value) for headline in answer.headlines())]


@pytest.mark.slow
def test_ten_sessions_that_drag_at_once_each_get_their_own_answers(address):
    assert set(DRAGS) == set(STUDIES)
    all_are_ready = threading.Barrier(SESSIONS, timeout=PATIENCE / 1000)

    def socket(path, *protocols):
        target = f"{address.replace('http', 'ws')}/{path}"
        return connect(target, origin=address, subprotocols=protocols, proxy=None, max_size=None, ping_interval=None)

    def drag(number):
        study = [*DRAGS][number % len(DRAGS)]
        (name, start, step), frames = DRAGS[study], []
        with (
            socket("_stcore/stream", "streamlit") as stream,
            socket(channel.PATH, channel.PROTOCOL, token_of_page(stream, study)) as line,
        ):
            all_are_ready.wait()
            for turn in range(MOVES):
                position = start + step * (turn + MOVES * (number // len(DRAGS)))
                move = {"serial": 1, "slider": f"{study}-{name}", "position": position}
                frames.append(((study, name, position), frame_for(line, move)))
        return frames

    with ThreadPoolExecutor(SESSIONS) as pool:
        sessions = list(pool.map(drag, range(SESSIONS)))
    for frames in sessions:
        assert len({frame["answer"] for _, frame in frames}) > 1
        for asked, frame in frames:
            assert frame["figure"] and all(figure in frame["answer"] for figure in figures(*asked)), asked
