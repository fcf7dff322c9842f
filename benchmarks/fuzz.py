"""Feeds damaged files to the parsers that the project wrote, and lists whatever is not a plain refusal.

python -m benchmarks.fuzz [--inputs 100000] [--seed 0] [--only xls ...] [--keep FOLDER]

Input n of a kind depends on the seed and on n alone. The xls and ods samples need LibreOffice.
"""

import argparse
import faulthandler
import gzip
import random
import subprocess
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from catchment.inputs import Upload, read_region
from catchment.inputs.roads.streets import read_streets
from catchment.model.notice import InputError
from catchment.operations.edits import edited_region
from catchment.outputs import render
from tests.inputs.sources import csv_zip, formatted, saved, xlsb, xlsx
from tests.outputs.own_workbooks import WRITERS, own_workbook
from tests.support.fuzzing import EDITS, damaged, full_town, survives
from tests.support.road_networks import graphml, network

HANG_S = 120
SHARES = {"xlsx": 0.12, "xlsb": 0.14, "xls": 0.14, "ods": 0.08, "csv": 0.2, "graphml": 0.29, "patcher": 0.03}


def _converted(extension: str) -> list[Upload]:
    with tempfile.TemporaryDirectory() as folder:
        names = {"plain.xlsx": xlsx(full_town()), "formatted.xlsx": saved(formatted()[1])}
        for name, upload in names.items():
            Path(folder, name).write_bytes(upload.content)
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", extension, "--outdir", "out", *names]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
        return [Upload(path.read_bytes()) for path in sorted(Path(folder, "out").iterdir())]


def _roads() -> list[Upload]:
    nodes = {"a": (0, 0), "b": (300, 0), "c": (300, 200)}
    plain = graphml(network(nodes, [("a", "b"), ("b", "c", {"via": [(350, 100)]}), ("c", "a", {"oneway": "True"})]))
    return [*[Upload(plain)] * 9, Upload(gzip.compress(plain, mtime=0))]


SAMPLES: dict[str, Callable[[], list[Upload]]] = {
    "xlsx": lambda: [xlsx(full_town()), saved(formatted()[1])],
    "xlsb": lambda: [xlsb(full_town()), xlsb(*formatted())],
    "xls": lambda: _converted("xls"),
    "ods": lambda: _converted("ods"),
    "csv": lambda: [csv_zip(full_town()), csv_zip(full_town(), "utf-16", delimiter=";", decimal=",")],
    "graphml": _roads,
    "patcher": lambda: [Upload(writer(own_workbook())) for writer in WRITERS.values()],
}


def _accepted(kind: str, sample: Upload, rng: random.Random, seen: list[Upload]) -> bool:
    seen.append(upload := damaged(sample, rng, ("",)) if kind == "patcher" else damaged(sample, rng))
    try:
        if kind == "graphml":
            read_streets(upload.content, "roads", rng.choice(["walk", "drive"]))
        elif kind == "patcher":
            render(edited_region(upload, EDITS, {}) if rng.random() < 0.7 else read_region(upload), "original")
        else:
            return survives(upload)
    except InputError:
        return False
    return True


def fuzz(kind: str, inputs: int, seed: int, keep: Path | None) -> int:
    """Prints a line for this kind, and each fault once. Returns the number of faults."""
    samples, outcomes, faults, slowest = SAMPLES[kind](), Counter[bool](), Counter[str](), 0.0
    for number in range(inputs):
        rng, seen, began = random.Random(f"{seed} {kind} {number}"), list[Upload](), time.process_time()
        faulthandler.dump_traceback_later(HANG_S, exit=True)
        try:
            outcomes[_accepted(kind, rng.choice(samples), rng, seen)] += 1
        except Exception as error:
            own = [frame for frame in traceback.extract_tb(error.__traceback__) if "catchment" in frame.filename]
            place = f"{type(error).__name__} in {Path(own[-1].filename).name}:{own[-1].lineno}" if own else repr(error)
            faults[place] += 1
            if faults[place] == 1:
                print(f"{kind} {number}: {place}: {str(error)[:100]!r}", flush=True)
                if keep and seen:
                    (keep / f"{kind}-{number}").write_bytes(seen[0].content)
        slowest = max(slowest, time.process_time() - began)
    faulthandler.cancel_dump_traceback_later()
    print(f"| {kind} | {inputs:,} | {outcomes[True]:,} | {faults.total()} | {slowest:.2f} |", flush=True)
    return faults.total()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--inputs", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=SHARES, default=list(SHARES))
    parser.add_argument("--keep", type=Path, help="A folder for the first input of each fault.")
    asked = parser.parse_args()
    print("| Kind | Inputs | Accepted | Faults | Slowest, CPU s |\n| --- | --- | --- | --- | --- |")
    faults = [fuzz(kind, round(SHARES[kind] * asked.inputs), asked.seed, asked.keep) for kind in asked.only]
    raise SystemExit(any(faults))


if __name__ == "__main__":
    main()
