"""The service's HTTP interface. Whatever goes wrong comes out as plain words."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import requests

from catchment_excel import __version__
from catchment_excel.catalogue import AddinError, active_language, text

Part = tuple[str, tuple[str, bytes]]
"""A multipart field, with its file's name and content."""

_BUSY = (429, 502, 503, 504)


class Unavailable(AddinError):
    """The service is down, silent or busy, which may pass. Asking again after `retry_after_s` is safe."""

    retry_after_s = 1.0


class Down(Unavailable):
    """No connection could be made, or it broke."""


class BadInput(Exception):
    """The service found problems in the input. `grids` has the sheet that lists them."""

    def __init__(self, problem: Mapping[str, Any]) -> None:
        super().__init__(problem.get("detail"))
        self.errors: list[dict[str, Any]] = problem["errors"]
        self.grids: dict[str, Any] | None = problem.get("grids")


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Client:
    def __init__(self, url: str, key: str | None, timeout_s: float) -> None:
        self.url, self.timeout_s, self._key = url, timeout_s, key
        self._session = requests.Session()
        self._session.trust_env = not is_loopback(url)  # A company's proxy cannot reach this computer's own ports.
        self._session.headers["User-Agent"] = f"catchment-excel/{__version__}"
        self._session.params = {"language": active_language()}
        self._session.auth = self._authorise
        if url.startswith("https:"):
            import truststore

            truststore.inject_into_ssl()  # A company's own certificate authority is in the system's store.

    def _authorise(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if self._key:
            request.headers["Authorization"] = f"Bearer {self._key}"
        return request

    def ask(self, method: str, route: str, *, wait_s: float = 0, **options: Any) -> requests.Response:
        """One request, of which the service may use `wait_s`. Redirects are not followed: the key stays here."""
        try:
            response = self._session.request(
                method, f"{self.url}/{route}", timeout=self.timeout_s + wait_s, allow_redirects=False, **options
            )
        except requests.exceptions.SSLError as error:
            raise AddinError("service.certificate", url=self.url) from error
        except requests.Timeout as error:
            raise Unavailable("service.silent", url=self.url, seconds=self.timeout_s) from error
        except requests.RequestException as error:
            raise Down("service.down", url=self.url) from error
        if response.status_code >= 300:
            raise self._refusal(response)
        return response

    def _refusal(self, response: requests.Response) -> Exception:
        problem = _json_object(response)
        if response.status_code == 401:
            return AddinError("service.wrong_key" if self._key else "service.needs_key", url=self.url)
        if response.status_code in _BUSY:
            busy = Unavailable("service.busy", detail=problem.get("detail") or text("service.no_detail"))
            if (seconds := response.headers.get("Retry-After", "")).isdecimal():
                busy.retry_after_s = max(float(seconds), 1.0)
            return busy
        if problem.get("errors"):
            return BadInput(problem)
        if "detail" in problem and "code" in problem:
            return AddinError("service.refused", detail=problem["detail"])
        return AddinError("service.not_catchment", url=self.url, status=response.status_code)

    def _job(self, response: requests.Response) -> dict[str, Any]:
        job = _json_object(response)
        if not {"id", "state"} <= job.keys():
            raise AddinError("service.not_catchment", url=self.url, status=response.status_code)
        return job

    def submit(self, route: str, query: Mapping[str, str], parts: Sequence[Part], once: str) -> dict[str, Any]:
        """Start a job. Submitting again with the same `once` gives the same job."""
        headers = {"Prefer": "respond-async", "Idempotency-Key": once}
        return self._job(self.ask("POST", route, params=query, files=parts, headers=headers))

    def job(self, job_id: str) -> dict[str, Any]:
        """The job as soon as it ends, or else after a second."""
        return self._job(self.ask("GET", f"jobs/{job_id}", params={"wait": 1}, wait_s=1))

    def with_retries(self, request: Callable[[], Any], waiting: Callable[[], None], *, was_up: bool = True) -> Any:
        """Repeat a request for up to `timeout_s` while the service is busy, or is restarting after it `was_up`."""
        deadline = time.monotonic() + self.timeout_s
        tries_while_down = math.inf if was_up else 2  # The first may have broken after the job was accepted.
        while True:
            try:
                return request()
            except Unavailable as error:
                tries_while_down -= isinstance(error, Down)
                if not tries_while_down or time.monotonic() + error.retry_after_s > deadline:
                    raise
                waiting()
                time.sleep(error.retry_after_s)


def _json_object(response: requests.Response) -> dict[str, Any]:
    try:
        body = response.json()
    except ValueError:
        return {}
    return body if isinstance(body, dict) else {}
