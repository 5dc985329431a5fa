"""The spellings under which an unlisted word may be listed. A batch is searched whole, as few words have any."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from fst.strings import SortedText
from g2p_fst.archive.contents import Archive
from g2p_fst.symbols.variants import Variant, Variation, marks_in, omitting, plain_forms

MOST_SPELLINGS = 64
"""A word that could have more is tried only with all its replacements made."""


class Respelling(NamedTuple):
    spelling: str
    variants: tuple[Variant, ...]


class Variants:
    def __init__(self, archive: Archive) -> None:
        manifest = archive.manifest
        self._archive, self._case = archive, manifest.orthography
        self._index = SortedText(archive.attachments.get("variants", b""))
        # An archive of format 1 says nothing of variants, so every mark that it can read is kept.
        readable = "".join(symbol for symbol in archive.machines[manifest.stages[0]].inputs if len(symbol) == 1)
        self._variation = manifest.variation or Variation("".join(marks_in(readable)))
        self._omitted = {variant.listed: variant for variant in self._variation.omissions}
        self._replacements: dict[str, list[Variant]] = {}

    def respellings(self, words: Sequence[str]) -> list[tuple[int, Respelling]]:
        """Each with its word's index. Of a word's own, those with fewer changes come first."""
        text = self._folded("\n".join(words))
        found = [*self._replaced(text), *(self._restored(text) if self._index.text else ())]
        return sorted(found, key=lambda row: len(row[1].variants))

    def cased_like(self, word: str, spelling: str) -> str:
        capitalized = self._case.capitalized(spelling)
        return capitalized if word[:1].isupper() and self._folded(capitalized) == spelling else spelling

    def _folded(self, text: str) -> str:
        return self._case.lower(text) if self._case.fold_case else text

    @cached_property
    def _listed_characters(self) -> set[str]:
        exceptions = SortedText(self._archive.attachments.get("exceptions", b"")).items()
        return set(self._folded(self._archive.manifest.characters)).union(*(key for key, _ in exceptions))

    @cached_property
    def _plain(self) -> str:
        """The characters with no variants, escaped for a regular expression."""
        return re.escape("\n" + "".join(sorted(own for own in self._listed_characters if not self._variants_of(own))))

    @cached_property
    def _skipped(self) -> re.Pattern[str]:
        """A run of characters that start no variant. Matching it is several times as fast as searching."""
        has_longer = any(len(own.written) > 1 for own in self._variation.replacements)
        return re.compile("" if has_longer else f"[{self._plain}]*+")

    @cached_property
    def _replaceable(self) -> re.Pattern[str]:
        """Splits a word, with what may be replaced at the odd places."""
        longer = {own.written for own in self._variation.replacements if len(own.written) > 1}
        choices = [*map(re.escape, sorted(longer, key=len, reverse=True)), f"[^{self._plain}]"]
        return re.compile(f"({'|'.join(choices)})")

    def _variants_of(self, written: str) -> list[Variant]:
        if written not in self._replacements:
            found = [own for own in self._variation.replacements if own.written == written]
            if len(written) == 1 and not found:
                forms = plain_forms(written, self._variation.essential, self._listed_characters)
                found = [Variant(written, form) for form in forms]
            self._replacements[written] = found
        return self._replacements[written]

    def _replaced(self, text: str) -> Iterator[tuple[int, Respelling]]:
        index = end = 0
        while (run := self._skipped.match(text, end)) and (found := self._replaceable.search(text, run.end())):
            index += text.count("\n", end, found.start())
            end = text.find("\n", found.end()) % (len(text) + 1)
            word = text[text.rfind("\n", 0, found.start()) + 1 : end]
            if len(word) == 1 or word != found[0]:  # OE is no way to write the word ö
                for respelling in self._with_replacements(self._replaceable.split(word)):
                    yield index, respelling

    def _with_replacements(self, pieces: list[str]) -> Iterator[Respelling]:
        written = pieces[1::2]
        choices: list[list[Variant | None]] = [[*self._variants_of(own), None] for own in written]
        is_few = math.prod(map(len, choices)) <= MOST_SPELLINGS
        for chosen in product(*(choices if is_few else (own[:1] for own in choices))):
            if variants := tuple(filter(None, chosen)):
                pieces[1::2] = [own.listed if own else kept for own, kept in zip(chosen, written, strict=True)]
                yield Respelling(unicodedata.normalize("NFC", "".join(pieces)), variants)

    def _restored(self, text: str) -> Iterator[tuple[int, Respelling]]:
        found = self._index.find(omitting(text, self._variation.omissions).split("\n"))
        words = text.split("\n") if found else []
        for index, keys in found.items():
            for key in keys.split("\t"):
                if variants := self._omissions(words[index], key):
                    yield index, Respelling(key, tuple(variants))

    def _omissions(self, word: str, key: str) -> list[Variant]:
        """Those that turn the key into the word. There are none if the word has a mark that contradicts it."""
        variants = []
        for character in key:
            if word.startswith(character):
                word = word[1:]
            elif (variant := self._omitted.get(character)) and word.startswith(variant.written):
                word = word.removeprefix(variant.written)
                variants.append(variant)
            else:
                return []
        return [] if word else variants
