"""Starting Python so that it outlives its caller, with no window and nothing on Excel's pipes."""

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path


def start_python(arguments: list[str], log: Path, env: Mapping[str, str] | None = None) -> subprocess.Popen[bytes]:
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    else:
        flags = 0
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("ab") as output:
        return subprocess.Popen(
            [sys.executable, "-P", "-u", *arguments],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            cwd=log.parent,
            env={**os.environ, **(env or {})},
            creationflags=flags,
            start_new_session=True,
        )
