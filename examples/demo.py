"""Start a service, send it the example town, save result.xlsx and print the summary. Only the standard library."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

send = build_opener(ProxyHandler({})).open


@contextmanager
def service() -> Iterator[str]:
    """The address of a service of our own, on a free port and with a data folder that goes away."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, open(Path(folder, "log"), "w+") as log:
        env = {name: value for name, value in os.environ.items() if not name.startswith("CATCHMENT_")}
        env |= {"CATCHMENT_DATA_DIR": folder, "CATCHMENT_WORKERS": "1"}
        command = [sys.executable, "-m", "catchment", "serve", "--port", "0"]
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=log, text=True) as process:
            try:
                address = ""
                for line in process.stdout or ():
                    print(line, end="", flush=True)
                    address = address or line.partition("listening on ")[2].strip()
                    if line.startswith("Ready"):
                        yield address
                        return
                log.seek(0)
                raise SystemExit(f"The service did not start:\n{log.read()}")
            finally:
                process.terminate()


def main() -> None:
    with service() as address:
        example = send(f"{address}/template?example=true").read()
        answer = send(Request(f"{address}/solve?format=xlsx", example, {"Content-Type": "application/octet-stream"}))
        Path("result.xlsx").write_bytes(answer.read())
        overview = json.load(send(f"{address}{answer.headers['Content-Location'].partition('?')[0]}?format=map"))
    print("", overview["headline"], *overview["lines"], "Saved as result.xlsx", sep="\n")


if __name__ == "__main__":
    main()
