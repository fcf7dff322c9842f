"""Which shops the result of choosing leaves out: a no on its sheet Choice, or `left_out` in its JSON."""

from collections.abc import Sequence

from catchment.inputs.cells.words import as_text, yes_no
from catchment.inputs.grid import Cell, Fault, Grid, Part
from catchment.model.catalogue import translations
from catchment.model.notice import InputError
from catchment.model.region import Retailers
from catchment.model.run_mark import RunMark


def read_left_out(parts: Sequence[Part], run: str, shops: Retailers) -> tuple[int, ...] | None:
    """Rows of `shops`, or None if the result does not say. `run` is the mark of its plan."""
    if (mark := RunMark.parse(run)) and mark.operation != "choose":
        return ()
    for part in parts:
        is_sheet = part.is_result and part.name.partition(" (Catchment")[0] in translations("sheet.choice")
        if is_sheet or (part.name == "retailers" and not mark):
            try:
                ids = _said_no(part.load()) if is_sheet else _marked(part.load())
            except InputError:
                continue
            if ids is not None:
                return tuple(row for row, each in enumerate(shops.ids) if each in ids)
    return None


def _said_no(grid: Grid) -> set[str] | None:
    """The columns are found by their headers, in any language, since someone may have moved them."""

    def under(key: str) -> list[Cell] | None:
        titles = [words.partition(" | ")[0] for words in translations(key)]
        return next((cells for cells in grid.columns if any(cell in titles for cell in cells)), None)

    ids, chosen = under("column.retailer_id"), under("column.chosen")
    if ids is None or chosen is None:
        return None
    answers = {str(as_text(shop)): yes_no(cell) for shop, cell in zip(ids, chosen, strict=True) if cell != ""}
    answers = {shop: answer for shop, answer in answers.items() if not isinstance(answer, Fault)}
    return {shop for shop, answer in answers.items() if not answer} if answers else None


def _marked(grid: Grid) -> set[str] | None:
    columns = dict(zip(grid.headers or (), grid.columns, strict=False))
    if not {"retailer_id", "left_out"} <= columns.keys():
        return None
    return {str(shop) for shop, left in zip(columns["retailer_id"], columns["left_out"], strict=True) if left is True}
