"""Word formation: the network of all morpheme sequences whose features agree.

One tape spells the morphemes as they are listed, each after its boundary. The other has the same letters, each
morpheme followed by its gloss. Hubs are the states between morphemes: there is one for each distinct thing that the
next morpheme can know, and the stems that may follow a hub form one tree.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from fst.algebra import tree
from fst.machine import ARC, EPSILON, Machine, Symbols, labels_of
from fst.openfst import from_pynini
from fst.strings import pack
from g2p_fst.errors import InputError
from g2p_fst.morphology.glosses import EMPTY, GUESSED, LISTED, Gloss, LemmaFacts, gloss_of
from g2p_fst.morphology.guessing import Guesser
from g2p_fst.morphology.morphemes import (
    BASE,
    COMPOUND,
    DERIVATION,
    ENDING,
    GUESSED_STEM,
    KNOWN_STEM,
    LENT_STEM,
    LINK,
    PREFIXES,
    STEM,
    SUFFIX,
    USES,
    WRITTEN_STEM,
    Affix,
    Boundary,
    Stem,
    Traits,
    Word,
    boundary_of,
)
from g2p_fst.morphology.tables import Morphology

MOST_ARCS = 5_000_000

Pair = tuple[str, str]
"""What an arc has on the analysis tape, and on the spelling tape."""


class Opening(NamedTuple):
    """What the prefixes so far ask of the stem, and will make of it."""

    attaches: Traits = Traits()
    yields: Traits = Traits()


class _StemTree(NamedTuple):
    """An acceptor of stems. Its labels stand for `steps`, and each path's last one for a stem's end."""

    machine: Machine
    steps: list[Pair | tuple[Gloss, Word, float]]


def boundaries(morphology: Morphology) -> list[Boundary]:
    affixes = [affix for affix in (*morphology.affixes, *morphology.endings) if affix.form]
    stems = (Boundary(STEM, sense=sense) for sense in {0, *(stem.sense for stem in morphology.stems)})
    categories = {(), *map(morphology.properties, morphology.categories)}
    classed = (
        stem.having(own) for stem in (*stems, GUESSED_STEM, KNOWN_STEM, WRITTEN_STEM, LENT_STEM) for own in categories
    )
    return sorted({*classed, *map(boundary_of, affixes)})


def word_network(morphology: Morphology, guesser: Guesser, spelt: Symbols) -> Machine:
    """From analyses to `spelt`, which holds the letters (labelled as the guesser has them), boundaries and triggers."""
    return _Network(morphology, guesser, spelt).machine()


def lemma_facts(morphology: Morphology, lemmas: dict[str, dict[str, float]]) -> LemmaFacts:
    """A prefix is inflectional if it makes a circumfix with an ending."""
    facts = LemmaFacts(morphology.parts_of_speech, morphology.contexts, morphology.costs, lemmas)
    facts.rare = morphology.rare
    asked = {name for ending in morphology.endings for name in ending.attaches.features}
    for affix in morphology.affixes:
        if affix.kind in PREFIXES and affix.yields.features & asked:
            facts.inflectional_prefixes.append(_analysis_tape(_affix_pairs(affix)))
    by_form = _by_form(morphology)
    for stem in morphology.stems:
        if stem.lemma:
            pairs = _stem_pairs(morphology, by_form, stem)
            facts.stems.setdefault(stem.lemma, []).append(_analysis_tape(pairs))
    return facts


class _Network:
    def __init__(self, morphology: Morphology, guesser: Guesser, spelt: Symbols) -> None:
        self._morphology, self._guesser, self._spelt = morphology, guesser, spelt
        self._arcs: list[tuple[int, str, str, float, int]] = []
        self._hubs: dict[Hashable, int] = {}
        self._branches: dict[tuple[int, Pair], int] = {}
        self._waiting: list[Callable[[], None]] = []
        self._states = 0
        self._prefixes = [affix for affix in morphology.affixes if affix.kind in PREFIXES]
        self._followers = [affix for affix in morphology.affixes if affix.kind not in PREFIXES] + morphology.endings
        self._circumfixes = frozenset(name for affix in self._followers for name in affix.attaches.features)
        self._attaching = [(affix, _attaching(affix)) for affix in self._followers]
        self._pairs = cache(
            lambda affix, *base: _affix_pairs(affix, Word(base[0], "", base[1], frozenset()) if base else None)
        )
        self._by_form, self._tree = _by_form(morphology), cache(self._new_tree)
        self._inputs = {EPSILON: 0}
        self._copies: list[tuple[np.ndarray, np.ndarray]] = []
        self._stems: dict[Word, list[Stem]] = {}
        for stem in morphology.stems:
            self._stems.setdefault(stem.word, []).append(stem)
        self._known_words = _open_classes(list(self._stems), guesser)

    def machine(self) -> Machine:
        self._hub(self._before_stem, Opening())
        self._end = self._new_state()
        while self._waiting:
            self._waiting.pop()()
            if len(self._arcs) + sum(len(arcs) for _, arcs in self._copies) > MOST_ARCS:
                hint = "Each different thing that prefixes yield needs its own copy of the stems. Use fewer."
                raise InputError(
                    f"word formation needs more than {MOST_ARCS:,} arcs", self._morphology.folder, hint=hint
                )
        sources, arcs = zip(
            *self._copies, (np.array([arc[0] for arc in self._arcs]), self._labelled(self._arcs)), strict=True
        )
        finals = np.where(np.arange(self._states) == self._end, 0, np.inf)
        tables = tuple(self._inputs), self._spelt
        return Machine.from_arrays(0, finals, np.concatenate(sources), np.concatenate(arcs), *tables)

    def _labelled(self, arcs: list[tuple[int, str, str, float, int]]) -> np.ndarray:
        inputs, outputs = self._inputs, labels_of(self._spelt)
        return np.array([(inputs.setdefault(i, len(inputs)), outputs[o], w, t) for _, i, o, w, t in arcs], ARC)

    def _new_state(self) -> int:
        self._states += 1
        return self._states - 1

    def _hub(self, expand: Callable[..., None], *key: Hashable) -> int:
        if (expand, key) not in self._hubs:
            self._hubs[expand, key] = self._new_state()
            self._waiting.append(partial(expand, self._hubs[expand, key], *key))
        return self._hubs[expand, key]

    def _jump(self, source: int, target: int) -> None:
        self._arcs.append((source, EPSILON, EPSILON, 0.0, target))

    def _path(self, source: int, pairs: Sequence[Pair], cost: float, target: int) -> None:
        """Shares its beginning with the other paths from `source`. The cost is on the last arc."""
        for pair in pairs[:-1]:
            if (source, pair) not in self._branches:
                self._branches[source, pair] = self._new_state()
                self._arcs.append((source, *pair, 0.0, self._states - 1))
            source = self._branches[source, pair]
        self._arcs.append((source, *pairs[-1], cost, target))

    def _before_stem(self, state: int, opening: Opening) -> None:
        for prefix in self._prefixes:
            asked, offered = opening.attaches.categories, prefix.yields.categories or prefix.attaches.categories
            if prefix.attaches.features <= opening.yields.features and (not asked or not offered or asked & offered):
                features = prefix.yields.features | (opening.yields.features & self._circumfixes)
                onward = Opening(
                    prefix.attaches._replace(features=frozenset()), prefix.yields._replace(features=features)
                )
                self._path(state, self._pairs(prefix), prefix.cost, self._hub(self._before_stem, onward))
        change = opening.yields._replace(features=opening.yields.features & self._circumfixes)
        fitting = tuple(word for word in self._stems if opening.attaches.fits(word))
        for category in dict.fromkeys(word.category for word in fitting):
            words = tuple(word for word in fitting if word.category == category)
            self._jump(state, self._hub(self._listed_stems, words, change))
        for expand, offers in ((self._guessed_stems, self._guesser.words), (self._known_stems, self._known_words)):
            alike: dict[tuple[str, ...], list[tuple[Word, float]]] = {}
            for word, cost in offers:
                if opening.attaches.fits(word):
                    alike.setdefault(self._properties(word), []).append((word, cost))
            for own in alike.values():
                self._jump(state, self._hub(expand, tuple(own), change))

    def _properties(self, word: Word) -> tuple[str, ...]:
        return self._morphology.properties(word.category)

    def _listed_stems(self, state: int, words: tuple[Word, ...], change: Traits) -> None:
        """A copy of their tree, whose last arcs say what the prefixes make of each."""
        (machine, steps), rows = self._tree(words), [(0, EPSILON, EPSILON, 0.0, 0)]
        for step in steps:
            if len(step) == 2:
                rows.append((0, *step, 0.0, -1))
            else:
                word = _changed(step[1], change)
                gloss = step[0]._replace(category=word.category, inflection=word.inflection)
                rows.append((0, gloss.symbol, EPSILON, step[2], self._hub(self._after_stem, word)))
        arcs, first = self._labelled(rows).take(machine.arcs["input"]), self._states
        arcs["target"] = np.where(arcs["target"] < 0, first + machine.arcs["target"], arcs["target"])
        self._states += len(machine.states)
        self._jump(state, first + machine.start)
        self._copies.append((first + machine.sources(), arcs))

    def _new_tree(self, words: tuple[Word, ...]) -> _StemTree:
        labels: dict[Pair | tuple[Gloss, Word, float], int] = {}

        def label(step: Pair | tuple[Gloss, Word, float]) -> int:
            return labels.setdefault(step, len(labels) + 1)

        @cache
        def spelt_out(stem: Stem) -> list[int]:
            pairs = _stem_pairs(self._morphology, self._by_form, stem)
            return [*map(label, pairs[:-1]), label((gloss_of(pairs[-1][0]), stem.word, stem.cost))]

        letter, strings = cache(lambda own: label((own, own))), []
        for stem in (stem for word in words for stem in self._stems[word]):
            if len(stem.parts) == 1:  # most differ from many others only in their letters
                boundary, end = spelt_out(Stem(("",), *stem[1:4], sense=stem.sense, features=stem.features))
                strings.append([boundary, *map(letter, stem.parts[0]), end])
            else:
                strings.append(spelt_out(stem))
        return _StemTree(tree(pack(strings), (EPSILON,) * (len(labels) + 1)), list(labels))

    @cached_property
    def _guessing(self) -> tuple[int, int, np.ndarray, np.ndarray]:
        """The guesser's spellings: their start, their one end, and the sources and arcs between."""
        spellings = from_pynini(self._guesser.spellings, self._spelt, self._spelt)
        arcs, finals, end = spellings.arcs.copy(), spellings.states["final"], len(spellings.states)
        letters = [(0, symbol if len(symbol) == 1 else EPSILON, EPSILON, 0.0, 0) for symbol in self._spelt]
        arcs["input"] = self._labelled(letters)["input"][arcs["input"]]
        stops = np.flatnonzero(np.isfinite(finals))
        ends = self._labelled([(0, EPSILON, EPSILON, finals[stop], end) for stop in stops])
        return spellings.start, end, np.append(spellings.sources(), stops), np.append(arcs, ends)

    def _guessed_stems(self, state: int, guesses: tuple[tuple[Word, float], ...], change: Traits) -> None:
        (start, spelt, sources, arcs), first = self._guessing, self._states
        arcs, spelt, self._states = arcs.copy(), first + spelt, first + spelt + 1
        arcs["target"] += first
        self._copies.append((first + sources, arcs))
        boundary = GUESSED_STEM.having(self._properties(guesses[0][0]))
        self._arcs.append((state, EPSILON, boundary.symbol, 0.0, first + start))
        for word, cost in guesses:
            changed = _changed(word, change)
            gloss = Gloss(STEM, GUESSED, word.category, "", changed.category, changed.inflection).symbol
            self._arcs.append((spelt, gloss, EPSILON, cost, self._hub(self._after_stem, changed)))

    def _known_stems(self, state: int, words: tuple[tuple[Word, float], ...], change: Traits) -> None:
        """Any letters, at no cost. The `stems` machine says where they may stand, so a new one recompiles nothing."""
        opened, spelt = self._new_state(), self._new_state()
        self._arcs.append((state, EPSILON, KNOWN_STEM.having(self._properties(words[0][0])).symbol, 0.0, opened))
        letters = [symbol for symbol in self._spelt[1:] if len(symbol) == 1]
        self._arcs += [(source, EPSILON, letter, 0.0, spelt) for source in (opened, spelt) for letter in letters]
        for word, cost in words:
            self._arcs.append((spelt, EPSILON, EPSILON, cost, self._hub(self._after_stem, _changed(word, change))))

    def _after_stem(self, state: int, word: Word) -> None:
        if not word.inflection and not word.features and (BASE in word.uses or not word.category):
            self._jump(state, self._end)
        for affix, attaches in self._attaching:
            if attaches.features == word.features and attaches.fits(word):
                pairs = self._pairs(affix, word.category, word.inflection)
                self._path(state, pairs, affix.cost, self._after(affix, word))

    def _after(self, affix: Affix, word: Word) -> int:
        if affix.kind == LINK:
            return self._hub(self._before_stem, Opening())
        if affix.kind == SUFFIX or affix.yields.categories:
            return self._hub(self._after_stem, affix.yields.applied_to(word))
        if affix.yields.inflections:
            return self._hub(self._after_stem, affix.yields.applied_to(word)._replace(uses=frozenset([BASE])))
        return self._end


def _open_classes(listed: list[Word], guesser: Guesser) -> list[tuple[Word, float]]:
    """What a word of unstated class may be: any free stem. Its cost is how much dearer its category is to guess."""
    least = min(cost for _, cost in guesser.words)
    costs = {word.category: cost - least for word, cost in sorted(guesser.words, key=lambda guess: -guess[1])}
    words = (*listed, *(word for word, _ in guesser.words))
    free = dict.fromkeys(word for word in words if word.uses == frozenset(USES) or not word.category)
    return [(word, costs.get(word.category, max(costs.values()))) for word in free]


def _attaching(affix: Affix) -> Traits:
    use = DERIVATION if affix.kind == SUFFIX else COMPOUND if affix.kind == LINK else BASE
    return affix.attaches._replace(uses=affix.attaches.uses or frozenset([use]))


def _changed(word: Word, change: Traits) -> Word:
    changed = change.applied_to(word) if change.categories or change.inflections else word
    return changed._replace(features=change.features)


def _by_form(morphology: Morphology) -> dict[tuple[str, bool], Affix]:
    """The affix that a part of a complex stem counts as, by its form and whether it precedes the stem."""
    affixes = (*reversed(morphology.endings), *sorted(morphology.affixes, key=lambda affix: -affix.cost))
    return {(affix.form, affix.kind in PREFIXES): affix for affix in affixes}


def _stem_pairs(morphology: Morphology, by_form: dict[tuple[str, bool], Affix], stem: Stem) -> list[Pair]:
    pairs: list[Pair] = []
    has_stem, word = False, stem.word
    for place, part in enumerate(stem.parts, 1):
        is_last = place == len(stem.parts)
        affix = (has_stem and by_form.get((part, False))) or (not is_last and by_form.get((part, True)))
        gloss = Gloss(affix.kind if affix else STEM, LISTED)
        if is_last:
            gloss = Gloss(*gloss[:2], word.category, stem.lemma, word.category, word.inflection, stem.features)
        properties = morphology.properties(stem.word.category) * is_last
        own = Boundary(STEM, sense=stem.sense * (place == 1), properties=properties)
        boundary = boundary_of(affix) if affix else own
        pairs += [(EPSILON, boundary.symbol), *zip(part, part, strict=True), (gloss.symbol, EPSILON)]
        has_stem = not affix or affix.kind not in PREFIXES
    return pairs


def _analysis_tape(pairs: list[Pair]) -> list[str]:
    return [analysed for analysed, _ in pairs if analysed != EPSILON]


def _affix_pairs(affix: Affix, base: Word | None = None) -> list[Pair]:
    status, cost = LISTED if affix.form else EMPTY, f"{affix.cost:g}" * (affix.kind == ENDING)
    gloss = Gloss(affix.kind, status, affix.gloss, "", "", "", affix.features, affix.trigger, affix.after, cost)
    if affix.kind in PREFIXES:
        gloss = gloss._replace(inflection=" ".join(sorted(affix.yields.features)))
    elif base and affix.kind != LINK:
        word = affix.yields.applied_to(base)
        if affix.kind == SUFFIX or word.category != base.category:
            gloss = gloss._replace(category=word.category, inflection=word.inflection)
    pairs = [(EPSILON, affix.trigger)] if affix.trigger else []
    if affix.form:
        pairs += [(EPSILON, boundary_of(affix).symbol), *zip(affix.form, affix.form, strict=True)]
    return [*pairs, (gloss.symbol, EPSILON)]
