"""The classic method's zoom in two maps: its plan by PC4 or PC5, and the clusters that it then solves by PC6."""

import numpy as np
import shapely

from catchment.model.arrays import NONE, Ints
from catchment.model.catalogue import text
from catchment.model.report import Report, Search
from catchment.outputs.areas import UNINHABITED, by_flow, colouring, mosaic_of
from catchment.outputs.colours import PALETTE, shop_colours
from catchment.outputs.pictures.canvas import Canvas
from catchment.outputs.pictures.map import _HEIGHT, _SPECK, _WIDTH, _draw_mark, _draw_scale, _paint, _View
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Picture

_MOVED = "#4A2A85"
_MOST_DOTS, _MOST_NUMBERS = 6000, 60
_LEGEND_Y = _HEIGHT - 18


class _Maps:
    """Both show the plan before the zoom. With split flows, that of the first flow."""

    def __init__(self, report: Report, search: Search, before_zoom: Ints) -> None:
        homes, shops = report.region.postcodes, report.region.retailers
        self._report, self._level = report, search.level.upper()
        self._before, self._after = (
            next(iter(by_flow(report, plan).values())) for plan in (before_zoom, report.plan.retailer)
        )
        number = {shop: cluster for cluster, members in enumerate(search.clusters) for shop in members}
        self._cluster, self._count = np.array([number.get(shop, NONE) for shop in shops.ids]), len(search.clusters)
        shown = self._cluster != NONE
        self._view = _View.around(np.r_[homes.x, shops.x[shown]], np.r_[homes.y, shops.y[shown]])
        self._homes = self._view.pixels(np.column_stack([homes.x, homes.y]))
        self._shops = self._view.pixels(np.column_stack([shops.x, shops.y]))[shown]
        self._mosaic = mosaic_of(report, grain_m=1.5 * self._view.metres_per_pixel)

    def _outline(self, canvas: Canvas, owner: Ints, colour: str, width: float) -> None:
        pieces, owners = self._mosaic.pieces(owner)
        for ring in shapely.get_rings(pieces[owners != UNINHABITED]):
            canvas.line(self._view.pixels(shapely.get_coordinates(ring)), colour, width)

    def _finish(self, canvas: Canvas, title: str) -> float:
        """Draws the shops and what stands around the map. Gives where the legend goes on."""
        for x, y in self._shops:
            _draw_mark(canvas, "shop", x, y, 3 if len(self._shops) < 300 else 1.5)
        split = len(self._report.plan) > len(self._homes)
        canvas.title(text("picture.zoom.split", title=title) if split else title)
        _draw_scale(canvas, self._view)
        _draw_mark(canvas, "shop", 22, _LEGEND_Y, 3)
        return _legend(canvas, 22, text("picture.zoom.shop"))

    def plan(self) -> Picture:
        region, canvas = self._report.region, Canvas(_WIDTH, _HEIGHT)
        fills = {shop: PALETTE[colour] for shop, colour in enumerate(shop_colours(region.retailers))}
        _paint(canvas, self._view, self._mosaic, self._before, fills)
        areas = [code[: int(self._level[-1])] for code in region.postcodes.codes]
        self._outline(canvas, np.unique(areas, return_inverse=True)[1], styles.PAPER, 0.3)
        self._outline(canvas, self._before, _SPECK, 0.7)
        moved = self._homes[self._before != self._after]
        for x, y in moved[:: 1 + len(moved) // _MOST_DOTS]:
            canvas.disc(x, y, 1.1, _MOVED)
        x = self._finish(canvas, text("picture.zoom.plan", level=self._level))
        canvas.disc(x, _LEGEND_Y, 1.6, _MOVED)
        _legend(canvas, x, text("picture.zoom.moved", count=len(moved)))
        return canvas.picture("before_zoom", text("picture.zoom.plan_description", level=self._level))

    def clusters(self) -> Picture:
        canvas, cluster = Canvas(_WIDTH, _HEIGHT), self._cluster[self._before]
        colours = colouring(self._count, self._mosaic.neighbours(cluster))
        fills = {shop: PALETTE[colours[own]] for shop, own in enumerate(self._cluster) if own != NONE}
        _paint(canvas, self._view, self._mosaic, self._before, fills)
        self._outline(canvas, cluster, styles.NAVY, 1)
        x = self._finish(canvas, text("picture.zoom.clusters", count=self._count))
        if self._count <= _MOST_NUMBERS:
            for own in np.unique(cluster).tolist():
                canvas.text(self._middle(cluster == own), str(own + 1), "mm", 17, styles.NAVY, halo=True)
        canvas.line([(x - 8, _LEGEND_Y), (x + 6, _LEGEND_Y)], styles.NAVY)
        _legend(canvas, x, text("picture.zoom.border"))
        return canvas.picture("clusters", text("picture.zoom.clusters_description"))

    def _middle(self, inside: np.ndarray) -> list[float]:
        """The postcode nearest to the middle of these, of those where a number covers no shop."""
        spots = self._homes[inside][:: 1 + int(inside.sum()) // 500]
        covers = (np.abs(spots[:, None] - self._shops) < 13).all(axis=2).any(axis=1)
        return spots[np.lexsort((np.hypot(*(spots - np.median(spots, axis=0)).T), covers))[0]].tolist()


def _legend(canvas: Canvas, x: float, label: str) -> float:
    canvas.text((x + 12, _LEGEND_Y), label, size=11.5, colour=styles.MUTED)
    return x + canvas.text_width(label, 11.5) + 40


def zoom_maps(report: Report) -> tuple[Picture, ...]:
    """None where there was no zoom, or the result was stored without that plan."""
    if report.search is None or report.plan.before_zoom is None:
        return ()
    maps = _Maps(report, report.search, report.plan.before_zoom)
    return maps.plan(), maps.clusters()
