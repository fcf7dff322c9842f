"""The sheets of a hand-over: the ranges, and a printed page for each shop."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace

from catchment.model.catalogue import text
from catchment.model.handover import Handover
from catchment.outputs.handover.ranges import ranges_table
from catchment.outputs.handover.shop_pages import ShopPage, footnote, shop_pages, shops_told
from catchment.outputs.pictures.canvas import Canvas
from catchment.outputs.pictures.shop_map import HEIGHT, WIDTH, ShopMaps
from catchment.outputs.sheets import columns as kind
from catchment.outputs.sheets.columns import Layout, as_result, result_block
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Cell, Sheet, Style

MOST_PAGES = 300
"""Each has a picture, which takes time to draw and makes the workbook slow."""
_RANGES: Layout = {"from": kind.CODE, "to": kind.CODE, "flow": kind.SHORT, "retailer_id": kind.CODE, "name": kind.NAME}
_COLUMN_WIDTH, _LINE = 98, 112
_MAP_POINTS = 0.75 * HEIGHT + 8
_SMALL = Style(size=9)
_HEADINGS = {"gained": styles.GREEN, "lost": styles.AMBER, "all": styles.NAVY}


def ranges_sheet(handover: Handover) -> Sheet:
    table, shops = ranges_table(handover), handover.region.retailers
    names = dict(zip(shops.ids, shops.names, strict=True))
    block = result_block(_RANGES, {**table, "name": [names[str(shop)] for shop in table["retailer_id"]]})
    return as_result(Sheet(text("sheet.ranges"), (block,), filtered=True), empty=False)


def _wrapped(words: str, style: Style) -> Iterator[tuple[str, Style]]:
    """A row for each line, since not every program fits a row to its text."""
    return ((line, style) for line in textwrap.wrap(words, _LINE * (7 if style.bold else 9) // style.size))


def _above_map(page: ShopPage) -> Iterator[tuple[str, Style]]:
    yield from _wrapped(page.title, styles.TITLE)
    yield page.subtitle, styles.NOTE
    yield from _wrapped(page.lead, Style(size=12, bold=True))
    yield from _wrapped("; ".join(f"{value} {label}" for value, label in page.figures), Style())


def _below_map(handover: Handover, page: ShopPage) -> Iterator[tuple[str, Style]]:
    for listing in page.listings:
        yield from _wrapped(listing.heading, replace(_SMALL, bold=True, colour=_HEADINGS[listing.kind]))
        yield from _wrapped("; ".join(" ".join(filter(None, part)) for part in listing.postcodes), _SMALL)
    yield "", _SMALL
    yield from _wrapped(footnote(handover, page), replace(_SMALL, colour=styles.MUTED))


def shop_pages_sheet(handover: Handover) -> Sheet:
    name = text("sheet.shop_pages")
    if (count := len(shops_told(handover))) > MOST_PAGES:
        return Sheet(name, cells=(Cell(1, 1, text("handover.too_many", count=count, most=MOST_PAGES)),))
    maps, cells, pictures, breaks = ShopMaps(handover), [], [], [0]
    heights: dict[int, float] = {}
    for page in shop_pages(handover):
        above, first = list(_above_map(page)), breaks[-1] + 1
        lines = list(enumerate([*above, ("", _SMALL), *_below_map(handover, page)], first))
        cells += [Cell(row, 1, words, style) for row, (words, style) in lines if words]
        heights |= {row: 1.3 * style.size + 1 for row, (_, style) in lines} | {first + len(above): _MAP_POINTS}
        canvas = Canvas(WIDTH, HEIGHT)
        maps.draw(canvas, page.row, page.flow)
        picture = canvas.picture(f"shop_{len(breaks)}", text("handover.map", shop=page.title))
        pictures.append(replace(picture, row=first + len(above)))
        breaks.append(lines[-1][0])
    sheet = Sheet(name, cells=tuple(cells), widths={1: _COLUMN_WIDTH}, heights=heights, pictures=tuple(pictures))
    return as_result(replace(sheet, page_ends=tuple(breaks[1:])), empty=False)
