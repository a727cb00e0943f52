"""The one vector instruction of the pricing table.

Its rows are a few dozen cells long. For loops so short, what the compiler vectorises by itself spends more
time on checks and remainders than on the cells.
"""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic

WIDTH = 16  # cells that are treated at once


def _relax(context: Any, table: Any, to: Any, kept: Any, source: Any, gain: Any, ceiling: Any) -> Any:
    """table[to] = min(max(table[kept], table[source] + gain), table[ceiling]), for `WIDTH` cells."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), WIDTH)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        to, kept, source, ceiling = (
            builder.bitcast(builder.gep(data, [arguments[at]]), vector.as_pointer()) for at in (1, 2, 3, 5)
        )
        zeros = ir.Constant(vector, None)
        gains = builder.insert_element(zeros, arguments[4], ir.Constant(ir.IntType(32), 0))
        best = builder.add(builder.load(source, align=4), builder.shuffle_vector(gains, zeros, zeros))
        for comparison, address in ((">", kept), ("<", ceiling)):
            other = builder.load(address, align=4)
            best = builder.select(builder.icmp_signed(comparison, best, other), best, other)
        builder.store(best, to, align=4)
        return context.get_dummy_value()

    return types.void(table, types.intp, types.intp, types.intp, types.int32, types.intp), generate


relax: Any = intrinsic(_relax)
