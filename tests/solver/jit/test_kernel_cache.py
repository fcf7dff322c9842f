"""A kernel on disk is used again only while everything that was compiled into it is unchanged."""

import os
import subprocess
import sys

KERNEL = """
from catchment.solver.jit.kernel import kernel
from shelf.middle import LARGE

@kernel
def large():
    return LARGE
"""
SCRIPT = "from shelf.deep.kernels import large; print(large(), len(large.stats.cache_hits))"


def test_an_edited_constant_in_another_folder_is_compiled_in(tmp_path):
    sources = {
        "__init__.py": "",
        "constants.py": "LARGE = 6",
        "unrelated.py": "",
        "middle.py": "from shelf import constants\nLARGE = constants.LARGE",
        "deep/__init__.py": "",
        "deep/kernels.py": KERNEL,
    }
    (tmp_path / "shelf" / "deep").mkdir(parents=True)
    for name, source in sources.items():
        (tmp_path / "shelf" / name).write_text(source)

    def value_and_cache_hits():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path, env=environment).stdout

    assert value_and_cache_hits() == "6 0\n"
    (tmp_path / "shelf" / "unrelated.py").write_text("SMALL = 1")
    assert value_and_cache_hits() == "6 1\n"
    (tmp_path / "shelf" / "constants.py").write_text("LARGE = 7")
    assert value_and_cache_hits() == "7 0\n"
