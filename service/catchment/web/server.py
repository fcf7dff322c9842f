"""Serving the application with waitress."""

import json
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from waitress import create_server, wasyncore
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import Error

from catchment.jobs.config import CannotStart
from catchment.jobs.job import Failure, failure
from catchment.jobs.node import Node
from catchment.jobs.storage.keys import PersonalKeys
from catchment.model.limits import MAX_BODY_BYTES
from catchment.model.notice import text
from catchment.web.access import BODY_DROPPED, Access, bearer, is_phone_form
from catchment.web.app import create_app
from catchment.web.error_responses import MEDIA_TYPE, RETRY_AFTER_S, body_too_large, problem_json
from catchment.web.observing import new_request_id
from catchment.web.waiting import MAX_WAITING

SPARE_THREADS = 32
WORKER_THREADS = 2
MAX_CONNECTIONS = 400
"""Windows can watch 512 sockets."""
MAX_HEADER_BYTES = 64 * 2**10
DRAIN_S = 3.0


class _Refusal(Error):
    """What waitress refuses before the application sees it, as a problem like all others."""

    def __init__(self, found: Failure) -> None:
        self._body = problem_json(found, new_request_id())

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        headers = [("Content-Type", MEDIA_TYPE), ("X-Request-ID", self._body["request_id"])]
        if self._body["code"] in RETRY_AFTER_S:
            headers.append(("Retry-After", str(RETRY_AFTER_S[self._body["code"]])))
        return f"{self._body['status']} {self._body['title']}", headers, json.dumps(self._body).encode()


class _DiscardingBuffer(OverflowableBuffer):
    def append(self, data: bytes) -> None:
        """Keep nothing."""


class _Parser(HTTPRequestParser):
    """Waitress stores a whole body before the application sees the request. A stranger's is read and dropped."""

    error: Any

    def __init__(self, access: Access, keys: PersonalKeys, adjustments: Any) -> None:
        super().__init__(adjustments)
        self._access, self._keys = access, keys

    def parse_header(self, header: bytes) -> None:
        super().parse_header(header)
        if is_phone_form(self.path, self.content_length):
            return
        offered = self.headers.get("AUTHORIZATION", "")
        if self.body_rcv is not None and not (self._access.admits(offered) or self._keys.was_valid(bearer(offered))):
            self.headers[BODY_DROPPED.upper().replace("-", "_")] = "yes"
            self.body_rcv.buf = _DiscardingBuffer(self.adj.inbuf_overflow)

    def received(self, data: bytes) -> int:
        try:
            consumed = super().received(data)
        except OSError:  # large bodies wait in a temporary file
            self.error, self.completed = _Refusal(failure("unavailable.disk")), True
            return len(data)
        if self.error and not isinstance(self.error, _Refusal):
            self.error = _Refusal(body_too_large() if self.error.code == 413 else failure("bad_request"))
            self.expect_continue = False  # or waitress invites the body that it has just refused
        return consumed


def _channel_class(access: Access, keys: PersonalKeys) -> type:
    class Channel(HTTPChannel):
        def parser_class(self, adjustments: Any) -> _Parser:
            return _Parser(access, keys, adjustments)

    return Channel


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host.strip("[]"), port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise CannotStart(text("start.address", host=host, port=port, reason=error.strerror or error)) from None


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


@contextmanager
def serving(node: Node, access: Access, listener: socket.socket) -> Iterator[None]:
    """Answer requests in the background. On leaving, those under way get a moment to finish."""
    channels: dict[int, Any] = {}
    server = create_server(
        create_app(node, access),
        map=channels,
        sockets=[listener],
        ident="catchment",
        clear_untrusted_proxy_headers=False,  # only the manifest reads one, for the sender's own answer
        threads=2 * MAX_WAITING + SPARE_THREADS if node.answers_requests else WORKER_THREADS,
        channel_request_lookahead=1,  # or it does not notice a client that leaves while it waits
        connection_limit=MAX_CONNECTIONS,
        max_request_body_size=MAX_BODY_BYTES + 1,
        max_request_header_size=MAX_HEADER_BYTES,
        recv_bytes=256 * 2**10,
        asyncore_use_poll=sys.platform != "win32",
    )
    server.channel_class = _channel_class(access, node.keys)
    loop = threading.Thread(target=server.run, daemon=True)
    loop.start()
    try:
        yield
    finally:
        deadline = time.monotonic() + DRAIN_S
        while time.monotonic() < deadline and any(
            channel.requests or channel.total_outbufs_len for channel in list(server.active_channels.values())
        ):
            time.sleep(0.02)
        server.trigger.pull_trigger(lambda: wasyncore.close_all(channels))
        loop.join(DRAIN_S)
