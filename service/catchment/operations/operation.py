"""The description of an operation. Its route, job, command and part of the OpenAPI document all follow from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from catchment import outputs
from catchment.model.catalogue import text
from catchment.model.notice import InputError, Notice, notice
from catchment.model.schema import REGION_TABLES, Table
from catchment.operations.call import Call, Callbacks, Files
from catchment.operations.parameters import REGION_FILE, FileField, Given, Parameter


@dataclass(frozen=True)
class OutputFile:
    """Where the command saves: at `-o`, or else at `default` if there is one. With `argument`, at its last argument.

    With `exists`, a message, it replaces a file that differs only with `--force`, since someone may have filled it in.
    With `original`, a name that ends in xlsx stands for the user's own workbook, and not for a new one.
    """

    default: str | None = None
    argument: bool = False
    exists: str | None = None
    original: bool = False


@dataclass(frozen=True)
class Operation:
    """`/<name>`, and the command `catchment <name>` with a space for a slash. `run` gives a `result`, a dataclass.

    A POST is a job: its result is stored, so that any format can be made from it later. A GET takes no files, changes
    nothing and is answered at once. A `quick` operation does not solve, and so does not queue behind those that do.
    Without `takes_settings`, only `parameters` are taken. With `renders_errors`, a refusal comes as a file too.
    """

    name: str
    run: Callable[[Call], Any]
    result: type
    files: tuple[FileField, ...] = (REGION_FILE,)
    parameters: tuple[Parameter, ...] = ()
    tables: tuple[Table, ...] = REGION_TABLES
    method: Literal["POST", "GET"] = "POST"
    quick: bool = False
    shows_progress: bool = False
    """Whether its command does so although it is quick."""
    searches: bool = False
    """Whether `effort=thorough` makes a long run of it."""
    takes_settings: bool = True
    renders_errors: bool = False
    output: OutputFile = OutputFile()
    file_stem: Callable[[Mapping[str, Any]], str] = lambda parameters: "catchment"
    """What the download of a GET is called. A job's is named after its input."""

    @property
    def summary(self) -> str:
        return text(f"operation.{self.name}")

    @property
    def formats(self) -> tuple[str, ...]:
        """The first is the default."""
        return outputs.formats_for(self.result)

    def call(
        self, files: Files, given: Mapping[str, Given], overrides: Mapping[str, str], callbacks: Callbacks
    ) -> Call:
        """The one way in."""
        return Call(files, self.parsed(given), overrides, callbacks)

    def parsed(self, given: Mapping[str, Given]) -> dict[str, Any]:
        """Raises InputError with every parameter that will not do."""
        values, errors = {}, []
        for parameter in self.parameters:
            try:
                values[parameter.name] = parameter.parse(given.get(parameter.name))
            except ValueError:
                errors.append(self._refusal(parameter, given[parameter.name]))
        if errors:
            raise InputError(errors)
        return values

    def _refusal(self, parameter: Parameter, given: Given) -> Notice:
        from catchment.inputs.error_collector import shown

        return notice(
            parameter.refusal or ("bad_parameter.choice" if parameter.accepted else "bad_parameter.whole"),
            location=f"?{parameter.name}" if self.method == "GET" else parameter.name,
            name=parameter.name,
            value=shown(given),
            choices=", ".join(parameter.accepted),
            lowest=1,
            highest=parameter.maximum,
        )
