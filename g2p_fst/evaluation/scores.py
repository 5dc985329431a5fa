"""Error rates of pronunciations against a reference lexicon, at each level."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from rapidfuzz.distance import Levenshtein

from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry
from g2p_fst.symbols.levels import LEVELS

_Pronunciation = tuple[str, ...]


@dataclass(frozen=True)
class Scores:
    """All rates are in percent. A word is right if it matches any of its references, and wrong with no answer."""

    words: int
    missing: int
    phones: float  # word error rates of the first hypothesis
    stress: float
    exact: float
    phone_error: dict[str, float]  # by level: edits to the nearest reference, per symbol of that reference
    oracle: dict[str, float]  # by level: words for which no hypothesis is right

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def score(reference: list[Entry], hypotheses: Mapping[str, Sequence[_Pronunciation]]) -> Scores:
    """Score each reference word's hypotheses, which come best first. Hypotheses for other words are ignored."""
    if not reference:
        raise InputError("the reference lexicon has no entries")
    accepted: dict[str, list[_Pronunciation]] = {}
    for entry in reference:
        accepted.setdefault(entry.word, []).append(entry.symbols)
    normalised = {unicodedata.normalize("NFC", word): ranked for word, ranked in hypotheses.items()}
    answers = {word: ranked for word in accepted if (ranked := normalised.get(word)) and ranked[0]}

    word_error, phone_error, oracle = {}, {}, {}
    for level, view in LEVELS.items():
        first_right = any_right = edits = length = 0
        for word, variants in accepted.items():
            targets = list(map(view, variants))
            ranked_views = list(map(view, answers.get(word, ())))
            first_right += any(guess in targets for guess in ranked_views[:1])
            any_right += any(guess in targets for guess in ranked_views)
            best = ranked_views[0] if ranked_views else ()
            distance, size = min((Levenshtein.distance(best, target), len(target)) for target in targets)
            edits, length = edits + distance, length + size
        word_error[level] = _percent(1 - first_right / len(accepted))
        oracle[level] = _percent(1 - any_right / len(accepted))
        phone_error[level] = _percent(edits / max(length, 1))
    missing = len(accepted) - len(answers)
    return Scores(words=len(accepted), missing=missing, **word_error, phone_error=phone_error, oracle=oracle)


def _percent(share: float) -> float:
    return round(100 * share, 2)
