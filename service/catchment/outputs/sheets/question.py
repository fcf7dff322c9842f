"""The sheet Which column, on which the add-in asks what the columns of the user's lists mean."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from catchment.model.schema import WHICH_COLUMN
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Block, Field, Sheet

_WIDTHS = {"list": 18, "header": 24, "first_values": 44, "means": 40, "choices": 40}


def question_sheet(question: Mapping[str, Any]) -> Sheet:
    """A row for each column, with what it probably means. The choices stand beside them, for the drop-down."""
    rows = [(each["name"], column) for each in question["lists"] for column in each["columns"]]
    values = {
        "list": [name for name, _ in rows],
        "header": [column["header"] for _, column in rows],
        "first_values": [" · ".join(column["first_values"]) for _, column in rows],
        "means": [column["means"] for _, column in rows],
        "choices": [choice["means"] for choice in question["choices"]],
    }
    muted = replace(styles.TEXT, colour=styles.MUTED)
    fields = [
        Field(c.header, values[c.name], _WIDTHS[c.name], muted if c.computed else styles.TEXT, styles.HEADER)
        for c in WHICH_COLUMN.columns
    ]
    return Sheet(WHICH_COLUMN.sheet, (Block(tuple(fields)),))


def drop_down(sheet: Sheet) -> dict[str, str]:
    """The cells that get it, and the range that fills it."""
    (block,) = sheet.blocks
    means, choices = (list(_WIDTHS).index(name) for name in ("means", "choices"))
    asked, offered = (len(block.fields[at].values) + 1 for at in (means, choices))
    return {
        "cells": f"{block.letter(means)}2:{block.letter(means)}{asked}",
        "choices": f"${block.letter(choices)}$2:${block.letter(choices)}${offered}",
    }
