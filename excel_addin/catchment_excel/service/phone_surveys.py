"""The requests around a job that hand out survey links, withdraw them, and merge what the phones have sent."""

import json
from collections.abc import Callable
from typing import Any

from catchment_excel.catalogue import text
from catchment_excel.run_folder import Request
from catchment_excel.service.client import Client, Part


class PhoneSurveys:
    def __init__(self, client: Client, waiting: Callable[[], None]) -> None:
        self._client, self._waiting = client, waiting

    def forms(self) -> list[Part]:
        """Those that were merged before too: the merge takes one again if the workbook lacks it."""
        return [("forms", ("phone.json", self._ask("GET", "survey/returned", params={"state": "all"})))]

    def finish(self, request: Request, result: str, answer: bytes) -> bytes:
        """What the user gets, from the job's answer. `result` is the job's address."""
        if request.phone == "link":
            wanted = json.loads(answer) | {"name": request.book_name, "address": self._client.url}
            return self._ask("POST", "survey/links", params={"format": "xlsx"}, json=wanted)
        if request.phone == "withdraw":
            return self._withdraw(set(map(_identity, json.loads(answer)["visits"]))).encode()
        summary = json.loads(self._ask("GET", result, params={"format": "json"}))["summary"]
        self._ask("POST", "survey/merged", json={"ids": summary.get("phone_surveys", [])})
        return answer

    def _withdraw(self, shops: set[tuple[str, str]]) -> str:
        links = json.loads(self._ask("GET", "survey/links"))["links"]
        ours = [link["id"] for link in links if shops.intersection(map(_identity, link["visits"]))]
        for link_id in ours:
            self._ask("DELETE", f"survey/links/{link_id}")
        return text("phone.withdrawn", count=len(ours)) if ours else text("phone.no_links")

    def _ask(self, method: str, route: str, **options: Any) -> bytes:
        client = self._client
        return client.with_retries(lambda: client.ask(method, route, **options), self._waiting, was_up=False).content


def _identity(shop: dict[str, Any]) -> tuple[str, str]:
    """Other workbooks may use the same id."""
    return shop["retailer_id"], shop["postcode"] or shop["name"]
