"""The users of the kill trial. Each repeats a request until it is accepted, never after, and notes what was."""

import itertools
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any

import requests

from benchmarks.common import Row
from tests.service.towns import check_plan, town
from tests.support.processes import Service, until

PAUSE_S = 0.5
RUNS_UNDER_WAY = 4
SHOPS_PER_LINK = 50
_SEARCHING = {"effort": "thorough", "time_limit_s": 0.5}


class _Over(Exception):
    """The trial has ended."""


def _town(number: int) -> dict[str, Any]:
    return town(number, postcodes=150, retailers=8, spare=0.05)


def _is_plan_of(number: int, answer: requests.Response) -> bool:
    with suppress(AssertionError, KeyError):
        check_plan(_town(number), answer.json())
        return True
    return False


class Clients:
    def __init__(self, service: Callable[[], Service]) -> None:
        self._service, self._over = service, threading.Event()
        self._runs: dict[str, int] = {}
        self._plans: dict[str, int] = {}
        self._surveys: list[int] = []
        self._done: list[str] = []
        self._faults: list[str] = []

    def accepted(self) -> str:
        return f"{len(self._runs)}, {len(self._plans)}, {len(self._surveys)}"

    @contextmanager
    def working(self) -> Iterator[None]:
        users = [*[self._solve] * RUNS_UNDER_WAY, self._keep, self._survey]
        numbers = itertools.count(1)
        with ThreadPoolExecutor(len(users)) as threads:
            work = [threads.submit(user, numbers) for user in users]
            try:
                yield
            finally:
                self._over.set()
        self._faults += [repr(error) for user in work if not isinstance(error := user.exception(), _Over)]

    def audit(self, patience_s: float) -> Row:
        """Once every run has ended. One that was killed three times ends as `crashed`, which is an answer too."""
        get = self._service().get
        with suppress(AssertionError):
            waiting = ("/jobs?state=queued", "/jobs?state=running")
            until(lambda: not any(get(path).json()["jobs"] for path in waiting), "the last run", patience_s)
        jobs = [job for offset in range(0, len(self._runs) + 100, 1000) for job in self._listed(offset)]
        crashed = {job["id"] for job in jobs if job["error"] and job["error"]["code"] == "crashed"}
        results = {f"/jobs/{job}/result": number for job, number in self._runs.items() if job not in crashed}
        results |= {f"/plans/{plan}/result": number for plan, number in self._plans.items()}
        faults = self._faults + [path for path, number in results.items() if not _is_plan_of(number, get(path))]
        faults += [f"{name} twice" for name, count in Counter(job["name"] for job in jobs).items() if count > 1]
        returned = get("/survey/returned").json()["phone_surveys"]
        stored = Counter((survey["remark"], survey["shelves"][0]["length_cm"]) for survey in returned)
        faults += [f"survey {number}" for number in self._surveys if stored[str(number), 50 + number % 200] != 1]
        if not (self._runs and self._plans and self._surveys):
            faults.append("of some kind nothing was accepted, so the trial shows nothing")
        print(*faults, sep="\n", file=sys.stderr)
        return {
            "Accepted: runs, plans, surveys": self.accepted(),
            "Runs started again": sum(job["attempts"] > 1 for job in jobs),
            "Ended as `crashed`": len(crashed),
            "Lost or wrong": len(faults),
        }

    def _listed(self, offset: int) -> list[dict[str, Any]]:
        return self._service().get(f"/jobs?limit=1000&offset={offset}").json()["jobs"]

    def _insist(self, method: str, path: str, **options: Any) -> requests.Response:
        """Only a lost connection and a request to come back later are worth another try."""
        while not self._over.wait(PAUSE_S):
            service = self._service()
            with suppress(requests.RequestException, TypeError):  # the latter while it has no address
                answer = service.request(method, path, timeout=60, **options)
                if answer.status_code not in (429, 503):
                    assert answer.ok, f"{method} {path}: {answer.text}"
                    return answer
        raise _Over

    def _solve(self, numbers: Iterator[int]) -> None:
        for number in numbers:
            headers = {"Prefer": "respond-async", "Idempotency-Key": str(number)}
            query = {"filename": f"run {number}"} | (_SEARCHING if number % 2 else {})
            job = self._insist("POST", "/solve", json=_town(number), params=query, headers=headers).json()
            self._runs[job["id"]] = number
            while not job["finished_at"]:
                job = self._insist("GET", f"/jobs/{job['id']}?wait=5").json()
            if job["state"] == "done":
                self._done.append(job["id"])

    def _keep(self, numbers: Iterator[int]) -> None:
        while not self._over.wait(PAUSE_S):
            if self._done:
                job = self._done.pop()
                plan = self._insist("POST", "/plans", json={"job": job, "name": job}).json()
                self._plans[plan["id"]] = self._runs[job]
        raise _Over

    def _survey(self, numbers: Iterator[int]) -> None:
        shops = [f"S{shop}" for shop in range(SHOPS_PER_LINK)]
        while True:
            link = self._insist("POST", "/survey/links", json={"visits": [{"retailer_id": shop} for shop in shops]})
            headers = {"Authorization": f"Bearer {link.json()['url'].partition('#')[2]}"}
            for shop, number in zip(shops, numbers, strict=False):
                shelves = [{"length_cm": 50 + number % 200, "depth_cm": 50, "height_cm": 40}]
                form = {"form": f"{number:032x}", "retailer_id": shop, "shelves": shelves, "remark": str(number)}
                form["surveyed_on"] = date.today().isoformat()
                self._insist("POST", "/survey/phone/forms", json=form, headers=headers)
                self._surveys.append(number)
