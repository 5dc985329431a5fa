"""Calls numba kernels without importing numba.

Importing numba and waking its cache takes most of a second, longer than decoding 50,000 words. So a kernel is
compiled once, its object code is kept in the cache, and later runs only link that. Calls go through ctypes and
release the interpreter lock.

A kernel takes one named tuple and returns an integer. Fields are arrays (seen as bare pointers), integers, floats,
further named tuples, or lists of named tuples (seen as pointers too). Each takes eight bytes.
"""

import ctypes
import os
import struct
import threading
import warnings
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from fst.errors import CacheWarning, KernelError
from fst.files import cache_folder, replacing, taking_turns
from fst.native.fingerprints import digest, source_fingerprint

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)
_linking = threading.Lock()

announce_compilation: Callable[[], None] = lambda: None  # noqa: E731
"""Replaced by a front end that wants to explain the pause."""


class Kernel:
    """The function `name` in `module`. It is compiled for each mix of types that it is given, so none is misread."""

    def __init__(self, module: str, name: str) -> None:
        self.module, self.name = module, name
        self._functions: dict[tuple[Any, ...], Callable[[bytes], int]] = {}
        self._owners: list[Any] = []

    def __call__(self, argument: tuple[Any, ...]) -> int:
        tables: list[np.ndarray] = []
        met: list[Any] = []
        packed, types = _pack(argument, tables, met), tuple(met)
        if (function := self._functions.get(types)) is None:
            with _linking:
                if types not in self._functions:
                    self._functions[types] = _SIGNATURE(self._link(argument, types))
            function = self._functions[types]
        return function(packed)

    def is_cached(self) -> bool:
        """Whether today's sources have been compiled, for any types."""
        return any(cache_folder().glob(f"kernels/{self.name}-{source_fingerprint(self.module)}-*.o"))

    def _link(self, example: tuple[Any, ...], types: tuple[Any, ...]) -> int:
        import llvmlite.binding as llvm

        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        processor, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
        target = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
            cpu=processor, features=features, opt=3, jit=True
        )
        variant = digest(repr((processor, features, [_described(kind) for kind in types])).encode())
        path = cache_folder() / "kernels" / f"{self.name}-{source_fingerprint(self.module)}-{variant}.o"
        if (code := _read_checked(path)) is None:
            _before_compiling(path.parent)
            with taking_turns(path):
                if (code := _read_checked(path)) is None:
                    from fst.native.compiling import compile_kernel

                    code, stands_alone = compile_kernel(self.module, self.name, example, target)
                    if stands_alone:
                        _write_checked(path, code)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        self._owners.append(engine)
        return int(engine.get_function_address("kernel"))


def _pack(value: Any, tables: list[np.ndarray], types: list[Any]) -> bytes:
    """The C struct for `value`. Lists are packed into `tables`, which must outlive the call. Appends to `types`."""
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise ValueError("kernels need contiguous arrays")
        types.append(value.dtype)
        return struct.pack("P", value.ctypes.data)
    if isinstance(value, tuple):
        types.append(type(value).__name__)
        return b"".join([_pack(field, tables, types) for field in value])
    if isinstance(value, list):
        each: list[list[Any]] = [[] for _ in value]
        table = np.frombuffer(b"".join(map(_pack, value, [tables] * len(value), each)), np.int64)
        if each.count(each[0]) != len(each):
            raise TypeError("the items of a kernel's list must have the same types")
        tables.append(table)
        types += ["list", *each[0]]
        return struct.pack("P", table.ctypes.data)
    # Not "d" and "q", which numpy holds equal to the types of arrays.
    types.append("a float" if isinstance(value, float) else "an integer")
    return struct.pack("d" if isinstance(value, float) else "q", value)


def _described(kind: Any) -> Any:
    if not isinstance(kind, np.dtype):
        return kind
    return kind.str, [(name, _described(field[0]), field[1]) for name, field in (kind.fields or {}).items()]


def _before_compiling(folder: Path) -> None:
    if os.environ.get("NUMBA_DISABLE_JIT", "").strip("0 "):
        raise KernelError(
            "NUMBA_DISABLE_JIT is set, but code must be compiled for this computer. Unset it for one run."
        )
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if os.access(folder, os.W_OK):
        announce_compilation()
    else:
        _warn_of_cache()


def _warn_of_cache() -> None:
    problem = f"the cache {cache_folder()} cannot be written, so every run must compile code again"
    warnings.warn(f"{problem}. Set G2P_FST_CACHE to a folder that can be written.", CacheWarning, stacklevel=1)


def _read_checked(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    return stored[4:] if stored[4:] and stored[:4] == struct.pack("<I", zlib.crc32(stored[4:])) else None


def _write_checked(path: Path, code: bytes) -> None:
    try:
        with replacing(path) as file:
            file.write(struct.pack("<I", zlib.crc32(code)) + code)
    except OSError:
        _warn_of_cache()
