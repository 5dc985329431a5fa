"""Listed words: exceptions as they are written, and lexicon entries with syllables and phonology applied."""

import re
from collections.abc import Sequence

from fst.cascade import Cascade
from fst.machine import labels_of
from fst.strings import Speller, pack
from g2p_fst.archive.contents import Archive
from g2p_fst.lexicon.listing import Listing
from g2p_fst.symbols.characters import APOSTROPHES, HYPHENS

Found = dict[int, list[str]]

_PLAIN = {ord(twin): twins[0] for twins in (HYPHENS, APOSTROPHES) for twin in twins[1:]}
_TYPOGRAPHIC = re.compile(f"[{HYPHENS[1:]}{APOSTROPHES[1:]}]")


class Lookup:
    def __init__(self, archive: Archive) -> None:
        case = archive.manifest.fold_case, archive.manifest.case_pairs
        self.exceptions = Listing(archive.attachments.get("exceptions", b""), *case)
        self.lexicon = Listing(archive.attachments.get("lexicon", b""), *case)
        names = archive.manifest.after_lookup
        # An entry that the syllables reject is still what the lexicon says, so it is tried again without them.
        routes = [names[first:] for first in range(len(names))]
        self._cascades = [Cascade([archive.machines[name] for name in route], 0) for route in routes]
        if names:
            symbols = archive.machines[names[0]].inputs
            self._labels, self._spell = labels_of(symbols), Speller(archive.machines[names[-1]].outputs)

    def find(self, words: Sequence[str]) -> tuple[Found, Found]:
        exceptions, listed = self.entries(words)
        return exceptions, self._finished(listed) if self._cascades and listed else listed

    def entries(self, words: Sequence[str]) -> tuple[Found, Found]:
        """By the word's index: its exceptions, and otherwise its lexicon entries, as they are written."""
        exceptions, listed = self.exceptions.find(words), self.lexicon.find(words)
        if _TYPOGRAPHIC.search("".join(words)):
            plain = [word.translate(_PLAIN) for word in words]
            exceptions, listed = self.exceptions.find(plain) | exceptions, self.lexicon.find(plain) | listed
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
