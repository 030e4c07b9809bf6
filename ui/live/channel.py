"""The WebSocket beside Streamlit's own, on which a page asks for frames while a slider moves.

It changes nothing in a session. The server imports it while the libraries are still loading, so it needs none of them.
"""

import asyncio
import logging
import os
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from urllib.parse import urlsplit
from weakref import WeakValueDictionary

from starlette import status
from starlette.routing import WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

PATH = "live-frames"
PROTOCOL = "phmlens"
LONGEST_REQUEST = 4000
MOST_PER_SECOND = 120
IS_SERVED = threading.Event()
# Not the solvers' pool, which a frame may itself use. More than the cores, so that a slow frame holds nobody up.
_WORKERS = ThreadPoolExecutor(2 + (os.cpu_count() or 1), thread_name_prefix="phmlens-frames")
_LINES: "WeakValueDictionary[str, Line]" = WeakValueDictionary()


class BadRequest(ValueError):
    """A message that no page would send."""


@dataclass(eq=False)
class Line:
    """One browser session's right to frames. Only the session holds it, so it ends when the session does."""

    answer: Callable[[str], str]
    """The reply to a request. It runs in a worker thread, and may raise `BadRequest`."""
    token: str = field(default_factory=lambda: secrets.token_hex(24))
    """Known only to the session's page."""
    socket: WebSocket | None = None
    """The newest one. An earlier one is closed at its next message."""
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)

    def __post_init__(self) -> None:
        _LINES[self.token] = self


def route(base_path: str) -> WebSocketRoute:
    """Make the channel's route, under the server's base path. From then on, pages use it."""
    IS_SERVED.set()
    return WebSocketRoute("/" + f"{base_path.strip('/')}/{PATH}".lstrip("/"), _serve)


def _admit(socket: WebSocket) -> str | None:
    """The session's token, which comes as a subprotocol because proxies log addresses."""
    is_same_origin = urlsplit(socket.headers.get("origin", "")).netloc == socket.headers.get("host")
    token = "".join(socket.scope["subprotocols"][1:])
    if not (is_same_origin and (line := _LINES.get(token))):
        return None
    line.socket = socket
    return token


async def _reply(socket: WebSocket, token: str, request: str | None) -> str | int:
    """The reply, or else the code with which to close the socket."""
    line = _LINES.get(token)
    if not line or line.socket is not socket or request is None:
        return status.WS_1008_POLICY_VIOLATION
    if len(request) > LONGEST_REQUEST:
        return status.WS_1009_MESSAGE_TOO_BIG
    async with line.turn:
        started = time.monotonic()
        try:
            reply = await asyncio.get_running_loop().run_in_executor(_WORKERS, line.answer, request)
        except BadRequest:
            return status.WS_1008_POLICY_VIOLATION
        except Exception:
            logging.getLogger(__name__).exception("A frame failed")
            return status.WS_1011_INTERNAL_ERROR
        await asyncio.sleep(started + 1 / MOST_PER_SECOND - time.monotonic())
    return reply


async def _serve(socket: WebSocket) -> None:
    if not (token := _admit(socket)):
        await socket.close(status.WS_1008_POLICY_VIOLATION)
        return
    try:
        await socket.accept(PROTOCOL)
        # The next message is not read until this one is answered, so nothing queues up here.
        while (message := await socket.receive())["type"] == "websocket.receive":
            reply = await _reply(socket, token, message.get("text"))
            if isinstance(reply, int):
                await socket.close(reply)
                return
            await socket.send_text(reply)
    except WebSocketDisconnect:
        return
