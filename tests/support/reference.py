"""The reference data beside the checkout, which is not part of the project."""

import importlib.util
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("CATCHMENT_REFERENCE_DIR", ROOT.parent / "shared"))
DATA = SHARED / "data"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data is not beside this checkout")


def checker():
    """The independent checker of results: `read_region(folder)` and `check(body, result)`."""
    spec = importlib.util.spec_from_file_location("check_plan", SHARED / "check_plan.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
