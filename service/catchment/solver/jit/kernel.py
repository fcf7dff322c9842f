"""How kernels are compiled and cached."""

import ast
import hashlib
import inspect
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _imported_files(source: Path, package: Path) -> frozenset[Path]:
    """The files of the package that this one imports. The project uses absolute imports only."""
    names: list[str] = []
    for node in ast.parse(source.read_bytes()).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
    stems = [package.parent.joinpath(*name.split(".")) for name in names if name.split(".")[0] == package.name]
    return frozenset(
        file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()
    )


@cache
def _cache_folder(source: Path, module: str) -> str:
    """One folder per version of a module and of all that it imports, directly or not.

    Numba looks only at the file of the kernel itself, though it compiles in constants and kernels from other files.
    """
    package = source.parents[module.count(".") - (source.stem != "__init__")]
    reached, waiting = {source}, [source]
    while waiting:
        found = _imported_files(waiting.pop(), package) - reached
        reached |= found
        waiting += found
    version = hashlib.sha256(b"\0".join(file.read_bytes() for file in sorted(reached))).hexdigest()[:16]
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("catchment", appauthor=False)
    return str(Path(root, version))


def kernel(function: Function) -> Function:
    """Compile on first use and keep the result on disk. Kernels release the GIL, so threads run them side by side."""
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, _cache_folder(Path(inspect.getfile(function)), function.__module__)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # No folder is writable: compile in each process.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = theirs


@contextmanager
def when_compiling(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` whenever a kernel has to be compiled, as opposed to loaded from disk."""

    class Listener(event.Listener):
        def on_start(self, started: event.Event) -> None:
            if started.data["dispatcher"].py_func.__module__.startswith("catchment."):
                tell()

        def on_end(self, ended: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
