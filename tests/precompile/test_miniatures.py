import json
import subprocess
import sys
from pathlib import Path

import pytest

# In a process of its own, as the tests before this one have called every kernel.
SCRIPT = """
import gc, json
from importlib import import_module
from pathlib import Path
import numpy as np
from numba.core.dispatcher import Dispatcher
from planner import Demand, Scenario, Sites, Study, open_sample
from planner.kernel_cache import ingredients
from planner.precompile.background import compile_all

for path in Path("planner").rglob("*.py"):
    if "planner.compiled" in path.read_text(encoding="utf-8"):
        import_module(".".join(path.with_suffix("").parts))
kernels = [one for one in gc.get_objects() if isinstance(one, Dispatcher) and "planner" in one.__module__]
def named(some):
    return sorted(f"{one.__module__}.{one.__name__}" for one in some)

compile_all()
# A kernel from the cache has its callees inside it.
reached = {id(part) for one in kernels if one.signatures for part in ingredients(one)}
before = {one: len(one.signatures) for one in kernels}

places = np.random.default_rng(0).random((460, 2))
study = Study(demand=Demand(range(400), places[:400]), sites=Sites(range(60), places[400:], cost=300))
study.with_settings(weights=(1, 0.3, 0.1)).solve(start=study.solve())
open_sample("caches").solve()
print(json.dumps({
    "count": len(kernels),
    "unreached": named(one for one in kernels if id(one) not in reached),
    "late": named(one for one in kernels if len(one.signatures) > before[one]),
}))
"""


@pytest.fixture(scope="module")
def kernels():
    root = Path(__file__).parents[2]
    return json.loads(subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=root, timeout=900))


def test_every_kernel_is_reached_by_a_miniature(kernels):
    assert kernels["count"] > 20
    missed = " ".join(kernels["unreached"])
    assert not missed, f"Call these from solver/auto/compiling.py or precompile/miniatures.py: {missed}"


def test_other_studies_then_need_no_kernel_for_other_types(kernels):
    assert not kernels["late"], " ".join(kernels["late"])
