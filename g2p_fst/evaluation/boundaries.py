"""Known morpheme boundaries, and a segmenter's precision and recall (Demberg 2006, 4.4.2)."""

import unicodedata
from collections.abc import Callable, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from g2p_fst.errors import InputError
from g2p_fst.lexicon.text import read_lines


class Boundaries(NamedTuple):
    cuts: dict[str, set[int]]
    are_complete: bool

    def respelt(self, spelling: Callable[[str], str]) -> "Boundaries":
        cuts = {spelling(word): {len(spelling(word[:cut])) for cut in own} for word, own in self.cuts.items()}
        return self._replace(cuts=cuts)


def read_boundaries(path: Path) -> Boundaries:
    """Lines of `word<TAB>seg+ments`. With a third column, a line gives only some of its word's boundaries."""
    cuts: dict[str, set[int]] = {}
    are_complete = True
    for number, line in enumerate(read_lines(path), 1):
        if line.strip() and not line.startswith("#"):
            word, segmented, *rest = [*map(str.strip, unicodedata.normalize("NFC", line).strip().split("\t")), ""]
            if segmented.replace("+", "").lower() != word.lower():
                cause = "a line holds a word, a tab, and the same word with + at its boundaries"
                raise InputError(cause, path, number, text=line)
            cuts.setdefault(word, set()).update(set(accumulate(map(len, segmented.split("+")))) - {0, len(word)})
            are_complete &= not any(rest)
    if not cuts:
        raise InputError("there are no words in this file", path)
    return Boundaries(cuts, are_complete)


def boundary_scores(gold: Boundaries, found: Sequence[set[int]]) -> dict[str, float]:
    """In percent. Precision needs all of a word's boundaries."""
    right = sum(len(own & true) for own, true in zip(found, gold.cuts.values(), strict=True))
    proposed, wanted = sum(map(len, found)), sum(map(len, gold.cuts.values()))
    scores = {"recall": 100 * right / max(wanted, 1)}
    if gold.are_complete:
        scores = {"precision": 100 * right / max(proposed, 1), **scores, "F": 200 * right / max(proposed + wanted, 1)}
    return scores | {"boundaries a word": proposed / len(found)}
