"""A shop's map as SVG: sharp in print, and quick for thousands of maps."""

from collections.abc import Sequence
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from catchment.outputs.pictures.surface import Lettering, Surface
from catchment.outputs.xlsx import styles

_ANCHORS = {"l": "start", "m": "middle", "r": "end"}
_MEAN_LETTER = 0.56
"""As a share of the font size. The reader's browser chooses the font."""


def _listed(points: ArrayLike) -> str:
    return " ".join(f"{value:.1f}" for value in np.asarray(points, dtype=float).ravel().tolist())


class SvgCanvas(Surface):
    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height)
        self._parts: list[str] = []

    def polygon(self, points: ArrayLike, fill: str) -> None:
        self._parts.append(f'<polygon points="{_listed(points)}" fill="{fill}"/>')

    def line(self, points: ArrayLike, colour: str, width: float = 1) -> None:
        self._parts.append(f'<polyline points="{_listed(points)}" stroke="{colour}" stroke-width="{width}"/>')

    def disc(self, x: float, y: float, radius: float, fill: str, edge: str) -> None:
        self._parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{fill}" stroke="{edge}"/>')

    def _write(self, at: Sequence[float], words: str, style: Lettering) -> None:
        """Always centred on its line."""
        anchor, size, colour, halo = style
        place = f'x="{at[0]:.1f}" y="{at[1] + 0.35 * size:.1f}" text-anchor="{_ANCHORS[anchor[0]]}"'
        edge = f' stroke="{styles.PAPER}" stroke-width="2.5" paint-order="stroke"' if halo else ""
        self._parts.append(f'<text {place} font-size="{size}" fill="{colour}"{edge}>{escape(words)}</text>')

    def text_width(self, words: str, size: float = 12) -> float:
        return _MEAN_LETTER * size * len(words)

    def markup(self, description: str) -> str:
        frame = f'viewBox="0 0 {self.width} {self.height}" role="img" aria-label="{escape(description)}"'
        return f'<svg {frame} fill="none" stroke-linejoin="round">{"".join(self._parts)}</svg>'
