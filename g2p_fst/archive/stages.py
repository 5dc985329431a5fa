"""The one transducer. A word is pronounced by composing it with these machines, of which any may be absent:

spelling ∘ stems ∘ morphology ∘ sounds ∘ lending ∘ context ∘ ngram ∘ chunks ∘ morphemes ∘ syllables ∘ stress ∘ phonology

`tokens` stands before them all, and writes words, each of which is looked up or goes through the rest by itself.
In a tone language, `tone` stands before `phonology`.
With a morphology and no lexicon, `transcription` holds spelling.rules, and stands in place of `lending` to `chunks`.
"""

from typing import Literal, NamedTuple


class Stage(NamedTuple):
    name: str
    writes: Literal["words", "letters", "tagged letters", "chunks", "symbols"]
    source: str = ""
    """The grammar file that it comes from. Such a stage has a weight in grammar.toml."""
    optional: bool = False
    """`--without` can leave it out."""
    needs: str = ""
    """It goes when this other stage is left out."""
    constraint: bool = False
    """It is lifted for a word that would otherwise have no path."""
    guides: bool = False
    """The search's lookahead follows it even when it cannot afford to follow every stage after the n-gram."""
    proposes: bool = False
    """Its costs stand in for those of the next stage, so nothing is pruned before that one has spoken."""


_TABLE = (
    Stage("tokens", "words", "tokens", optional=True),
    Stage("spelling", "letters", "spelling.rules", optional=True),
    Stage("stems", "tagged letters", needs="morphology", proposes=True),
    Stage("morphology", "tagged letters", "morphology", optional=True),
    Stage("sounds", "tagged letters", needs="morphology"),
    Stage("lending", "tagged letters", needs="morphology"),
    Stage("context", "tagged letters", proposes=True),
    Stage("ngram", "chunks"),
    Stage("chunks", "chunks", guides=True),
    Stage("transcription", "chunks", needs="morphology"),
    Stage("morphemes", "symbols", "morphology", needs="morphology", guides=True),
    Stage("syllables", "symbols", "syllables.txt", optional=True, constraint=True),
    Stage("stress", "symbols", "stress.txt", optional=True, constraint=True, guides=True),
    Stage("tone", "symbols", "tone.txt", optional=True, constraint=True),
    Stage("phonology", "symbols", "phonology.rules", optional=True),
)
STAGES = {stage.name: stage for stage in _TABLE}
OPTIONAL = tuple(stage.name for stage in _TABLE if stage.optional)

NGRAM_TRIE = "ngram.trie"
"""The attachment that holds the n-gram's `input_trie`."""
