"""Stems, affixes and endings, and the features by which they agree."""

from functools import lru_cache
from typing import NamedTuple

from g2p_fst.grammar.lines import Line
from g2p_fst.symbols.tags import tag_symbol

PREFIXES = ("stressed", "unstressed", "separable")
STEM, SUFFIX, LINK, ENDING = "stem", "suffix", "link", "ending"
BASE, DERIVATION, COMPOUND = USES = ("base", "derivation", "compound")
STRESS_BEHAVIOURS = ("bears", "attracts", "never")
MOSTLY = "mostly"
"""Makes a stress behaviour or a pronunciation a mere tendency."""

Names = frozenset[str]


class Word(NamedTuple):
    """What has been built so far, as far as the next morpheme can tell."""

    category: str
    origin: str
    inflection: str
    uses: Names
    features: Names = frozenset()


class Traits(NamedTuple):
    """The contents of an `attaches` or `yields` cell, by sort."""

    categories: Names = frozenset()
    origins: Names = frozenset()
    inflections: Names = frozenset()
    uses: Names = frozenset()
    features: Names = frozenset()

    def fits(self, word: Word) -> bool:
        """Whether one name of each sort fits. Features are compared apart from this."""
        return (
            (not self.categories or word.category in self.categories)
            and (not self.origins or word.origin in self.origins)
            and (not self.inflections or word.inflection in self.inflections)
            and (not self.uses or bool(word.uses & self.uses))
        )

    def applied_to(self, word: Word) -> Word:
        category = min(self.categories, default=word.category)
        inflection = min(self.inflections, default=word.inflection if category == word.category else "")
        return Word(category, min(self.origins, default=word.origin), inflection, self.uses or frozenset(USES))


class Stem(NamedTuple):
    parts: tuple[str, ...]
    word: Word
    cost: float
    lemma: str
    pronunciations: tuple[str, ...] = ()
    line: Line | None = None
    sense: int = 0
    """Numbers the stems that are spelt alike and have different pronunciations."""
    features: str = ""


class Affix(NamedTuple):
    """An ending is an affix too: it attaches to its classes, and yields what may follow it."""

    form: str
    kind: str
    attaches: Traits
    yields: Traits
    cost: float
    line: Line
    stress: str = ""
    pronunciations: tuple[str, ...] = ()
    trigger: str = ""
    gloss: str = ""
    tendencies: tuple[str, ...] = ()
    """Which of the columns `stress` and `pronunciation` do not bind."""
    properties: tuple[str, ...] = ()
    """Its category and features, as far as phonology.rules names them."""
    features: str = ""
    """Those of Universal Dependencies."""
    after: str = ""
    """The contexts that an ending needs in a paradigm."""


class Boundary(NamedTuple):
    """What the phonology is told of a morpheme. It stands before the morpheme's first letter."""

    kind: str
    stress: str = ""
    pronunciations: tuple[str, ...] = ()
    source: str = ""
    """Of a stem: guessed; known, by its spelling alone; then written or lent, once it has its sounds."""
    sense: int = 0
    tendencies: tuple[str, ...] = ()
    properties: tuple[str, ...] = ()
    form: str = ""
    """Of an affix whose stress behaviour binds, since the lexicon may bear out one affix's and not another's."""

    def having(self, properties: tuple[str, ...]) -> "Boundary":
        return self._replace(properties=properties)

    def tag(self, named: Names) -> str:
        """What rules see of it, if they name these properties."""
        kind = "Prefix" if self.kind in PREFIXES else self.kind.capitalize()
        return tag_symbol(kind, named.intersection([*self.properties, self.source, self.kind, self.stress]))

    @property
    @lru_cache(4096)  # noqa: B019
    def symbol(self) -> str:
        sounds = f"/{' | '.join(self.pronunciations)}/" * bool(self.pronunciations)
        stress, sounds = (
            f"{MOSTLY} {text}" if column in self.tendencies else text
            for column, text in (("stress", self.stress), ("pronunciation", sounds))
        )
        names = [self.source, self.kind, self.form, *self.properties, stress, sounds, str(self.sense or "")]
        return "<" + " ".join(filter(None, names)) + ">"


TYPED = Boundary("typed")
"""Comes before the boundary that the user wrote as a `+`."""
GUESSED_STEM, KNOWN_STEM, WRITTEN_STEM, LENT_STEM = (
    Boundary(STEM, source=source) for source in ("guessed", "known", "written", "lent")
)
KNOWN_END = "<end>"
"""Closes a known stem on the way into the `morphology` machine, which has not got it in its own list."""


def phones_in(pronunciation: str) -> tuple[str, ...]:
    """Those of an affix, which may be silent."""
    return () if pronunciation == "∅" else tuple(pronunciation.split(" "))


def boundary_of(affix: Affix) -> Boundary:
    form = affix.form if affix.stress and "stress" not in affix.tendencies else ""
    return Boundary(affix.kind, affix.stress, affix.pronunciations, "", 0, affix.tendencies, affix.properties, form)
