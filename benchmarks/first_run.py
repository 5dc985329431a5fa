"""The first run of a shipped model, with an empty cache: its time, its memory, and the cache that it leaves.

The time is compared with that of training Phonetisaurus on LEXICON, which should be en-cmudict's train.tsv. It is
taken in a run of its own, as watching the memory takes a tenth of a core.

Memory is that of all the run's processes together, read from Linux's /proc twenty times a second. A page that they
share counts once (the sum of PSS). The sum of resident sets is given too: it counts a build twice when that forks.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from harness import Command, describe_machine, fst_command, markdown_table, measure

TIME_TARGET, MEMORY_TARGET, CACHE_TARGET = 0.2, 1200, 250
INTERVAL = 0.05


class Process(NamedTuple):
    number: int
    megabytes: float
    cpu_seconds: float


class Usage(NamedTuple):
    megabytes: float
    resident_megabytes: float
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


def share_of(process: Process) -> float:
    """Its megabytes, with each page divided among the processes that have it. 0 if it has just ended."""
    with suppress(FileNotFoundError, ProcessLookupError):
        if found := re.search(r"\nPss: +(\d+)", Path(f"/proc/{process.number}/smaps_rollup").read_text()):
            return int(found[1]) * 1024 / 1e6
    return 0.0


def watch(command: Command, cache: Path) -> Usage:
    """Returns when the last of the command's processes has ended."""
    environment = os.environ | {"G2P_FST_CACHE": str(cache)}
    run = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, env=environment, process_group=0)
    peak, resident_peak, cpu_seconds = 0.0, 0.0, dict[int, float]()
    try:
        while alive := list(processes_of(run.pid)):
            resident_peak = max(resident_peak, resident := sum(own.megabytes for own in alive))
            if resident > peak:  # the shares are slow to read, and never more than this
                peak = max(peak, sum(map(share_of, alive)))
            cpu_seconds |= {own.number: own.cpu_seconds for own in alive}
            time.sleep(INTERVAL)
    finally:
        run.terminate()
    if run.wait():
        sys.exit(f"Exit status {run.returncode}.")
    return Usage(peak, resident_peak, sorted(cpu_seconds.values(), reverse=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="de")
    parser.add_argument("--word", default="Quittenwolke", help="one that the model does not list")
    peer = parser.add_mutually_exclusive_group()
    peer.add_argument("--peer", nargs=2, type=Path, metavar=("PEER_PY", "LEXICON"), help="trains the peer too")
    peer.add_argument("--peer-seconds", type=float, metavar="S", help="its training time, if measured on this machine")
    arguments = parser.parse_args()
    if not Path("/proc/self/smaps_rollup").exists():
        parser.error("memory is read from Linux's /proc/PID/smaps_rollup, which this system lacks")
    command, peer_seconds = fst_command("decode", arguments.model, "-w", arguments.word), arguments.peer_seconds
    with tempfile.TemporaryDirectory() as work:
        usage = watch(command, cache := Path(work, "watched"))
        stored = sum(path.stat().st_size for path in cache.rglob("*") if path.is_file()) / 1e6
        seconds = measure(command, environment={"G2P_FST_CACHE": str(Path(work, "timed"))}).seconds
        if arguments.peer:
            script, lexicon = arguments.peer
            peer_seconds = measure([sys.executable, script, "train", lexicon, Path(work, "peer")]).seconds
    by_process = " + ".join(f"{own:.1f}" for own in usage.cpu_seconds if own >= 0.05)
    rows = [
        ["time", f"{seconds:.1f} s", ""],
        ["processor time, by process", f"{by_process} s", ""],
        ["peak memory", f"{usage.megabytes:,.0f} MB", f"≤ {MEMORY_TARGET:,} MB"],
        ["peak sum of resident sets", f"{usage.resident_megabytes:,.0f} MB", ""],
        ["cache", f"{stored:,.0f} MB", f"≤ {CACHE_TARGET} MB"],
    ]
    if peer_seconds:
        ratio = f"{seconds / peer_seconds:.3f}"
        rows.insert(1, [f"time, against the peer's {peer_seconds:.0f} s", ratio, f"≤ {TIME_TARGET}"])
    print(describe_machine(), end="\n\n")
    print(markdown_table([f"first run of `{arguments.model}`", "measured", "target"], rows))


if __name__ == "__main__":
    main()
