"""One of two plans that are compared, with a dot on each postcode that has another shop in the other."""

import numpy as np

from catchment.model.catalogue import text
from catchment.model.difference import Difference, Side
from catchment.outputs import difference
from catchment.outputs.colours import PALETTE, shop_colours
from catchment.outputs.pictures.canvas import Canvas, shop_name
from catchment.outputs.pictures.map import _HEIGHT, _LABEL_SIZE, _WIDTH, _draw_mark, _draw_scale, _paint, _View
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Picture

_MOVED = "#4A2A85"
_MOST_DOTS, _MOST_LABELS = 6000, 12


def _draw_areas(canvas: Canvas, view: _View, found: Difference, side: Side) -> None:
    retailer = next(iter(difference.by_flow(found, side).values()))
    fills = {shop: PALETTE[colour] for shop, colour in enumerate(shop_colours(found.shops))}
    _paint(canvas, view, difference.mosaic(found, 1.5 * view.metres_per_pixel), retailer, fills)


def _draw_shops(canvas: Canvas, view: _View, found: Difference, side: Side) -> None:
    """Those that gain or lose most are named, as far as their names stay apart."""
    spots, over = view.pixels(np.column_stack([found.shops.x, found.shops.y])), side.overloaded
    for shop in np.flatnonzero(side.listed):
        kind = "closed" if side.closed[shop] else "over" if over[shop] else "shop"
        _draw_mark(canvas, kind, spots[shop, 0], spots[shop, 1], 3.5 if len(spots) < 300 else 1.5)
    ends = np.r_[found.before.retailer[found.moved], found.after.retailer[found.moved]]
    moves, named = np.bincount(ends, minlength=len(spots)) * side.listed, np.empty((0, 2))
    for shop in np.argsort(-moves, kind="stable")[:_MOST_LABELS]:
        if moves[shop] and (np.abs(named - spots[shop]) > (130, 13)).any(axis=1).all():
            canvas.text(spots[shop] - (0, 12), shop_name(found.shops, shop), "mm", _LABEL_SIZE, halo=True)
            named = np.vstack([named, spots[shop]])


def difference_map(found: Difference, name: str) -> Picture:
    side, view, canvas = difference.sides(found)[name], _View.around(found.x, found.y), Canvas(_WIDTH, _HEIGHT)
    _draw_areas(canvas, view, found, side)
    moved = np.unique(found.postcode[found.moved])
    for x, y in view.pixels(np.column_stack([found.x, found.y])[moved[:: 1 + len(moved) // _MOST_DOTS]]):
        canvas.disc(x, y, 1.5, _MOVED)
    _draw_shops(canvas, view, found, side)
    canvas.title(text(f"difference.{name}"))
    canvas.disc(22, _HEIGHT - 18, 2.5, _MOVED)
    canvas.text((32, _HEIGHT - 18), text("difference.dot"), size=11.5, colour=styles.MUTED)
    _draw_scale(canvas, view)
    return canvas.picture(name, text("difference.picture", name=side.name))
