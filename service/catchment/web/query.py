"""Query parameters that the web layer itself uses. A wrong one is bad input like any other."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flask import request

from catchment.jobs.job import Failure, failure
from catchment.model.notice import Notice, notice


def fault(key: str, name: str, **values: Any) -> Notice:
    shown = printable(name)
    return notice(key, location=f"?{shown}", name=shown, **values)


def refusal(key: str, name: str, **values: object) -> Failure:
    return failure("invalid_input", fault(key, name, **values))


def printable(value: str) -> str:
    return "".join(character for character in value[:200] if character.isprintable())


def single(name: str) -> str | None:
    values = set(request.args.getlist(name))
    if len(values) > 1:
        raise refusal("bad_parameter.twice", name)
    return values.pop() if values else None


def choice(name: str, choices: Sequence[str]) -> str | None:
    value = single(name)
    if value is not None and value.lower() not in choices:
        raise refusal("bad_parameter.choice", name, choices=", ".join(choices))
    return value and value.lower()


def words(name: str) -> str:
    return printable(single(name) or "")


def number(name: str, default: float, lowest: float, highest: float, *, whole: bool = False) -> float:
    typed, value = single(name), math.nan
    with suppress(ValueError):
        value = default if typed is None else float(typed)
    if not lowest <= value <= highest or (whole and value % 1):
        raise refusal("bad_parameter.whole" if whole else "bad_parameter.number", name, lowest=lowest, highest=highest)
    return value
