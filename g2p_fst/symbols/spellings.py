"""Finds any of many spellings in a text."""

import re
from collections.abc import Sequence
from itertools import groupby

LONGEST = 30
"""Longer spellings are found by their beginning, as the pattern nests once for each letter."""


def spelling_pattern(spellings: Sequence[str]) -> re.Pattern[str]:
    """As a tree of alternatives, since Python would try a flat list one by one."""

    def tree(rests: list[str]) -> str:
        if not rests[0]:
            return ""
        branches = [re.escape(first) + tree([r[1:] for r in own]) for first, own in groupby(rests, lambda r: r[0])]
        return branches[0] if len(branches) == 1 else f"(?:{'|'.join(branches)})"

    return re.compile(tree(sorted(spelling[:LONGEST] for spelling in spellings)) if spellings else "(?!)")
