"""The address by which other devices reach the service."""

import os
from contextlib import suppress
from urllib.parse import urlsplit

from catchment.jobs.config import CannotStart
from catchment.model.notice import text


def is_address(url: str) -> bool:
    """Whether it is an http or https address to which a path can be added."""
    with suppress(ValueError):
        parts = urlsplit(url)
        plain = not any(mark in url for mark in "?#@ \\") and url.isprintable()
        return plain and parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    return False


def public_url() -> str | None:
    """`CATCHMENT_PUBLIC_URL`, without a closing slash."""
    url = os.environ.get("CATCHMENT_PUBLIC_URL", "").strip().rstrip("/")
    if url and not is_address(url):
        raise CannotStart(text("start.public_url"))
    return url or None
