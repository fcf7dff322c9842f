"""What a picture in pixels and one in SVG have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from numpy.typing import ArrayLike

from catchment.model.catalogue import text
from catchment.outputs.xlsx import styles


def round_step(span: float, most: int) -> float:
    """The smallest of 1, 2, 5, 10, 20... (at any scale) that cuts `span` into at most `most` steps."""
    unit = 10.0 ** math.floor(math.log10(span / most))
    return next(unit * factor for factor in (1, 2, 5, 10) if span / (unit * factor) <= most + 1e-9)


class Lettering(NamedTuple):
    anchor: str
    size: float
    colour: str
    halo: bool


class Surface(ABC):
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height

    @abstractmethod
    def polygon(self, points: ArrayLike, fill: str) -> None: ...

    @abstractmethod
    def line(self, points: ArrayLike, colour: str, width: float = 1) -> None: ...

    @abstractmethod
    def disc(self, x: float, y: float, radius: float, fill: str, edge: str) -> None: ...

    @abstractmethod
    def text_width(self, words: str, size: float = 12) -> float: ...

    @abstractmethod
    def _write(self, at: Sequence[float], words: str, style: Lettering) -> None: ...

    def text(
        self,
        at: Sequence[float],
        words: str,
        anchor: str = "lm",
        size: float = 12,
        colour: str = styles.INK,
        halo: bool = False,
    ) -> None:
        """`anchor` is Pillow's: l, m or r across, then t, m or b down."""
        self._write(at, words, Lettering(anchor, size, colour, halo))

    def scale_bar(self, right: float, y: float, metres_per_pixel: float, parts: int) -> None:
        """A round distance, of which the width holds at most so many `parts`."""
        metres = round_step(metres_per_pixel * self.width, parts)
        left, key = right - metres / metres_per_pixel, "picture.scale_km" if metres >= 1000 else "picture.scale_m"
        self.line([(left, y - 3), (left, y + 3), (right, y + 3), (right, y - 3)], styles.MUTED)
        self.text((left - 6, y), text(key, metres=metres, kilometres=metres / 1000), "rm", 11.5, styles.MUTED)
