"""What the linguist wrote about a morph outranks the dictionary's entry for a word that has the morph."""

import json
import re
from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

import numpy as np

from fst.cascade import Cascade
from fst.strings import select, unpack
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.lookup import Found, Lookup
from g2p_fst.decoding.routes import proposing
from g2p_fst.lexicon.listing import Listing
from g2p_fst.symbols.characters import Alphabet
from g2p_fst.symbols.hints import GUESSED, WRITTEN, HintedMorph, hinted_morphs, is_stem, written_sounds
from g2p_fst.symbols.levels import LEVELS
from g2p_fst.symbols.spellings import spelling_pattern

PLAUSIBLE = 3.0
"""How much worse than the best an analysis may be, and still excuse an entry."""
VARIANTS = 64


class Overruling:
    """An entry stands unless the word's best analysis, with no stem guessed, has a written morph that it contradicts.

    Of the affixes, those count whose pronunciation the dictionary mostly disagrees with. An entry that departs from
    any other is taken to show that its word only seems to have the affix.
    """

    def __init__(self, archive: Archive, alphabet: Alphabet, lookup: Lookup) -> None:
        self._archive, self._alphabet, self._lookup = archive, alphabet, lookup
        self._affixes = dict(json.loads(bytes(archive.attachments.get("overruling", b"[]"))))

    @cached_property
    def _suspect(self) -> re.Pattern[str]:
        stems = [entry.word for entry in Listing(self._archive.attachments.get("written", b""), False)]
        return spelling_pattern([*stems, *(form for forms in self._affixes.values() for form in forms)])

    @cached_property
    def _analysis(self) -> Cascade:
        names = [stage.name for stage in self._archive.stages if "letters" in stage.writes and stage.name != "context"]
        return Cascade([self._archive.machines[name] for name in names], len(names) - 1, unpruned=proposing(names))

    def overruled(self, words: Sequence[str], listed: Found) -> list[int]:
        """The indexes of the listed words that the model must pronounce."""
        if not listed or not (self._affixes or "written" in self._archive.attachments):
            return []
        search = self._suspect.search
        lower = self._archive.manifest.orthography.lower
        suspects = [index for index in listed if search(lower(words[index])) or search(words[index])]
        # An exception in another case leaves the entry of the word itself alone.
        own = self._lookup.exceptions.find([words[index] for index in suspects])
        suspects = [index for place, index in enumerate(suspects) if place not in own]
        encoded = self._alphabet.encode([words[index] for index in suspects])
        readable = np.delete(np.arange(len(suspects)), list(encoded.unknown))
        if not len(readable):
            return []
        found = self._analysis.search(select(encoded.strings, readable), 1, 2 * PLAUSIBLE, PLAUSIBLE, VARIANTS)
        rows, overruled = zip(readable[found.strings].tolist(), unpack(found.outputs), strict=True), []
        for place, paths in groupby(rows, lambda row: row[0]):
            analyses = [hinted_morphs(self._analysis.outputs[n] for n in labels) for _, labels in paths]
            if not any(self._agrees(text, analyses) for text in listed[suspects[place]]):
                overruled.append(suspects[place])
        return overruled

    def _agrees(self, entry: str, analyses: list[list[HintedMorph]]) -> bool:
        def holds(level: str, symbols: Sequence[str]) -> bool:
            whole, part = (" ".join(LEVELS[level](tuple(own))) for own in (entry.split(" "), symbols))
            return f" {part} " in f" {whole} "

        if any(is_stem(boundary, GUESSED) for boundary, _, _ in analyses[0]):
            return True
        for boundary, letters, _ in analyses[0]:
            if is_stem(boundary, WRITTEN):
                variants = (hints for own in analyses for *morph, hints in own if morph == [boundary, letters])
                if not any(holds("stress", hints) for hints in variants):
                    return False
            written = written_sounds(boundary) if boundary in self._affixes else []
            if written and not any(holds("phones", text.split(" ")) for text in written):
                return False
        return True
