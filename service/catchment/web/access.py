"""Who may use the service: the keys, and the checks that keep other sites' pages out."""

import hashlib
import hmac
import ipaddress
import os
from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from flask import Flask, Response, g, request

from catchment.jobs.config import CannotStart
from catchment.jobs.job import failure
from catchment.jobs.node import Node
from catchment.model.notice import text
from catchment.web.error_responses import problem_response
from catchment.web.public_address import public_url

DEFAULT_TILES = "https://service.pdok.nl"
BODY_DROPPED = "X-Body-Dropped"
"""The server sets this header where it took the sender for a stranger."""
PHONE_PATH = "/survey/phone/"
MAX_FORM_BYTES = 32 * 2**10
_CHECK_A_LINK = ("phone.forms", "phone.receive")
"""The only routes that a survey link opens. They check it themselves, in the place of the key."""


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    return host.lower() == "localhost"


def bearer(authorization: str) -> str:
    scheme, _, token = authorization.partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


@dataclass(frozen=True)
class Access:
    """`hosts` are the names, beside loopback, by which the service may be called. With `any_host`, all may."""

    key: str | None = field(default=None, repr=False)
    hosts: frozenset[str] = frozenset()
    any_host: bool = False
    tile_origin: str = DEFAULT_TILES

    @classmethod
    def from_environment(cls, address: str) -> "Access":
        """For a service that listens on `address`. Whatever other machines can reach must have a key."""
        key = os.environ.get("CATCHMENT_API_KEY", "").strip() or None
        names = os.environ.get("CATCHMENT_ALLOWED_HOSTS", "").replace(",", " ").split()
        if key is None and (names or not is_loopback(address)):
            raise CannotStart(text("start.key_needed", address=names[0] if names else address))
        hosts = frozenset(_host_name(f"//{name.rpartition('//')[2]}") for name in names) - {""}
        if (public := public_url()) and key:
            hosts |= {_host_name(public)}
        tiles = urlsplit(os.environ.get("CATCHMENT_TILE_URL") or DEFAULT_TILES)
        tile_origin = f"{tiles.scheme}://{tiles.netloc.replace('{s}', '*')}" if tiles.netloc else ""
        return cls(key, hosts, not names and not is_loopback(address), tile_origin)

    @property
    def answers_others(self) -> bool:
        """Whether it answers to any name but loopback."""
        return self.any_host or bool(self.hosts)

    def accepts(self, offered: bytes) -> bool:
        """Digests are compared, so that not even the key's length shows in the time taken."""
        return hmac.compare_digest(hashlib.sha256(offered).digest(), hashlib.sha256((self.key or "").encode()).digest())

    def admits(self, authorization: str) -> bool:
        """Whether a request with this Authorization header has all rights: it has the team key, or none is needed."""
        return self.key is None or self.accepts(bearer(authorization).encode("latin-1"))

    def headers(self) -> dict[str, str]:
        images = f"'self' data: blob: {self.tile_origin}"
        return {
            "Content-Security-Policy": (
                f"default-src 'self'; img-src {images}; object-src 'none'; base-uri 'none'; form-action 'self'; "
                "frame-ancestors 'none'"
            ),
            "Cross-Origin-Resource-Policy": "same-origin",
            "Referrer-Policy": "strict-origin",
            "X-Content-Type-Options": "nosniff",
        }


def is_phone_form(path: str, length: int) -> bool:
    """Whether a body may be kept without the key: it says beforehand that it is small, and a link may send it."""
    return path == f"{PHONE_PATH}forms" and 0 < length <= MAX_FORM_BYTES


def _host_name(url: str) -> str:
    with suppress(ValueError):
        return urlsplit(url).hostname or ""
    return ""


def _check_site(access: Access) -> None:
    """A foreign Host is a page that pointed its own name at us; a foreign Origin is one that calls us directly."""
    host = request.headers.get("Host", "localhost")
    name = _host_name(f"//{host}")
    if not (access.any_host or is_loopback(name) or name in access.hosts):
        raise failure("forbidden.host")
    if (origin := request.headers.get("Origin")) is not None:
        if origin.partition("://")[2].lower() != host.lower() and _host_name(origin) not in access.hosts:
            raise failure("forbidden.origin")
    elif request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and not _is_public():
        raise failure("forbidden.origin")


def _is_public() -> bool:
    return request.blueprint in ("page", "pane") or request.endpoint == "service.health"


def _check_key(access: Access, node: Node) -> Response | None:
    """A browser cannot send a bearer token when it opens /docs, so there the key may be typed as a password."""
    if node.lacks_key and request.blueprint != "page":
        raise failure("unavailable.keyed_store")
    if _is_public() or request.endpoint in _CHECK_A_LINK or access.admits(request.headers.get("Authorization", "")):
        return None
    for_browser = request.blueprint == "docs"
    typed = request.authorization
    password = (typed.password or "") if for_browser and typed and typed.type == "basic" else ""
    if access.accepts(password.encode()):
        return None
    g.person = node.keys.holder(password or bearer(request.headers.get("Authorization", "")))
    if g.person and BODY_DROPPED in request.headers:
        raise failure("unavailable.new_key")
    if g.person:
        return None
    response = problem_response(failure("unauthorized"))
    response.headers["WWW-Authenticate"] = "Bearer"
    if for_browser:
        response.headers.add("WWW-Authenticate", 'Basic realm="Catchment", charset="UTF-8"')
    return response


def register(app: Flask, access: Access, node: Node) -> None:
    app.before_request(lambda: _check_site(access))
    app.before_request(lambda: _check_key(access, node))
    headers = access.headers()

    @app.after_request
    def protect(response: Response) -> Response:
        for name, value in headers.items():  # the task pane brings a policy of its own
            response.headers.setdefault(name, value)
        response.headers.setdefault("Cache-Control", "no-store")
        return response
