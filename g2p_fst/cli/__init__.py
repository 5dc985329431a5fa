"""The `fst` command: parses, calls, prints."""

import os
import signal
import sys


def main() -> None:
    # Set before numpy is imported: -j decides how many cores are used, and idle BLAS threads slow every start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that half-written files are removed
    from g2p_fst.cli.app import run

    status = run(sys.argv[1:])
    # Leaves at once: freeing a large model takes time, and a worker may still be waiting on standard input.
    os._exit(status)
