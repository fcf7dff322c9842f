"""What `forecast` and `distances` share: choosing the format by the file's name, and handing over the result."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from catchment.cli.common import fail, refuse_to_overwrite, save, say, say_notices
from catchment.model.notice import text

if TYPE_CHECKING:
    from catchment.outputs.prepared import Prepared

target_path = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
_WARNINGS_SHOWN = 8


def format_of(target: Path | None, formats: Sequence[str], sources: Sequence[Path]) -> str:
    """Checked before the work starts. `-` is JSON on standard output."""
    if target is None or str(target) == "-":
        return "json"
    refuse_to_overwrite(target, [file for path in sources for file in (path.iterdir() if path.is_dir() else [path])])
    format = target.suffix.lower()[1:]
    if format not in formats:
        fail(text("prepared.ending", name=target, endings=", ".join(f".{each}" for each in formats)))
    return format


def hand_over(result: "Prepared", target: Path | None, format: str) -> None:
    """A CSV file has no room for warnings, so then all of them are printed."""
    from catchment.outputs.prepared import prepared_lines, render_prepared

    if target:
        save(target, render_prepared(result, format).content)
    piped = str(target) == "-"
    for line in prepared_lines(result):
        say(line, err=piped)
    shown = result.warnings if format == "csv" else result.warnings[:_WARNINGS_SHOWN]
    say_notices(shown, err=piped)
    if len(shown) < len(result.warnings):
        say(text("cli.more_warnings", count=len(result.warnings) - len(shown)), err=piped)
    if not piped:
        say(text("cli.saved", name=target) if target else text("cli.not_saved"))
