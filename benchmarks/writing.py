"""Time and memory of writing one region's plan in each format.

python -m benchmarks.writing REGION [FORMAT ...]
"""

import threading
import time
from pathlib import Path

import click
import psutil

from catchment import inputs, outputs, solve
from catchment.example import example_region
from catchment.model.report import Report


def measure(report: Report, form: str) -> tuple[float, int, int]:
    """CPU seconds, the size of the file, and the most memory that the process held meanwhile."""
    process, done, held = psutil.Process(), threading.Event(), [0]

    def watch() -> None:
        while not done.wait(0.02):
            held.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    start = time.thread_time()
    size = len(outputs.render(report, form).content)
    seconds = time.thread_time() - start
    done.set()
    watcher.join()
    return seconds, size, max(*held, process.memory_info().rss)


@click.command(help=__doc__)
@click.argument("region", type=click.Path(exists=True, path_type=Path))
@click.argument("formats", nargs=-1, type=click.Choice(outputs.formats_for(Report)))
def main(region: Path, formats: tuple[str, ...]) -> None:
    report, warm_up = solve(inputs.read_region(region)), solve(example_region())
    print("| Format | CPU (s) | File (MB) | Process memory (MB) |\n|---|---|---|---|")
    for form in formats or outputs.formats_for(Report):
        outputs.render(warm_up, form)
        seconds, size, memory = measure(report, form)
        print(f"| {form} | {seconds:.3f} | {size / 1e6:.1f} | {memory / 1e6:.0f} |")


if __name__ == "__main__":
    main()
