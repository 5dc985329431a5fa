"""Infers the notation of a lexicon from its entries."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain, groupby
from typing import Literal

from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.nuclei import learn_nuclei, sampa_nuclei
from g2p_fst.lexicon.packed import PackedEntries
from g2p_fst.symbols import sampa
from g2p_fst.symbols.ipa import is_ipa, is_nucleus
from g2p_fst.symbols.notation import BOUNDARY, MARKS, OBEYED, PRIMARY, Notation

_SYLLABIFIED = 0.8  # the share of entries that must lack no boundary for the lexicon to count as syllabified
_SAMPLE_SIZE = 20_000
_ARPABET_VOWEL = re.compile("A[AEHOWY]|AXR?|E[HLMNRY]|I[HXY]|O[WY]|U[HWX]", re.IGNORECASE)
_ARPABET_CONSONANT = re.compile("[BDFGKLMNPQRSTVWYZ]|[CDHJSTWZ]H|[DN]X|NG", re.IGNORECASE)
_NUMBERED = re.compile(r"([^\W\d_]+)(\d)")

_Pronunciation = tuple[str, ...]


def infer_notation(entries: Sequence[Entry]) -> Notation:
    """Read the notation off a bare lexicon. Every symbol is classified; the rates come from an even sample."""
    pronunciations = PackedEntries.of(entries).pronunciations
    symbols = frozenset(pronunciations.names)
    phones = symbols - MARKS
    sample = pronunciations[:: len(pronunciations) // _SAMPLE_SIZE + 1]

    stress: Literal["marks", "digits", "none"]
    if PRIMARY in symbols:
        stress, primaries = "marks", frozenset({PRIMARY})
        nuclei = _find_nuclei(symbols, pronunciations, sample)
    elif nuclei := _vowels_with_stress_digits(phones):
        stress, primaries = "digits", frozenset(vowel for vowel in nuclei if vowel.endswith("1"))
        nuclei |= {phone for phone in phones if _ARPABET_VOWEL.fullmatch(phone)}
    else:
        stress, primaries = "none", frozenset()
        nuclei = _find_nuclei(symbols, pronunciations, sample)

    counts = _nuclei_per_syllable(sample, nuclei) if BOUNDARY in symbols else []
    peaks = _peaks_per_syllable(sample, nuclei) if counts and sampa.is_sampa(phones) else counts
    syllables = _share([max(word) <= 1 for word in peaks]) >= _SYLLABIFIED
    return Notation(
        stress=stress,
        syllables=syllables,
        nuclei=nuclei,
        one_stress=_share([sum(map(primaries.__contains__, word)) == 1 for word in sample]) >= OBEYED,
        one_nucleus=_one_nucleus_share(counts) >= OBEYED,
    )


def _vowels_with_stress_digits(phones: frozenset[str]) -> frozenset[str]:
    """The symbols that end in a stress digit; none if the digits look like tone numbers."""
    numbered = [match for phone in phones if (match := _NUMBERED.fullmatch(phone))]
    digits = {match[2] for match in numbered}
    if "1" not in digits or not digits <= set("012"):
        return frozenset()
    if "0" in digits or all(_ARPABET_VOWEL.fullmatch(match[1]) for match in numbered):
        return frozenset(match[0] for match in numbered)
    return frozenset()


def _find_nuclei(
    symbols: frozenset[str], pronunciations: Sequence[_Pronunciation], sample: list[_Pronunciation]
) -> frozenset[str]:
    phones = symbols - MARKS
    arpabet_vowels = frozenset(filter(_ARPABET_VOWEL.fullmatch, phones))
    if arpabet_vowels and all(map(_ARPABET_CONSONANT.fullmatch, phones - arpabet_vowels)):
        return arpabet_vowels
    is_sampa = sampa.is_sampa(phones)
    known = sampa_nuclei(phones, pronunciations) if is_sampa else frozenset(filter(is_nucleus, phones))
    if BOUNDARY not in symbols or is_ipa(phones):
        return known
    known_share = _one_nucleus_share(_nuclei_per_syllable(sample, known))
    unsampled = phones.difference(*sample)
    rare_words = [word for word in pronunciations if not unsampled.isdisjoint(word)] if unsampled else []
    learned = learn_nuclei(Counter(chain.from_iterable(map(_split_syllables, sample + rare_words))), known)
    learned_share = _one_nucleus_share(_nuclei_per_syllable(sample, learned))
    if is_sampa and _one_nucleus_share(_peaks_per_syllable(sample, known)) >= min(learned_share, OBEYED):
        return known
    return learned if learned_share >= max(known_share, _SYLLABIFIED) else known


def _split_syllables(symbols: _Pronunciation) -> list[_Pronunciation]:
    """The stretches between marks. The first syllable needs no mark to open it."""
    syllables: list[list[str]] = [[]]
    for position, symbol in enumerate(symbols):
        if symbol not in MARKS:
            syllables[-1].append(symbol)
        elif position:
            syllables.append([])
    return list(map(tuple, syllables))


def _nuclei_per_syllable(words: list[_Pronunciation], nuclei: Collection[str]) -> list[list[int]]:
    return [[sum(map(nuclei.__contains__, syllable)) for syllable in _split_syllables(word)] for word in words]


def _peaks_per_syllable(words: list[_Pronunciation], nuclei: Collection[str]) -> list[list[int]]:
    """Neighbouring vowels count once, since SAMPA does not tie its diphthongs."""
    return [
        [sum(vocalic for vocalic, _ in groupby(syllable, nuclei.__contains__)) for syllable in _split_syllables(word)]
        for word in words
    ]


def _one_nucleus_share(counts: list[list[int]]) -> float:
    return _share([set(word) == {1} for word in counts])


def _share(verdicts: list[bool]) -> float:
    return sum(verdicts) / len(verdicts) if verdicts else 0.0
