"""`/openapi.json`, and Swagger UI for it at `/docs`, from files that are installed with the service."""

from importlib.resources import files

from flask import Blueprint, Response, jsonify

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>Catchment API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="docs/files/css/swagger-ui.css">
<div id="api"></div>
<script src="docs/files/js/swagger-ui-bundle.js"></script>
<script src="docs/start.js"></script>
</html>
"""
_START = """SwaggerUIBundle({
  url: "openapi.json",
  dom_id: "#api",
  validatorUrl: null,
});
"""


def blueprint(key_required: bool) -> Blueprint:
    swagger = str(files("flask_openapi3_swagger") / "templates" / "swagger")
    routes = Blueprint("docs", __name__, static_folder=swagger, static_url_path="/docs/files")

    @routes.get("/openapi.json")
    def openapi() -> Response:
        from catchment.web.openapi import document

        return jsonify(document(key_required))

    @routes.get("/docs")
    def page() -> Response:
        return Response(_PAGE, mimetype="text/html")

    @routes.get("/docs/start.js")
    def start() -> Response:
        return Response(_START, mimetype="text/javascript")

    return routes
