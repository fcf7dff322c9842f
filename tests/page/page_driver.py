"""What a user does on the page, and a small town to do it with."""

from playwright.sync_api import expect

from catchment.inputs import read_region
from catchment.outputs import render

MARKUP = '<img src=x onerror="alert(1)"><b>Kiosk</b>'


def town(**settings):
    """Three shops along a street, with ten postcodes nearest to each. The middle one has room for only six."""
    shops = [("A", "'t Hoekje", 3), ("007", MARKUP, 0.6), ("C", "=1+1", 3)]
    return {
        "retailers": [
            {"retailer_id": code, "name": name, "x": 112_450 + 1000 * at, "y": 400_050, "capacity_m3": capacity}
            for at, (code, name, capacity) in enumerate(shops)
        ],
        "postcodes": [
            {
                "postcode": f"{4811 + at // 10}A{chr(65 + at % 10)}",
                "x": 112_000 + 100 * at,
                "y": 400_000 + 100 * (at % 2),
                "parcels_2tna": 1,
                "parcels_asia": 1,
                "volume_2tna_m3": 0.07,
                "volume_asia_m3": 0.03,
            }
            for at in range(30)
        ],
        "settings": settings,
    }


def workbook(body):
    return render(read_region(body), "xlsx").content


class Visitor:
    """`outside` lists requests for anywhere but the service, which are not let through; `faults` the script errors."""

    def __init__(self, page, url, folder):
        self.page, self.folder, self.faults, self.outside = page, folder, [], []
        page.route(lambda address: not address.startswith((url + "/", "blob:")), self._refuse)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._note)
        page.goto(url)
        page.wait_for_function("() => document.querySelector('[data-action=example]').onclick")

    def _refuse(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def _note(self, message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            self.faults.append(message.text)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def idle(self):
        expect(self.page.locator("#activity")).to_be_hidden()

    def press(self, name):
        self.button(name).click()
        self.idle()

    def send(self, content, name="town.xlsx"):
        with self.page.expect_file_chooser() as chooser:
            self.button("Open a workbook").click()
        chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})

    def upload(self, content):
        self.send(content)
        self.idle()
        assert self.page.locator("#problems").is_hidden(), self.text("#problems")

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.page.get_by_role("tabpanel")

    def shop(self, retailer_id):
        return self.page.locator(f'#map [data-shop="{retailer_id}"]')

    def edit(self, retailer_id, capacity=None, closed=None):
        self.shop(retailer_id).click()
        if capacity is not None:
            self.page.get_by_label("Capacity (m³)").fill(capacity)
        if closed is not None:
            self.page.get_by_label("This shop is closed").set_checked(closed)
        self.button("Keep this change").click()

    def download(self, name="Download the result workbook"):
        with self.page.expect_download() as started:
            self.button(name).click()
        path = self.folder / started.value.suggested_filename
        started.value.save_as(path)
        self.idle()
        return path

    def text(self, selector):
        return self.page.locator(selector).inner_text().replace("\xa0", " ")
