"""One shop's area among its neighbours, with what it gains and loses. It also reads in black and white."""

from collections.abc import Callable

import numpy as np
import shapely

from catchment.model.arrays import NONE, Floats
from catchment.model.catalogue import text
from catchment.model.handover import Handover
from catchment.outputs.areas import Mosaic
from catchment.outputs.pictures.canvas import shop_name
from catchment.outputs.pictures.surface import Surface
from catchment.outputs.xlsx import styles

WIDTH, HEIGHT = 680, 440
_LEGEND = 30
_FILLS = {"kept": "#CFE1F3", "gained": "#6DBE8A", "lost": "#FBE3C0", "other": "#EEF0F2"}
_HATCH, _HATCH_STEP = "#B4500A", 6
_MARGIN_M, _MOST_NEIGHBOURS = 120, 14
_FRAME = (0, 0, WIDTH, HEIGHT - _LEGEND)

ToPixels = Callable[[Floats], Floats]


def _draw_outline(canvas: Surface, pieces: np.ndarray, colour: str) -> None:
    whole = shapely.union_all(shapely.make_valid(pieces, method="structure", keep_collapsed=False), grid_size=0.01)
    for ring in shapely.get_rings(shapely.get_parts(whole)):
        canvas.line(shapely.get_coordinates(ring), colour, 1.4)


def _hatch(canvas: Surface, area: shapely.Geometry) -> None:
    left, top, right, bottom = area.bounds
    starts = np.arange((left - bottom + top) // _HATCH_STEP * _HATCH_STEP, right, _HATCH_STEP)
    strokes = shapely.MultiLineString([((x, bottom), (x + bottom - top, top)) for x in starts])
    for stroke in shapely.get_parts(shapely.intersection(strokes, shapely.make_valid(area))):
        if stroke.length:
            canvas.line(shapely.get_coordinates(stroke), _HATCH, 0.8)


def _draw_legend(canvas: Surface, kinds: list[str], metres_per_pixel: float) -> None:
    x, y = 8.0, HEIGHT - _LEGEND / 2
    for kind in kinds:
        box, label = shapely.box(x, y - 6, x + 18, y + 6), text(f"handover.map.{kind}")
        canvas.polygon(shapely.get_coordinates(box), _FILLS[kind])
        if kind == "lost":
            _hatch(canvas, box)
        canvas.text((x + 24, y), label, size=11.5, colour=styles.MUTED)
        x += canvas.text_width(label, 11.5) + 44
    canvas.scale_bar(WIDTH - 10, y, metres_per_pixel, 12)


class _Labels:
    """A label is left out where it would cover an earlier one, or leave the map."""

    def __init__(self, canvas: Surface) -> None:
        self._canvas, self._taken = canvas, np.empty((0, 4))

    def block(self, spot: Floats, half: Floats | float) -> None:
        self._taken = np.vstack([self._taken, np.r_[spot - half, spot + half]])

    def put(self, spot: Floats, words: str, size: float, colour: str, gap: float = 0) -> None:
        half = np.array([self._canvas.text_width(words, size) / 2 + 1, size / 2 + 1])
        for side in ((1, 0), (-1, 0), (0, -1), (0, 1)) if gap else ((0, 0), (0, 2), (0, -2)):
            middle = spot + side * (half + gap)
            low, high = middle - half, middle + half
            covers = ((low < self._taken[:, 2:]) & (high > self._taken[:, :2])).all(axis=1).any()
            if not covers and (low >= 0).all() and (high <= _FRAME[2:]).all():
                self._canvas.text(middle.tolist(), words, "mm", size, colour, True)
                self.block(middle, half)
                break


class ShopMaps:
    """The areas are worked out once, in pieces that each have one shop before and one after."""

    def __init__(self, handover: Handover) -> None:
        homes, shops = handover.region.postcodes, handover.region.retailers
        self._handover = handover
        self._homes, self._shops = np.column_stack([homes.x, homes.y]), np.column_stack([shops.x, shops.y])
        self._before = homes.current if (homes.current != NONE).any() else handover.retailer
        self._serving = np.unique(handover.retailer[handover.retailer != NONE])
        mosaic, self._flows = Mosaic(homes.x, homes.y, homes.parcels.sum(axis=1)), []
        for flow in range(len(handover.flows)):
            keys = np.column_stack([self._before[:, flow], handover.retailer[:, flow]])
            pairs, which = np.unique(keys, axis=0, return_inverse=True)
            pieces, owners = mosaic.pieces(which.ravel())
            owned = np.where(owners[:, None] >= 0, pairs[np.maximum(owners, 0)], NONE)
            self._flows.append((shapely.STRtree(pieces), owned, owners >= 0))

    def draw(self, canvas: Surface, row: int, flow: int) -> None:
        mine = (self._before[:, flow] == row) | (self._handover.retailer[:, flow] == row)
        points = np.vstack([self._homes[mine], self._shops[row]])
        low, high, size = points.min(axis=0), points.max(axis=0), np.array(_FRAME[2:])
        scale, centre = float(((1.15 * (high - low) + 2 * _MARGIN_M) / size).max()), (low + high) / 2

        def pixels(metres: Floats) -> Floats:
            return (metres - centre) * (1, -1) / scale + size / 2

        window = shapely.box(*(centre - scale * size / 2), *(centre + scale * size / 2))
        kinds = self._draw_areas(canvas, row, flow, window, pixels)
        self._draw_names(canvas, row, np.flatnonzero(mine), pixels)
        _draw_legend(canvas, [kind for kind in _FILLS if kind in kinds], scale)

    def _draw_areas(self, canvas: Surface, row: int, flow: int, window: shapely.Polygon, pixels: ToPixels) -> set[str]:
        """Large outlines first, so that what lies in a hole is painted over what surrounds it."""
        tree, owners, inhabited = self._flows[flow]
        near = tree.query(window, "intersects")
        parts, of = shapely.get_parts(shapely.intersection(tree.geometries[near], window), return_index=True)
        solid = shapely.area(parts) > 0
        parts, near = shapely.transform(parts[solid], pixels), near[of[solid]]
        had, has = (owners[near] == row).T
        kinds = np.select([had & has, has, had, inhabited[near]], list(_FILLS), "")
        rings = shapely.get_exterior_ring(parts)
        for at in np.argsort(-shapely.area(shapely.polygons(rings))).tolist():
            canvas.polygon(shapely.get_coordinates(rings[at]), _FILLS.get(kinds[at], styles.PAPER))
        for shop in np.unique(owners[near, 1]).tolist():
            _draw_outline(canvas, parts[owners[near, 1] == shop], styles.PAPER)
        for part in parts[kinds == "lost"]:
            _hatch(canvas, part)
        _draw_outline(canvas, parts[has], styles.NAVY)
        return set(kinds.tolist())

    def _draw_names(self, canvas: Surface, row: int, mine: np.ndarray, pixels: ToPixels) -> None:
        region, labels, spots = self._handover.region, _Labels(canvas), pixels(self._shops)
        others = self._serving[self._serving != row]
        others = others[((spots[others] > 5) & (spots[others] < np.array(_FRAME[2:]) - 5)).all(axis=1)]
        others = others[np.argsort(np.hypot(*(spots[others] - spots[row]).T))][:_MOST_NEIGHBOURS].tolist()
        for shop in (*others, row):
            radius, colour = (7, styles.NAVY) if shop == row else (3.5, styles.MUTED)
            canvas.disc(spots[shop, 0], spots[shop, 1], radius, colour, styles.PAPER)
            labels.block(spots[shop], radius * (shop == row))
        labels.put(spots[row], shop_name(region.retailers, row), 14, styles.NAVY, gap=11)
        digits = np.array([region.postcodes.codes[home][:4] for home in mine.tolist()])
        for number in np.unique(digits).tolist():
            labels.put(pixels(np.median(self._homes[mine[digits == number]], axis=0)), number, 12, styles.INK)
        for shop in others:
            labels.put(spots[shop], shop_name(region.retailers, shop), 10.5, styles.MUTED, gap=5)
