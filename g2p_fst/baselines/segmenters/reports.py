"""RePortS (Keshava and Pitler 2006; Demberg 2006, 5.4.3.1)."""

from collections import Counter
from collections.abc import Sequence

REWARD, PUNISHMENT = 19, 1
NEARLY_CERTAIN = 0.95


class Suffixes:
    """Given reversed words, it finds prefixes."""

    def __init__(self, words: Sequence[str]) -> None:
        self._starts = Counter(word[:end] for word in words for end in range(len(word) + 1))
        listed, scores = set(words), Counter[str]()
        for word in words:
            for cut in range(1, len(word)):
                fits = (
                    word[:cut] in listed
                    and self._chance(word, cut - 1) >= NEARLY_CERTAIN
                    and self._chance(word, cut) < 1
                )
                scores[word[cut:]] += REWARD if fits else -PUNISHMENT
        self.affixes = {
            suffix
            for suffix, score in scores.items()
            if score > 0 and not any(min(scores[suffix[:n]], scores[suffix[n:]]) > score for n in range(1, len(suffix)))
        }

    def peel(self, word: str) -> list[str]:
        """Of the suffixes shorter than what they leave, takes the one whose first letter is least expected."""
        cuts = [cut for cut in range(len(word) // 2 + 1, len(word)) if word[cut:] in self.affixes]
        chance, cut = min(((self._chance(word, cut), cut) for cut in cuts), default=(1, 0))
        return [*self.peel(word[:cut]), word[cut:]] if chance < 1 else [word]

    def _chance(self, word: str, place: int) -> float:
        """Of the letter at `place`, given those before; 0 if no listed word starts so."""
        return self._starts[word[: place + 1]] / max(self._starts[word[:place]], 1)


class Reports:
    def __init__(self, words: Sequence[str]) -> None:
        self.suffixes, self.prefixes = Suffixes(words), Suffixes([word[::-1] for word in words])

    def __call__(self, word: str) -> list[str]:
        stem, *suffixes = self.suffixes.peel(word)
        return [*(piece[::-1] for piece in reversed(self.prefixes.peel(stem[::-1]))), *suffixes]
