"""The cells that the add-in writes, so that the open workbook keeps the style of this run."""

from collections.abc import Iterator
from typing import Any

from catchment.model.catalogue import choice_text
from catchment.model.origin import column_letters
from catchment.model.region import Region
from catchment.model.settings import SETTING_COLUMNS, values_for_style


def style_writes(region: Region) -> Iterator[dict[str, Any]]:
    origin, rows, settings = region.origins.get("settings"), region.setting_rows, region.settings
    if origin is None or origin.style != "sheet" or not len(origin.rows):
        return

    def block(row: int, column: str, value: object) -> dict[str, Any]:
        return {"sheet": origin.name, "cell": f"{column_letters(origin.columns[column])}{row}", "rows": [[value]]}

    values = values_for_style(settings, rows) | {"style": choice_text(settings.style)}
    for name, value in values.items():
        row = int(origin.rows[rows[name]] if name in rows else origin.rows[-1] + 1)
        if name not in rows:
            yield block(row, "setting", SETTING_COLUMNS[name].header)
        yield block(row, "value", value)
