"""Compiles a numba kernel to object code that needs neither numba nor Python to run."""

import importlib
import operator
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba import types
from numba.extending import lower_builtin, models, register_model

from fst.kernels.basics import OPTIONS

C_LIBRARY = {"exp", "expf", "log", "logf", "memcpy", "memmove", "memset"}


class RecordPointer(types.CPointer):
    """A pointer whose items are references to records, as a structured array's are. Numba's own would copy them."""


register_model(RecordPointer)(models.PointerModel)


@lower_builtin(operator.getitem, RecordPointer, types.Integer)
def _record_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(arguments[0], [arguments[1]])


def compile_kernel(module: str, name: str, example: tuple[Any, ...], target: Any) -> tuple[Any, bytes | None]:
    """Numba's own callback, and its object code unless that still calls into numba's runtime."""
    function = getattr(importlib.import_module(module), name)

    def entry(argument: Any) -> int:
        return function(argument[0])

    callback = numba.cfunc(types.int64(types.CPointer(_type_of(example))), **OPTIONS)(entry)
    code = llvm.parse_assembly(callback.inspect_llvm())
    # With all but the entry point private, LLVM sees that nothing raises, and removes the calls into Python.
    for value in [*code.functions, *code.global_variables]:
        if value.name == callback.native_name:
            value.name = "kernel"
        elif not value.is_declaration and not value.name.startswith("llvm."):
            value.linkage = "internal"
    passes = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(code, passes)
    needed = {value.name for value in [*code.functions, *code.global_variables] if value.is_declaration}
    if any(not symbol.startswith("llvm.") for symbol in needed - C_LIBRARY):
        return callback, None
    return callback, target.emit_object(code)


def _type_of(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return (RecordPointer if value.dtype.names else types.CPointer)(numba.from_dtype(value.dtype))
    if isinstance(value, tuple):
        return types.BaseTuple.from_types([_type_of(field) for field in value], type(value))
    if isinstance(value, list):
        return types.CPointer(_type_of(value[0]))
    return types.float64 if isinstance(value, float) else types.int64
