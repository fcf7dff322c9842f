import subprocess
import sys

from tests.support.reference import ROOT

SCRIPT = """
import gc
from numba.core.dispatcher import Dispatcher
import catchment
from catchment.planning.search.warm_up import warm_up
from tests.planning.test_edge_cases import awkward
from tests.support.choice_cases import village_with_options

def loaded():
    return {(k.py_func.__name__, s) for k in gc.get_objects() if isinstance(k, Dispatcher) for s in k.signatures}

warm_up(choosing=True)
before = loaded()
for seed in range(25):
    catchment.solve(catchment.read(awkward(seed)))
for style in ("shortest", "practical"):
    catchment.choose(catchment.read(village_with_options(0, ("penalty",), style=style)))
catchment.compare(catchment.read(catchment.template(example=True)))
print(len(before), *sorted(name for name, _ in loaded() - before))
"""


def test_warming_up_leaves_no_kernel_to_compile_on_the_clock():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True, cwd=ROOT)
    warmed, *late = run.stdout.split()
    assert int(warmed) > 5
    assert late == []
