"""A lexicon with its alignment, for learners that need to know which letter spells which sound and syllable."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from fst.layout import Strings
from fst.machine import labels_of
from fst.strings import pack, unpack
from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.lexicon.marking import (
    Marking,
    Sound,
    Word,
    stress_of,
    stressed,
    syllable_numbers,
    syllables_of,
    with_maximal_onsets,
)
from g2p_fst.ngram.context import vowel_letters
from g2p_fst.ngram.graphones import align_entries
from g2p_fst.symbols.notation import Notation
from g2p_fst.symbols.orthography import infer_orthography

SPELLING_SHARE = 0.005
"""A letter can spell a phone if it does so in this share of its places."""


class AlignedLexicon:
    """`entries` and all the lists below have only the entries that could be aligned."""

    def __init__(self, entries: Sequence[Entry], notation: Notation | None = None) -> None:
        words = [entry.word for entry in entries]
        self.notation, self.orthography = notation or infer_notation(entries), infer_orthography(words)
        self.marking, self.alphabet = Marking.of(entries, self.notation), self.orthography.alphabet(words)
        self.aligned = align_entries(self.orthography.encode(words, self.alphabet), [e.symbols for e in entries])
        if not len(self.aligned.entries):
            raise InputError("no entry can be aligned", entries[0].source or None)
        self.entries = [entries[index] for index in self.aligned.entries.tolist()]
        self.spellings = [self.orthography.letters(entry.word) for entry in self.entries]
        self.is_vowel = vowel_letters(self.aligned, self.notation.nuclei, self.alphabet)
        self.vowels = frozenset(self.alphabet[label] for label in np.flatnonzero(self.is_vowel))
        self._labels = labels_of(self.alphabet)

    def spelling(self, word: str) -> str:
        """In the lexicon's letters. An unknown one loses its accents, or else is left out."""
        letters = (c if c in self._labels else unicodedata.normalize("NFD", c) for c in self.orthography.letters(word))
        return "".join(letter for letter in "".join(letters) if letter in self._labels)

    def encode(self, spellings: Sequence[str]) -> Strings:
        return pack([[self._labels[letter] for letter in spelling] for spelling in spellings])

    @cached_property
    def words(self) -> list[Word]:
        """With all syllable boundaries: by maximal onset, if the lexicon does not mark them."""
        words = [self.marking.read(entry.symbols) for entry in self.entries]
        return words if self.notation.syllables else with_maximal_onsets(words, self.marking.nuclei)

    @cached_property
    def phone_bounds(self) -> list[list[int]]:
        """By word: where each letter's phones start, and where the last one's end."""
        sizes = np.array([len(self.marking.phones(chunk)) for chunk in self.aligned.inventory])[self.aligned.chunks]
        return [[0, *accumulate(own)] for own in unpack(self.aligned.letters._replace(items=sizes))]

    @cached_property
    def spelt_sounds(self) -> list[list[int]]:
        """By word and letter: the place of the one sound that the letter mainly helps to spell.

        A silent letter goes with the sound before it, unless it can spell the next one, can start a word's digraph, or
        is a vowel between a consonant and a nucleus.
        """
        rows = list(zip(self.spellings, self.words, self.phone_bounds, strict=True))
        uses = Counter(
            (letter, word[start].phone)
            for spelling, word, bounds in rows
            for letter, start, end in zip(spelling, bounds, bounds[1:], strict=False)
            if start < end
        )
        letters = Counter("".join(self.spellings))
        spells = {pair for pair, count in uses.items() if count >= SPELLING_SHARE * letters[pair[0]]}
        starts = Counter((spelling[:2], word[0].phone) for spelling, word, bounds in rows if word and not bounds[1])
        spelt, nuclei = [], self.marking.nuclei
        for spelling, word, bounds in rows:
            own: list[int] = []
            for place, (start, end) in enumerate(zip(bounds, bounds[1:], strict=False)):
                if start < end:
                    own.append(next((n for n in range(start, end) if word[n].phone in nuclei), end - 1))
                    continue
                coming = word[start].phone if start < len(word) else ""
                leads = (spelling[place], coming) in spells or starts[spelling[place : place + 2], coming] > 1
                if spelling[place] in self.vowels and coming in nuclei:
                    leads |= not start or word[start - 1].phone not in nuclei
                own.append(max(start - (not leads), own[-1] if own else 0))
            spelt.append(own)
        return spelt

    @cached_property
    def marked_spellings(self) -> list[Word]:
        """The letters, with the syllables and stress of the sounds that they spell."""
        marked = []
        for spelling, word, spelt in zip(self.spellings, self.words, self.spelt_sounds, strict=True):
            syllable_of, stresses = syllable_numbers(word) or [0], list(map(stress_of, syllables_of(word))) or [""]
            numbers = [syllable_of[place] for place in spelt]
            letters = [Sound(c, n > 0 and numbers[n] != numbers[n - 1]) for n, c in enumerate(spelling)]
            marked.append(stressed(syllables_of(letters), [stresses[n] for n in dict.fromkeys(numbers)], self.vowels))
        return marked
