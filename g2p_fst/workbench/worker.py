"""A process that compiles and reads for the workbench. Only a process can be stopped in the middle of an OpenFst call.

It stays between jobs, so that a save does not wait for Python to start.
"""

import gc
import os
import pickle
import select
import subprocess
import sys
import tempfile
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any, TypeVar, cast

from fst.errors import CacheWarning, FstError, KernelError
from fst.processes import supervised
from g2p_fst.confinement import confined_to
from g2p_fst.errors import InputError
from g2p_fst.progress import G2PWarning, Reporter, Tick
from g2p_fst.workbench.activity import Activity, Cancelled

Result = TypeVar("Result")

LONG_SECONDS = 10
"""After a longer job the process is replaced, which gives its memory back."""
POLL_SECONDS = 0.05


class Worker:
    """For one thread."""

    def __init__(self, roots: list[Path], scratch: Path) -> None:
        self._setting = roots, scratch
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        if self._process is None:
            self._connection, theirs = Pipe()
            # -P keeps the working folder off the path: it may hold anything named `fst`.
            command = [sys.executable, "-P", "-m", __name__, str(theirs.fileno())]
            environment, quiet = os.environ | {"OPENBLAS_NUM_THREADS": "1"}, subprocess.DEVNULL
            self._process = subprocess.Popen(
                command, stdin=quiet, stdout=quiet, env=environment, pass_fds=[theirs.fileno()], start_new_session=True
            )
            theirs.close()
            self._connection.send(self._setting)

    def stop(self) -> None:
        if process := self._process:
            self._process = None
            process.terminate()

    def run(self, activity: Activity, function: Callable[..., Result], *arguments: Any) -> Result:
        """`function(*arguments, reporter)`."""
        self.start()
        started = time.monotonic()
        try:
            self._connection.send((function, arguments))
            kind, value = self._outcome(activity)
        except Cancelled:
            self.stop()
            raise
        except (EOFError, OSError, pickle.UnpicklingError):
            self.stop()
            raise InputError("the work ended without a result, perhaps for want of memory") from None
        if time.monotonic() - started > LONG_SECONDS:
            self.stop()
        if kind == "error":
            raise value
        return cast(Result, value)

    def _outcome(self, activity: Activity) -> tuple[str, Any]:
        while True:
            activity.check()
            if select.select([self._connection], [], [], POLL_SECONDS)[0]:
                kind, *values = self._connection.recv()
                if kind in ("result", "error"):
                    return kind, values[0]
                getattr(activity, kind)(*values)


class _Forwarding(Reporter):
    def __init__(self, connection: Connection) -> None:
        self._connection, self._turn = connection, threading.Lock()

    def send(self, *message: Any) -> None:
        with self._turn:
            self._connection.send(message)

    def warn(self, message: str) -> None:
        self.send("warn", message)

    @contextmanager
    def task(self, description: str, steps: int | None = None) -> Iterator[Tick]:
        self.send("begin", description, steps)
        yield lambda: self.send("tick")


def as_input_error(error: Exception) -> InputError:
    """What the user is told of any failure."""
    if isinstance(error, InputError):
        return error
    if isinstance(error, OSError):
        return InputError(error.strerror or str(error), error.filename)
    if isinstance(error, MemoryError | KernelError | FstError):
        return InputError(str(error) or "out of memory")
    traceback.print_exception(error)
    return InputError("g2p-fst has a fault; the terminal shows the details")


def _serve() -> int:
    connection = Connection(int(sys.argv[1]))
    reporter = _Forwarding(connection)

    def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
        if issubclass(category, G2PWarning | CacheWarning):
            reporter.warn(str(message))

    warnings.simplefilter("always", G2PWarning)
    warnings.showwarning = show  # type: ignore[assignment]
    with suppress(EOFError, ConnectionError):
        roots, scratch = connection.recv()
        tempfile.tempdir = str(scratch)
        with confined_to(roots):
            while True:
                function, arguments = connection.recv()
                try:
                    outcome = "result", function(*arguments, reporter)
                except Exception as error:
                    outcome = "error", as_input_error(error)
                reporter.send(*outcome)
                gc.collect()  # a compile leaves large arrays in cycles
    return 0


if __name__ == "__main__":
    import_module("g2p_fst.building.assembly")  # while no job is waiting
    supervised(_serve)
