"""From the characters of written words to the letters that a model reads."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fst.layout import Strings
from fst.machine import Symbols, labels_of, symbol_table
from fst.strings import numbered, pack, substituted

DECOMPOSED_SHARE = 0.6
"""Characters are split into their parts if that shrinks the alphabet to this share, as it does for Hangul."""
DISTINCTIVE_CASE_SHARE = 0.3
"""If this many words mix cases after their first letter, capitals are letters of their own (a transliteration)."""
DOTLESS_SHARE = 0.02
SPECIAL_CASING = dict.fromkeys(("tr", "az"), ("Iı", "İi"))
"""By language: the pairs that Unicode's SpecialCasing.txt puts in place of its usual ones."""


class Orthography(NamedTuple):
    fold_case: bool = True
    decompose: bool = False
    case_pairs: tuple[str, ...] = ()
    """Each is a capital and its small letter. They go before Unicode's usual pairs."""

    def lower(self, text: str) -> str:
        for capital, small in map(tuple, self.case_pairs):
            text = text.replace(capital, small)
        return text.lower()

    def upper(self, text: str) -> str:
        for capital, small in map(tuple, self.case_pairs):
            text = text.replace(small, capital)
        return text.upper()

    def capitalized(self, text: str) -> str:
        return self.upper(text[:1]) + self.lower(text[1:]) if self.case_pairs else text.capitalize()

    def letters(self, text: str) -> str:
        folded = "".join(map(self.lower if self.case_pairs else str.lower, text)) if self.fold_case else text
        return unicodedata.normalize("NFD", folded) if self.decompose else folded

    def alphabet(self, words: Iterable[str]) -> Symbols:
        return symbol_table(sorted({letter for character in set("".join(words)) for letter in self.letters(character)}))

    def encode(self, words: Sequence[str] | Strings, alphabet: Symbols) -> Strings:
        """The words, or their code points, as labels. Letters outside the alphabet share the label after its last."""
        characters = words if isinstance(words, Strings) else code_points(words)
        (present, places), labels = numbered(characters.items), labels_of(alphabet)
        table = pack([[labels.get(letter, len(alphabet)) for letter in self.letters(chr(code))] for code in present])
        return substituted(characters._replace(items=places), table)


def code_points(words: Sequence[str]) -> Strings:
    bounds = np.zeros(len(words) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, words), np.int64, len(words)), out=bounds[1:])
    return Strings(len(words), bounds, np.frombuffer("".join(words).encode("utf-32-le", "surrogatepass"), "<i4"))


def infer_case_pairs(words: Sequence[str]) -> tuple[str, ...]:
    """Where ı and i are two letters, and ı is more than a loan, each has a capital of its own."""
    text = "".join(words)
    is_dotless = text.count("ı") >= DOTLESS_SHARE * len(words) and ("i" in text or "İ" in text)
    return SPECIAL_CASING["tr"] if is_dotless else ()


def infer_orthography(words: Sequence[str]) -> Orthography:
    sample = [word[1:] for word in words[:: max(1, len(words) // 5000)] if word.isalpha()]
    mixed = sum(rest != rest.lower() and rest != rest.upper() for rest in sample)
    whole = Orthography(fold_case=mixed <= DISTINCTIVE_CASE_SHARE * len(sample))
    split = whole._replace(decompose=True)
    characters = set("".join(words))
    return split if len(split.alphabet(characters)) <= DECOMPOSED_SHARE * len(whole.alphabet(characters)) else whole
