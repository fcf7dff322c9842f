"""A service that misbehaves on request, on a free loopback port."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

HANG, HANG_UP = "hang", "hang up"


def problem(status, detail, **headers):
    return status, {"status": status, "code": "mock", "detail": detail, "errors": []}, headers


def job(state, **more):
    return 200, {"id": "j", "state": state, "formats": ["grids"], "progress": None, **more}, {}


@contextmanager
def mock_service(answer):
    """`answer(request)` gives a status, a body and headers, or HANG or HANG_UP. The server has `url` and `requests`."""
    closing = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.line = f"{self.command} {self.path.partition('?')[0]}"
            server.requests.append(self)
            if "wait=" in self.path:
                closing.wait(0.1)
            reply = answer(self)
            if reply == HANG:
                closing.wait()
            elif reply != HANG_UP:
                status, body, headers = reply
                content = body if isinstance(body, bytes) else json.dumps(body).encode()
                self.send_response(status)
                for name, value in {"Content-Length": len(content), **headers}.items():
                    self.send_header(name.replace("_", "-"), str(value))
                self.end_headers()
                self.wfile.write(content)

        do_GET = do_POST = do_DELETE = respond

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.requests = f"http://127.0.0.1:{server.server_port}", []
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            closing.set()
            server.shutdown()
