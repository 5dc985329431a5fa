"""Compiles the search kernel on another core, while a first run is busy training."""

import subprocess
import sys

from fst.cascade import Cascade
from fst.machine import Machine, symbol_table
from fst.native.kernel import Kernel
from fst.strings import pack


def warm_in_background() -> None:
    """Whoever needs the kernel first waits for this process, or compiles it itself if this one has failed."""
    if not getattr(sys, "frozen", False) and sys.executable and not Kernel("fst.kernels.search", "search").is_cached():
        quiet = subprocess.DEVNULL
        # -P keeps the working folder off the path: it may hold anything named `fst`.
        subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=quiet, stdout=quiet, stderr=quiet)


if __name__ == "__main__":
    symbols = symbol_table("a")
    Cascade([Machine.substitution({"a": "a"}, symbols, symbols)], 0).search(pack([[1]]))
