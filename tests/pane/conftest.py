"""Chromium with a stand-in for Excel, on a real service. Nothing leaves this machine, and a script error fails."""

import pytest

from catchment.inputs import read_region
from catchment.outputs import render
from tests.page.conftest import PATIENCE_MS, browser  # noqa: F401
from tests.pane.pane_driver import PaneUser
from tests.support.geonames import stand_in
from tests.support.processes import running_service
from tests.support.survey_workbooks import region_sheets

KEY = "a-key-for-the-tests-of-the-pane"


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    with stand_in() as site:
        env = {"CATCHMENT_API_KEY": KEY, "CATCHMENT_POSTCODE_URL": site.url, "CATCHMENT_ALLOWED_HOSTS": "plans.test"}
        with running_service(tmp_path_factory.mktemp("pane"), env) as running:
            yield running


@pytest.fixture(scope="package")
def book(tmp_path_factory):
    """The template with three shops. 't Hoekje (007) is too small for its own postcode, which has to go to B."""
    sheets = region_sheets(Scenarios=[["Scenario", "Retailer ID", "Closed"], ["Without B", "B", "yes"]])
    sheets["Retailers"][1][4] = 0.5
    path = tmp_path_factory.mktemp("book") / "Breda & 'new'.xlsx"
    path.write_bytes(render(read_region({"sheets": sheets}), "xlsx").content)
    return path


@pytest.fixture
def open_pane(browser, service):  # noqa: F811
    context = browser.new_context(viewport={"width": 350, "height": 760})
    context.set_default_timeout(PATIENCE_MS)
    users = []

    def start(path, knows_key=True, **excel):
        page = context.new_page()
        if knows_key:
            page.add_init_script(f"sessionStorage.setItem('catchment-key', '{KEY}')")
        users.append(PaneUser(page, service.url, path, **excel))
        return users[-1]

    yield start
    context.close()
    assert [(user.faults, user.outside) for user in users] == [([], [])] * len(users)
