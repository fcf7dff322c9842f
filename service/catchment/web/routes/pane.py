"""The Excel task pane and its manifest. They need no key, so nothing here may tell anything about a job."""

import os
import re
import uuid
from urllib.parse import urlsplit

from flask import Blueprint, Response, render_template, request, send_from_directory

from catchment import __version__
from catchment.model.catalogue import catalogue, languages, translations, use_language
from catchment.model.schema import OUTPUT_SHEETS
from catchment.web.access import Access, is_loopback
from catchment.web.language import browser_language
from catchment.web.public_address import public_url
from catchment.web.routes.page import render_screen

OFFICE_JS = "https://appsforoffice.microsoft.com/lib/1/hosted/office.js"
MANIFEST_VERSION = "1.0.0.0"
"""Office takes a changed manifest only with a higher version. The pane's own files are no part of it."""

_AJAX = "https://ajax.aspnetcdn.com"
"""Where Microsoft's office.js gets a library of its own."""
_FRAMES = (
    "https://*.officeapps.live.com https://onedrive.live.com https://*.sharepoint.com https://*.office.com "
    "https://*.cloud.microsoft"
)
_OLD_ENGINE = re.compile(r"Trident/|MSIE |Edge/\d")
_STYLE_SHEETS = ("leaflet/leaflet.css", "page/page.css", "page/result.css", "page/choice.css", "pane/pane.css")


def _address() -> str:
    """Office loads a pane only over HTTPS, so a name other than loopback is that of a proxy."""
    if public := public_url():
        return public
    is_local = is_loopback(urlsplit(request.host_url).hostname or "")
    scheme = request.scheme if is_local and request.headers.get("X-Forwarded-Proto") != "https" else "https"
    return f"{scheme}://{request.host}{request.script_root}"


def _policy(access: Access, office_js: str) -> str:
    """The service's own, with room for office.js, its inline styles, and the frame of Excel on the web."""
    source = urlsplit(office_js)
    scripts = f"{source.scheme}://{source.netloc}" if source.netloc else ""
    frames = " ".join(os.environ.get("CATCHMENT_PANE_FRAMES", "").replace(",", " ").split())
    usual = (directive.strip().partition(" ") for directive in access.headers()["Content-Security-Policy"].split(";"))
    directives = {name: sources for name, _, sources in usual} | {
        "script-src": f"'self' {scripts} {_AJAX if office_js == OFFICE_JS else ''}",
        "style-src": "'self' 'unsafe-inline'",
        "frame-ancestors": f"{_FRAMES} {frames}",
    }
    return "; ".join(f"{name} {sources.strip()}" for name, sources in directives.items())


def blueprint(access: Access) -> Blueprint:
    routes = Blueprint("pane", "catchment.web", url_prefix="/excel")
    office_js = os.environ.get("CATCHMENT_OFFICE_JS_URL", "").strip() or OFFICE_JS
    headers = {
        "Content-Security-Policy": _policy(access, office_js),
        "Cross-Origin-Resource-Policy": "cross-origin",
        "Vary": "Accept-Language, Cookie, User-Agent",
    }

    @routes.get("/manifest.xml")
    def manifest() -> Response:
        """Each address is an add-in of its own, so a trial can stand beside the team's service."""
        address = _address()
        words = {language: {"title": catalogue(language)["page.title"]} for language in languages()}
        own = {"id": uuid.uuid5(uuid.NAMESPACE_URL, address), "version": MANIFEST_VERSION}
        return Response(render_template("manifest.xml", address=address, words=words, **own), mimetype="text/xml")

    @routes.get("/pane")
    def pane() -> Response:
        with use_language(browser_language()):
            markup = render_screen(
                "pane-too-old.html" if _OLD_ENGINE.search(request.user_agent.string) else "pane.html",
                address=_address(),
                office_js=office_js,
                sheets={name: translations(f"sheet.{name}") for name in OUTPUT_SHEETS},
                kept=translations("page.pane.kept_sheet"),
                style_sheets=_STYLE_SHEETS,
                version=__version__,
            )
        return Response(markup, headers=headers)

    @routes.get("/icon-<int:size>.png")
    def icon(size: int) -> Response:
        """Office shows no icon that it may not cache."""
        response = send_from_directory(f"{routes.root_path}/static/pane", f"icon-{size}.png", max_age=86400)
        response.headers["Cross-Origin-Resource-Policy"] = "cross-origin"
        return response

    return routes
