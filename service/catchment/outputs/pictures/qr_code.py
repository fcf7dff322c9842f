"""An address as a QR code."""

import io
from base64 import b64encode

import segno


def qr_png(url: str) -> bytes:
    buffer = io.BytesIO()
    segno.make_qr(url, error="m").save(buffer, kind="png", scale=8)
    return buffer.getvalue()


def qr_data_url(url: str) -> str:
    return f"data:image/png;base64,{b64encode(qr_png(url)).decode()}"
