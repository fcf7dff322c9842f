"""Running an operation in this process: where its result goes, what is said about it, and the exit status."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from catchment import outputs
from catchment.cli.common import OVER_CAPACITY, fail, reporting_errors, say, say_notices
from catchment.cli.progress import watched
from catchment.cli.receipts import describe_run, files_in
from catchment.cli.saving import check_writable, save
from catchment.model.catalogue import text
from catchment.model.notice import InputError
from catchment.model.progress import Progress
from catchment.operations.call import Callbacks
from catchment.operations.operation import Operation
from catchment.operations.parameters import Given
from catchment.outputs.account import Account
from catchment.outputs.doubts import doubt_lines
from catchment.outputs.formats.table import ORIGINAL, result_type

WARNINGS_SHOWN = 8
_LIST_WARNINGS = ("xlsx", "json", ORIGINAL)


@dataclass(frozen=True)
class Target:
    """Where to save, if anywhere, and the format if one was named. The path `-` is standard output."""

    path: Path | None
    format: str | None = None
    force: bool = False

    @property
    def piped(self) -> bool:
        return str(self.path) == "-"


def run_operation(
    operation: Operation,
    files: Mapping[str, tuple[Path, ...]],
    given: Mapping[str, Given],
    overrides: Mapping[str, str],
    target: Target,
) -> Any:
    """Gives the result, once it is saved."""
    with reporting_errors():
        format = _format_of(operation, target, [path for paths in files.values() for path in paths])
        run = ""
        if target.path and not target.piped:
            check_writable(target.path)
            run = describe_run(files, operation.name, given, overrides, format)
        with _callbacks(operation) as callbacks:
            callbacks.progress(Progress("reading", 0.0))
            try:
                result = operation.run(operation.call(files, given, overrides, callbacks))
            except InputError as error:
                if operation.renders_errors:
                    _say_set_aside(target, _save(operation, error, target, format, run))
                raise
            if target.path:
                callbacks.progress(Progress("writing", 0.0))
            copy = _save(operation, result, target, format, run)
    account = outputs.account_of(result)
    _say(operation, account, target, format)
    _say_set_aside(target, copy)
    if account.over_capacity:
        raise SystemExit(OVER_CAPACITY)
    return result


@contextmanager
def _callbacks(operation: Operation) -> Iterator[Callbacks]:
    if operation.quick and not operation.shows_progress:
        yield Callbacks()
    else:
        with watched() as (progress, stop):
            yield Callbacks(progress, stop)


def _endings(operation: Operation) -> list[str]:
    """The formats that a file's ending names, the workbook first."""
    endings = (name for name, form in result_type(operation.result).formats.items() if name == form.extension)
    return sorted(endings, key=lambda ending: ending != "xlsx")


def _format_of(operation: Operation, target: Target, sources: Iterable[Path]) -> str:
    """Checked before the work starts, so that a slip in the name wastes no run."""
    path = target.path
    if path is None or target.piped:
        return target.format or operation.formats[0]
    inputs = (file for source in sources for file in files_in(source))
    if path.exists() and any(map(path.samefile, inputs)):  # it may hold more than Catchment reads from it
        fail(text("cli.same_file", name=path))
    if not path.absolute().parent.is_dir():
        fail(text("cli.no_folder", name=path.absolute().parent))
    format = target.format or path.suffix.lower()[1:]
    own = format == "xlsm" or (format == "xlsx" and operation.output.original)
    if own and not target.format and ORIGINAL in operation.formats:
        return ORIGINAL
    if format not in operation.formats:
        endings = [f".{name}" for name in _endings(operation)]
        fail(text("cli.unknown_ending", name=path, endings=", ".join(endings), count=len(endings)))
    return format


def _rendered(result: object, format: str, path: Path) -> bytes:
    """Says what the file lacks of the user's own workbook."""
    document = outputs.render(result, format, path.suffix.lower()[1:])
    say_notices(document.notices)
    return document.content


def _save(operation: Operation, result: object, target: Target, format: str, run: str) -> Path | None:
    """Returns where the old file was set aside, if it was."""
    if target.path is None:
        return None
    content, refusal = _rendered(result, format, target.path), operation.output.exists
    if refusal and not (target.force or target.piped) and target.path.exists() and target.path.read_bytes() != content:
        fail(text(refusal, name=target.path))
    return save(target.path, content, run)


def _say_set_aside(target: Target, copy: Path | None) -> None:
    if copy:
        say(text("saving.set_aside", name=target.path, copy=copy), err=True)


def _say(operation: Operation, account: Account, target: Target, format: str) -> None:
    """Where the format has no room for warnings, all of them are printed."""
    others = [found for found in account.warnings if not found.doubt]
    most = WARNINGS_SHOWN if format in _LIST_WARNINGS else None
    above = doubt_lines(account.warnings, most)
    for line in doubt_lines(account.asides, None):
        say(line, err=True)
    for line in (*above, *account.lines):
        say(line, err=target.piped)
    shown = others[:most]
    say_notices(shown, err=target.piped)
    if more := len(others) - len(shown):
        say(text("cli.more_warnings", count=more), err=target.piped)
    say_notices(found for found in account.asides if not found.doubt)
    if account.longer_s:
        say(text("cli.longer", seconds=account.longer_s), err=target.piped)
    if account.saved and not target.piped:
        not_saved = text("cli.not_saved", ending=_endings(operation)[0])
        say(text(account.saved, name=target.path, **account.values) if target.path else not_saved)
