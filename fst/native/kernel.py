"""Calls numba kernels without importing numba.

Importing numba and waking its cache takes most of a second, longer than decoding 50,000 words. So a kernel is
compiled once, its object code is kept in the cache, and later runs only link that. Calls go through ctypes and
release the interpreter lock.

A kernel takes one named tuple and returns an integer. Fields are arrays (seen as bare pointers), integers, floats,
further named tuples, or lists of named tuples (seen as pointers too). Each takes eight bytes.
"""

import ctypes
import struct
import sys
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from fst.files import cache_folder, replacing, taking_turns

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)
_SHARED = ("layout", "machine", "native/kernel", "native/compiling", "kernels/basics")
_linking = threading.Lock()

announce_compilation: Callable[[], None] = lambda: None  # noqa: E731
"""Replaced by a front end that wants to explain the pause."""


class Kernel:
    """The function `name` in `module`. The first call fixes its argument types."""

    def __init__(self, module: str, name: str) -> None:
        self.module, self.name = module, name
        self._function: Callable[[bytes], int] | None = None
        self._owner: Any = None

    def __call__(self, argument: tuple[Any, ...]) -> int:
        tables: list[np.ndarray] = []
        return self.prepare(argument)(_pack(argument, tables))

    def prepare(self, example: tuple[Any, ...]) -> Callable[[bytes], int]:
        if self._function is None:
            with _linking:
                if self._function is None:
                    self._function = _SIGNATURE(self._link(example))
        return self._function

    def _link(self, example: tuple[Any, ...]) -> int:
        import llvmlite.binding as llvm

        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        processor, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
        target = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
            cpu=processor, features=features, opt=3, jit=True
        )
        path = cache_folder() / "kernels" / f"{self.name}-{self._fingerprint(processor + features)}.o"
        if (code := _read_checked(path)) is None:
            announce_compilation()
            with taking_turns(path):
                if (code := _read_checked(path)) is None:
                    from fst.native.compiling import compile_kernel

                    self._owner, code = compile_kernel(self.module, self.name, example, target)
                    if code is None:
                        return int(self._owner.address)
                    _write_checked(path, code)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        self._owner = engine
        return int(engine.get_function_address("kernel"))

    def _fingerprint(self, processor: str) -> str:
        """Changes with the processor and with any source that can reach the object code."""
        engine = Path(__file__).parents[1]
        package, *inner = self.module.split(".")
        own = Path(str(sys.modules[package].__file__)).parent.joinpath(*inner[:-1])
        shared = [
            engine / f"{name}.py"
            for name in ("layout", "machine", "native/kernel", "native/compiling", "kernels/basics")
        ]
        sources = b"".join(path.read_bytes() for path in [*shared, *sorted(own.glob("*.py"))]) + processor.encode()
        return f"{zlib.crc32(sources):08x}{zlib.adler32(sources):08x}"


def _pack(value: Any, tables: list[np.ndarray]) -> bytes:
    """The C struct for `value`. Lists are packed into `tables`, which must outlive the call."""
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise ValueError("kernels need contiguous arrays")
        return struct.pack("P", value.ctypes.data)
    if isinstance(value, tuple):
        return b"".join([_pack(field, tables) for field in value])
    if isinstance(value, list):
        table = np.frombuffer(_pack(tuple(value), tables), np.int64)
        tables.append(table)
        return _pack(table, tables)
    return struct.pack("d" if isinstance(value, float) else "q", value)


def _read_checked(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    return stored[4:] if stored[4:] and stored[:4] == struct.pack("<I", zlib.crc32(stored[4:])) else None


def _write_checked(path: Path, code: bytes) -> None:
    with suppress(OSError):  # without a cache the next run compiles again
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(struct.pack("<I", zlib.crc32(code)) + code)
