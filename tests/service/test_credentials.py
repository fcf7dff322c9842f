"""Every route against every kind of credential. A route that is not listed here fails the first test."""

import base64
import re
import secrets
from datetime import date
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from catchment.jobs.storage.database import Database, survey_links
from catchment.jobs.storage.keys import PersonalKeys
from catchment.jobs.storage.plans import KeptPlans, Label, Provenance
from catchment.operations.table import OPERATIONS
from catchment.web.access import Access
from catchment.web.app import create_app
from tests.service.test_people import KEYED
from tests.support.processes import running_service

KEYS = {"team", "owner", "colleague"}
PASSWORDS = {"team as a password", "owner as a password"}
STRANGERS = {"none", "wrong", "withdrawn key", "key's digest", "expired link", "withdrawn link"}
ANYONE = KEYS | PASSWORDS | STRANGERS | {"link"}
OWNERS = {"team", "owner"}

ALLOWED = {
    "GET /": ANYONE,
    "GET /health": ANYONE,
    "GET /static/<path:filename>": ANYONE,
    "GET /static/constants.json": ANYONE,
    "GET /static/leaflet/<path:name>": ANYONE,
    "GET /static/words.json": ANYONE,
    "GET /excel/manifest.xml": ANYONE,
    "GET /excel/pane": ANYONE,
    "GET /excel/icon-<int:size>.png": ANYONE,
    "GET /docs": KEYS | PASSWORDS,
    "GET /docs/files/<path:filename>": KEYS | PASSWORDS,
    "GET /docs/start.js": KEYS | PASSWORDS,
    "GET /openapi.json": KEYS | PASSWORDS,
    "GET /me": KEYS,
    "GET /metrics": KEYS,
    **{f"{operation.method} /{name}": KEYS for name, operation in OPERATIONS.items()},
    "GET /jobs": KEYS,
    "GET /jobs/<job_id>": KEYS,
    "GET /jobs/<job_id>/result": KEYS,
    "POST /jobs/<job_id>/stop": OWNERS,
    "DELETE /jobs/<job_id>": OWNERS,
    "GET /plans": KEYS,
    "POST /plans": KEYS,
    "GET /plans/<plan_id>": KEYS,
    "GET /plans/<plan_id>/result": KEYS,
    "POST /plans/<plan_id>/open": KEYS,
    "PATCH /plans/<plan_id>": OWNERS,
    "DELETE /plans/<plan_id>": OWNERS,
    "GET /survey/links": KEYS,
    "POST /survey/links": KEYS,
    "DELETE /survey/links/<link_id>": OWNERS,
    "GET /survey/returned": KEYS,
    "DELETE /survey/returned/<survey_id>": OWNERS,
    "POST /survey/merged": KEYS,
    "GET /survey/phone/": ANYONE,
    "GET /survey/phone/offline.js": ANYONE,
    "GET /survey/phone/forms": {"link"},
    "POST /survey/phone/forms": {"link"},
}
"""Who gets past the door. Requests name a language and a format that do not exist, so that none starts any work."""


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


class Things:
    """A service with Anna's things in it. Each is made anew, since a request may delete it."""

    def __init__(self, service, database):
        self.service, self.database, self.keys = service, database, PersonalKeys(database)
        self.anna = self.keys.add("Anna")
        assert service.get("/me", headers=bearer(self.anna)).json()["name"] == "Anna"

    def job_id(self):
        return self.service.submit("/solve", json={}, headers=bearer(self.anna))

    def plan_id(self):
        source = Provenance("", "solve", {}, None, 0.0)
        return KeptPlans(self.database).keep(b"no result", Label(secrets.token_hex()), source, "Anna").id

    def link(self):
        made = self.service.post("/survey/links", json={"visits": [{"retailer_id": "A"}]}, headers=bearer(self.anna))
        return SimpleNamespace(id=made.json()["id"], secret=made.json()["url"].partition("#")[2])

    def link_id(self):
        return self.link().id

    def survey_id(self):
        form = {"form": secrets.token_hex(16), "retailer_id": "A", "shelves": [], "remark": "No shelves"}
        form["surveyed_on"] = str(date.today())
        self.service.post("/survey/phone/forms", json=form, headers=bearer(self.link().secret)).raise_for_status()
        return self.service.get("/survey/returned").json()["phone_surveys"][0]["id"]

    def path(self, rule):
        return re.sub(r"<(.+?)>", lambda found: "16" if ":" in found[1] else getattr(self, found[1])(), rule)

    def credentials(self):
        team, colleague, former = KEYED["CATCHMENT_API_KEY"], self.keys.add("Bram"), self.keys.add("Cas")
        for key in (colleague, former):
            assert self.service.get("/me", headers=bearer(key)).status_code == 200
        self.keys.withdraw("Cas")
        expired, withdrawn = self.link(), self.link()
        self.service.delete(f"/survey/links/{withdrawn.id}").raise_for_status()
        with self.database.writing() as connection:
            connection.execute(survey_links.update().where(survey_links.c.id == expired.id).values(expires_at=1.0))
            digest = connection.exec_driver_sql("SELECT digest FROM catchment_keys WHERE name = 'Anna'").scalar()
        tokens = {"team": team, "owner": self.anna, "colleague": colleague, "wrong": self.anna[:-1]}
        tokens |= {"withdrawn key": former, "key's digest": digest, "link": self.link().secret}
        tokens |= {"expired link": expired.secret, "withdrawn link": withdrawn.secret}
        typed = {f"{name} as a password": base64.b64encode(f":{tokens[name]}".encode()).decode() for name in OWNERS}
        passwords = {name: {"Authorization": f"Basic {value}"} for name, value in typed.items()}
        return {name: bearer(token) for name, token in tokens.items()} | passwords | {"none": {"Authorization": None}}


@pytest.fixture(scope="module")
def things(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("things"), KEYED, ready=False) as service:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("CATCHMENT_DATA_DIR", service.env["CATCHMENT_DATA_DIR"])
            database = Database(None)
        yield Things(service, database)
        database.engine.dispose()


def test_every_route_is_listed():
    rules = create_app(MagicMock(), Access("a key")).url_map.iter_rules()
    assert {f"{method} {rule.rule}" for rule in rules for method in rule.methods - {"HEAD", "OPTIONS"}} == set(ALLOWED)


def test_each_route_lets_in_those_that_it_should_and_no_others(things):
    credentials, expected, found = things.credentials(), {}, {}
    assert credentials.keys() == ANYONE
    for route, allowed in ALLOWED.items():
        method, rule = route.split()
        path = things.path(rule)
        for name in sorted(credentials, key=allowed.__contains__):
            path = things.path(rule) if method == "DELETE" and name in allowed else path
            query = {} if allowed == ANYONE else {"language": "none", "format": "none"}
            status = things.service.request(method, path, headers=credentials[name], params=query).status_code
            expected[route, name] = "in" if name in allowed else 403 if allowed == OWNERS and name in KEYS else 401
            missed = status == 404 and "_id>" in rule
            found[route, name] = status if status in (401, 403, 405, 500) or missed else "in"
    assert found == expected


def test_what_the_team_key_started_is_not_a_persons_to_stop(things):
    job, anna = things.service.submit("/solve", json={}), bearer(things.anna)
    assert things.service.post(f"/jobs/{job}/stop", headers=anna).status_code == 403
    seen = things.service.get(f"/jobs/{job}", headers=anna).json()
    assert (seen["owner"], seen["may_change"], seen["stop_requested"]) == (None, False, False)
