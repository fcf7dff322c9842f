"""The load chart, and the plot of the search's generations."""

import math

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Floats
from catchment.model.catalogue import format_number, text
from catchment.model.report import NEARLY_FULL, Report, Search
from catchment.outputs.pictures.canvas import Canvas, shop_name
from catchment.outputs.pictures.surface import round_step
from catchment.outputs.tables import outside_area, overloaded
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Picture

_WIDTH = 680
_MOST_BARS = 30
_BAR_PITCH = 18
_BAR_COLOURS = {"room": "#6DB58A", "nearly_full": "#F0B849", "over": "#D6453D"}
_WIDEST_SHARE = 2.5
"""The axis ends here, so that one tiny shop does not flatten every other bar. An arrow marks what lies beyond."""


def _share(load_m3: Floats, usable_m3: Floats) -> Floats:
    """Infinite where there is a load and no space for it."""
    return np.divide(load_m3, usable_m3, out=np.where(load_m3 > TOLERANCE_M3, np.inf, 0.0), where=usable_m3 > 0)


def _arrow(canvas: Canvas, x: float, y: float) -> None:
    canvas.polygon([(x, y - 5), (x + 8, y), (x, y + 5)], styles.INK)


def _load_legend(canvas: Canvas, clipped: bool) -> None:
    x, y = 16.0, canvas.height - 18
    for state, colour in _BAR_COLOURS.items():
        label = text(f"state.{state}")
        canvas.box(x, y - 5, x + 12, y + 5, colour)
        canvas.text((x + 18, y), label, size=11.5, colour=styles.MUTED)
        x += canvas.text_width(label, 11.5) + 38
    canvas.disc(x + 6, y, 4, styles.PAPER, styles.INK, 1.4)
    canvas.text((x + 18, y), text("picture.nearest_rule"), size=11.5, colour=styles.MUTED)
    if clipped:
        _arrow(canvas, _WIDTH - 104, y)
        canvas.text((_WIDTH - 90, y), text("picture.off_scale"), size=11.5, colour=styles.MUTED)


def load_chart(report: Report) -> Picture:
    """The fullest shops first; among those that are nearly full, the ones that most people would like to use."""
    loads, shops = report.loads, report.region.retailers
    used, wanted = _share(loads.load_m3, loads.usable_m3), _share(loads.nearest_rule_load_m3, loads.usable_m3)
    over = overloaded(loads.load_m3, loads.usable_m3)
    order = np.lexsort((-wanted, -np.where(over, used.round(2), np.minimum(used, NEARLY_FULL)), ~over))
    candidates = order[over[order] | ~(report.shut | outside_area(report))[order]]
    shown = candidates[:_MOST_BARS].tolist()
    top, left, right = 58, 204, _WIDTH - 82
    bottom = top + _BAR_PITCH * len(shown)
    canvas = Canvas(_WIDTH, bottom + 42)
    title = "picture.loads" if len(shown) == len(candidates) else "picture.loads_fullest"
    canvas.title(text(title, shown=len(shown), count=len(candidates)))
    largest = np.r_[1.0, used[shown], wanted[shown]].max()
    widest = min(1.03 * largest, _WIDEST_SHARE)

    def across(share: float) -> float:
        return left + (right - left) * min(share / widest, 1)

    for share in np.arange(0, widest + 1e-9, 0.25 if widest < 1.6 else 0.5).tolist():
        canvas.line([(across(share), top - 3), (across(share), bottom)], styles.FAINT)
        canvas.text((across(share), top - 12), format_number(share, ".0%"), "mm", 11, styles.MUTED)
    for place, shop in enumerate(shown):
        y = top + _BAR_PITCH * (place + 0.5)
        state = "over" if over[shop] else "nearly_full" if used[shop] >= NEARLY_FULL else "room"
        ink = styles.RED if over[shop] else styles.INK
        canvas.text((left - 8, y), shop_name(shops, shop), "rm", 11.5, ink)
        canvas.box(left, y - 6, across(used[shop]), y + 6, _BAR_COLOURS[state])
        if wanted[shop] <= widest:
            canvas.disc(across(wanted[shop]), y, 4, styles.PAPER, styles.INK, 1.4)
        if max(wanted[shop], used[shop]) > widest:
            _arrow(canvas, right + 2, y)
        figure = format_number(used[shop], ".1%") if loads.usable_m3[shop] > 0 else text("state.no_space")
        canvas.text((_WIDTH - 14, y), figure, "rm", 11.5, ink)
    canvas.line([(across(1), top - 3), (across(1), bottom)], styles.INK)
    _load_legend(canvas, largest > widest)
    return canvas.picture("loads", text("picture.loads_description"))


class _Axes:
    """Generations across and metres up, with grid lines at round figures."""

    LEFT, RIGHT, TOP, BOTTOM = 72, _WIDTH - 24, 48, 316

    def __init__(self, canvas: Canvas, last: int, metres: Floats) -> None:
        self._last = max(last, 1)
        step = round_step(max(float(np.ptp(metres)), 0.005), 6)
        self._low, self._high = (math.ceil(metres.min() / step) - 1) * step, (metres.max() // step + 1) * step
        decimals = max(-math.floor(math.log10(step)), 0)
        for level in np.arange(self._low, self._high + step / 2, step).tolist():
            canvas.line([self.point(0, level), self.point(self._last, level)], styles.FAINT)
            label = format_number(level, f".{decimals}f")
            canvas.text((self.LEFT - 10, self.point(0, level)[1]), label, "rm", 11, styles.MUTED)
        for generation in range(0, self._last + 1, max(int(round_step(self._last, 12)), 1)):
            canvas.text((self.point(generation, 0)[0], self.BOTTOM + 12), str(generation), "mm", 11, styles.MUTED)
        canvas.text((self.RIGHT, self.BOTTOM + 36), text("picture.generation"), "rm", 11.5, styles.MUTED)

    def point(self, generation: float, metres: float) -> tuple[float, float]:
        up = (metres - self._low) / (self._high - self._low)
        return self.LEFT + (self.RIGHT - self.LEFT) * generation / self._last, self.BOTTOM - (
            self.BOTTOM - self.TOP
        ) * up


def generations_plot(search: Search) -> Picture | None:
    """None if no generation has a plan that fits."""
    rows = np.array([(g.generation, g.worst_m, g.mean_m, g.best_m) for g in search.generations], dtype=float)
    rows = rows[np.isfinite(rows).all(axis=1)] if len(rows) else rows
    if not len(rows):
        return None
    canvas, last = Canvas(_WIDTH, 372), int(rows[:, 0].max())
    canvas.title(text("picture.generations"))
    bound = [] if search.level_lp_m is None else [search.level_lp_m]
    axes = _Axes(canvas, last, np.r_[rows[:, 1:].ravel(), bound])
    worst, mean, best = ([axes.point(*pair) for pair in rows[:, [0, column]]] for column in (1, 2, 3))
    lines = {"worst": (worst, "#9FB8D3"), "mean": (mean, styles.BLUE), "best": (best, styles.NAVY)}
    canvas.polygon(worst + best[::-1], styles.PALE_BLUE)
    for metres in bound:
        lines["lp"] = ([axes.point(0, metres), axes.point(max(last, 1), metres)], _BAR_COLOURS["over"])
    x, y = float(axes.LEFT), axes.BOTTOM + 36
    for name, (points, colour) in lines.items():
        canvas.line(points, colour, 2)
        for point in points if name != "lp" and len(points) <= 40 else ():
            canvas.disc(*point, 3, colour)
        label = text(f"picture.{name}")
        canvas.line([(x, y), (x + 16, y)], colour, 2)
        canvas.text((x + 22, y), label, size=11.5, colour=styles.MUTED)
        x += canvas.text_width(label, 11.5) + 42
    return canvas.picture("generations", text("picture.generations_description"))
