"""The `catchment` command. A subcommand is built only when it is asked for, so `--help` is instant."""

from pkgutil import resolve_name
from typing import Any

import click

from catchment import __version__
from catchment.model.catalogue import text
from catchment.operations.table import OPERATIONS

_OF_THIS_MACHINE = {
    "postcodes/status": "postcodes:status_command",
    "plans/keep": "plans:keep_command",
    "plans/list": "plans:list_command",
    "plans/get": "plans:get_command",
    "plans/label": "plans:label_command",
    "plans/delete": "plans:delete_command",
    "keys/add": "keys:add_command",
    "keys/list": "keys:list_command",
    "keys/withdraw": "keys:withdraw_command",
    "survey/link": "surveys:link_command",
    "survey/links": "surveys:links_command",
    "survey/withdraw": "surveys:withdraw_command",
    "survey/returned": "surveys:returned_command",
    "survey/collect": "surveys:collect_command",
    "serve": "service:serve_command",
    "worker": "service:worker_command",
}
"""The commands that are no operation: they act on this machine, or on its store."""


class _Commands(click.Group):
    """The commands whose names start with `prefix`. A slash in a name makes a group."""

    def __init__(self, *args: Any, prefix: str = "", **options: Any) -> None:
        super().__init__(*args, **options)
        self._prefix = prefix

    def list_commands(self, ctx: click.Context) -> list[str]:
        below = (name for name in (*OPERATIONS, *_OF_THIS_MACHINE) if name.startswith(self._prefix))
        return list(dict.fromkeys(name.removeprefix(self._prefix).partition("/")[0] for name in below))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        name = self._prefix + cmd_name
        if cmd_name not in self.list_commands(ctx):
            return None
        if name in _OF_THIS_MACHINE:
            return resolve_name(f"catchment.cli.{_OF_THIS_MACHINE[name]}")()
        if name in OPERATIONS:
            from catchment.cli.commands import command_for

            return command_for(OPERATIONS[name])
        return _Commands(cmd_name, prefix=f"{name}/")

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.help = _summary(self._prefix.rstrip("/") or "catchment")
        super().format_help_text(ctx, formatter)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section(text("cli.commands")):
            formatter.write_dl([(name, _summary(self._prefix + name)) for name in self.list_commands(ctx)])


def _summary(name: str) -> str:
    return text(f"operation.{name}") + "." if name in set(OPERATIONS) else text(f"command.{name}")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="catchment")
def main() -> None:
    pass
