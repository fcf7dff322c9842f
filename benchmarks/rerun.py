"""How long a quick run takes while thorough ones hold the default workers: Delft, or else a generated town.

python -m benchmarks.rerun
"""

import statistics
import sys
import tempfile

from benchmarks.common import HAS_DATA, as_json, markdown, region, timed
from tests.service.polling import mid_solve
from tests.service.towns import ENDLESS, tight_town
from tests.support.checker import check
from tests.support.processes import running_service

TARGET_S = 5
LONG_RUNS = 4
"""Two run, and two wait."""


def main() -> None:
    body, rows = as_json(region("delft" if HAS_DATA else "generated town")), []
    defaults = {"CATCHMENT_WORKERS": "", "CATCHMENT_SPARE_WORKERS": ""}
    with tempfile.TemporaryDirectory() as folder, running_service(folder, defaults) as service:
        for count in (0, LONG_RUNS):
            long_runs = [service.submit("/solve", json=tight_town(seed), params=ENDLESS) for seed in range(count)]
            for job_id in long_runs[:2]:
                mid_solve(service, job_id)
            answers, seconds = zip(*(timed(lambda: service.post("/solve", json=body)) for _ in range(5)), strict=True)
            for answer in answers:
                check(body, answer.json())
            median, longest = statistics.median(seconds), max(seconds)
            rows.append({"Thorough runs": count, "Median s": round(median, 1), "Longest s": round(longest, 1)})
    print(markdown(rows))
    sys.exit(longest > TARGET_S)


if __name__ == "__main__":
    main()
