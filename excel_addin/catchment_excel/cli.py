"""The `catchment-excel` command."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import click

from catchment_excel import __version__
from catchment_excel.paths import Layout
from catchment_excel.wording import Trouble, text


def _say(line: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(line.encode(encoding, "replace").decode(encoding))


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except Trouble as trouble:
        raise click.ClickException(str(trouble)) from trouble
    except OSError as error:
        raise click.ClickException(text("setup.cannot_write", path=error.filename, reason=error.strerror)) from error


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="catchment-excel")
def main() -> None:
    """Install and check the Catchment tab in Excel."""


@main.command()
@click.option("--url", help="The service's address. With none, the add-in starts a service on this computer.")
@click.option("--local", is_flag=True, help="Forget the address of an earlier installation.")
@click.option("--ask-key", is_flag=True, help="Ask for the service's key. Scripts set CATCHMENT_API_KEY instead.")
@click.option("--timeout", type=click.IntRange(1, 3600), help="Seconds to wait for a silent service; at first 30.")
def install(url: str | None, local: bool, ask_key: bool, timeout: int | None) -> None:
    """Build the add-in, and set it up for this user. Run again, it keeps every choice that is not given anew."""
    from catchment_excel import settings
    from catchment_excel.service import client
    from catchment_excel.setup import doctor, installer

    if local and url is not None:
        raise click.UsageError(text("setup.url_and_local"))
    layout = Layout.here()
    with _plain_errors():
        earlier = settings.load_or_default(layout)
        url = settings.checked_url(url) if url is not None else None if local else earlier.url
        key = click.prompt(text("setup.key_prompt"), hide_input=True) if ask_key else os.getenv("CATCHMENT_API_KEY")
        chosen = settings.Settings(url, timeout or earlier.timeout_s)
        key_file = installer.install(layout, chosen, settings.checked_key(key))
    _say(text("setup.installed", path=layout.addin))
    if sys.platform not in ("win32", "darwin"):
        _say(text("setup.no_excel"))
    if key_file:
        _say(text("setup.key_in_file", path=key_file))
    if url and urlsplit(url).scheme == "http" and not client.is_loopback(url):
        _say(text("setup.unencrypted"))
    try:
        _say(doctor.check_service(layout))
    except Trouble as trouble:
        _say(str(trouble))


@main.command()
def uninstall() -> None:
    """Remove the add-in, its settings and its key. Workbooks stay."""
    from catchment_excel.setup import installer

    with _plain_errors():
        installer.uninstall(Layout.here())
    _say(text("setup.uninstalled"))


@main.command("doctor")
def examine() -> None:
    """Say what is wrong with the installation. The exit status is 1 if anything is."""
    from catchment_excel.setup import doctor

    layout, healthy = Layout.here(), True
    for finding in doctor.examine(layout):
        healthy &= finding.ok
        _say(text("doctor.ok" if finding.ok else "doctor.wrong", message=finding.message))
    _say(text("doctor.beyond", log=layout.log))
    sys.exit(0 if healthy else 1)


@main.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def build(file: Path) -> None:
    """Write the add-in to FILE.xlam, to inspect or sign it. It needs the settings that `install` writes."""
    from catchment_excel.files import write_whole
    from catchment_excel.setup.build import build as build_addin

    if file.suffix.lower() != ".xlam":
        raise click.BadParameter(text("setup.not_xlam"), param_hint="FILE")
    with _plain_errors():
        write_whole(file, build_addin(), 0o644)
    _say(text("setup.built", path=file))
