"""Draws the two maps of docs/method/classic.md: `python -m benchmarks.classic_pictures`."""

from pathlib import Path

import catchment
from catchment.outputs.pictures.zoom import zoom_maps
from tests.support.generated_city import generated_city

IMAGES = Path(__file__).parents[1] / "docs" / "images"
FILES = ("classic-before-zoom.png", "classic-clusters.png")


def main() -> None:
    report = catchment.solve(catchment.read(generated_city(size=0.3), method="classic"))
    for name, picture in zip(FILES, zoom_maps(report), strict=True):
        (IMAGES / name).write_bytes(picture.png)


if __name__ == "__main__":
    main()
