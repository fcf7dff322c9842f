"""A shelf survey, standing in the shop: from the page to a phone, and back into the user's own workbook."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from catchment.inputs import read_region
from tests.page.conftest import PATIENCE_MS
from tests.page.page_driver import MARKUP, town, workbook
from tests.support.processes import until
from tests.support.relay import relay_to

SIZES = ("Lengte (cm)", "Diepte (cm)", "Hoogte (cm)", "Aantal planken")


def own_workbook(body):
    book, saved = openpyxl.load_workbook(io.BytesIO(workbook(body))), io.BytesIO()
    book.create_sheet("Mijn notities")["A1"] = "Bel Joke"
    book.save(saved)
    return saved.getvalue()


@pytest.fixture
def phone(browser, service):
    """A Dutch phone. What it asks for is in `asked`."""
    screen = {"viewport": {"width": 360, "height": 700}, "is_mobile": True, "has_touch": True}
    context = browser.new_context(locale="nl-NL", **screen)
    context.set_default_timeout(PATIENCE_MS)
    page, faults = context.new_page(), []
    page.asked = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda said: "catalogue" in said.text and faults.append(said.text))
    page.on("request", lambda request: page.asked.append(f"{request.url} {request.headers.get('referer')}"))
    yield page
    context.close()
    assert faults == []
    for survey in returned(service):
        service.delete(f"/survey/returned/{survey['id']}")


@pytest.fixture
def line(service):
    with relay_to(service.url) as relay:
        yield relay


def returned(service):
    return service.get("/survey/returned?state=all").json()["phone_surveys"]


def measure(phone, number, *typed):
    for label, value in zip(SIZES, typed, strict=False):
        phone.get_by_role("group", name=f"Maat {number}").get_by_label(label).fill(value)


def tap(phone, name):
    phone.get_by_role("button", name=name).tap()


def test_a_survey_goes_from_the_shop_into_the_users_own_workbook(visitor, service, phone, line):
    page = visitor.page
    visitor.upload(own_workbook(town()))
    visitor.shop("007").click()
    visitor.press("Survey its shelves")
    page.get_by_label("'t Hoekje (A)").check()
    visitor.press("Make a link for a phone")
    assert "A phone cannot reach this link" in visitor.text("#survey-outcome")
    url = page.get_by_label("Link for a phone").input_value().replace(service.url, line.url)

    phone.goto(url)
    expect(phone.locator("#shop-list button")).to_have_count(2)
    tap(phone, MARKUP)
    measure(phone, 1, "1,2", "42,5", "40", "4")
    tap(phone, "Maak er 120 cm van")
    expect(phone.locator("#total")).to_have_text("0,82 m³")
    tap(phone, "Nog een maat toevoegen")
    measure(phone, 2, "100", "1.250")
    tap(phone, "Versturen")
    expect(phone.locator("[aria-invalid=true]")).to_have_count(2)
    measure(phone, 2, "100", "50", "100")
    phone.get_by_label("Opmerking").fill("Nat")
    assert phone.evaluate("document.documentElement.scrollWidth") == 360
    heights = phone.locator("input:visible, button:visible").evaluate_all("all => all.map(each => each.offsetHeight)")
    assert min(heights) >= 44

    # In the stockroom there is no connection, and the page is loaded again.
    phone.evaluate("navigator.serviceWorker.ready")
    line.is_cut = True
    tap(phone, "Versturen")
    expect(phone.locator("#state")).to_contain_text("Je meet 1,32 m³, en bij de winkel staat nu 0,60 m³")
    tap(phone, "Het klopt, versturen")
    expect(phone.locator("#state")).to_contain_text("Geen verbinding")
    phone.reload()
    expect(phone.locator("#total")).to_have_text("1,32 m³")
    expect(phone.locator("#state")).to_contain_text("Geen verbinding")
    assert returned(service) == []
    line.is_cut = False
    phone.evaluate("dispatchEvent(new Event('online'))")
    expect(phone.locator("#state")).to_contain_text("Verstuurd en ontvangen")

    # A correction arrives, but the answer does not, so the phone sends it twice.
    line.loses_answers = True
    phone.get_by_label("Opmerking").fill("=Achterin is het vochtig")
    tap(phone, "Versturen")
    tap(phone, "Het klopt, versturen")
    expect(phone.locator("#state")).to_contain_text("Geen verbinding")
    corrected = until(lambda: [survey for survey in returned(service) if "vochtig" in survey["remark"]], "it", 60)
    line.loses_answers = False
    tap(phone, "Versturen")
    expect(phone.locator("#state")).to_contain_text("Verstuurd en ontvangen")
    assert returned(service) == corrected
    tap(phone, "Alle winkels")
    expect(phone.locator("#progress")).to_have_text("1 van 2 winkels verstuurd")
    assert url.partition("#")[2] not in "".join(phone.asked) + service.log

    # The link is withdrawn. The survey stays, and so does what the phone could not send.
    page.once("dialog", lambda question: question.accept())
    visitor.press("Withdraw")
    tap(phone, "'t Hoekje")
    measure(phone, 1, "200", "50", "50", "6")
    tap(phone, "Versturen")
    expect(phone.locator("#closed")).to_contain_text("Deze link is ingetrokken")
    visitor.press("Make a link for a phone")
    phone.goto(page.get_by_label("Link for a phone").input_value().replace(service.url, line.url))
    expect(page.locator("#survey-waiting li")).to_have_count(2)

    merged = visitor.download("Merge into my workbook")
    region = read_region(merged)
    assert region.capacity_m3.tolist() == pytest.approx([3, 1.2 * 0.425 * 0.4 * 4 + 0.5, 3])
    assert [shelf.remark for shelf in region.shelves if shelf.remark] == ["=Achterin is het vochtig"]
    assert openpyxl.load_workbook(merged)["Mijn notities"]["A1"].value == "Bel Joke"
    expect(page.locator("#survey-waiting li")).to_have_count(0)
    visitor.press("Plan with these shelves")
    assert "with surveys" in visitor.text("#result-name")

    # Had the download been lost, the old workbook finds them waiting again.
    visitor.upload(workbook(town()))
    visitor.tab("More")
    visitor.press("Shelf survey")
    expect(page.locator("#survey-waiting :checked")).to_have_count(2)


def test_shops_without_a_capacity_get_a_workbook_form_and_then_a_plan(visitor):
    body = town(assumed_capacity_m3=1)
    del body["retailers"][0]["capacity_m3"]
    book, saved = openpyxl.load_workbook(io.BytesIO(workbook(body))), io.BytesIO()
    del book["Settings"]
    book.save(saved)
    visitor.send(saved.getvalue())
    visitor.press("Shelf survey")
    visitor.page.get_by_label("'t Hoekje (A)").check()
    path = visitor.download("Download a workbook form")
    form = openpyxl.load_workbook(path)
    assert {row[1] for row in form["Shelves"].iter_rows(min_row=2, values_only=True)} == {"A"}
    for cell, size in zip(form["Shelves"][2][2:], (300, 100, 100), strict=False):
        cell.value = size
    form.save(path)
    with visitor.page.expect_file_chooser() as chooser:
        visitor.button("Merge workbook forms").click()
    with visitor.page.expect_download() as started:
        chooser.value.set_files(path)
    assert read_region(started.value.path()).capacity_m3[0] == 3
    visitor.idle()
    visitor.press("Plan with these shelves")
    expect(visitor.page.locator("#headline")).to_be_visible()


def test_a_form_that_waits_on_a_phone_in_format_1_is_sent(service, phone):
    """It may be the only copy. Never change what is stored here."""
    link = service.post("/survey/links", json={"visits": [{"retailer_id": "007", "name": "Kiosk"}]}).json()
    waiting = (
        '{"form":"0123456789abcdef0123456789abcdef","revision":3,"state":"queued","day":"2026-01-05","remark":"Nat",'
        '"rows":[{"length_cm":"120","depth_cm":"42,5","height_cm":"40","count":"4"}]}'
    )
    phone.add_init_script(f"""localStorage['catchment-form-1 ["007","Kiosk",""]'] ??= '{waiting}'""")
    phone.goto(link["url"])
    expect(phone.locator("#state")).to_contain_text("Verstuurd en ontvangen")
    (survey,) = returned(service)
    assert (survey["surveyed_on"], survey["remark"]) == ("2026-01-05", "Nat")
    assert survey["shelves"] == [{"length_cm": 120, "depth_cm": 42.5, "height_cm": 40, "count": 4}]
    service.delete(f"/survey/links/{link['id']}")
