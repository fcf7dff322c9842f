"""A connection to a service on loopback that a test can cut. A browser's own offline mode misses service workers."""

import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class _Line(socketserver.BaseRequestHandler):
    def handle(self):
        relay = self.server
        with suppress(OSError), socket.create_connection(relay.target) as service:
            while True:
                source = select.select([self.request, service], [], [])[0][0]
                data = source.recv(2**16)
                if not data or relay.is_cut or (source is service and relay.loses_answers):
                    return
                (self.request if source is service else service).sendall(data)


class Relay(socketserver.ThreadingTCPServer):
    """With `loses_answers`, requests still reach the service."""

    daemon_threads, request_queue_size = True, 64
    is_cut = loses_answers = False

    def __init__(self, url):
        super().__init__(("127.0.0.1", 0), _Line)
        self.target = urlsplit(url).hostname, urlsplit(url).port
        self.url = f"http://127.0.0.1:{self.server_address[1]}"


@contextmanager
def relay_to(url):
    with Relay(url) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield relay
        finally:
            relay.shutdown()
