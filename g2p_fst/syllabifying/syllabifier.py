"""Marks transcriptions and spellings in the manner of a model's lexicon."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from fst.cascade import Cascade
from fst.machine import labels_of
from fst.strings import Speller, pack
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest
from g2p_fst.decoding.lookup import Lookup
from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.marking import MAIN, Marking, Word, with_maximal_onsets
from g2p_fst.ngram.aligned_lexicon import AlignedLexicon
from g2p_fst.progress import Reporter
from g2p_fst.syllabifying.spellings import mark_spellings
from g2p_fst.syllabifying.taggers import Taggers, Tier, learn_taggers
from g2p_fst.symbols.ipa import is_nucleus
from g2p_fst.symbols.notation import MARKS

MOST_WORDS = 120_000
"""The taggers learn from so many of the lexicon's words, evenly spaced."""

Symbols = tuple[str, ...]
Memory = Callable[[object, Callable[[], Archive]], Archive]
"""Given a key and a way to make something, gives what was made, now or earlier."""


class Syllabifier:
    def __init__(self, archive: Archive, stress: bool, reporter: Reporter, remembered: Memory) -> None:
        self._archive, self._stress, self._reporter = archive, stress, reporter
        self._notation, self._remembered = archive.manifest.notation, remembered
        self._marking = Marking.of([], self._notation)._replace(dots=True)
        self._tiers: dict[str, Archive] = {}
        self._has_lexicon = bool(archive.attachments.get("lexicon"))
        self._inserts = archive.manifest.inserts_syllables
        written = archive.symbols[1:]
        self.symbols = frozenset((*written, *self._marking.phones(written), *MARKS))
        if not self._marking.nuclei:
            hint = "Give its vowels the feature `nucleus` in a grammar's phones.txt."
            raise InputError("the model does not know which of its phones form a syllable", hint=hint)
        if stress and self._notation.stress == "none":
            raise InputError("--stress needs a model whose lexicon marks stress")

    def transcriptions(self, transcriptions: Sequence[Symbols]) -> list[Symbols]:
        """A grammar that inserts boundaries has the first word. The tagger divides what it refuses."""
        unknown = {symbol for symbols in transcriptions for symbol in symbols} - self.symbols
        marking = self._marking._replace(nuclei=self._marking.nuclei | frozenset(filter(is_nucleus, unknown)))
        words = [marking.read(symbols) for symbols in transcriptions]
        by_grammar = self._by_grammar(words) if self._inserts else {}
        if len(by_grammar) < len(words) or self._stress:
            learnt = self._learnt("phones")
            marking = marking._replace(leading_dot="leading_dot" in learnt.attachments)
            taggers = Taggers(Tier(marking.nuclei, True, self._notation.one_stress), learnt.machines)
            words = [by_grammar.get(index, word) for index, word in enumerate(taggers.divide(words))]
            words = self._stressed(taggers, words)
        else:
            words = [by_grammar[index] for index in range(len(words))]
        bare = marking._replace(numbered=frozenset())
        return [
            (marking if self._stress or any(map(marking.has_digit, symbols)) else bare).write(word)
            for symbols, word in zip(transcriptions, words, strict=True)
        ]

    def spellings(self, spellings: Sequence[str]) -> list[str]:
        learnt = self._learnt("letters")
        vowels, orthography = learnt.manifest.notation.nuclei, learnt.manifest.orthography
        taggers = Taggers(Tier(vowels, False, self._notation.one_stress), learnt.machines)
        return mark_spellings(spellings, orthography, taggers, partial(self._stressed, taggers))

    def _stressed(self, taggers: Taggers, words: list[Word]) -> list[Word]:
        if not self._stress:
            return words
        pairs = zip(words, taggers.stress(words), strict=True)
        return [old if any(sound.stress == MAIN for sound in old) else new for old, new in pairs]

    def _by_grammar(self, words: Sequence[Word]) -> dict[int, Word]:
        machine = self._archive.machines["syllables"]
        labels, written = labels_of(machine.inputs), list(map(self._marking.write, words))
        readable = [index for index, symbols in enumerate(written) if all(symbol in labels for symbol in symbols)]
        found = Cascade([machine], 0).search(pack([[labels[symbol] for symbol in written[n]] for n in readable]))
        texts = zip(found.strings.tolist(), Speller(machine.outputs)(found.outputs), strict=True)
        return {readable[place]: self._marking.read(text.split(" ")) for place, text in texts}

    def _learnt(self, tier: str) -> Archive:
        if not self._has_lexicon:
            hint = "A grammar of rules alone can only divide transcriptions that its syllables.txt accepts."
            raise InputError("the model has no lexicon for the taggers to learn from", hint=hint)
        if tier not in self._tiers:
            self._tiers[tier] = self._remembered((tier, self._sources()), lambda: self._learn(tier))
        return self._tiers[tier]

    def _sources(self) -> object:
        machines = [self._archive.machines[name] for name in self._archive.manifest.after_lookup]
        contents = [self._archive.attachments["lexicon"], *(a.tobytes() for m in machines for a in (m.arcs, m.states))]
        return [zlib.crc32(content) for content in (*contents, self._archive.manifest.encode())]

    def _learn(self, tier: str) -> Archive:
        with self._reporter.task(f"Learning to divide {tier}. The result is kept"):
            entries, one_stress = self._entries(), self._notation.one_stress
            if tier == "letters":
                lexicon = AlignedLexicon(entries, self._notation)
                machines = learn_taggers(Tier(lexicon.vowels, False, one_stress), lexicon.marked_spellings)
                notation, (fold_case, decompose, _) = (
                    replace(self._notation, nuclei=lexicon.vowels),
                    lexicon.orthography,
                )
                return Archive(Manifest(notation=notation, fold_case=fold_case, decompose=decompose), machines)
            marking = Marking.of(entries, self._notation)
            words = [marking.read(entry.symbols) for entry in entries]
            words = words if self._notation.syllables else with_maximal_onsets(words, marking.nuclei)
            machines = learn_taggers(Tier(marking.nuclei, True, one_stress), words)
            return Archive(Manifest(), machines, {"leading_dot": b"yes"} if marking.leading_dot else {})

    def _entries(self) -> list[Entry]:
        """As the model prints them: with the grammar's boundaries and phonology."""
        lookup = Lookup(self._archive)
        words = list(dict.fromkeys(entry.word for entry in lookup.lexicon))
        words = words[:: 1 + len(words) // MOST_WORDS]
        exceptions, listed = lookup.find(words)
        found = sorted((exceptions | listed).items())
        return [Entry(words[index], tuple(text.split(" "))) for index, texts in found for text in texts]
