"""A new survey link as it is handed out: its address, its QR code, and why a phone cannot reach it if that is so."""

from urllib.parse import urlsplit

from catchment.model.notice import text
from catchment.model.phone_survey import Invitation, Link
from catchment.outputs.pictures.qr_code import qr_data_url
from catchment.web.access import PHONE_PATH, is_loopback


def invitation(link: Link, secret: str, address: str, *, needs_key: bool = False) -> Invitation:
    """The secret is the fragment, which a browser sends to no server: not in a request, and not as a referrer."""
    url, host = f"{address.rstrip('/')}{PHONE_PATH}#{secret}", urlsplit(address).hostname or ""
    warning = None
    if is_loopback(host) or host in ("0.0.0.0", "::"):
        warning = text("link.loopback", host=host)
    elif needs_key:
        warning = text("link.no_key")
    return Invitation(**dict(link), url=url, qr_code=None if warning else qr_data_url(url), warning=warning)
