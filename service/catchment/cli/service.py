"""The commands `serve` and `worker`."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from catchment.cli.common import fail, reporting_errors, say
from catchment.model.notice import text

if TYPE_CHECKING:
    from catchment.jobs.node import Node

DEFAULT_WORKERS = 2
SHUTDOWN_S = 20


def _workers_option(fewest: int) -> click.Option:
    return click.Option(
        ["--workers"],
        type=click.IntRange(fewest, 64),
        default=DEFAULT_WORKERS,
        envvar="CATCHMENT_WORKERS",
        show_default=True,
        help=text("option.workers"),
    )


def serve_command() -> click.Command:
    params: list[click.Parameter] = [
        click.Option(["--host"], default="127.0.0.1", show_default=True, help=text("option.host")),
        click.Option(
            ["--port"], type=click.IntRange(0, 65535), default=8000, show_default=True, help=text("option.port")
        ),
        _workers_option(fewest=0),
    ]
    return click.Command("serve", params=params, callback=_serve, help=text("command.serve"))


def worker_command() -> click.Command:
    params: list[click.Parameter] = [
        _workers_option(fewest=1),
        click.Option(["--host"], default="127.0.0.1", show_default=True, help=text("option.host")),
        click.Option(["--port"], type=click.IntRange(0, 65535), help=text("option.worker_port")),
    ]
    return click.Command("worker", params=params, callback=_worker, help=text("command.worker"))


def _serve(host: str, port: int, workers: int, *, answers_requests: bool = True) -> None:
    from catchment.web.access import Access
    from catchment.web.server import listen, serving, url_of

    with _explained():
        access = Access.from_environment(host)
        with (
            listen(host, port) as listener,
            _node(workers, answers_requests=answers_requests) as node,
            serving(node, access, listener),
        ):
            say(text("start.listening", url=url_of(listener)))
            _run_until_told(node)


def _worker(workers: int, host: str, port: int | None) -> None:
    if port is not None:
        _serve(host, port, workers, answers_requests=False)
        return
    with _explained(), _node(workers, answers_requests=False) as node:
        _run_until_told(node)


@contextmanager
def _explained() -> Iterator[None]:
    from catchment.jobs.config import CannotStart

    try:
        with reporting_errors():
            yield
    except CannotStart as error:
        fail(str(error))


@contextmanager
def _node(workers: int, *, answers_requests: bool) -> Iterator[Node]:
    from catchment.jobs import logs
    from catchment.jobs.config import Config
    from catchment.jobs.node import Node

    config = Config.from_environment(workers)
    logs.configure()
    node = Node(config, answers_requests=answers_requests)
    with node.running():
        yield node
    if node.broken:
        raise click.ClickException(text("start.no_workers"))


def _run_until_told(node: Node) -> None:
    """Say how the start is going, and return on Ctrl+C or a request to terminate."""
    told: list[int] = []
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, frame: told.append(number))
    said = set()
    while not (told or node.closing.wait(0.1)):
        news = "start.ready" if node.health.warmed_up else "stage.compiling" if node.health.compiling else None
        if news and news not in said:
            said.add(news)
            say(text(news))
    node.closing.set()
    # A database that has gone away can hold up the queue's threads for ever. The workers end with this process.
    last_resort = threading.Timer(SHUTDOWN_S, os._exit, [1])
    last_resort.daemon = True
    last_resort.start()
