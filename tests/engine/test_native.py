"""Compiling, caching and calling kernels, on a small package of its own."""

import os
import subprocess
import sys

import numpy as np
import pytest

from fst import cascade, layout
from fst.native import fingerprints
from fst.native.kernel import Kernel

SOURCES = {
    "__init__.py": "",
    "outer/__init__.py": "",
    "outer/entry.py": "from fst.kernels.basics import kernel\nfrom sample.middle import (\n    scaled,\n)\n"
    "@kernel\ndef second(job):\n    return scaled(job[0][1])\n",
    "middle.py": "from fst.kernels.basics import kernel\nfrom . import factors\n"
    "@kernel\ndef scaled(value):\n    return value * factors.FACTOR\n",
    "factors.py": "FACTOR = 2\n",
}
CALL = """
import sys, numpy as np
from fst.native.kernel import Kernel
second = Kernel("sample.outer.entry", "second")
print(*(second((np.array([3, 5, 7, 9], kind),)) for kind in sys.argv[1:]), "numba" in sys.modules)
"""


@pytest.fixture
def call(tmp_path):
    for name, text in SOURCES.items():
        (tmp_path / "sample" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "sample" / name).write_text(text)

    def run(*kinds, **settings):
        environment = os.environ | {"G2P_FST_CACHE": str(tmp_path / "cache")} | settings
        command = [sys.executable, "-B", "-c", CALL, *kinds]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_cached_code_follows_the_types_and_all_sources(call, tmp_path):
    assert call("i4").stdout == "10 True\n"
    assert call("i4", NUMBA_DISABLE_JIT="1").stdout == "10 False\n"
    assert call("i8", "i4", "i2").stdout == "10 10 10 True\n"
    (tmp_path / "sample/factors.py").write_text("FACTOR = 3\n")
    assert call("i4").stdout == "15 True\n"


def test_cached_code_follows_the_compiler(monkeypatch):
    seen = {fingerprints.source_fingerprint("fst.kernels.search")}
    monkeypatch.setattr(fingerprints.llvmlite, "__version__", "0")
    seen.add(fingerprints.source_fingerprint("fst.kernels.search"))
    source = fingerprints._source
    assert pytest.importorskip("numba").__version__ in source("numba._version")[0]
    monkeypatch.setattr(fingerprints, "_source", lambda name: ("0", []) if name == "numba._version" else source(name))
    seen.add(fingerprints.source_fingerprint("fst.kernels.search"))
    assert len(seen) == 3


def test_a_list_of_mixed_types_is_refused():
    with pytest.raises(TypeError, match="same types"):
        Kernel("fst.kernels.text", "spell")(([(np.zeros(1, "i4"),), (np.zeros(1, "i8"),)],))


def test_an_unwritable_cache_is_a_warning(call, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    done = call("i4")
    assert done.stdout == "10 True\n" and "Set G2P_FST_CACHE" in done.stderr


def test_disabled_compilation_is_explained(model, tmp_path):
    command = [sys.executable, "-c", "from g2p_fst.cli import main; main()", "decode", model.path, "-w", "tala"]
    settings = {"G2P_FST_CACHE": str(tmp_path), "NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.startswith("error: NUMBA_DISABLE_JIT is set")


def test_all_work_spaces_but_the_last_fit_in_three_gigabytes():
    def size(value):
        return sum(map(size, value)) if isinstance(value, tuple | list) else getattr(value, "nbytes", 0)

    *usual, _ = cascade.WORKSPACE_NODES
    assert max(usual) >= 1_000_000 and sum(size(layout.new_workspace(nodes, 1000)) for nodes in usual) < 3 << 30
