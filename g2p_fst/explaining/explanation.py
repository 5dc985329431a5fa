"""Gathers what there is to say about one word."""

from functools import partial

from fst.machine import labels_of
from fst.strings import pack
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.answers import MODEL, SOURCES, Request
from g2p_fst.decoding.decoder import Decoder, normalised
from g2p_fst.decoding.paths import direct_path, path_to
from g2p_fst.errors import InputError
from g2p_fst.explaining.derivation import Derivation, derive
from g2p_fst.explaining.obstacles import obstacle
from g2p_fst.explaining.wording import Expectation, Explanation
from g2p_fst.morphology.analyzer import Analyzer, Morph
from g2p_fst.morphology.morphemes import TYPED
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.transcription import Transcription

RUNNERS_UP = 4
ANALYSES = READINGS = 50
NO_READING = "No likely reading gives it. Add a pattern or an abbreviation in tokens/, or ask about one of the words."


def explain(decoder: Decoder, word: str, expect: str | None = None, as_word: bool = False) -> Explanation:
    (word,), archive = normalised([word.strip()]), decoder.archive
    if not word:
        raise InputError("the word is empty")
    if expect is not None and not expect.strip():
        raise InputError("the expected pronunciation is empty")
    report, decode = Explanation(word), partial(decoder.decode, as_words=as_word)
    rows = decode([word], Request(1 + RUNNERS_UP)).rows
    report.listed = [text for text, source in zip(rows.texts, rows.sources, strict=True) if source != MODEL]
    report.source = SOURCES[rows.sources[0] if report.listed else MODEL]
    reached = decoder.lookup.entries([word], () if as_word else decoder.tokens.abbreviations)
    report.respelling = reached.respelt.get(0)
    if report.source == "lexicon":
        report.entry = reached.listed[0][0]
        report.finishing = finishing(archive, report.entry, report.listed[0])
    (word,) = reached.spellings([word])
    pieces = not as_word and bool(decoder.tokens.special([word]))
    best = decode([word], Request(lookup=pieces and not report.listed))
    report.notes = [message.removeprefix(f"{word}: ") for message in best.problems.warnings.values()]
    for entry in () if report.listed or pieces else reached.listed.get(0, ()):
        report.notes.append(f"the lexicon has {entry}, but what the grammar says of a morph in it comes first")
    report.failure, report.predicted = best.problems.failures.get(0), next(iter(best.rows.texts), None)
    if reading := best.readings.get((0, report.predicted or "")):
        report.reading = reading
        rivals = decode([word], Request(1 + RUNNERS_UP, lookup=not report.listed)).readings.values()
        report.other_readings = [own for own in rivals if own.symbols != reading.symbols][:RUNNERS_UP]
        words = dict.fromkeys(reading.words)
        report.pieces = [own for own in (explain(decoder, text, as_word=True) for text in words) if not own.listed]
    expected = Transcription(expect, archive.symbols[1:]) if expect else None
    encoded = decoder.alphabet.encode([word])
    if pieces and expected:
        others = decode([word], Request(READINGS, lookup=not report.listed)).readings.values()
        rival = next((own for own in others if expected.matches(own.symbols.split(" "))), None)
        verdict = f"It is the reading {rival.text!r}, which costs {rival.cost:.2f}." if rival else NO_READING
        report.expectation = Expectation(expected, None, "\n  ".join([verdict, *(rival.lines if rival else ())]))
    if pieces or encoded.unknown:
        return report

    def derivation(transcription: Transcription) -> Derivation | None:
        path = path_to(decoder, word, encoded.strings, names, transcription.acceptor(archive.symbols))
        return path and derive(archive, path)

    names = decoder.unconstrained if f" {word}" in best.problems.warnings else archive.manifest.stages
    if report.predicted:
        report.winner = derivation(Transcription(report.predicted, archive.symbols[1:], exact=True))
        if report.winner and "morphology" in report.winner.outputs:
            report.analysis, report.morphs = _analysis(archive, report.winner)
        rows = decode([word], Request(1 + RUNNERS_UP, lookup=False)).rows if report.listed else rows
        ranked = zip(rows.texts, rows.costs.tolist(), strict=True)
        report.runners_up = [(text, cost) for text, cost in ranked if text != report.predicted][:RUNNERS_UP]
    if expected and (unknown := expected.unknown()):
        report.expectation = Expectation(
            expected, None, f"The model has no symbol {unknown!r}. {expected.hint(unknown)}"
        )
    elif expected:
        loser = derivation(expected)
        cause = None if loser else obstacle(archive, names, encoded.strings, expected)
        report.expectation = Expectation(expected, loser, cause)
    return report


def _analysis(archive: Archive, winner: Derivation) -> tuple[str, tuple[Morph, ...]]:
    """The cheapest analysis with the winner's boundaries. The sounds count too, so it may not be the word's best."""
    written = (symbol for symbol in winner.outputs["morphology"] if symbol != TYPED.symbol)
    segmented = "".join(TYPED_BOUNDARY if s in archive.boundaries() else s for s in written).strip(TYPED_BOUNDARY)
    (analyses,) = Analyzer(archive).analyze([segmented], ANALYSES)
    found = next((analysis for analysis in analyses if analysis.segmented == segmented), None)
    return (f"{segmented}  {found}", found.morphs) if found else (segmented, ())


def finishing(archive: Archive, entry: str, result: str) -> Derivation | None:
    """How the grammar turned a lexicon entry into `result`. As in the look-up, a machine that rejects it is skipped."""
    if entry == result:
        return None
    routes = [[(name, archive.machines[name]) for name in route] for route in archive.manifest.finishing_routes]
    labels, wanted = labels_of(routes[0][0][1].inputs), Transcription(result, archive.symbols, True)
    source = pack([[labels[symbol] for symbol in entry.split()]])
    paths = (direct_path(route, source, wanted.acceptor(archive.symbols)) for route in routes)
    return next((derive(archive, path) for path in paths if path), None)
