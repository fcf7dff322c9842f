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
_WARNINGS_SHOWN = 15


def format_of(target: Path, formats: Sequence[str], sources: Sequence[Path]) -> str:
    """Checked before the work starts. `-` is JSON on standard output."""
    refuse_to_overwrite(target, sources)
    format = "json" if str(target) == "-" else target.suffix.lower().lstrip(".")
    if format not in formats:
        fail(text("prepared.extension", name=target, endings=", ".join(f".{each}" for each in formats)))
    return format


def hand_over(result: "Prepared", target: Path, format: str) -> None:
    from catchment.outputs.prepared import prepared_lines, render_prepared

    save(target, render_prepared(result, format).content)
    piped = str(target) == "-"
    for line in prepared_lines(result):
        say(line, err=piped)
    shown = result.warnings if format == "csv" else result.warnings[:_WARNINGS_SHOWN]
    say_notices(shown)
    if len(shown) < len(result.warnings):
        say(text("prepared.more_warnings", count=len(result.warnings) - len(shown)), err=True)
    if not piped:
        say(text("prepared.saved", name=target))
