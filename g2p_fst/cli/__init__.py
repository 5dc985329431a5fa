"""The `fst` command: parses, calls, prints."""

import gc
import os
import sys

from fst.processes import supervised


def main() -> None:
    # Set before numpy is imported: -j decides how many cores are used, and idle BLAS threads slow every start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # the default walks the tables of a grammar again and again while they are read
    supervised(_run)


def _run() -> int:
    from g2p_fst.cli.app import run  # after the fork, which is quick while the process is small

    return run(sys.argv[1:])
