"""A drawing surface in screen pixels. It draws three times as large and halves that, for smooth edges on any screen."""

import unicodedata
from collections.abc import Sequence
from functools import cache
from io import BytesIO

import numpy as np
from font_source_sans_pro import font_files_otf
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from catchment.model.region import Retailers
from catchment.outputs.pictures.surface import Lettering, Surface
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Picture

_SCALE = 3
_FONT_SCALE = 1.08
"""Source Sans is small for its size."""
_UNASSIGNED = "\u0378"


@cache
def _font(size: float) -> ImageFont.FreeTypeFont:
    """The basic layout is the one that every system has, so a picture is the same everywhere."""
    file = font_files_otf["SourceSansPro"]
    return ImageFont.truetype(file, size * _FONT_SCALE * _SCALE, layout_engine=ImageFont.Layout.BASIC)


@cache
def _glyph(character: str) -> bytes:
    return bytes(_font(12).getmask(character))


def _drawable(words: str) -> str:
    """The font has Latin letters with their accents. What it lacks goes, since it would be drawn as a box."""
    composed = unicodedata.normalize("NFC", " ".join(words.split()))
    return "".join(c for c in composed if c.isprintable() and _glyph(c) != _glyph(_UNASSIGNED)).strip()


def _shortened(words: str, longest: int) -> str:
    return words if len(words) <= longest else words[: longest - 1].rstrip() + "…"


def shop_name(shops: Retailers, row: int, longest: int = 30) -> str:
    """The name, shortened to fit. Branches of a chain that share one also get their id."""
    name, code = _drawable(shops.names[row]), _drawable(shops.ids[row]) or f"#{row + 1}"
    if not name:
        return _shortened(code, longest)
    ending = f" ({_shortened(code, 10)})" if shops.names.count(shops.names[row]) > 1 else ""
    return _shortened(name, longest - len(ending)) + ending


def _scaled(points: ArrayLike) -> list[float]:
    return (np.asarray(points, dtype=float).ravel() * _SCALE).tolist()


class Canvas(Surface):
    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height)
        self._image = Image.new("RGB", (width * _SCALE, height * _SCALE), styles.PAPER)
        self._draw = ImageDraw.Draw(self._image)

    def polygon(self, points: ArrayLike, fill: str) -> None:
        self._draw.polygon(_scaled(points), fill)

    def line(self, points: ArrayLike, colour: str, width: float = 1) -> None:
        self._draw.line(_scaled(points), colour, max(round(width * _SCALE), 1))

    def box(self, left: float, top: float, right: float, bottom: float, fill: str) -> None:
        self._draw.rectangle(_scaled([left, top, right, bottom]), fill)

    def specks(self, points: ArrayLike, colour: str) -> None:
        """A dot of one pixel at each point."""
        for corner in np.ndindex(_SCALE, _SCALE):
            self._draw.point(_scaled(np.asarray(points) + np.divide(corner, _SCALE)), colour)

    def disc(
        self, x: float, y: float, radius: float, fill: str | None, edge: str | None = None, width: float = 1
    ) -> None:
        self._draw.circle((x * _SCALE, y * _SCALE), radius * _SCALE, fill, edge, max(round(width * _SCALE), 1))

    def diamond(self, x: float, y: float, radius: float, fill: str) -> None:
        for size, colour in ((radius + 1.3, styles.PAPER), (radius, fill)):
            self.polygon([(x - size, y), (x, y - size), (x + size, y), (x, y + size)], colour)

    def cross(self, x: float, y: float, radius: float, colour: str) -> None:
        for slope in (radius, -radius):
            self.line([(x - radius, y - slope), (x + radius, y + slope)], colour, 1.7)

    def _write(self, at: Sequence[float], words: str, style: Lettering) -> None:
        spot, font, stroke = (at[0] * _SCALE, at[1] * _SCALE), _font(style.size), _SCALE + 1 if style.halo else 0
        self._draw.text(spot, words, style.colour, font, style.anchor, stroke_width=stroke, stroke_fill=styles.PAPER)

    def text_width(self, words: str, size: float = 12) -> float:
        return _font(size).getlength(words) / _SCALE

    def title(self, words: str) -> None:
        self.text((14, 20), words, size=16, colour=styles.NAVY)

    def picture(self, name: str, description: str) -> Picture:
        self._draw.rectangle(
            (0, 0, self._image.width - 1, self._image.height - 1), outline=styles.FAINT, width=_SCALE + 1
        )
        file = BytesIO()
        self._image.reduce(2).save(file, "PNG", compress_level=3)
        return Picture(f"catchment_{name}", file.getvalue(), self.width, self.height, description)
