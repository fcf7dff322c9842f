"""Every table and picture of docs/method/benchmarks.md. It needs an idle machine.

python -m benchmarks.suite [PART ...]

The generated city is always measured. Real regions are added where the reference data is there.
"""

import sys

from benchmarks import coarse, location, practical, quality, racing, user_path
from benchmarks.common import HAS_DATA, markdown
from benchmarks.tight_country import tight_country
from catchment.planning.search.warm_up import warm_up
from tests.support.reference import DATA

PARTS = {
    part.__name__: part
    for part in (
        *(quality.cities, quality.stages, quality.thorough, quality.published, quality.shapes),
        *(coarse.large_areas, coarse.pc5_towns, coarse.pc4_country),
        *(quality.reruns, quality.tidiness, practical.real_day, practical.steadiness, racing.rivals),
        *(location.choosing, location.medians, location.large_medians),
        *(user_path.service, user_path.command, user_path.growth, user_path.country, tight_country),
    )
}
NEED_DATA = (
    "large_areas",
    "pc5_towns",
    "pc4_country",
    "published",
    "medians",
    "large_medians",
    "growth",
    "country",
    "tight_country",
)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PARTS):
        raise SystemExit(f"No part is called {', '.join(sorted(unknown))}. Choose from: {', '.join(PARTS)}.")
    warm_up(choosing=True)
    for name in names or PARTS:
        if HAS_DATA or name not in NEED_DATA:
            text = markdown(list(PARTS[name]()))
        else:
            text = f"Skipped: no reference data in {DATA}. Set CATCHMENT_REFERENCE_DIR to the folder that holds data/."
        print(f"## {name}\n\n{text}\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
