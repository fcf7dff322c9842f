"""Where a command's result goes: the format that its name asks for, and what is said about it."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from catchment.cli.common import fail, refuse_to_overwrite, save, say, say_notices
from catchment.model.notice import Notice, text

if TYPE_CHECKING:
    from catchment.outputs.results.prepared import Prepared

target_path = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
WARNINGS_SHOWN = 8


def format_of(target: Path | None, formats: Sequence[str], sources: Sequence[Path], chosen: str | None = None) -> str:
    """Checked before the work starts, so that a slip in the name wastes no run. `-` is standard output."""
    if target is None or str(target) == "-":
        return chosen or "json"
    refuse_to_overwrite(target, [file for path in sources for file in (path.iterdir() if path.is_dir() else [path])])
    if not target.absolute().parent.is_dir():
        fail(text("cli.no_folder", name=target.absolute().parent))
    format = chosen or target.suffix.lower()[1:]
    if format not in formats:
        fail(text("cli.unknown_ending", name=target, endings=", ".join(f".{f}" for f in formats if "-" not in f)))
    return format


def say_outcome(lines: Iterable[str], warnings: Sequence[Notice], target: Path | None, format: str) -> None:
    """CSV and GeoJSON have no room for warnings, so then all of them are printed."""
    piped = str(target) == "-"
    for line in lines:
        say(line, err=piped)
    shown = warnings[:WARNINGS_SHOWN] if format in ("xlsx", "json") else warnings
    say_notices(shown, err=piped)
    if len(shown) < len(warnings):
        say(text("cli.more_warnings", count=len(warnings) - len(shown)), err=piped)
    if not piped:
        say(text("cli.saved", name=target) if target else text("cli.not_saved"))


def hand_over(result: "Prepared", target: Path | None, format: str) -> None:
    """Save and describe a region that `forecast` or `distances` has filled."""
    from catchment.outputs.results.prepared import prepared_lines, render_prepared

    if target:
        save(target, render_prepared(result, format).content)
    say_outcome(prepared_lines(result), result.warnings, target, format)
