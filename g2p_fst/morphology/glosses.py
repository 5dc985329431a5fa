"""What the analysis tape says of each morpheme, and what an archive knows about lemmas besides."""

from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

EMPTY, LISTED, GUESSED = "empty", "listed", "guessed"
LEMMA_FACTS = "lemmas"
"""The name of the attachment."""


class Gloss(NamedTuple):
    kind: str
    status: str
    text: str = ""
    lemma: str = ""
    category: str = ""
    """Of the lexeme that this morpheme completes. Empty for inflection."""
    inflection: str = ""
    """That lexeme's class, or the `+features` of a prefix."""
    features: str = ""
    trigger: str = ""
    after: str = ""
    cost: str = ""
    """An ending's own."""

    @property
    def symbol(self) -> str:
        return "[" + "\t".join(self) + "]"

    @property
    def shown(self) -> "Gloss":
        """As much as `fst analyze` prints."""
        return Gloss(*self[:4])


@cache
def gloss_of(symbol: str) -> Gloss:
    return Gloss(*symbol[1:-1].split("\t"))


@dataclass(frozen=True)
class PartOfSpeech:
    upos: str = "X"
    citation: str = ""
    """The features of the form that serves as the lemma."""
    capital: bool = False
    inflected: bool = False
    """Whether the category is only a stage in the inflection of others, so that it makes no new lemma."""


@dataclass
class LemmaFacts:
    categories: dict[str, PartOfSpeech]
    contexts: dict[str, str]
    costs: dict[str, float]
    lemmas: dict[str, dict[str, float]]
    """The costs of the listed ones, by category."""
    inflectional_prefixes: list[list[str]] = field(default_factory=list)
    """Each as the analysis tape has it."""
    stems: dict[str, list[list[str]]] = field(default_factory=dict)
    """Those that name a lemma, by that lemma."""
    rare: dict[str, float] = field(default_factory=dict)
    """The cost of a reading that has these features and no rival values of them."""
