"""The add-in's log. Under Excel, anything on standard error becomes a pop-up, so it all goes here."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from io import StringIO
from pathlib import Path
from typing import TextIO

_MOST_BYTES = 2**20


@contextmanager
def logging_to(path: Path) -> Iterator[None]:
    with ExitStack() as stack:
        file: TextIO = StringIO()  # A log that cannot be written must not stop the work.
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size > _MOST_BYTES:
                path.write_bytes(b"")
            file = stack.enter_context(path.open("a", buffering=1, encoding="utf-8", errors="replace"))
        handler = logging.StreamHandler(file)
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        logging.root.addHandler(handler)
        stack.callback(logging.root.removeHandler, handler)
        stack.enter_context(redirect_stderr(file))
        yield
