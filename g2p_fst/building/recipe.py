"""Everything that decides what an archive will hold. A command makes one recipe, and the builders only read it."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from g2p_fst.archive.stages import OPTIONAL, Stage
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.folder import EXPERTS, HIGHEST_ORDER, Grammar, LexiconFile, open_grammar
from g2p_fst.lexicon.entries import Format
from g2p_fst.progress import G2PWarning

DEFAULT_ORDER = 8

_Path = str | PathLike[str]


class Best(NamedTuple):
    """How the experts are to be trained."""

    effort: float = 1.0
    """Multiplies the taggers' epochs."""
    taggers: int | None = None
    """Keep no more than so many."""
    words: Path | None = None
    """Untranscribed words, on which all the taggers teach the first."""


class Recipe(NamedTuple):
    grammar: Grammar | None
    lexicons: list[LexiconFile]
    dev: LexiconFile | None = None
    order: int = DEFAULT_ORDER
    max_ngrams: int | None = None
    look_ahead: bool | None = None
    """None leaves it to the dev words, and means off if there are none."""
    reads: str | None = None
    """What the n-gram reads: "letters", or what the "rules" make of them. None leaves it to what the rules write."""
    best: Best | None = None
    substituted: bool = False
    """The lexicon is not the one that the grammar was written for."""
    without: frozenset[str] = frozenset()
    rejects_shown: int | None = 3
    """How many of the entries that a constraint rejects are listed. None lists all."""

    def file(self, name: str) -> Path | None:
        return self.grammar.file(name) if self.grammar else None

    def wants(self, stage: Stage) -> bool:
        return self.without.isdisjoint((stage.name, stage.needs))

    def experts_file(self) -> Path | None:
        """The grammar's trained experts. They have heard its own lexicon, so they never serve another."""
        return None if self.substituted or self.best or not self.lexicons else self.file(EXPERTS)

    @property
    def case_pairs(self) -> tuple[str, ...]:
        return self.grammar.orthography.case_pairs if self.grammar else ()

    @property
    def has_experts(self) -> bool:
        return bool(self.best or self.experts_file())


def grammar_recipe(name: _Path, best: Best | None = None, list_rejected: bool = False) -> Recipe:
    grammar = open_grammar(name)
    # What a shipped grammar rejects is of no use to someone who only wants words pronounced.
    shown = None if list_rejected else 0 if grammar.is_shipped else 3
    return Recipe(grammar, grammar.lexicons(), best=best, rejects_shown=shown, **grammar.section("ngram"))


def training_recipe(
    lexicon: _Path,
    grammar: _Path | None = None,
    dev: _Path | None = None,
    *,
    order: int | None = None,
    max_ngrams: int | None = None,
    without: Iterable[str] = (),
    best: Best | None = None,
    lexicon_format: Format = None,
    rejects_shown: int = 3,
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
    opened = None if grammar is None else open_grammar(grammar, _warn_of_misfit)
    settings = opened.section("ngram") if opened else {}
    settings |= {key: value for key, value in (("order", order), ("max_ngrams", max_ngrams)) if value is not None}
    files = (
        [LexiconFile(Path(lexicon), lexicon_format)],
        None if dev is None else LexiconFile(Path(dev), lexicon_format),
    )
    return Recipe(
        opened, *files, best=best, substituted=True, without=left_out, rejects_shown=rejects_shown, **settings
    )


def _warn_of_misfit(error: InputError) -> None:
    message = f"{error.path}:{error.line}: left out, as it does not fit this lexicon: {error.cause}"
    warnings.warn(message, G2PWarning, stacklevel=2)
