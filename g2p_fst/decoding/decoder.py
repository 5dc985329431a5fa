"""Exceptions, then the lexicon, then the shortest paths through the one transducer."""

import math
import unicodedata
from collections.abc import Sequence
from functools import cached_property, partial
from weakref import proxy

import numpy as np

from fst.cascade import Cascade
from fst.layout import CYCLIC, FULL, Strings
from fst.strings import Speller, select
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.answers import EXCEPTION, LEXICON, MODEL, Answers, Reading, Request, Rows
from g2p_fst.decoding.lookup import Lookup, Reached
from g2p_fst.decoding.overruling import Overruling
from g2p_fst.decoding.readings import Reader
from g2p_fst.decoding.rescored_search import RescoredSearch
from g2p_fst.decoding.rescorer import Rescorer
from g2p_fst.decoding.routes import FRONT_BEAM, whole_route
from g2p_fst.decoding.tokens import Tokens
from g2p_fst.errors import Problems
from g2p_fst.symbols.characters import Alphabet

NBEST_WIDENING = 2.0
RIVALS = 16
"""A probability is a share among this many best pronunciations, or among all that were asked for if that is more."""
LONGEST_WORD = 1_000

FAULTS = {
    0: "the model has no path for it",
    FULL: "its search outgrew the memory allowed for one word",
    CYCLIC: "a machine can write symbols for ever without reading a letter",
}


class Decoder:
    def __init__(self, archive: Archive, rescorer: Rescorer | None = None) -> None:
        self.archive, names = archive, archive.manifest.stages
        self.alphabet, self._spell = (
            Alphabet(archive.machines[names[0]], archive.manifest.orthography),
            Speller(archive.symbols),
        )
        self.unconstrained = [stage.name for stage in archive.stages if not stage.constraint]
        self._constrained = whole_route(archive, names)
        self.lookup, self.tokens = Lookup(archive), Tokens(archive, self.alphabet)
        self.overruling = Overruling(archive, self.alphabet, self.lookup)
        # With no cycle, a model that is dropped is freed at once.
        self._reader = Reader(archive, self.tokens, self.lookup, partial(Decoder.decode, proxy(self), as_words=True))
        self.rescored = RescoredSearch(archive, rescorer) if rescorer else None

    @cached_property
    def _unconstrained(self) -> Cascade | None:
        archive, names = self.archive, self.unconstrained
        if names == archive.manifest.stages:
            return None
        return whole_route(archive, names, archive.machines | archive.dividing_cleanly(names))

    def decode(self, words: Sequence[str], request: Request, as_words: bool = False) -> Answers:
        """`as_words` leaves the `tokens` stage out."""
        normal = normalised(words)
        problems = Problems()
        reached = (
            self.lookup.reach(normal, () if as_words else self.tokens.abbreviations)
            if request.lookup
            else Reached({}, {}, {})
        )
        normal, (exceptions, listed, _) = reached.spellings(normal), reached
        special = [] if as_words else self.tokens.special(normal)
        for index in (index for index in special if normal[index] in self.tokens.abbreviations):
            listed.pop(index, None)
        for index in self.overruling.overruled(normal, listed):
            del listed[index]
        wanted = np.ones(len(words), bool)
        wanted[[*exceptions, *(index for index, texts in listed.items() if len(texts) >= request.n)]] = False
        if max(map(len, normal), default=0) > LONGEST_WORD:
            for index in (index for index, word in enumerate(normal) if len(word) > LONGEST_WORD):
                wanted[index], problems.failures[index] = False, f"it is longer than {LONGEST_WORD:,} characters"
        tokens = {index: normal[index] for index in special if wanted[index]}
        wanted[list(tokens)] = False
        predicted = self._predict(normal, wanted, request, problems)
        read = self._reader.read(tokens, request, problems) if tokens else {}
        readings = {(index, own.symbols): own for index, found in read.items() for own in found}
        predicted.append(_read_rows(readings))
        rows = Rows.join([_listed_rows(exceptions, EXCEPTION), _listed_rows(listed, LEXICON), *predicted])
        if listed and request.n > 1:
            rows = rows.distinct()
            problems.failures = {index: cause for index, cause in problems.failures.items() if index not in listed}
        shares = self._shares(rows, request) if request.scores else np.zeros(0)
        kept = np.flatnonzero(rows.ranks() < request.n)
        if len(kept) < len(rows.texts):
            rows, shares = rows.take(kept), shares[kept] if request.scores else shares
        return Answers(rows, shares, problems, readings)

    def _shares(self, rows: Rows, request: Request) -> np.ndarray:
        firsts = np.searchsorted(rows.words, rows.words)
        behind = np.maximum(rows.costs - rows.costs[firsts].astype(float), 0)
        masses = np.exp(-np.where(rows.sources[firsts] == MODEL, self.archive.manifest.sharpness, 1) * behind)
        shares = masses / np.bincount(rows.words, masses)[rows.words]
        if self.rescored is None or request.fast:
            return np.asarray(shares)
        return np.where(rows.sources[firsts] == MODEL, self.rescored.rescorer.probabilities(rows), shares)

    def _predict(self, words: list[str], wanted: np.ndarray, request: Request, problems: Problems) -> list[Rows]:
        indexes = np.flatnonzero(wanted)
        chosen = words if wanted.all() else [words[index] for index in indexes.tolist()]
        encoded = self.alphabet.encode(chosen)
        found_wanting = encoded.problems(chosen)
        problems.warnings |= found_wanting.warnings
        problems.failures |= {int(indexes[place]): cause for place, cause in found_wanting.failures.items()}
        strings = encoded.strings
        if encoded.unknown:
            readable = np.delete(np.arange(len(indexes)), list(encoded.unknown))
            indexes, strings = indexes[readable], select(strings, readable)
        found = []
        if self.rescored and not request.fast:
            suited = np.flatnonzero([self.rescored.suits(words[index]) for index in indexes.tolist()])
            rows = self.rescored.search(select(strings, suited), [words[n] for n in indexes[suited].tolist()], request)
            found.append(rows._replace(words=indexes[suited[rows.words]]))
            left = np.setdiff1d(np.arange(strings.total), suited[rows.words])
            indexes, strings = indexes[left], select(strings, left)
        rows, left, faults = self._search(self._constrained, strings, indexes, request)
        found.append(rows)
        if len(left) and self._unconstrained:
            indexes, strings = indexes[left], select(strings, left)
            rows, left, faults = self._search(self._unconstrained, strings, indexes, request)
            found.append(rows)
            for index in np.unique(rows.words).tolist():
                problems.warnings[f" {words[index]}"] = (
                    f"{words[index]}: no pronunciation obeys the syllable and stress constraints; this one ignores them"
                )
        for index, fault in zip(indexes[left].tolist(), faults.tolist(), strict=True):
            problems.failures[index] = FAULTS[fault]
        return found

    def _search(
        self, cascade: Cascade, strings: Strings, indexes: np.ndarray, request: Request
    ) -> tuple[Rows, np.ndarray, np.ndarray]:
        """The rows, then the places of the strings that have none, and their faults."""
        beam = self.archive.manifest.beam + NBEST_WIDENING * (request.n > 1)
        beams = (math.inf, math.inf) if request.exact else (beam, FRONT_BEAM)
        found = cascade.search(strings, request.n, *beams, RIVALS if request.scores else 0)
        left = np.flatnonzero(np.bincount(found.strings, minlength=strings.total) == 0)
        sources = np.full(len(found.costs), MODEL, np.int8)
        return Rows(indexes[found.strings], self._spell(found.outputs), found.costs, sources), left, found.faults[left]


def normalised(words: Sequence[str]) -> list[str]:
    """NFC. Tabs and line ends, which no listed word has, are made visible so that they cannot split one."""
    joined = "\n".join(words)
    if "\t" in joined or joined.count("\n") >= len(words):
        joined = "\n".join(
            word.replace("\t", "\N{SYMBOL FOR HORIZONTAL TABULATION}").replace("\n", "\N{SYMBOL FOR LINE FEED}")
            for word in words
        )
    return unicodedata.normalize("NFC", joined).split("\n") if words else []


def _read_rows(readings: dict[tuple[int, str], Reading]) -> Rows:
    words, costs = np.array([index for index, _ in readings], np.int64), [own.cost for own in readings.values()]
    return Rows(words, [text for _, text in readings], np.array(costs), np.full(len(words), MODEL, np.int8))


def _listed_rows(listed: dict[int, list[str]], source: int) -> Rows:
    texts = [text for texts in listed.values() for text in texts]
    words = (
        np.repeat(np.fromiter(listed, np.int64, len(listed)), [len(texts) for texts in listed.values()])
        if listed
        else np.zeros(0, np.int64)
    )
    return Rows(words, texts, np.zeros(len(texts)), np.full(len(texts), source, np.int8))
