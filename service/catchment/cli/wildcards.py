"""Wildcards among a command's files. A shell may have expanded them or, on Windows, have left that to the command."""

import glob
import os
from collections.abc import Collection
from pathlib import Path

OWNER_PREFIX = "~$"
"""While a workbook is open, Excel keeps a small file beside it, with this before the name."""


def _is_owner_file(name: str) -> bool:
    return Path(name).name.startswith(OWNER_PREFIX) and os.path.isfile(name)


def _matches(typed: str) -> list[str]:
    """Only * and ? are wild, since brackets are common in names. What matches nothing stays, to be reported."""
    if typed.startswith("-") or os.path.exists(typed) or not {"*", "?"} & set(typed):
        return [typed]
    found = glob.glob(os.path.expanduser(typed).replace("[", "[[]"))
    return sorted(name for name in found if not _is_owner_file(name)) or [typed]


def expanded(args: list[str], not_input: Collection[str]) -> list[str]:
    """`args` with wildcards expanded and Excel's owner files dropped. The values of options in `not_input` stay."""
    free = [before not in not_input for before in ["", *args]]
    names = [(name, may) for arg, may in zip(args, free, strict=False) for name in (_matches(arg) if may else [arg])]
    if not any(may and os.path.exists(name) and not _is_owner_file(name) for name, may in names):
        return args
    return [name for name, may in names if not (may and _is_owner_file(name))]
