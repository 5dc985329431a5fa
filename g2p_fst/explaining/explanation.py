"""Gathers what there is to say about one word."""

import unicodedata
from itertools import islice

from fst.machine import labels_of
from fst.openfst import acceptor
from g2p_fst.decoding.answers import MODEL, SOURCES, Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.errors import InputError
from g2p_fst.explaining.derivation import Derivation, derive, with_experts
from g2p_fst.explaining.obstacles import obstacle, pattern
from g2p_fst.explaining.stages import Stage, chain, is_empty, word_stages
from g2p_fst.explaining.wording import Expectation, Explanation
from g2p_fst.morphology.analyzer import Analyzer
from g2p_fst.morphology.morphemes import TYPED
from g2p_fst.parts import CONSTRAINTS, Parts
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.transcription import Transcription

RUNNERS_UP = 4
ANALYSES = 50


def explain(parts: Parts, decoder: Decoder, word: str, expect: str | None = None) -> Explanation:
    """The decoder says what wins, so that the report is about what `fst decode` prints. Pynini says why."""
    word = unicodedata.normalize("NFC", word.strip())
    if not word:
        raise InputError("the word is empty")
    if expect is not None and not expect.strip():
        raise InputError("the expected pronunciation is empty")
    report = Explanation(word)
    rows = decoder.decode([word], Request(1 + RUNNERS_UP)).rows
    report.listed = [text for text, source in zip(rows.texts, rows.sources, strict=True) if source != MODEL]
    report.source = SOURCES[rows.sources[0] if report.listed else MODEL]
    if report.source == "lexicon":
        report.entry = decoder.lookup.lexicon.find([word])[0][0]
        report.finishing = _finishing(parts, report.entry, report.listed[0])
    best = decoder.decode([word], Request(lookup=False))
    report.notes = [message.removeprefix(f"{word}: ") for message in best.problems.warnings.values()]
    report.failure = best.problems.failures.get(0)
    encoded = decoder.alphabet.encode([word])
    if encoded.unknown:
        return report

    labels = encoded.strings.items.tolist()
    stages = word_stages(parts, labels)
    if dead_end := next((stage.name for stage in stages if is_empty(stage.after)), None):
        report.notes.append(f"the machine `{dead_end}` rejects everything that reaches it")
    if best.rows.texts:
        outputs = labels_of(stages[-1].outputs)
        winner = acceptor([outputs[symbol] for symbol in best.rows.texts[0].split()])
        report.winner = derive(parts, stages, winner)
        if report.winner is None:
            stages = word_stages(parts, labels, without=CONSTRAINTS)
            report.winner = derive(parts, stages, winner)
        report.analysis = report.winner and _analysis(parts, report.winner)
        rivals = decoder.decode([word], Request(1 + RUNNERS_UP, lookup=False)).rows
        ranked = zip(rivals.texts, rivals.costs.tolist(), strict=True)
        report.runners_up = [(text, cost) for text, cost in ranked if text != best.rows.texts[0]][:RUNNERS_UP]
    if expect is not None:
        report.expectation = _expectation(parts, stages, Transcription(expect, stages[-1].outputs[1:]))
    if decoder.panel:
        report.winner = report.winner and with_experts(report.winner, decoder.panel, word, encoded.strings)
        if (expectation := report.expectation) and expectation.derivation:
            report.expectation = expectation._replace(
                derivation=with_experts(expectation.derivation, decoder.panel, word, encoded.strings)
            )
    return report


def _analysis(parts: Parts, winner: Derivation) -> str | None:
    """The cheapest analysis with the winner's boundaries. The sounds count too, so it may not be the word's best."""
    if "morphology" not in winner.outputs:
        return None
    written = winner.outputs["morphology"].replace(TYPED.symbol, "")
    for boundary in parts.boundaries():
        written = written.replace(boundary, TYPED_BOUNDARY)
    segmented = written.replace(" ", "").strip(TYPED_BOUNDARY)
    (analyses,) = Analyzer(parts).analyze([segmented], ANALYSES)
    fitting = (analysis for analysis in analyses if analysis.segmented == segmented)
    return "  ".join(map(str, [segmented, *islice(fitting, 1)]))


def _finishing(parts: Parts, entry: str, result: str) -> Derivation | None:
    """How the grammar turned a lexicon entry into `result`. As in the look-up, a machine that rejects it is skipped."""
    machines = [(name, parts.machines[name]) for name in parts.manifest["after_lookup"]]
    if entry == result:
        return None
    labels = labels_of(machines[0][1].inputs)
    source, wanted = (acceptor([labels.get(symbol, 0) for symbol in text.split()]) for text in (entry, result))
    routes = (derive(parts, chain(source, machines[first:]), wanted) for first in range(len(machines)))
    return next(filter(None, routes), None)


def _expectation(parts: Parts, stages: list[Stage], expected: Transcription) -> Expectation:
    if unknown := expected.unknown():
        return Expectation(expected, None, f"The model has no symbol {unknown!r}. {expected.hint(unknown)}")
    derivation = derive(parts, stages, pattern(expected, stages[-1].outputs))
    return Expectation(expected, derivation, None if derivation else obstacle(parts, stages, expected))
