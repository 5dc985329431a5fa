"""What every kernel uses: the decorators, a hash table, and finding a state's arcs."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from fst.layout import FULL, Table

Function = TypeVar("Function", bound=Callable[..., Any])

INFINITY = np.float32(np.inf)
ZERO = np.float32(0)
GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)

wide: Any = np.int64
"""Widens an index. Numba compiles a function again for every mix of integer types, and for every literal."""

OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
"""No exceptions and no reference counts, so that the code needs no runtime."""
_UNWRAPPED: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    return cast(Function, numba.njit(**_UNWRAPPED)(function))


def inlined(function: Function) -> Function:
    return cast(Function, numba.njit(forceinline=True, **_UNWRAPPED)(function))


def vectorised(function: Function) -> Function:
    """For float loops. Sums may be reordered, and no value may be infinite."""
    return cast(Function, numba.njit(forceinline=True, fastmath=True, **_UNWRAPPED)(function))


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Starts loading `array[index]` into the processor's cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(builder.gep(arguments[0], [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])
        return context.get_dummy_value()

    return numba.types.void(array, index), generate


prefetch: Any = intrinsic(_prefetch)


@inlined
def slot_of(table: Table, key: int) -> Any:
    """The slot that holds `key`'s number plus one, or the empty slot where it belongs."""
    slot = wide((np.uint64(key) * GOLDEN_RATIO) >> np.uint64(34)) & table.mask
    while table.slots[slot] != 0 and table.keys[table.slots[slot] - 1] != key:
        slot = (slot + 1) & table.mask
    return slot


@inlined
def number_of(table: Table, key: int) -> int:
    """The key's number; a new key gets the next one."""
    slot = slot_of(table, key)
    if table.slots[slot] == 0:
        number = table.used[0]
        if number == table.capacity:
            return FULL
        table.keys[number] = key
        table.homes[number] = slot
        table.slots[slot] = number + 1
        table.used[0] = number + 1
    return table.slots[slot] - 1


@inlined
def truncate(table: Table, size: int) -> None:
    """Forgets all but the first `size` keys."""
    for number in range(size, table.used[0]):
        table.slots[table.homes[number]] = 0
    table.used[0] = size


@inlined
def clear(table: Table) -> None:
    truncate(table, 0)


@inlined
def first_arc(arcs: np.ndarray, low: int, end: int, label: int) -> int:
    """The first of `arcs[low:end]` whose input is not below `label`. The halving has no branch to mispredict."""
    size = end - low
    if size == 0:
        return low
    while size > 1:
        half = size >> 1
        low += half * (arcs[low + half - 1].input < label)
        size -= half
    return low + (arcs[low].input < label)
