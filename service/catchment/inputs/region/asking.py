"""A refusal that an answer could lift carries its question, for the page and the add-in to ask."""

from contextlib import suppress
from dataclasses import replace

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.files import Source
from catchment.inputs.tables.question import question_about
from catchment.inputs.tables.reader import parts_and_answers
from catchment.model.notice import InputError, text

_ABOUT_COLUMNS = (
    "missing_table",
    "missing_column",
    "duplicate_table",
    "duplicate_column",
    "unknown_unit",
    "bad_answer",
)


def with_question(error: InputError, source: Source) -> InputError:
    """On the first error that it bears on. The source is opened again, since reading uses its cells up."""
    first = next(
        (found for found in error.errors if found.code in (*_ABOUT_COLUMNS, "not_a_workbook", "no_location")), None
    )
    if first is not None:
        with suppress(InputError):
            question = question_about(*parts_and_answers(source, ErrorCollector()))
            unclear = first.code not in ("missing_column", "no_location") or any(
                map(_is_unclear, question.get("lists", ()))
            )
            if question and (unclear or "missing" in question):
                return type(error)(
                    replace(e, question={**(e.question or {}), **question}) if e is first else e for e in error.errors
                )
    return error


def _is_unclear(described: dict[str, list[dict[str, object]]]) -> bool:
    return any(column["means"] in (None, text("question.not_used")) for column in described["columns"])
