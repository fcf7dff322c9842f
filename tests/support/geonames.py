"""A made-up postcode list in the layout of GeoNames' download, and a stand-in for that site on loopback."""

import io
import threading
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

ROWS = [
    ("NL", "4811 AA", "Breda", 51.590, 4.770),
    ("NL", "4811 AB", "Breda", 51.590, 4.780),
    ("NL", "4812 AA", "Breda", 51.590, 4.750),
    ("NL", "4854 AA", "Bavel", 51.565, 4.830),
    ("NL", "2511 AA", "'s-Gravenhage", 52.080, 4.310),
    ("NL", "7255 AA", "Hengelo", 52.050, 6.310),
    ("NL", "7551 AA", "Hengelo", 52.265, 6.790),
    ("NL", "7552 AA", "Hengelo", 52.260, 6.810),
]
BY_POSTCODE = {
    "retailers": [{"retailer_id": "A", "postcode": "4811AA", "capacity_m3": 1}],
    "postcodes": [{"postcode": code, "parcels": 2, "volume_m3": 0.05} for code in ("4811AB", "4812AA")],
}


def lines(rows=ROWS):
    line = "{}\t{}\t{}\tProvincie\t06\tGemeente\t0758\t\t\t{}\t{}\t6\n"
    return "".join(line.format(*row) for row in rows).encode()


def download(rows=ROWS):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "Terms of use")
        archive.writestr("NL_full.txt", lines(rows))
    return buffer.getvalue()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site = self.server
        site.asked += 1
        self.send_response(site.status)
        if site.tells_length:
            self.send_header("Content-Length", str(len(site.content)))
        self.end_headers()
        half = len(site.content) // 2
        self.wfile.write(site.content[:half])
        site.go_on.wait(60)
        if not site.breaks_off:
            self.wfile.write(site.content[half:])

    def log_message(self, *arguments):
        pass


@contextmanager
def stand_in():
    """Its attributes say how it answers. While `go_on` is cleared, it waits halfway."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as site:
        site.content, site.status, site.tells_length, site.breaks_off, site.asked = download(), 200, True, False, 0
        site.go_on = threading.Event()
        site.go_on.set()
        site.url = f"http://127.0.0.1:{site.server_port}/export/zip/NL_full.csv.zip"
        threading.Thread(target=site.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield site
        finally:
            site.go_on.set()
            site.shutdown()
