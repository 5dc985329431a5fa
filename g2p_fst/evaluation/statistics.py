"""How far an error rate can be trusted, and whether two differ."""

import math

Z_95 = 1.959964


def wilson_interval(errors: int, words: int) -> tuple[float, float]:
    """The 95% interval, in percent."""
    spread = Z_95 * math.sqrt(errors * (words - errors) / words + Z_95**2 / 4)
    low, high = ((errors + Z_95**2 / 2 + sign * spread) / (words + Z_95**2) for sign in (-1, 1))
    return round(100 * max(low, 0), 2), round(100 * high, 2)


def mcnemar(only_first: int, only_second: int) -> float:
    """The exact two-sided p, from the numbers of words that only one of two systems gets wrong."""
    total = only_first + only_second
    logs = (
        math.lgamma(total + 1) - math.lgamma(n + 1) - math.lgamma(total - n + 1) - total * math.log(2)
        for n in range(min(only_first, only_second) + 1)
    )
    return min(1.0, 2 * sum(map(math.exp, logs)))
