"""A small package of kernels is edited, moved and damaged between runs. Each run is a fresh import."""

import importlib
import shutil
import sys

import pytest

from planner import paths

FILES = {
    "__init__": "from toy import shapes\n",
    "limits": "SCALE = 2\nSHIFT = 0\n",
    "shapes": "from typing import NamedTuple\nclass Pair(NamedTuple):\n    first: int\n    second: int\n",
    "inner": """
from planner.compiled import inlined, kernel
from toy import limits
from toy.limits import SHIFT
@inlined
def shifted(x):
    return x + SHIFT
@kernel
def scaled(x):
    return shifted(x) * limits.SCALE
""",
    "outer": """
from planner.compiled import kernel
from toy.inner import scaled
@kernel
def total(pair):
    return scaled(pair.first) + pair.second
""",
}


class Toy:
    def __init__(self, folder, monkeypatch):
        self.folder, self.monkeypatch = folder, monkeypatch
        (folder / "toy").mkdir(parents=True)
        for name, text in FILES.items():
            (folder / "toy" / f"{name}.py").write_text(text)

    def edit(self, name, old, new):
        assert old in FILES[name]
        (self.folder / "toy" / f"{name}.py").write_text(FILES[name].replace(old, new))

    def run(self):
        """The answer for first = 10 and second = 1, and whether it had to be compiled."""
        self.monkeypatch.syspath_prepend(self.folder)
        try:
            total = importlib.import_module("toy.outer").total
            return total(sys.modules["toy.shapes"].Pair(first=10, second=1)), bool(total.stats.cache_misses)
        finally:
            for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
                del sys.modules[name]


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return Toy(tmp_path / "source", monkeypatch)


def test_moving_the_code_or_adding_a_comment_compiles_nothing(toy, tmp_path):
    assert toy.run() == (21, True)
    toy.folder = shutil.move(toy.folder, tmp_path / "elsewhere")
    toy.edit("inner", "@kernel", "# Why.\n@kernel")
    assert toy.run() == (21, False)


@pytest.mark.parametrize(
    ("edit", "answer"),
    [
        (("inner", "* limits", "- limits"), 9),
        (("inner", "x + SHIFT", "-x + SHIFT"), -19),
        (("limits", "SCALE = 2", "SCALE = 3"), 31),
        (("limits", "SHIFT = 0", "SHIFT = 5"), 31),
        (("shapes", "first: int\n    second", "second: int\n    first"), 21),
    ],
)
def test_a_change_in_another_module_is_compiled(toy, edit, answer):
    toy.run()
    toy.edit(*edit)
    assert toy.run() == (answer, True)


def test_an_upgrade_of_the_compiler_replaces_the_files(toy, tmp_path, monkeypatch):
    toy.run()
    before = set(tmp_path.rglob("*.kernel"))
    monkeypatch.setattr("planner.kernel_cache.TOOLS", "newer")
    assert toy.run() == (21, True)
    after = set(tmp_path.rglob("*.kernel"))
    assert len(after) == len(before) == 2 and not after & before


def test_a_damaged_file_is_compiled_again(toy, tmp_path):
    toy.run()
    for file in tmp_path.rglob("*.kernel"):
        file.write_bytes(file.read_bytes()[:-100])
    assert [toy.run(), toy.run()] == [(21, True), (21, False)]


def test_an_installation_that_cannot_be_written_uses_the_users_folder(toy, tmp_path, monkeypatch):
    # A file in the folder's place stops root too.
    (tmp_path / "__pycache__").touch()
    monkeypatch.setattr(paths, "__file__", str(tmp_path / "paths.py"))
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    assert [toy.run(), toy.run()] == [(21, True), (21, False)]
    assert list(paths.cache_folder().rglob("*.kernel"))


def test_a_bundle_reads_its_own_kernels_and_never_writes_there(toy, tmp_path, monkeypatch):
    toy.run()
    bundle = shutil.move(tmp_path / "cache", tmp_path / "bundle")
    shipped = set(bundle.rglob("*"))
    monkeypatch.setattr(paths, "__file__", str(bundle / "paths.py"))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert toy.run() == (21, False)
    toy.edit("limits", "SCALE = 2", "SCALE = 3")
    assert toy.run() == (31, True)
    assert set(bundle.rglob("*")) == shipped
