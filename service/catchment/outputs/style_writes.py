"""The cells that the add-in writes, so that the open workbook keeps the style of this run."""

from collections.abc import Iterator
from typing import Any

from catchment.model.catalogue import choice_text
from catchment.model.origin import column_letters
from catchment.model.region import Region
from catchment.model.settings import SETTING_COLUMNS, follows_style, written_without_styles


def style_writes(region: Region) -> Iterator[dict[str, Any]]:
    """Typed-in defaults are emptied, but packing efficiency is typed: that workbook's formulas know no styles."""
    origin, rows, settings = region.origins.get("settings"), region.setting_rows, region.settings
    if origin is None or origin.style != "sheet" or not len(origin.rows):
        return

    def block(row: int, column: str, value: object) -> dict[str, Any]:
        return {"sheet": origin.name, "cell": f"{column_letters(origin.columns[column])}{row}", "rows": [[value]]}

    style_row = int(origin.rows[rows["style"]] if "style" in rows else origin.rows[-1] + 1)
    if "style" not in rows:
        yield block(style_row, "setting", SETTING_COLUMNS["style"].header)
    yield block(style_row, "value", choice_text(settings.style))
    if written_without_styles(rows):
        for name in (name for name in rows if follows_style(settings, name)):
            yield block(int(origin.rows[rows[name]]), "value", settings.alpha if name == "alpha" else None)
