"""What some systems need beside the lexicon: a grammar with its morphology, and word frequencies."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from g2p_fst.baselines.system import Inapplicable
from g2p_fst.building import cache
from g2p_fst.grammar.folder import Grammar, open_grammar, shipped_grammars
from g2p_fst.morphology.analyzer import Analyzer, Morph
from g2p_fst.morphology.compiling import analysis_archive
from g2p_fst.morphology.tables import Morphology, read_morphology
from g2p_fst.progress import Reporter

LISTED_SHARE = 0.1
"""A shipped grammar fits a lexicon if it lists this share of its longer words as stems."""
SHORTEST_TELLING_WORD = 6


class Resources:
    def __init__(
        self, words: Sequence[str], grammar: str | None, frequencies: Counter[str], reporter: Reporter
    ) -> None:
        self.named_grammar, self.frequencies, self.reporter = grammar, frequencies, reporter
        self._words, self._given = words, open_grammar(grammar) if grammar else None
        self._morphs: dict[str, tuple[Morph, ...]] = {}

    @cached_property
    def _found(self) -> Grammar | None:
        if self._given:
            return self._given
        words = {word.lower() for word in self._words if len(word) >= SHORTEST_TELLING_WORD}
        shares = {}
        for name, folder in shipped_grammars().items():
            if open_grammar(folder).morphology_files():
                stems = {"".join(stem.parts) for stem in read_morphology(open_grammar(folder)).stems}
                shares[name] = len(words & stems) / max(len(words), 1)
        name = max(shares, key=shares.__getitem__)
        if shares[name] < LISTED_SHARE:
            return None
        self.reporter.note(f"Using the grammar `{name}`, whose stems fit the lexicon. --grammar chooses another.")
        return open_grammar(shipped_grammars()[name])

    @property
    def has_morphology(self) -> bool:
        return bool(self._found and self._found.morphology_files())

    @property
    def grammar(self) -> Grammar:
        if self._found is None:
            raise Inapplicable(
                "it needs a grammar, and no shipped one fits the lexicon", hint="Name one with --grammar."
            )
        return self._found

    @cached_property
    def morphology(self) -> Morphology:
        return read_morphology(self._grammar_with_morphology())

    def _grammar_with_morphology(self) -> Grammar:
        if not self.grammar.morphology_files():
            raise Inapplicable("it needs a morphology, and the grammar has none", self.grammar.folder)
        return self.grammar

    @cached_property
    def analyzer(self) -> Analyzer:
        grammar, files = self._grammar_with_morphology(), self.grammar.morphology_files()
        settings = [path.name for path in files], "analysis alone"
        with self.reporter.task("Compiling the morphology"):
            return Analyzer(cache.remembered("morphologies", files, settings, lambda: analysis_archive(grammar)))

    def morphs(self, words: Sequence[str]) -> list[tuple[Morph, ...]]:
        """Of each word's best analysis. A word with none, or whose morphs do not add up to it, is one stem."""
        new = [word for word in dict.fromkeys(words) if word not in self._morphs]
        for word, analyses in zip(new, self.analyzer.analyze(new), strict=True):
            morphs = tuple(morph for morph in analyses[0].morphs if morph.surface) if analyses else ()
            is_whole = sum(len(morph.surface) for morph in morphs) == len(word)
            self._morphs[word] = morphs if is_whole else (Morph(word, "stem", "", ""),)
        return [self._morphs[word] for word in words]
