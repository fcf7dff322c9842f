"""Sends one request to the service and fetches its answer, in a process of its own that never touches Excel.

RunPython blocks Excel on Windows, so all waiting for the network happens here.
"""

import logging
import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from catchment_excel import settings
from catchment_excel.catalogue import AddinError, set_language, text
from catchment_excel.files import write_whole
from catchment_excel.log import logging_to
from catchment_excel.paths import Layout
from catchment_excel.run_folder import Outcome, Request, Run
from catchment_excel.service import private_service
from catchment_excel.service.client import BadInput, Client, Part
from catchment_excel.service.phone_surveys import PhoneSurveys

_STATUS_INTERVAL_S = 0.2
_CANCEL_S = 2
_RENDERING_S = 300
"""The service writes a result when it is asked for, which takes a while for the whole country."""
_ERRORS_SHOWN = 8
_NO_LIST = ("no_postcode_list", "postcode_list_damaged", "no_town_names")


class JobRunner:
    """One thread talks to the service, which may hang; the other keeps the status line moving and obeys Stop."""

    def __init__(self, run: Run, layout: Layout) -> None:
        self._run, self._layout = run, layout
        self._activity = text("status.sending")
        self._client: Client | None = None
        self._job_id: str | None = None
        self._outcome = Outcome("given_up")

    def run(self) -> None:
        worker = threading.Thread(target=self._work, daemon=True)
        worker.start()
        started = time.monotonic()
        while worker.is_alive() and not self._given_up():
            key = "status.stopping" if self._run.stops() else "status.running"
            self._run.show(text(key, activity=self._activity, seconds=time.monotonic() - started))
            worker.join(_STATUS_INTERVAL_S)
        outcome = self._outcome
        if outcome.kind == "given_up":
            self._cancel_job()
        self._run.end(outcome)

    def _given_up(self) -> bool:
        """The first Stop asks for the best plan so far. Before there is a job, or the second time, it gives up."""
        return self._run.stops() >= (2 if self._job_id else 1)

    def _cancel_job(self) -> None:
        def cancel() -> None:
            if self._client and self._job_id:
                with suppress(AddinError):
                    self._client.ask("DELETE", f"jobs/{self._job_id}")

        cancelling = threading.Thread(target=cancel, daemon=True)
        cancelling.start()
        cancelling.join(_CANCEL_S)

    def _work(self) -> None:
        try:
            write_whole(self._run.answer, self._fetch(self._run.request()))
            self._outcome = Outcome("answer")
        except BadInput as problem:
            needs_list = any(error.get("code") in _NO_LIST for error in problem.errors)
            unclear = any(error.get("code") == "unclear_baseline" for error in problem.errors)
            self._outcome = Outcome("problems", _listed(problem.errors), problem.grids, needs_list, unclear)
        except AddinError as error:
            logging.warning("%s (%r)", error, error.__cause__)
            self._outcome = Outcome("error", str(error))
        except Exception:
            logging.exception("The run failed")
            self._outcome = Outcome("error", text("excel.unexpected", log=self._layout.log))

    def _connect(self) -> Client:
        chosen = settings.load(self._layout)
        if chosen.url:
            return Client(chosen.url, settings.load_key(self._layout, chosen.url), chosen.timeout_s)
        self._activity = text("status.starting")
        service = private_service.ensure(self._layout)
        return Client(service.url, service.key, chosen.timeout_s)

    def _fetch(self, request: Request) -> bytes:
        parts = self._parts(request)
        client = self._client = self._connect()
        if request.postcode_list is not None:
            self._get_postcode_list(client, request.postcode_list)
        self._activity = text("status.sending")
        if not parts and request.route != "plans/compare":
            download = client.with_retries(
                lambda: client.ask("GET", request.route, params=request.query), self._waiting, was_up=False
            )
            return download.content
        phones = PhoneSurveys(client, self._waiting)
        parts += phones.forms() if request.phone == "merge" else []
        query = {"format": "xlsx" if request.title else "grids", "default_style": "practical", **request.query}
        job = client.with_retries(
            lambda: client.submit(request.route, query, parts, self._run.folder.name), self._waiting, was_up=False
        )
        job = self._follow(client, job)
        self._activity = text("status.fetching")
        if request.keep and job["state"] == "done":
            plan = {"job": job["id"], **request.keep}
            return client.with_retries(lambda: client.ask("POST", "plans", json=plan), self._waiting).content
        # As grids, a refusal comes with the sheet that lists the problems.
        form = {"format": "grids"} if job["state"] == "failed" and "grids" in job["formats"] else {}
        result = f"jobs/{job['id']}/result"
        answer = client.with_retries(
            lambda: client.ask("GET", result, params=form, wait_s=_RENDERING_S), self._waiting
        ).content
        return phones.finish(request, result, answer) if request.phone else answer

    def _get_postcode_list(self, client: Client, path: str) -> None:
        route = "postcodes/import" if path else "postcodes/fetch"
        parts = self._parts(Request(route, book_field=None, files=[("file", path)] if path else []))
        once = f"{self._run.folder.name}-postcodes"
        job = client.with_retries(lambda: client.submit(route, {}, parts, once), self._waiting, was_up=False)
        if error := self._follow(client, job).get("error"):
            raise AddinError("postcodes.failed", problems=_listed(error.get("errors") or []) or error["detail"])
        self._job_id = None

    def _parts(self, request: Request) -> list[Part]:
        parts = [(request.book_field, (request.book_name, self._run.cells.read_bytes()))] if request.book_field else []
        for name, path in request.files:
            try:
                parts.append((name, (Path(path).name, Path(path).read_bytes())))
            except OSError as error:
                raise AddinError("excel.unreadable", path=path) from error
        return parts

    def _follow(self, client: Client, job: dict[str, Any]) -> dict[str, Any]:
        job_id = self._job_id = job["id"]
        while job["state"] in ("queued", "running"):
            self._activity = _describe(job)
            if self._run.stops() and not job.get("stop_requested"):
                client.with_retries(lambda: client.ask("POST", f"jobs/{job_id}/stop"), self._waiting)
            job = client.with_retries(lambda: client.job(job_id), self._waiting)
        return job

    def _waiting(self) -> None:
        self._activity = text("status.waiting")


def _describe(job: dict[str, Any]) -> str:
    progress = job.get("progress")
    if job.get("waiting"):
        return job["waiting"]
    if not progress:
        return text(f"status.job_{job['state']}")
    if progress.get("share_done") is not None:
        return text("postcodes.progress", activity=progress["message"], percent=100 * progress["share_done"])
    if progress.get("objective_m") is None:
        return progress["message"]
    return text("status.best_so_far", activity=progress["message"], metres=progress["objective_m"])


def _listed(errors: list[dict[str, Any]]) -> str:
    lines = [f"{e['location']}: {e['message']}" if e.get("location") else e["message"] for e in errors]
    if len(lines) > _ERRORS_SHOWN:
        lines[_ERRORS_SHOWN:] = [text("excel.more_problems", count=len(lines) - _ERRORS_SHOWN)]
    return "\n\n".join(lines)


if __name__ == "__main__":
    here, run = Layout.here(), Run(Path(sys.argv[1]))
    with logging_to(here.log):
        set_language(run.request().language)
        JobRunner(run, here).run()
    os._exit(0)  # A request that still hangs must not keep the process.
