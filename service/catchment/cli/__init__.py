"""The `catchment` command. Its modules import the heavy libraries only once a command runs, so `--help` is instant."""

from importlib import import_module

import click

from catchment import __version__

_MODULES = {
    "solve": "plans",
    "validate": "plans",
    "evaluate": "plans",
    "advise": "plans",
    "compare": "plans",
    "bounds": "plans",
    "template": "template",
    "adopt": "adopt",
    "survey": "survey",
    "postcodes": "postcodes",
    "distances": "distances",
    "forecast": "forecast",
    "serve": "service",
    "worker": "service",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        return getattr(import_module(f"catchment.cli.{_MODULES[cmd_name]}"), cmd_name)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="catchment")
def main() -> None:
    """Give each postcode a parcel shop: as near as possible, with no shop over capacity."""
