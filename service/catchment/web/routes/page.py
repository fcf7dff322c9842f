"""The page at `/` and its files. They need no key, so nothing here may tell anything about a job."""

import mimetypes
import os

from flask import Blueprint, Response, jsonify, render_template, send_from_directory
from xstatic.pkg import leaflet

from catchment.model import survey
from catchment.model.arrays import TOLERANCE_M3
from catchment.model.catalogue import catalogue, text, use_language
from catchment.model.report import NEARLY_FULL
from catchment.model.risk import OFTEN
from catchment.web.access import PHONE_PATH
from catchment.web.language import browser_language

# Windows can have .js registered as plain text, and browsers refuse to run a module of that type.
mimetypes.add_type("text/javascript", ".js")
mimetypes.add_type("text/css", ".css")

_PREFIX = "page."
_TILES = "https://service.pdok.nl/brt/achtergrondkaart/wmts/v2_0/grijs/EPSG:3857/{z}/{x}/{y}.png"

blueprint = Blueprint(
    "page", "catchment.web", static_folder="static", static_url_path="/static", template_folder="templates"
)


@blueprint.get("/")
def index() -> Response:
    with use_language(browser_language()):
        return Response(render_screen("page.html"), headers={"Vary": "Accept-Language, Cookie"})


def render_screen(template: str, **values: object) -> str:
    """With the page's wording and the street map's source."""
    own_tiles = os.environ.get("CATCHMENT_TILE_URL")
    credit = os.environ.get("CATCHMENT_TILE_CREDIT", "") if own_tiles else text("page.tiles.credit")
    return render_template(
        template, t=lambda key: text(_PREFIX + key), tiles=own_tiles or _TILES, credit=credit, **values
    )


@blueprint.get(PHONE_PATH)
def phone_form() -> Response:
    """The same for every link: its script asks for the shops, with the secret that only the browser sees."""
    limits = {"shelves": survey.MAX_SHELVES, "size": survey.MAX_CM, "count": survey.MAX_COUNT}
    rules = {"most": limits, "usual": survey.PLAUSIBLE_CM | {"count": (1, survey.PLAUSIBLE_COUNT)}}
    with use_language(browser_language()):
        form = render_template("phone.html", t=lambda key: text(_PREFIX + key), rules=rules, most=survey.MAX_REMARK)
    return Response(form, headers={"Vary": "Accept-Language, Cookie"})


@blueprint.get(f"{PHONE_PATH}offline.js")
def phone_offline() -> Response:
    """A service worker serves only pages at or below its own address."""
    return blueprint.send_static_file("survey/offline.js")


@blueprint.get("/static/words.json")
def words() -> Response:
    """The page's part of the catalogue, and the language's marks, for its scripts."""
    wanted = (_PREFIX, "locale.")
    return jsonify({key.removeprefix(_PREFIX): words for key, words in catalogue().items() if key.startswith(wanted)})


@blueprint.get("/static/constants.json")
def constants() -> Response:
    """The figures on which the scripts must agree with the workbook."""
    return jsonify(nearly_full=NEARLY_FULL, often=OFTEN, tolerance_m3=TOLERANCE_M3)


@blueprint.get("/static/leaflet/<path:name>")
def leaflet_file(name: str) -> Response:
    return send_from_directory(leaflet.BASE_DIR, name)
