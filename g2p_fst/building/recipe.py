"""Everything that decides what an archive will hold."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.folder import EXPERTS, HIGHEST_ORDER, Grammar, LexiconFile, open_grammar
from g2p_fst.parts import OPTIONAL

DEFAULT_ORDER = 8

_Path = str | PathLike[str]


class Recipe(NamedTuple):
    grammar: Grammar | None
    lexicons: list[LexiconFile]
    dev: LexiconFile | None = None
    order: int = DEFAULT_ORDER
    max_ngrams: int | None = None
    look_ahead: bool | None = None
    """None leaves it to the dev words, and means off if there are none."""
    best: bool = False
    """Train the experts."""
    effort: float = 1.0
    """Multiplies the tagger's epochs."""
    taggers: int | None = None
    """Train no more than so many."""
    substituted: bool = False
    """The lexicon is not the one that the grammar was written for, so what does not fit it is skipped."""
    without: frozenset[str] = frozenset()

    def experts_file(self) -> Path | None:
        """The grammar's trained experts. They have heard its own lexicon, so they never serve another."""
        if self.grammar is None or self.substituted or self.best or not self.lexicons:
            return None
        return self.grammar.file(EXPERTS)

    @property
    def has_experts(self) -> bool:
        return self.best or self.experts_file() is not None


def grammar_recipe(name: _Path) -> Recipe:
    grammar = open_grammar(name)
    return Recipe(grammar, grammar.lexicons(), **grammar.section("ngram"))


def training_recipe(
    lexicon: _Path,
    grammar: _Path | None,
    dev: _Path | None,
    order: int | None,
    max_ngrams: int | None,
    without: Iterable[str],
    lexicon_format: str | None = None,
) -> Recipe:
    """The grammar's recipe, if there is one, with `lexicon` as its only pronouncing dictionary."""
    left_out = frozenset([without] if isinstance(without, str) else without)
    for name in sorted(left_out.difference(OPTIONAL)):
        hint = suggestion(name, OPTIONAL, f"These can be left out: {', '.join(OPTIONAL)}.")
        raise InputError(f"there is no machine {name!r} to leave out", hint=hint)
    if order is not None and not 1 <= order <= HIGHEST_ORDER:
        raise InputError(f"the order must be from 1 to {HIGHEST_ORDER}, not {order}")
    if max_ngrams is not None and max_ngrams < 1:
        raise InputError(f"the number of n-grams to keep must be at least 1, not {max_ngrams}")
    opened = None if grammar is None else open_grammar(grammar)
    settings = opened.section("ngram") if opened else {}
    settings |= {key: value for key, value in (("order", order), ("max_ngrams", max_ngrams)) if value is not None}
    dev_file = None if dev is None else LexiconFile(Path(dev), lexicon_format)
    return Recipe(
        opened, [LexiconFile(Path(lexicon), lexicon_format)], dev_file, substituted=True, without=left_out, **settings
    )
