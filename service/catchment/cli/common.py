"""What the commands share: options, the progress display, errors and saving."""

import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

import click

from catchment.model.atomic_file import atomic_file
from catchment.model.notice import InputError, Notice, text
from catchment.model.progress import OnProgress, Progress, ShouldStop

BAD_INPUT = 2
OVER_CAPACITY = 3


def _pairs(ctx: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    for value in values:
        if "=" not in value:
            raise click.BadParameter(f"write {value!r} as name=value, such as beta=0.9")
    return {name: value for name, _, value in (pair.partition("=") for pair in values)}


set_option = click.option(
    "--set", "overrides", multiple=True, callback=_pairs, metavar="NAME=VALUE", help="Override a setting."
)


class TakesSettings(click.Command):
    """A command on which one --set may be followed by several pairs: `--set alpha=0.8 beta=0.9`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelt_out: list[str] = []
        for arg in args:
            if spelt_out[-2:-1] == ["--set"] and re.match(r"\w+=", arg) and not os.path.exists(arg):
                spelt_out.append("--set")
            spelt_out.append(arg)
        return super().parse_args(ctx, spelt_out)


existing_path = click.Path(exists=True, path_type=Path)


def say(line: str, *, err: bool = False) -> None:
    """Print a line that may hold users' text: no control characters, and no failure on a narrow code page."""
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    shown = "".join(c if c.isprintable() or c == "\n" else " " for c in line)
    click.echo(shown.encode(encoding, "replace").decode(encoding), err=err)


def say_notices(notices: Iterable[Notice], *, err: bool = True) -> None:
    for found in notices:
        say(f"- {found.location}: {found.message}" if found.location else f"- {found.message}", err=err)


def fail(message: str) -> NoReturn:
    say(message, err=True)
    raise SystemExit(BAD_INPUT)


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Turn bad input and file trouble into plain lines and exit status 2."""
    try:
        yield
    except InputError as error:
        say_notices(error.errors)
        fail(text("cli.problems", count=len(error.errors)))
    except OSError as error:
        fail(text("cli.file_trouble", name=error.filename2 or error.filename or "", reason=error.strerror or error))


def refuse_to_overwrite(target: Path, sources: Iterable[Path]) -> None:
    """Saving over an input would lose whatever Catchment does not read from it."""
    if target.exists() and any(target.samefile(source) for source in sources):
        fail(text("cli.same_file", name=target))


def save(target: Path, content: bytes) -> None:
    """Write the whole file or leave the old one whole. `-` is standard output."""
    if str(target) == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return
    with atomic_file(target) as file:
        file.write(content)


def _describe(progress: Progress) -> str:
    line = text(f"stage.{progress.stage}")
    if progress.objective_m is not None:
        line += text("cli.best_so_far", metres=progress.objective_m)
    return line


@contextmanager
def _display() -> Iterator[Callable[[Progress], None]]:
    """A spinner on a terminal; elsewhere a line for each new stage, and one every ten seconds."""
    if sys.stderr.isatty():
        from rich.console import Console

        with Console(stderr=True).status("") as status:
            yield lambda progress: status.update(f"{_describe(progress)} ({progress.seconds:.0f} s)")
        return
    seen: set[tuple[str, int]] = set()

    def log(progress: Progress) -> None:
        key = (progress.stage, int(progress.seconds // 10))
        if key not in seen:
            seen.add(key)
            say(_describe(progress) + (f" ({progress.seconds:.0f} s)" if key[1] else ""), err=True)

    yield log


@contextmanager
def watched() -> Iterator[tuple[OnProgress, ShouldStop]]:
    """A progress display, and a first Ctrl+C that keeps the best result so far. A second one aborts."""
    stopped = threading.Event()

    def interrupt(number: int, frame: object) -> None:
        stopped.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        with _display() as show:
            yield show, stopped.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
