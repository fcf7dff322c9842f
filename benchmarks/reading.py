"""CPU time and peak memory of reading one region in each format, each in a process of its own.

Usage: python -m benchmarks.reading REGION_FOLDER...
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from catchment import outputs
from catchment.inputs import read_region


def peak_megabytes() -> int:
    if sys.platform == "linux":
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) // 1024
    memory = psutil.Process().memory_info()
    return getattr(memory, "peak_wset", memory.rss) // 2**20


def measure(source: Path) -> None:
    started = time.process_time()
    region = read_region(source)
    seconds = time.process_time() - started
    form = source.suffix[1:] or "csv"
    print(f"| {source.stem} | {form} | {len(region.postcodes)} | {seconds:.2f} | {peak_megabytes()} |")


def main(folders: list[Path]) -> None:
    print("| Region | Format | Postcodes | CPU (s) | Memory (MB) |\n|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        for folder in folders:
            region = read_region(folder)
            copies = [Path(scratch, f"{folder.name}.{form}") for form in ("json", "xlsx")]
            for copy in copies:
                copy.write_bytes(outputs.render(region, copy.suffix[1:]).content)
            for source in (folder, *copies):
                subprocess.run([sys.executable, __file__, "--measure", source], check=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(Path(sys.argv[2]))
    else:
        main([Path(folder) for folder in sys.argv[1:]])
