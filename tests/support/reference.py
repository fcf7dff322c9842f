"""The reference data beside the checkout, which is not part of the project."""

import importlib.util
import os
from pathlib import Path

import pytest

from tests.support.checker import check

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("CATCHMENT_REFERENCE_DIR", ROOT.parent / "shared"))
DATA = SHARED / "data"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data is not beside this checkout")


def checker():
    """The data's own checker, a second opinion beside ours: `read_region(folder)` and `check(body, result)`."""
    spec = importlib.util.spec_from_file_location("check_plan", SHARED / "check_plan.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def reference_region(folder):
    return checker().read_region(DATA / folder)


def checked_twice(body, result):
    """The figures of our checker. Where the reference data is there, its checker must agree."""
    figures = check(body, result)
    if DATA.is_dir():
        theirs = checker().check(body, result)
        for name in ("average_m", "lp_bound_m", "overload_m3", "moved"):
            assert getattr(figures, name) == pytest.approx(theirs[name], abs=1e-6), name
    return figures
