"""Listed words: exceptions as they are written, and lexicon entries with syllables and phonology applied."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from fst.cascade import Cascade
from fst.machine import labels_of
from fst.strings import Speller, pack
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.variants import Respelling, Variants
from g2p_fst.lexicon.listing import Listing

Found = dict[int, list[str]]


class Reached(NamedTuple):
    """By the word's index."""

    exceptions: Found
    listed: Found
    respelt: dict[int, Respelling]
    """For the words that reached their entries through variants."""

    def spellings(self, words: list[str]) -> list[str]:
        """The words, spelt as their entries are."""
        spellings = words.copy()
        for index, respelling in self.respelt.items():
            spellings[index] = respelling.spelling
        return spellings


class Lookup:
    def __init__(self, archive: Archive) -> None:
        case = archive.manifest.fold_case, archive.manifest.case_pairs
        self.exceptions = Listing(archive.attachments.get("exceptions", b""), *case)
        self.lexicon = Listing(archive.attachments.get("lexicon", b""), *case)
        self._variants = Variants(archive)
        names, routes = archive.manifest.after_lookup, archive.manifest.finishing_routes
        self._cascades = [Cascade([archive.machines[name] for name in route], 0, together=True) for route in routes]
        if names:
            symbols = archive.machines[names[0]].inputs
            self._labels, self._spell = labels_of(symbols), Speller(archive.machines[names[-1]].outputs)

    def find(self, words: Sequence[str]) -> tuple[Found, Found]:
        return self.reach(words)[:2]

    def reach(self, words: Sequence[str], fixed: Container[str] = ()) -> Reached:
        found = self.entries(words, fixed)
        return found._replace(listed=self._finished(found.listed)) if self._cascades and found.listed else found

    def entries(self, words: Sequence[str], fixed: Container[str] = ()) -> Reached:
        """A word's exceptions, else its lexicon entries as they are written, else those of its nearest variant.

        The `fixed` spellings have a reading of their own, and are never taken for variants.
        """
        exceptions, listed = self._own_entries(words)
        if len(exceptions) + len(listed) == len(words) or not (self.exceptions or self.lexicon):
            return Reached(exceptions, listed, {})
        unlisted = list(words)
        for index in (*exceptions, *listed):
            unlisted[index] = ""
        rows, respelt = self._variants.respellings(unlisted), dict[int, Respelling]()
        keys = [respelling.spelling for _, respelling in rows]
        for place in sorted(self.exceptions.find(keys).keys() | self.lexicon.find(keys).keys()):
            index, (spelling, variants) = rows[place]
            if index not in respelt and words[index] not in fixed:
                respelt[index] = Respelling(self._variants.cased_like(words[index], spelling), variants)
        indexes, more = list(respelt), self._own_entries([own.spelling for own in respelt.values()])
        for found, added in zip((exceptions, listed), more, strict=True):
            found.update((indexes[place], texts) for place, texts in added.items())
        return Reached(exceptions, listed, respelt)

    def _own_entries(self, words: Sequence[str]) -> tuple[Found, Found]:
        exceptions, listed = self.exceptions.find(words), self.lexicon.find(words)
        for index in exceptions.keys() & listed.keys():
            word = [words[index]]
            if self.lexicon.find(word, any_case=False) and not self.exceptions.find(word, any_case=False):
                del exceptions[index]
            else:
                del listed[index]
        return exceptions, listed

    def _finished(self, listed: Found) -> Found:
        waiting = list(dict.fromkeys(text for texts in listed.values() for text in texts))
        finished: dict[str, str] = {}
        for cascade in self._cascades:
            strings = [[self._labels.get(symbol, 0) for symbol in text.split(" ")] for text in waiting]
            found = cascade.search(pack(strings))
            finished.update(zip((waiting[index] for index in found.strings), self._spell(found.outputs), strict=True))
            waiting = [text for text in waiting if text not in finished]
        return {index: list(dict.fromkeys(finished.get(t) or t for t in texts)) for index, texts in listed.items()}
