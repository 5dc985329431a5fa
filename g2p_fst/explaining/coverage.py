"""Which of a model's rules some words put to use."""

from collections.abc import Iterator, Mapping

from g2p_fst.archive.stages import STAGES
from g2p_fst.decoding.answers import MODEL, SOURCES, Request
from g2p_fst.decoding.decoder import Decoder, normalised
from g2p_fst.explaining.derivation import Derivation
from g2p_fst.explaining.explanation import explain, finishing


def unused_rules(decoder: Decoder, variants: Mapping[str, int]) -> list[str]:
    """Each `file:line: rule` that changes nothing on the way to any word's first so many pronunciations."""
    steps = (step for name in STAGES for step in decoder.archive.manifest.steps.get(name, ()))
    unused = dict.fromkeys(str(step) for step in steps if step.file)
    for word, n in variants.items():
        for derivation in filter(None, _derivations(decoder, word, n) if unused else ()):
            for firing in derivation.firings:
                unused.pop(firing.rule, None)
    return list(unused)


def _derivations(decoder: Decoder, word: str, n: int, as_word: bool = False) -> Iterator[Derivation | None]:
    (word,) = normalised([word])
    answers = decoder.decode([word], Request(n), as_words=as_word)
    for rank, (text, source) in enumerate(zip(answers.rows.texts, answers.rows.sources, strict=True)):
        if reading := answers.readings.get((0, text)):
            for piece in dict.fromkeys(reading.words):
                yield from _derivations(decoder, piece, 1, as_word=True)
        elif source == MODEL:
            report = explain(decoder, word, text if rank else None, as_word)
            yield report.expectation.derivation if report.expectation else report.winner
        elif SOURCES[source] == "lexicon":
            entries = decoder.lookup.entries([word], ()).listed.get(0, ())
            yield next(filter(None, (finishing(decoder.archive, entry, text) for entry in entries)), None)
