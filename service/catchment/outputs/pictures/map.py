"""The map of catchment areas. Shapes say what colours say, and the less room there is, the less is labelled."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.model.catalogue import text
from catchment.model.report import Report
from catchment.model.risk import OFTEN
from catchment.outputs.areas import Mosaic, by_flow, mosaic_of
from catchment.outputs.choice_lines import answer_rows
from catchment.outputs.colours import PALETTE, shop_colours
from catchment.outputs.peak import at_first_break
from catchment.outputs.pictures.canvas import Canvas, shop_name
from catchment.outputs.tables import overloaded
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Picture

_WIDTH, _HEIGHT = 680, 600
_TOP, _BOTTOM, _SIDE = 44, 56, 22
_OVERLOADED, _UNASSIGNED, _RING, _SPECK = "#F0938A", "#8E99A4", "#E08A00", "#8391A0"
_RISKY = "#B4500A"
_MOST_LABELS, _MOST_RINGS, _MOST_SPECKS = 30, 25, 6000
_SMALLEST_OUTLINED = 40
"""In square pixels. A border would blot out a smaller piece."""
_MARGIN_M = 350
_LABEL_SIZE = 10.5
_CHOICE_KEY = 350
"""The marks of a choice are explained between the title and the scale, from here on."""
_MOST_APART = 300
_SHIFTS = np.array([(r * np.cos(a), r * np.sin(a)) for r in range(0, 25, 2) for a in np.arange(8) * np.pi / 4])
"""In pixels, the least first."""


@dataclass(frozen=True)
class _View:
    """RD metres to pixels, with north up and the same scale both ways."""

    centre: Floats
    metres_per_pixel: float

    @classmethod
    def around(cls, x: Floats, y: Floats) -> "_View":
        low, high = np.array([x.min(), y.min()]), np.array([x.max(), y.max()])
        room = np.array([_WIDTH - 2 * _SIDE, _HEIGHT - _TOP - _BOTTOM])
        return cls((low + high) / 2, float(((1.04 * (high - low) + 2 * _MARGIN_M) / room).max()))

    def pixels(self, points: Floats) -> Floats:
        middle = (_WIDTH / 2, (_TOP + _HEIGHT - _BOTTOM) / 2)
        return (points - self.centre) * (1, -1) / self.metres_per_pixel + middle


@dataclass(frozen=True)
class _Marks:
    """How each retailer is drawn. `urgency` lists their rows, with the ones that most need a label first."""

    spots: Floats
    radius: Floats
    over: Bools
    risky: Bools
    ringed: Bools
    closed: Bools
    chosen: Bools
    left_out: Bools
    urgency: list[int]


def _apart(spots: Floats, reach: Floats, order: list[int]) -> Floats:
    """Each mark in turn takes the nearest spot where it covers no earlier one. In too dense a crowd it stays."""
    placed = spots.copy()
    for turn, shop in enumerate(order[:_MOST_APART]):
        tried, earlier = spots[shop] + _SHIFTS, order[:turn]
        gaps = np.linalg.norm(tried[:, None] - placed[earlier], axis=2) - reach[earlier]
        placed[shop] = tried[(gaps >= reach[shop]).all(axis=1).argmax()]
    return placed


def _marks(report: Report, view: _View) -> _Marks:
    shops, loads = report.region.retailers, report.loads
    over = overloaded(loads.load_m3, loads.usable_m3)
    lack = loads.nearest_rule_load_m3 - loads.usable_m3
    ringed = overloaded(loads.nearest_rule_load_m3, loads.usable_m3)
    ringed[np.argsort(-lack)[_MOST_RINGS:]] = False
    largest = float(np.clip(45 / np.sqrt(len(shops)), 1.1, 7))
    share = np.minimum(loads.usable_m3 / (np.quantile(loads.usable_m3, 0.95) or 1), 1)
    spots = view.pixels(np.column_stack([shops.x, shops.y]))
    radius = largest * np.maximum(np.sqrt(share), 0.5)
    if over.sum() <= _MOST_RINGS:  # a rare overload must show, also on a map of the country
        radius[over] = np.maximum(radius[over], 3.5)
    risky = (loads.overflow_risk >= OFTEN) & ~over
    chosen = np.isin(np.arange(len(shops)), report.choice.chosen if report.choice else ())
    radius[report.left_out] = max(0.65 * largest, 2)
    answer = np.isin(np.arange(len(shops)), answer_rows(report, report.choice) if report.choice else ())
    urgency = np.lexsort((-lack, ~report.left_out, ~chosen, ~risky, ~answer, ~over)).tolist()
    spots = _apart(spots, radius * np.where(over | risky, 1.4, 1) + 1 + 4 * chosen, urgency)
    return _Marks(spots, radius, over, risky, ringed, shops.closed & ~report.left_out, chosen, report.left_out, urgency)


def _paint(
    canvas: Canvas, view: _View, mosaic: Mosaic, owner: Ints, fills: Mapping[int, str], border: float = 1
) -> None:
    """`owner` is by postcode. Large outlines first, so that what lies in a hole is painted over what surrounds it."""
    pieces, owners = mosaic.pieces(owner)
    rings = shapely.get_exterior_ring(pieces)
    outlines = [view.pixels(shapely.get_coordinates(ring)) for ring in rings]
    sizes = shapely.area(shapely.polygons(rings)) / view.metres_per_pixel**2
    for piece in np.argsort(-sizes):
        canvas.polygon(outlines[piece], fills.get(owners[piece], styles.PAPER))
    for piece in np.flatnonzero(sizes > _SMALLEST_OUTLINED):
        canvas.line(outlines[piece], styles.PAPER, border)


def _draw_areas(canvas: Canvas, view: _View, report: Report, over: Bools) -> None:
    retailer = next(iter(by_flow(report, report.plan.retailer).values()))
    mosaic = mosaic_of(report, grain_m=1.5 * view.metres_per_pixel)
    colours = shop_colours(report.region.retailers)
    fills = {shop: _OVERLOADED if over[shop] else PALETTE[colour] for shop, colour in enumerate(colours)}
    _paint(canvas, view, mosaic, retailer, fills | {NONE: _UNASSIGNED}, 1 if len(over) <= 300 else 0.3)
    homes = report.region.postcodes
    if len(homes) <= _MOST_SPECKS:
        canvas.specks(view.pixels(np.column_stack([homes.x, homes.y])), _SPECK)


def _draw_mark(canvas: Canvas, kind: str, x: float, y: float, radius: float) -> None:
    if kind == "over":
        canvas.diamond(x, y, 1.3 * radius + 0.5, styles.RED)
    elif kind == "risky":
        corners = np.array([(0, -1.5), (1.4, 1), (-1.4, 1)])
        canvas.polygon((x, y) + corners * (radius + 1.5), styles.PAPER)
        canvas.polygon((x, y) + corners * (radius + 0.5), _RISKY)
    elif kind == "closed":
        canvas.cross(x, y, max(radius, 2), styles.MUTED)
    elif kind == "left_out":
        canvas.disc(x, y, radius + 1, styles.PAPER, styles.MUTED, 1.3)
        canvas.line([(x - 0.55 * radius, y), (x + 0.55 * radius, y)], styles.MUTED, 1.3)
    elif kind == "chosen":
        canvas.box(x - radius - 4, y - radius - 4, x + radius + 4, y + radius + 4, styles.GREEN)
        canvas.box(x - radius - 2, y - radius - 2, x + radius + 2, y + radius + 2, styles.PAPER)
    elif kind == "crowded":
        canvas.disc(x, y, 1.3 * radius + 3.5, None, _RING, 2)
    elif kind == "unassigned":
        canvas.box(x - radius, y - radius, x + radius, y + radius, _UNASSIGNED)
    elif radius < 2:
        canvas.disc(x, y, radius, styles.NAVY)
    else:
        canvas.disc(x, y, radius + 1, styles.NAVY, styles.PAPER)


def _draw_shops(canvas: Canvas, marks: _Marks) -> None:
    for shop in reversed(marks.urgency):
        (x, y), radius = marks.spots[shop], marks.radius[shop]
        if marks.chosen[shop]:
            _draw_mark(canvas, "chosen", x, y, radius)
        if marks.ringed[shop]:
            _draw_mark(canvas, "crowded", x, y, radius)
        kinds = {"over": marks.over, "left_out": marks.left_out, "closed": marks.closed, "risky": marks.risky}
        _draw_mark(canvas, next((kind for kind, are in kinds.items() if are[shop]), "shop"), x, y, radius)


def _draw_labels(canvas: Canvas, report: Report, marks: _Marks) -> None:
    """Each name takes the first side of its shop where it covers no other name, and no shop large enough to matter."""
    reach = marks.radius + 5 * (marks.ringed | marks.chosen)
    solid = reach > 2
    taken = np.hstack([marks.spots - reach[:, None], marks.spots + reach[:, None]])[solid]
    few = len(marks.urgency) <= _MOST_LABELS
    for shop in marks.urgency[: _MOST_LABELS if few else _MOST_LABELS // 2]:
        name = shop_name(report.region.retailers, shop)
        if marks.risky[shop]:
            name = text("picture.risk_label", name=name, chance=report.loads.overflow_risk[shop])
        half = np.array([canvas.text_width(name, _LABEL_SIZE) / 2 + 1, 6])
        for side in ((1, 0), (-1, 0), (0, -1), (0, 1), (0.8, -1), (-0.8, -1), (0.8, 1), (-0.8, 1)):
            middle = marks.spots[shop] + side * (half + reach[shop] + 2)
            low, high = middle - half, middle + half
            on_map = (low >= (4, _TOP - 10)).all() and (high <= (_WIDTH - 4, _HEIGHT - _BOTTOM + 14)).all()
            if on_map and not ((low < taken[:, 2:]) & (high > taken[:, :2])).all(axis=1).any():
                ink = styles.RED if marks.over[shop] else styles.MUTED if marks.left_out[shop] else styles.INK
                canvas.text(middle.tolist(), name, "mm", _LABEL_SIZE, ink, True)
                taken = np.vstack([taken, np.r_[low, high]])
                break


def _draw_legend(canvas: Canvas, marks: _Marks, unassigned: bool) -> None:
    shown = {
        "shop": True,
        "over": marks.over.any(),
        "risky": marks.risky.any(),
        "crowded": marks.ringed.any(),
        "closed": marks.closed.any(),
        "unassigned": unassigned,
    }
    _draw_key(canvas, shown, 22, _HEIGHT - 18)
    _draw_key(canvas, {"chosen": marks.chosen.any(), "left_out": marks.left_out.any()}, _CHOICE_KEY, 20)


def _draw_key(canvas: Canvas, shown: Mapping[str, object], x: float, y: float) -> None:
    for kind in (kind for kind, present in shown.items() if present):
        label = text(f"picture.{kind}")
        _draw_mark(canvas, kind, x, y, 4)
        canvas.text((x + 13, y), label, size=11.5, colour=styles.MUTED)
        x += canvas.text_width(label, 11.5) + 30


def _draw_scale(canvas: Canvas, view: _View) -> None:
    canvas.scale_bar(_WIDTH - 16, 20, view.metres_per_pixel, 14)


def catchment_map(report: Report) -> Picture:
    """A shortage from more demand is spread over all shops, so there it shows where the trouble starts."""
    title = text("picture.map_split" if len(report.plan) > len(report.region.postcodes) else "picture.map")
    if (peak := report.peak) and report.summary.overloaded_retailers and (first := at_first_break(report)):
        report, title = first, text("peak.picture", percent=peak.first_percent)
    homes, shops = report.region.postcodes, report.region.retailers
    shown = (report.loads.postcodes > 0) | report.left_out
    view = _View.around(np.r_[homes.x, shops.x[shown]], np.r_[homes.y, shops.y[shown]])
    canvas, marks = Canvas(_WIDTH, _HEIGHT), _marks(report, view)
    _draw_areas(canvas, view, report, marks.over)
    _draw_shops(canvas, marks)
    canvas.box(0, 0, _WIDTH, _TOP - 10, styles.PAPER)
    canvas.box(0, _HEIGHT - _BOTTOM + 20, _WIDTH, _HEIGHT, styles.PAPER)
    _draw_labels(canvas, report, marks)
    canvas.title(title)
    _draw_legend(canvas, marks, bool((report.plan.retailer == NONE).any()))
    _draw_scale(canvas, view)
    return canvas.picture("map", text("picture.map_description"))
