"""Three months later: keeping a plan, finding it again, comparing it and going back to it."""

import re

from openpyxl import load_workbook
from playwright.sync_api import expect

from catchment.inputs import read_region
from tests.page.page_driver import MARKUP, town, workbook

STAMP = r"\d{4}-\d\d-\d\d \d\d\.\d\d"


def shops(service, job):
    rows = service.get(f"/jobs/{job}/result?format=json").json()["assignments"]
    return {row["postcode"]: row["retailer_id"] for row in rows}


def choose(visitor, action, content, name):
    with visitor.page.expect_file_chooser() as chooser:
        action()
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def test_a_plan_is_kept_compared_and_gone_back_to_after_its_run_has_gone(visitor, service):
    page = visitor.page
    visitor.upload(workbook(town()))
    first = page.url.partition("#")[2]
    spring = shops(service, first)
    visitor.tab("More")
    visitor.press("Keep this plan")
    page.keyboard.type("Spring: <b>1</b>")
    page.get_by_label("Note", exact=True).fill(MARKUP)
    page.get_by_label("Made by").fill("Anna")
    visitor.press("Keep")
    expect(page.locator("#kept-body")).to_contain_text(f"Spring: <b>1</b>{MARKUP}Anna")
    assert service.delete(f"/jobs/{first}").status_code == 204

    later = town()
    later["retailers"][1]["closed"] = True
    page.goto(service.url)
    visitor.upload(workbook(later))
    summer = shops(service, page.url.partition("#")[2])
    moved = sorted(code for code in spring if spring[code] != summer[code])
    result = visitor.download()
    assert moved and re.fullmatch(f"town - New plan {STAMP}.xlsx", result.name)

    visitor.press("Past runs")
    page.locator("#runs").get_by_role("button", name="Kept plans").click()
    visitor.press("Compare")
    expect(page.locator("#two-plans h3")).to_have_text(f"{len(moved)} of 30 postcodes go to another shop.")
    kiosk = page.locator('#two-plans-map [data-shop="007"]')
    expect(kiosk).to_have_class(re.compile("closed"))
    page.get_by_role("radio", name="Before").check()
    expect(kiosk).not_to_have_class(re.compile("closed"))
    page.locator("#two-plans-list .link").first.click()
    marked = re.findall(r"\d{4}[A-Z]{2}", visitor.text("#two-plans-marked"))
    assert marked and set(marked) <= set(moved)
    listed = load_workbook(visitor.download("Download every postcode that differs"))["Changes"]
    assert [(row[0], row[2], row[4]) for row in listed.values][1:] == [(c, spring[c], summer[c]) for c in moved]
    before = page.get_by_role("combobox", name="Before")
    choose(visitor, lambda: before.select_option("choose"), result.read_bytes(), result.name)
    expect(page.locator("#two-plans h3")).to_have_text("No postcode goes to another shop.")
    visitor.idle()
    page.keyboard.press("Escape")

    visitor.press("Go back to it")
    with page.expect_download() as started:
        choose(visitor, visitor.button("Choose my workbook").click, result.read_bytes(), result.name)
    assert re.fullmatch(f"town - Back to Spring- -b-1--b- {STAMP}.xlsx", started.value.suggested_filename)
    started.value.save_as(path := visitor.folder / "back.xlsx")
    region = read_region(path)
    ids = [region.retailers.ids[row] for row in region.postcodes.current[:, 0]]
    assert dict(zip(region.postcodes.codes, ids, strict=True)) == spring and region.retailers.closed[1]
    expect(page.locator("#go-back")).to_contain_text("whose current shop is closed")
    visitor.idle()
    page.keyboard.press("Escape")

    visitor.press("Spring: <b>1</b>")
    assert shops(service, page.url.partition("#")[2]) == spring
    visitor.tab("More")
    visitor.press("Kept plans")
    visitor.press("Edit")
    page.on("dialog", lambda dialog: dialog.accept())
    visitor.press("Delete")
    assert service.get("/plans").json() == {"plans": []}
