"""The chart of a choice: the average trip with each number of optional shops, and what each further shop gains."""

import math
from collections.abc import Sequence
from itertools import pairwise

from catchment.model.catalogue import format_number, text
from catchment.model.choice import Choice, Step
from catchment.outputs.choice_lines import fewest_label
from catchment.outputs.pictures.canvas import Canvas
from catchment.outputs.pictures.surface import round_step
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Picture

WIDTH, HEIGHT = 1000, 300
_PANEL = WIDTH // 2
_TOP, _BOTTOM, _LEFT, _RIGHT = 52, 226, 58, 18
_MOST_LABELS = 16
_SHORT = "#D6453D"
_TOWERING = 5
"""A gain that ends an overload may be this many times any other. It is then cut off, so that the others show."""


class _Panel:
    """Numbers of shops across and metres up, with a band behind the fewest that fit."""

    def __init__(self, canvas: Canvas, left: int, choice: Choice, title: str, low: float, high: float) -> None:
        counts = [step.open_count for step in choice.steps]
        self._first, self._left, right = counts[0], left + _LEFT, left + _PANEL - _RIGHT
        self.pitch = (right - self._left) / (counts[-1] - counts[0] + 1)
        unit = round_step(max(high - low, 1), 5)
        self._low, self._high = math.floor(low / unit) * unit, (high // unit + 1) * unit
        canvas.text((left + 14, 20), title, size=16, colour=styles.NAVY)
        if (fewest := choice.fewest_that_fit) is not None:
            x, half = self.x(fewest), min(max(self.pitch / 2, 3), 30)
            canvas.box(x - half, _TOP - 8, x + half, _BOTTOM + 22, styles.PALE_GREEN)
        for line in range(round((self._high - self._low) / unit) + 1):
            y = self.y(level := self._low + line * unit)
            canvas.line([(self._left, y), (right, y)], styles.FAINT)
            canvas.text((self._left - 8, y), format_number(round(level, 3), "g"), "rm", 11, styles.MUTED)
        every = max(int(round_step(counts[-1] - counts[0] + 1, _MOST_LABELS)), 1)
        for count in (count for count in range(counts[0], counts[-1] + 1) if count % every == 0):
            canvas.text((self.x(count), _BOTTOM + 12), str(count), "mm", 11, styles.MUTED)
        canvas.text(((self._left + right) / 2, _BOTTOM + 32), text("picture.gains.across"), "mm", 11.5, styles.MUTED)

    def x(self, count: int) -> float:
        return self._left + (count - self._first + 0.5) * self.pitch

    def y(self, metres: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (min(metres, self._high) - self._low) / (self._high - self._low)

    def cuts_off(self, metres: float) -> bool:
        return metres > self._high


def _mark(canvas: Canvas, x: float, y: float, fits: bool, radius: float = 4) -> None:
    if fits:
        canvas.disc(x, y, radius, styles.NAVY)
    else:
        canvas.diamond(x, y, radius + 1, _SHORT)


def _draw_trips(canvas: Canvas, choice: Choice) -> None:
    trips = [step.average_distance_m for step in choice.steps]
    panel = _Panel(canvas, 0, choice, text("picture.gains.trips"), min(trips), max(trips))
    points = [(panel.x(step.open_count), panel.y(step.average_distance_m)) for step in choice.steps]
    canvas.line(points, styles.BLUE, 2)
    for step, (x, y) in zip(choice.steps, points, strict=True):
        _mark(canvas, x, y, step.fits, min(max(panel.pitch / 3, 1.5), 4))
        if len(points) <= _MOST_LABELS or step.open_count == choice.fewest_that_fit:
            canvas.text((x, y - 13), format_number(step.average_distance_m, ".0f"), "mm", 10.5, halo=True)


def _highest_shown(steps: Sequence[Step]) -> float:
    usual = max((step.gain_m or 0 for before, step in pairwise(steps) if before.fits), default=0)
    highest = max(step.gain_m or 0 for step in steps)
    return 1.5 * usual if 0 < _TOWERING * usual < highest else highest


def _draw_gains(canvas: Canvas, choice: Choice) -> None:
    gains = [(step, step.gain_m) for step in choice.steps if step.gain_m is not None]
    low = min([0.0, *(gain for _, gain in gains)])
    panel = _Panel(canvas, _PANEL, choice, text("picture.gains"), low, max(_highest_shown(choice.steps), 0))
    for step, gain in gains:
        x, half = panel.x(step.open_count), min(0.35 * panel.pitch, 22)
        top, bottom = sorted((panel.y(gain), panel.y(0)))
        canvas.box(x - half, top, x + half, bottom, styles.BLUE if step.fits else _SHORT)
        if panel.cuts_off(gain):
            canvas.line([(x - half - 1, top + 14), (x + half + 1, top + 8)], styles.PAPER, 3)
        if len(gains) <= _MOST_LABELS:
            canvas.text((x, top - 8), format_number(gain, ".0f" if abs(gain) >= 10 else ".1f"), "mm", 10.5, halo=True)


def _draw_legend(canvas: Canvas, choice: Choice) -> None:
    x, y = 22.0, HEIGHT - 16
    for fits in sorted({step.fits for step in choice.steps}, reverse=True):
        label = text("state.fits" if fits else "choosing.does_not_fit")
        _mark(canvas, x, y, fits)
        canvas.text((x + 12, y), label, size=11.5, colour=styles.MUTED)
        x += canvas.text_width(label, 11.5) + 36
    if choice.fewest_that_fit is not None:
        canvas.box(x - 6, y - 7, x + 6, y + 7, styles.PALE_GREEN)
        canvas.text((x + 12, y), fewest_label(choice), size=11.5, colour=styles.MUTED)


def gains_chart(choice: Choice) -> Picture:
    """For a choice that has steps."""
    canvas = Canvas(WIDTH, HEIGHT)
    _draw_trips(canvas, choice)
    _draw_gains(canvas, choice)
    _draw_legend(canvas, choice)
    return canvas.picture("gains", text("picture.gains_description"))
