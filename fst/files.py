"""Where the cache is, and how files are replaced."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from mmap import mmap
from pathlib import Path
from typing import BinaryIO

scratch_register: mmap | None = None
"""Memory shared with a supervising process: the `scratch` paths, each ended by a zero byte, then one more."""
_scratch: set[bytes] = set()
_registering = threading.Lock()


def cache_folder() -> Path:
    if chosen := os.environ.get("G2P_FST_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("g2p-fst")


@contextmanager
def taking_turns(path: Path) -> Iterator[None]:
    """Lets one process at a time make `path`, so that the others can use its work. With no locks, all do the work."""
    from filelock import FileLock  # slow to import, and a warm cache needs no lock

    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(path.with_suffix(".lock")))
        yield


@contextmanager
def scratch(path: Path) -> Iterator[Path]:
    """Whatever file or folder is at `path` afterwards is removed, by the supervisor if this process was killed."""
    name = os.fsencode(path.absolute())
    try:
        _register(_scratch.add, name)
        yield path
    finally:
        _remove(path)
        _register(_scratch.discard, name)


def _register(change: Callable[[bytes], None], name: bytes) -> None:
    with _registering:
        change(name)
        if scratch_register is not None:
            listing = b"".join(name + b"\0" for name in _scratch) + b"\0\0"
            # Marked empty while it changes: a half-written name could be that of another folder.
            scratch_register[0] = 0
            scratch_register[1 : len(listing)] = listing[1:]
            scratch_register[0] = listing[0]


def remove_registered(register: mmap) -> None:
    if register[0]:
        for name in register[: register.find(b"\0\0", 0)].split(b"\0"):
            _remove(Path(os.fsdecode(name)))


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            import shutil

            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()


@contextmanager
def replacing(path: Path, durable: bool = True) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete. Readers see the old file or the new one.

    If it need not be `durable`, nothing waits for the disk, and a power cut may leave it damaged.
    """
    if path.exists() and not path.is_file() and not path.is_dir():
        with open(path, "wb") as device:  # a pipe or a device cannot be replaced
            yield device
        return
    path = Path(os.path.realpath(path))
    partial = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        with scratch(partial):
            with open(partial, "xb") as file:
                yield file
                file.flush()
                if durable:
                    os.fsync(file.fileno())
            os.replace(partial, path)
    except OSError as error:
        if error.errno is not None and error.filename in (None, str(partial)):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
