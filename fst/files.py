"""Where the cache is, and how files are replaced."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


def cache_folder() -> Path:
    if chosen := os.environ.get("G2P_FST_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("g2p-fst")


@contextmanager
def taking_turns(path: Path) -> Iterator[None]:
    """Lets one process at a time make `path`, so that the others can use its work. With no locks, all do the work."""
    with ExitStack() as held:
        with suppress(OSError, ImportError):
            import fcntl

            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(held.enter_context(open(path.with_suffix(".lock"), "w")), fcntl.LOCK_EX)
        yield


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete. Readers see the old file or the new one."""
    if path.exists() and not path.is_file() and not path.is_dir():
        with open(path, "wb") as device:  # a pipe or a device cannot be replaced
            yield device
        return
    path = Path(os.path.realpath(path))
    partial = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        with open(partial, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, path)
    except OSError as error:
        if error.errno is not None and error.filename in (None, str(partial)):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise
    finally:
        if partial.exists():
            partial.unlink()
