"""What a worker process is given: an environment without secrets, and a temporary folder that ends with it."""

import hashlib
import os
import re
import shutil
import socket
import tempfile
from pathlib import Path

import psutil

_SECRET = re.compile(r"^PG|^DBOS|DATABASE_URL|PASSW|SECRET|TOKEN|CREDENTIAL|(^|_)KEYS?($|_)", re.IGNORECASE)


def environment(scratch: str) -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not _SECRET.search(name)} | {"TMPDIR": scratch}


def _prefix() -> str:
    """Containers may share a temporary folder, and not their process ids."""
    return f"catchment-{hashlib.sha256(socket.gethostname().encode()).hexdigest()[:8]}-"


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix=f"{_prefix()}{os.getpid()}-", ignore_cleanup_errors=True)


def remove_abandoned_folders() -> None:
    """Those of processes that are gone. Call it before the first worker starts: our own id may have been another's."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_prefix()}*"):
        owner = re.match(r"([0-9]{1,9})-", folder.name.removeprefix(_prefix()))
        if owner and (int(owner[1]) == os.getpid() or not psutil.pid_exists(int(owner[1]))):
            shutil.rmtree(folder, ignore_errors=True)
