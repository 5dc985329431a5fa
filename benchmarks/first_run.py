"""The first run of a shipped model, with an empty cache: its time, its memory, and the cache that it leaves.

The time is compared with that of training Phonetisaurus on LEXICON, which should be en-cmudict's train.tsv. Memory is
the largest sum of the resident sets of all the run's processes, read from Linux's /proc twenty times a second.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from harness import describe_machine, fst_command, markdown_table, measure

TIME_TARGET, MEMORY_TARGET, CACHE_TARGET = 0.2, 1200, 250
INTERVAL = 0.05


class Process(NamedTuple):
    number: int
    megabytes: float
    cpu_seconds: float


class FirstRun(NamedTuple):
    seconds: float  # until the command ends
    megabytes: float
    cpu_seconds: list[float]  # by process


def processes_of(group: int) -> Iterator[Process]:
    """The live ones. Unlike a walk from the parent, this finds one that has outlived it."""
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, *fields = path.read_text().rpartition(")")[2].split()
            if state != "Z" and int(fields[1]) == group:
                megabytes = int(fields[20]) * os.sysconf("SC_PAGE_SIZE") / 1e6
                cpu_seconds = (int(fields[10]) + int(fields[11])) / os.sysconf("SC_CLK_TCK")
                yield Process(int(path.parent.name), megabytes, cpu_seconds)


def first_run(model: str, word: str, cache: Path) -> FirstRun:
    environment, started = os.environ | {"G2P_FST_CACHE": str(cache)}, time.perf_counter()
    command = fst_command("decode", model, "-w", word)
    run = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, env=environment, process_group=0)
    seconds, peak, cpu_seconds = 0.0, 0.0, dict[int, float]()
    try:
        while alive := list(processes_of(run.pid)):
            peak = max(peak, sum(own.megabytes for own in alive))
            cpu_seconds |= {own.number: own.cpu_seconds for own in alive}
            is_running = run.poll() is None
            time.sleep(INTERVAL)
            seconds = time.perf_counter() - started if is_running else seconds
    finally:
        run.terminate()
    if run.wait():
        sys.exit(f"Exit status {run.returncode}.")
    return FirstRun(seconds, peak, sorted(cpu_seconds.values(), reverse=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="de")
    parser.add_argument("--word", default="Quittenwolke", help="one that the model does not list")
    peer = parser.add_mutually_exclusive_group()
    peer.add_argument("--peer", nargs=2, type=Path, metavar=("PEER_PY", "LEXICON"), help="trains the peer too")
    peer.add_argument("--peer-seconds", type=float, metavar="S", help="its training time, if measured on this machine")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        cache = Path(work, "cache")
        run = first_run(arguments.model, arguments.word, cache)
        stored = sum(path.stat().st_size for path in cache.rglob("*") if path.is_file()) / 1e6
        rows = [
            ["time", f"{run.seconds:.1f} s", ""],
            [
                "processor time, by process",
                " + ".join(f"{own:.1f}" for own in run.cpu_seconds if own >= 0.05) + " s",
                "",
            ],
            ["peak memory", f"{run.megabytes:,.0f} MB", f"≤ {MEMORY_TARGET:,} MB"],
            ["cache", f"{stored:,.0f} MB", f"≤ {CACHE_TARGET} MB"],
        ]
        seconds = arguments.peer_seconds
        if arguments.peer:
            script, lexicon = arguments.peer
            seconds = measure([sys.executable, script, "train", lexicon, Path(work, "peer")]).seconds
    if seconds:
        rows.append([f"time, against the peer's {seconds:.0f} s", f"{run.seconds / seconds:.3f}", f"≤ {TIME_TARGET}"])
    print(describe_machine(), end="\n\n")
    print(markdown_table([f"first run of `{arguments.model}`", "measured", "target"], rows))


if __name__ == "__main__":
    main()
