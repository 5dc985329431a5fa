"""Compiles a numba kernel to object code that needs neither numba nor Python to run."""

import importlib
import operator
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, models, register_model

from fst.kernels.basics import OPTIONS
from fst.memory import collector_paused

C_LIBRARY = {"exp", "expf", "log", "logf", "memcpy", "memmove", "memset"}
LEVELS = (1, 3)
"""Of optimisation, in turn. The first clears away what numba adds, so that the second sees the loops."""


class RecordPointer(types.CPointer):
    """A pointer whose items are references to records, as a structured array's are. Numba's own would copy them."""


register_model(RecordPointer)(models.PointerModel)


@lower_builtin(operator.getitem, RecordPointer, types.Integer)
def _record_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(arguments[0], [arguments[1]])


class _Translation(JITCodeLibrary):
    """A function as LLVM code and no more. Numba would optimise and assemble each one again for each of its callers."""

    callees: list[Any] = []
    """Linked only at the end. Numba would keep a copy of each in every function that leads to it."""

    def add_linking_library(self, library: Any) -> None:
        self.callees = [*self.callees, library]

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


@contextmanager
def _translating_only() -> Iterator[None]:
    with global_compiler_lock:
        generator = cpu_target.target_context.codegen()
        generator._library_class, generator.set_env = _Translation, lambda *_: None
        try:
            yield
        finally:
            del generator._library_class, generator.set_env


def compile_kernel(module: str, name: str, example: tuple[Any, ...], target: Any) -> tuple[bytes, bool]:
    """Its object code, and whether that stands alone. If not, it calls into numba's runtime."""
    function = getattr(importlib.import_module(module), name)

    def entry(argument: Any) -> int:
        return function(argument[0])

    with _translating_only(), collector_paused():
        callback: Any = numba.cfunc(types.int64(types.CPointer(_type_of(example))), **OPTIONS)(entry)
    code = _linked(callback._library)
    # With all but the entry point private, LLVM sees that nothing raises, and removes the calls into Python.
    for value in [*code.functions, *code.global_variables]:
        if value.name == callback.native_name:
            value.name = "kernel"
        elif not value.is_declaration and not value.name.startswith("llvm."):
            value.linkage = "internal"
    for level in LEVELS:
        passes = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(speed_level=level))
        passes.getModulePassManager().run(code, passes)
    needed = {value.name for value in [*code.functions, *code.global_variables] if value.is_declaration}
    return target.emit_object(code), all(symbol.startswith("llvm.") for symbol in needed - C_LIBRARY)


def _linked(entry: Any) -> Any:
    libraries = [entry]
    for library in libraries:
        libraries += [own for own in dict.fromkeys(getattr(library, "callees", ())) if own not in libraries]
    code = llvm.parse_assembly(entry.get_llvm_str())
    for library in libraries[1:]:
        callee = llvm.parse_assembly(library.get_llvm_str())
        # Several may define the same helper of numba's.
        for function in callee.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = "weak_odr"
        code.link_in(callee)
    return code


def _type_of(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return (RecordPointer if value.dtype.names else types.CPointer)(numba.from_dtype(value.dtype))
    if isinstance(value, tuple):
        return types.BaseTuple.from_types([_type_of(field) for field in value], type(value))
    if isinstance(value, list):
        return types.CPointer(_type_of(value[0]))
    return types.float64 if isinstance(value, float) else types.int64
