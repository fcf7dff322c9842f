"""The system's Chromium, on a real service. No request leaves this machine, and any script error fails the test."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.page_driver import Visitor
from tests.support.processes import running_service

PATIENCE_MS = 60_000


@pytest.fixture(scope="package")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])  # emulating one is slow


@pytest.fixture(scope="package")
def service(browser, tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("page")) as running:
        yield running


@pytest.fixture
def visit(browser, tmp_path):
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    visitors = []

    def open_page(service):
        visitors.append(Visitor(context.new_page(), service.url, tmp_path))
        return visitors[-1]

    yield open_page
    context.close()
    assert [(visitor.faults, visitor.outside) for visitor in visitors] == [([], [])] * len(visitors)


@pytest.fixture
def visitor(visit, service):
    return visit(service)
