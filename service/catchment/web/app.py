"""The Flask application."""

from flask import Flask
from flask.json.provider import DefaultJSONProvider

from catchment.jobs.node import Node
from catchment.model.limits import MAX_BODY_BYTES
from catchment.web import access, error_responses, language, observing
from catchment.web.routes import docs, jobs, page, pane, phone, plans, service, surveys

MAX_TEXT_FIELD_BYTES = 16 * 2**20


class _JsonInOrder(DefaultJSONProvider):
    sort_keys = False


def create_app(node: Node, rules: access.Access) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.json = _JsonInOrder(app)
    app.url_map.merge_slashes = False
    app.config.update(MAX_CONTENT_LENGTH=MAX_BODY_BYTES, MAX_FORM_MEMORY_SIZE=MAX_TEXT_FIELD_BYTES)
    observing.register(app)
    language.register(app)
    access.register(app, rules, node)
    error_responses.register(app, node)
    app.register_blueprint(service.blueprint(node, rules))
    if not node.answers_requests:
        return app
    for routes in (jobs.blueprint(node), docs.blueprint(rules.key is not None)):
        app.register_blueprint(routes)
    app.register_blueprint(surveys.blueprint(node, rules))
    app.register_blueprint(phone.blueprint(node))
    app.register_blueprint(plans.blueprint(node))
    app.register_blueprint(page.blueprint)
    app.register_blueprint(pane.blueprint(rules))
    return app
