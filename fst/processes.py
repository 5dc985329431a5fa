"""Work in a forked process. Neither a signal nor a thread can stop an OpenFst call, but a process can be killed.

supervised      runs a whole program, and ends it on Ctrl-C or SIGTERM whatever it is doing
within_budget   runs one function, and gives up on a step that takes too much processor time
"""

import ctypes
import mmap
import os
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn, TypeVar, cast

from fst import files

Result = TypeVar("Result")

INTERRUPTED = 130
GRACE_SECONDS = 1.0
"""How long an interrupted program has to leave by itself."""
_PR_SET_PDEATHSIG = 1
_SHOW_CURSOR = b"\x1b[?25h\n"

_to_parent: BinaryIO | None = None


class OverBudget(Exception):
    """Its argument is the step that ran out of time or memory, as `begin_step` was given it."""


def supervised(program: Callable[[], int]) -> NoReturn:
    """Exits with the program's status. Whatever it leaves of its `files.scratch` paths is removed."""
    endings = {signal.SIGTERM, signal.SIGINT}
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:  # a shell's background job
        endings.remove(signal.SIGINT)
    if not hasattr(os, "fork"):
        os._exit(_interruptibly(program, endings))
    files.scratch_register = register = mmap.mmap(-1, 1 << 20)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_BLOCK, endings)  # until both sides have their handlers
    if not (child := _fork()):
        # Leaves at once: freeing a large model takes time, and a thread may still be waiting on standard input.
        os._exit(_interruptibly(program, endings))
    interrupted = False

    def pass_on(number: int, _: object) -> None:
        nonlocal interrupted
        if not interrupted:
            interrupted = True
            signal.setitimer(signal.ITIMER_REAL, GRACE_SECONDS)
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL if number == signal.SIGALRM else number)

    for number in (*endings, signal.SIGALRM):
        signal.signal(number, pass_on)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, endings)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    signal.pthread_sigmask(signal.SIG_BLOCK, {*endings, signal.SIGALRM})
    files.remove_registered(register)
    if status < 0 and os.isatty(2):
        os.write(2, _SHOW_CURSOR)  # a progress bar hides it
    if status < 0 and not interrupted:
        os.kill(os.getpid(), -status)  # so that the shell reports a crash as one
    os._exit(status if status >= 0 else INTERRUPTED if interrupted else 128 - status)


def _interruptibly(program: Callable[[], int], endings: set[signal.Signals]) -> int:
    def interrupt(*_: object) -> None:
        for number in endings:  # Ctrl-C comes twice: from the terminal and from the supervisor
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    def leave_if_interrupted(fault: Any) -> None:
        """Within a finaliser or a fork's hook, Python would print the interrupt and carry on."""
        if fault.exc_type is KeyboardInterrupt:
            os._exit(INTERRUPTED)
        sys.__unraisablehook__(fault)

    sys.unraisablehook = leave_if_interrupted
    try:
        for number in endings:
            signal.signal(number, interrupt)
        if hasattr(signal, "pthread_sigmask"):
            signal.pthread_sigmask(signal.SIG_UNBLOCK, endings)
        return program()
    except KeyboardInterrupt:
        return INTERRUPTED


def within_budget(work: Callable[[], Result]) -> Result:
    """What `work` returns or raises; its side effects are lost. It is timed from each `begin_step` to the next."""
    if _to_parent or not hasattr(os, "fork"):
        return work()
    import pickle

    reading, writing = os.pipe()
    with open(reading, "rb") as answers:
        with open(writing, "wb") as pipe:
            if not (child := _fork()):
                answers.close()
                _work_and_exit(work, pipe)
        kind, value, step = "step", None, None
        try:
            while kind == "step":
                step = value
                kind, value = pickle.load(answers)
        except (EOFError, pickle.UnpicklingError):
            raise OverBudget(step) from None
        finally:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    if kind == "error":
        raise OverBudget(step) if isinstance(value, MemoryError) else cast(BaseException, value)
    return cast(Result, value)


def begin_step(step: object, seconds: float) -> None:
    """Inside `within_budget`, allows `seconds` of processor time from now on; 0 allows any. Elsewhere does nothing."""
    if _to_parent:
        _send("step", step)
        signal.setitimer(signal.ITIMER_PROF, seconds)


def _work_and_exit(work: Callable[[], object], pipe: BinaryIO) -> NoReturn:
    global _to_parent
    try:
        _to_parent = pipe
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
        try:
            _send("result", work())
        except Exception as error:
            import traceback

            error.add_note("".join(traceback.format_tb(error.__traceback__)))  # pickling drops it
            _send("error", error)
    finally:
        os._exit(0)


def _send(kind: str, value: Any) -> None:
    import pickle

    assert _to_parent
    signal.setitimer(signal.ITIMER_PROF, 0)
    _to_parent.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
    _to_parent.flush()


def _fork() -> int:
    """On Linux the child does not outlive its parent, even one that is killed."""
    parent = os.getpid()
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # the child needs no thread's locks
        child = os.fork()
    if not child and sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(INTERRUPTED)
    return child
