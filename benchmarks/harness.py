"""What every benchmark needs: timed processes, word lists, an outside scorer, Markdown tables."""

import gzip
import json
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]


class Measurement(NamedTuple):
    seconds: float  # wall time of the whole process
    megabytes: float  # peak resident memory of the process or of its largest descendant
    cpu_seconds: float  # of the process and its descendants; a busy machine disturbs it less


def fst_command(*arguments: str | Path) -> Command:
    """A call of the `fst` that is installed beside this Python, or else of the one on the path."""
    program = shutil.which("fst", path=Path(sys.executable).parent) or shutil.which("fst")
    if program is None:
        sys.exit("The fst command is not installed in this environment.")
    return [program, *arguments]


def measure(
    command: Command,
    output: Path | None = None,
    environment: Mapping[str, str] | None = None,
    accepted_statuses: Collection[int] = (0,),
) -> Measurement:
    """Run a command with its standard output going to `output`. Any other exit status ends the benchmark.

    Linux starts a child's peak memory at its parent's, so measure memory before loading much data here.
    """
    arguments = list(map(str, command))
    print("$", shlex.join(arguments), file=sys.stderr, flush=True)
    with open(output or os.devnull, "wb") as results, tempfile.TemporaryFile() as messages:
        variables = {**os.environ, **(environment or {})}
        started = time.perf_counter()
        process = subprocess.Popen(arguments, stdin=subprocess.DEVNULL, stdout=results, stderr=messages, env=variables)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in accepted_statuses:
            messages.seek(0)
            sys.exit(f"{messages.read().decode(errors='replace')[-4000:]}\nExit status {process.returncode}.")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Measurement(seconds, usage.ru_maxrss * bytes_per_unit / 1e6, usage.ru_utime + usage.ru_stime)


def error_rates(scorer: Path, reference: Path, hypotheses: Path) -> dict[str, float]:
    """The JSON that the scoring script prints: word error rates by level."""
    return json.loads(subprocess.check_output([sys.executable, scorer, reference, hypotheses]))


def calibration_error(chances: Sequence[float], right: Sequence[bool], bins: int = 10) -> float:
    """The expected one, in points, over equal bins."""
    gaps = [0.0] * bins
    for chance, is_right in zip(chances, right, strict=True):
        gaps[min(int(chance * bins), bins - 1)] += chance - is_right
    return 100 * sum(map(abs, gaps)) / len(chances)


def distinct_words(lexicon: Path) -> list[str]:
    """The first column of a lexicon, in order, each word once."""
    with (gzip.open if lexicon.suffix == ".gz" else open)(lexicon, "rt", encoding="utf-8") as lines:
        return list(dict.fromkeys(line.rstrip("\n").partition("\t")[0] for line in lines))


def first_pronunciations(output: Path) -> dict[str, str]:
    """Each word's best pronunciation in a decoder's output."""
    best: dict[str, str] = {}
    for line in output.read_text(encoding="utf-8").splitlines():
        word, symbols = line.split("\t")[:2]
        best.setdefault(word, symbols)
    return best


def write_words(path: Path, words: Iterable[str]) -> Path:
    path.write_text("".join(word + "\n" for word in words), encoding="utf-8")
    return path


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])


def describe_machine() -> str:
    return f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
