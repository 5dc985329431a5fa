"""The memory of jumps. A jump reads one label, makes the epsilon moves around it, and writes a string."""

from typing import Any

import numpy as np

from fst.kernels.basics import GOLDEN_RATIO, clear, inlined, prefetch, wide
from fst.layout import SPANS, Jumps

ERA = 1 << 52
"""Keys are less."""


@inlined
def renew_if_crowded(jumps: Jumps, is_crowded: bool) -> bool:
    """Between words. True if it has forgotten everything, or is new."""
    used = jumps.used[0]
    is_crowded |= 2 * used.spans > SPANS or 8 * used.jumps > 7 * jumps.capacity
    is_crowded |= 2 * jumps.written.used[0] > jumps.written.capacity
    if used.era != 0 and not is_crowded:
        return False
    if used.era >= 2_000 * ERA:
        for slot in range(SPANS):
            jumps.spans[slot].key = used.era = 0
    used.era, used.spans, used.jumps = used.era + ERA, 0, 0
    clear(jumps.written)
    return True


@inlined
def _home(key: int) -> int:
    return wide((np.uint64(key) * GOLDEN_RATIO) >> np.uint64(40)) & (SPANS - 1)


@inlined
def fetch_span(jumps: Jumps, key: int) -> None:
    prefetch(jumps.spans, _home(key))


@inlined
def span_of(jumps: Jumps, key: int) -> int:
    """The place of the key's span, or of the free one where it belongs."""
    era, slot = jumps.used[0].era, _home(key)
    while jumps.spans[slot].key != era + key and jumps.spans[slot].key >= era:
        slot = (slot + 1) & (SPANS - 1)
    return slot


@inlined
def is_free(jumps: Jumps, span: Any) -> bool:
    return span.key < jumps.used[0].era


@inlined
def claim(jumps: Jumps, span: Any, key: int, first: int) -> bool:
    """Gives a free span the jumps from `first` on. False if too few spans would be left."""
    used = jumps.used[0]
    if 4 * used.spans > 3 * SPANS:
        return False
    span.key, span.first, span.end = used.era + key, first, used.jumps
    used.spans += 1
    return True
