"""What an operation is given when it runs, the same from a route and from a command."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catchment.model.language import language_of
from catchment.model.progress import OnProgress, ShouldStop
from catchment.operations.parameters import BASELINE, EDITS_FILE, MAIN_FILE

if TYPE_CHECKING:
    from catchment.inputs import Source, Upload
    from catchment.model.region import Region

Files = Mapping[str, Sequence["Path | Upload"]]


@dataclass(frozen=True)
class Callbacks:
    """How a run is followed. `allow` says that it may take so many seconds longer than reading and writing need.

    `thorough` says that it means to use that time.
    """

    progress: OnProgress = lambda progress: None
    stop: ShouldStop = lambda: False
    allow: Callable[[float], None] = lambda seconds: None
    thorough: Callable[[], None] = lambda: None


@dataclass(frozen=True)
class Call:
    """`parameters` holds each of the operation's own, checked or at its default. `overrides` are settings, as text."""

    files: Files
    parameters: Mapping[str, Any]
    overrides: Mapping[str, str]
    callbacks: Callbacks

    def has(self, field: str) -> bool:
        return bool(self.files.get(field))

    def source(self, field: str = MAIN_FILE) -> Source:
        """The files of a field, as one input for the reader."""
        files = self.files[field]
        return files[0] if len(files) == 1 else files

    def upload(self, field: str = MAIN_FILE) -> Upload:
        """The bytes of a field's file, for what the reader of tables does not open."""
        from catchment.inputs import Upload

        file = self.files[field][0]
        return Upload(file.read_bytes(), file.name) if isinstance(file, Path) else file

    def region(self, *, choosing: bool = False) -> Region:
        from catchment.inputs import read_region

        if self.has(EDITS_FILE.name):
            from catchment.operations.edits import edited_region

            region = edited_region(self.source(), self.upload(EDITS_FILE.name), self.overrides)
        else:
            region = read_region(self.source(), self.overrides)
        if choice := self.parameters.get(BASELINE.name):
            from catchment.operations.baseline import with_baseline

            with language_of(region):
                region = with_baseline(self.source(), region, choice, choosing=choosing)
        self.callbacks.allow(region.settings.time_limit_s)
        if region.settings.effort == "thorough":
            self.callbacks.thorough()
        return region
