"""The `catchment-excel` command."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import click

from catchment_excel import __version__
from catchment_excel.catalogue import LANGUAGES, AddinError, set_language, text
from catchment_excel.paths import Layout


def _say(line: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(line.encode(encoding, "replace").decode(encoding))


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except AddinError as error:
        raise click.ClickException(str(error)) from error
    except OSError as error:
        raise click.ClickException(text("setup.cannot_write", path=error.filename, reason=error.strerror)) from error


@click.group(help=text("command.main"), context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="catchment-excel")
def main() -> None:
    pass


@main.command(help=text("command.install"))
@click.option("--url", help=text("command.install.url"))
@click.option("--local", is_flag=True, help=text("command.install.local"))
@click.option("--ask-key", is_flag=True, help=text("command.install.ask_key"))
@click.option("--timeout", type=click.IntRange(1, 3600), help=text("command.install.timeout"))
@click.option("--language", type=click.Choice([*LANGUAGES, "excel"]), help=text("command.install.language"))
@click.option("--replace-signed", is_flag=True, help=text("command.install.replace_signed"))
def install(
    *, url: str | None, local: bool, ask_key: bool, timeout: int | None, language: str | None, replace_signed: bool
) -> None:
    from catchment_excel import settings
    from catchment_excel.service import client
    from catchment_excel.setup import doctor, installer, signing

    if local and url is not None:
        raise click.UsageError(text("setup.url_and_local"))
    layout = Layout.here()
    with _plain_errors():
        earlier = settings.load_or_default(layout)
        url = settings.checked_url(url) if url is not None else None if local else earlier.url
        key = click.prompt(text("setup.key_prompt"), hide_input=True) if ask_key else os.getenv("CATCHMENT_API_KEY")
        language = None if language == "excel" else language or earlier.language
        set_language(language)
        chosen = settings.Settings(url, timeout or earlier.timeout_s, language)
        key_file = installer.install(layout, chosen, settings.checked_key(key), replace_signed=replace_signed)
    if not signing.is_signed(layout.addin):
        _say(text("setup.installed", path=layout.addin))
    else:
        _say(text("setup.signed" if signing.is_current(layout.addin) else "doctor.signed_outdated", path=layout.addin))
    if blocking := doctor.blocking_policies(layout):
        _say("\n".join([*blocking, doctor.way_round(layout)]))
    if sys.platform not in ("win32", "darwin"):
        _say(text("setup.no_excel"))
    if key_file:
        _say(text("setup.key_in_file", path=key_file))
    if url and urlsplit(url).scheme == "http" and not client.is_loopback(url):
        _say(text("setup.unencrypted"))
    try:
        _say(doctor.check_service(layout))
    except AddinError as error:
        _say(str(error))


@main.command(help=text("command.uninstall"))
def uninstall() -> None:
    from catchment_excel.setup import installer

    with _plain_errors():
        installer.uninstall(Layout.here())
    _say(text("setup.uninstalled"))


@main.command("doctor", help=text("command.doctor"))
def examine() -> None:
    from catchment_excel.setup import doctor

    layout, healthy = Layout.here(), True
    for finding in doctor.examine(layout):
        healthy &= finding.ok
        _say(text("doctor.ok" if finding.ok else "doctor.wrong", message=finding.message))
    _say(text("doctor.beyond", log=layout.log))
    _say(doctor.way_round(layout))
    sys.exit(0 if healthy else 1)


@main.command(help=text("command.build"))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def build(file: Path) -> None:
    from catchment_excel.files import write_whole
    from catchment_excel.setup.build import build as build_addin

    if file.suffix.lower() != ".xlam":
        raise click.BadParameter(text("setup.not_xlam"), param_hint="FILE")
    with _plain_errors():
        write_whole(file, build_addin(), 0o644)
    _say(text("setup.built", path=file))
