"""What a surveyor writes outside the cells for sizes: a typed space, another shop's name, a remark."""

import math
from dataclasses import replace

import numpy as np

from catchment.inputs.cells import parse_column
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.names import fold, hint, recognise
from catchment.inputs.region.shelves import DIFFERENCE, unparsed, with_remarks, words_in
from catchment.inputs.tables.references import match_ids
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import NONE
from catchment.model.notice import text
from catchment.model.region import Retailers
from catchment.model.survey import PLAUSIBLE_CM, REMARK, SHELF_SPACE, SHOP_NAME

_REMARK_TITLES = {
    "opmerkingen",
    "notitie",
    "notities",
    "toelichting",
    "remarks",
    "note",
    "notes",
    "comment",
    "comments",
}
_ROUNDING_M3 = 0.005
_LARGEST_M3 = 500


def with_own_remarks(rows: Rows, problems: ErrorCollector) -> Rows:
    """Columns that the surveyor added join the remark. A remark is also a warning, since its row may not be kept."""
    if not (header := rows.header):
        return rows
    own = []
    for position in header.ignored:
        title, words = header.titles[position], words_in(rows, position)
        is_remark = title == "" or fold(title) in _REMARK_TITLES
        own.append([each if is_remark or not each else f"{shown(title)}: {each}" for each in words])
        if is_remark:
            problems.withdraw_unused(header.locate(position), title)
            _pass_on(rows, position, problems)
    for position in unparsed(rows, REMARK.name):
        _pass_on(rows, position, problems)
    return with_remarks(rows, own)


def _pass_on(rows: Rows, position: int, problems: ErrorCollector) -> None:
    for row, remark in enumerate(words_in(rows, position)):
        if remark:
            shop = rows["retailer_id"][row]
            problems.warn("survey_remark", rows.locate_raw(row, position), retailer_id=shop, remark=remark)


def with_typed_space(rows: Rows, problems: ErrorCollector) -> Rows:
    """A space that was typed in place of sizes becomes a shelf of that volume, which says so in its remark."""
    positions = unparsed(rows, SHELF_SPACE.name)
    if not positions or not rows.header or not len(rows):
        return rows
    position = positions[0]
    match, words = recognise(rows.header.titles[position], rows.table.columns), words_in(rows, position)
    space = parse_column(rows.raw(position), SHELF_SPACE, (match and match.scale) or 1.0).values
    values = {name: rows[name].copy() for name in (*PLAUSIBLE_CM, "count")}
    measured = np.prod([values[name] for name in PLAUSIBLE_CM], axis=0) * np.nan_to_num(values["count"], nan=1) / 1e6
    sized = np.all([rows.given(name) for name in PLAUSIBLE_CM], axis=0)
    taken, remarks = ~sized & (space > 0) & (space < _LARGEST_M3), [""] * len(rows)
    for row in np.flatnonzero(np.array(words, bool) & (space != 0)).tolist():
        place, shop, typed = rows.locate_raw(row, position), rows["retailer_id"][row], float(space[row])
        if taken[row]:
            for name, size in zip(values, _shelf_of(typed), strict=True):
                values[name][row] = size
            remarks[row] = text("space_typed.remark", value=typed)
            problems.warn("space_typed", place, retailer_id=shop, value=typed)
        elif not sized[row] or math.isnan(typed):
            if any(map(str.isalnum, words[row])):
                problems.warn("space_differs.unreadable", place, retailer_id=shop, value=shown(words[row]))
        elif abs(typed - measured[row]) > DIFFERENCE * measured[row] + _ROUNDING_M3:
            problems.warn("space_differs", place, retailer_id=shop, value=typed, volume=measured[row])
    if not taken.any():
        return rows
    filled = {**rows.filled, **{name: rows.given(name) | taken for name in values}}
    return with_remarks(replace(rows, values={**rows.values, **values}, filled=filled), [remarks])


def _shelf_of(m3: float) -> tuple[float, float, float, int]:
    """Length, depth, height and count. With 1 m of depth and height, the length in metres is the typed figure."""
    if m3 < 0.2:
        return 10_000 * m3, 10, 10, 1
    count = math.ceil(m3 / 20)
    return round(100 * m3 / count, 9), 100, 100, count


def check_names(rows: Rows, shops: Retailers, problems: ErrorCollector) -> None:
    """The id decides. A longer or shorter form of its name is the same name, unless another shop has it."""
    ids, known = rows["retailer_id"].tolist(), list(map(fold, shops.names))
    owners, seen = match_ids(ids, shops.ids).tolist(), set()
    for position in unparsed(rows, SHOP_NAME.name):
        for row, (name, owner) in enumerate(zip(words_in(rows, position), owners, strict=True)):
            given = fold(name)
            if owner == NONE or not given or given == known[owner] or (given, owner) in seen:
                continue
            seen.add((given, owner))
            others = [shops.ids[at] for at, other in enumerate(known) if other == given]
            if others or not (given in known[owner] or known[owner] in given):
                values = {"name": shown(name), "shop": shops.label(owner), "hint": hint(others[0] if others else None)}
                problems.warn("name_differs", rows.locate(row, "retailer_id"), retailer_id=shops.ids[owner], **values)
