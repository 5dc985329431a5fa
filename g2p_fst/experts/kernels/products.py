"""Matrix products of 16-bit integers. They take half the time of float ones, and do not depend on the batch."""

from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils
from numba.extending import intrinsic

from fst.kernels.basics import vectorised
from g2p_fst.experts.kernels.scoring_arrays import TILE_COLUMNS, TILE_ROWS, Matrix

LANES = 16 if binding.get_host_cpu_features().get("avx512bw") else 8
"""The sums in one register. Eight registers run at a time, so narrower ones take a tile in two passes."""


def _tile(typing_context: Any, *types: Any) -> Any:
    """(rows, row_start, matrix, panel, pairs, sums, sums_start): one tile of `multiply`, kept in registers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows, row_start, matrix, panel, pairs, sums, sums_start = cgutils.unpack_tuple(builder, arguments[0])
        items, scales, depth, width = cgutils.unpack_tuple(builder, matrix)
        shorts, longs = (ir.VectorType(ir.IntType(bits), 2 * LANES) for bits in (16, 32))
        totals, floats = ir.VectorType(ir.IntType(32), LANES), ir.VectorType(ir.FloatType(), LANES)

        def at(array: Any, kind: Any, *terms: tuple[Any, Any]) -> Any:
            for factors in terms:
                array = builder.gep(array, [builder.mul(*(pairs.type(f) if type(f) is int else f for f in factors))])
            return builder.bitcast(array, kind.as_pointer())

        def lanes(vector: Any, chosen: Any) -> Any:
            return builder.shuffle_vector(vector, vector, totals(list(chosen)))

        for left in range(0, TILE_COLUMNS, 2 * LANES):
            places = [(row, column) for row in range(TILE_ROWS) for column in (left, left + LANES)]
            running = {place: cgutils.alloca_once_value(builder, totals(None)) for place in places}
            with cgutils.for_range(builder, pairs) as loop:
                for (row, column), total in running.items():
                    pair = builder.load(
                        at(rows, totals.element, (row_start, 1), (depth, row), (loop.index, 2)), align=2
                    )
                    spread = lanes(builder.insert_element(totals(None), pair, totals.element(0)), [0] * LANES)
                    weights = at(items, shorts, (panel, depth), (loop.index, 2 * TILE_COLUMNS), (column, 2))
                    factors = builder.bitcast(spread, shorts), builder.load(weights, align=2)
                    products = builder.mul(*(builder.sext(factor, longs) for factor in factors))
                    # LLVM makes one instruction of this, such as x86's pmaddwd.
                    paired = builder.add(*(lanes(products, range(first, 2 * LANES, 2)) for first in (0, 1)))
                    builder.store(builder.add(builder.load(total), paired), total)
            for (row, column), total in running.items():
                scale = builder.load(at(scales, floats, (panel, 1), (column, 1)), align=4)
                target = at(sums, floats, (sums_start, 1), (width, row), (column, 1))
                product = builder.fmul(builder.sitofp(builder.load(total), floats), scale)
                builder.store(builder.fadd(builder.load(target, align=4), product), target, align=4)
        return context.get_dummy_value()

    return numba.types.void(numba.types.StarArgTuple.from_types(types)), generate


tile: Any = intrinsic(_tile)


@vectorised
def multiply(rows: np.ndarray, count: int, matrix: Matrix, depth: int, sums: np.ndarray) -> None:
    """sums[:count] += rows[:count, :depth] @ matrix[:depth].

    Both arrays have room for whole tiles. An odd depth takes in one more row, which must be the matrix's padding.
    """
    for panel in range(0, matrix.width, TILE_COLUMNS):
        for row in range(0, count, TILE_ROWS):
            tile(rows, row * matrix.depth, matrix, panel, (depth + 1) // 2, sums, row * matrix.width + panel)
