"""Every table and picture of docs/method/benchmarks.md. It needs an idle machine and the reference data.

python -m benchmarks.suite [PART ...]
"""

import sys

from benchmarks import quality, racing, user_path
from benchmarks.common import markdown
from catchment.planning.search.warm_up import warm_up
from tests.support.reference import DATA

PARTS = {
    part.__name__: part
    for part in (
        *(quality.cities, quality.stages, quality.thorough, quality.published, quality.shapes),
        *(quality.reruns, quality.tidiness, racing.rivals),
        *(user_path.service, user_path.command, user_path.growth, user_path.country),
    )
}


def main(names: list[str]) -> None:
    if not DATA.is_dir():
        raise SystemExit(f"No reference data in {DATA}. Set CATCHMENT_REFERENCE_DIR to the folder that holds data/.")
    if unknown := set(names) - set(PARTS):
        raise SystemExit(f"No part is called {', '.join(sorted(unknown))}. Choose from: {', '.join(PARTS)}.")
    warm_up()
    for name in names or PARTS:
        print(f"## {name}\n\n{markdown(list(PARTS[name]()))}\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
