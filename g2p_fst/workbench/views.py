"""Answers, explanations, paradigms and pictures as plain data for the page."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from fst.drawing import render
from g2p_fst.archive.stages import STAGES
from g2p_fst.decoding.aligning import ReadingAligner
from g2p_fst.decoding.answers import SOURCES, Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.splitting import Splitter
from g2p_fst.errors import InputError
from g2p_fst.evaluation.report import Report, token_counts
from g2p_fst.evaluation.report_page import page
from g2p_fst.evaluation.runs import Examiner
from g2p_fst.explaining import pictures
from g2p_fst.explaining.derivation import END, Derivation
from g2p_fst.explaining.explanation import explain
from g2p_fst.explaining.morph_tree import Branch, morph_tree
from g2p_fst.explaining.wording import Explanation, Tabulated, machine_rows, syllables_of, verdict
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.text import as_lines
from g2p_fst.model import pronounced_paradigms
from g2p_fst.morphology.analyzer import Morph
from g2p_fst.morphology.lemmas import Lemmatizer
from g2p_fst.morphology.morphemes import ENDING, STEM
from g2p_fst.progress import Reporter
from g2p_fst.symbols.notation import MARKS
from g2p_fst.workbench.files import GrammarFiles

View = dict[str, Any]

CANDIDATES, LATTICE_PATHS = 5, 8
MOST_TOKENS = 200
SAMPLES, SAMPLE_BYTES, RARE_BELOW = 2_000, 200, 10

_splitter = lru_cache(1)(Splitter.of)


@lru_cache(1)
def _aligner(decoder: Decoder) -> ReadingAligner:
    return ReadingAligner(decoder.archive)


def model_view(decoder: Decoder) -> View:
    archive = decoder.archive
    symbols, nuclei, names = archive.symbols[1:], archive.manifest.notation.nuclei, archive.formula_names()
    nuclei = nuclei.union(archive.manifest.classes.get("[nucleus]", ()))
    rare = _rare_symbols(archive.attachments.get("lexicon", b""), symbols)
    phones = [symbol for symbol in symbols if symbol not in MARKS and symbol not in rare]
    palette = {
        "Marks": [symbol for symbol in symbols if symbol in MARKS],
        "Nuclei": [symbol for symbol in phones if symbol in nuclei],
        "Others": [symbol for symbol in phones if symbol not in nuclei],
        "Rare": [symbol for symbol in rare if symbol not in MARKS],
    }
    rules = [title for name in names for title, _ in archive.steps(name) if title]
    return {"palette": palette, "machines": names, "rules": list(dict.fromkeys(rules))}


def _rare_symbols(listing: bytes | memoryview, symbols: Sequence[str]) -> list[str]:
    """Those that hardly occur in a sample of a large lexicon, whose loanwords have more phones than its language."""
    if len(listing) < SAMPLES * SAMPLE_BYTES:
        return []
    starts = range(0, len(listing), len(listing) // SAMPLES)
    sample = b" ".join(listing[start : start + SAMPLE_BYTES] for start in starts)
    counts = Counter(sample.decode(errors="ignore").split())
    return [symbol for symbol in symbols if counts[symbol] < RARE_BELOW]


def tokens_of(decoder: Decoder, text: str) -> list[str]:
    """A word alone stays whole, with any `+` in it."""
    if len(pieces := as_lines(text).split()) < 2:
        return pieces
    tokens = [token for batch in _splitter(decoder).split([as_lines(text)]) for token in batch.tokens]
    if len(tokens) > MOST_TOKENS:
        raise InputError(f"these are more than {MOST_TOKENS} words", hint="Open them as a word list under Review.")
    return tokens


def pronunciations(decoder: Decoder, words: list[str]) -> View:
    answers = decoder.decode(words, Request(CANDIDATES, scores=True))
    rows, failures = answers.rows, answers.problems.failures
    found: list[View] = [{"word": word, "failure": failures.get(n), "best": []} for n, word in enumerate(words)]
    for index, text, share, source in zip(rows.words, rows.texts, answers.probabilities, rows.sources, strict=True):
        found[index]["best"].append({"symbols": text, "probability": float(share), "source": SOURCES[source]})
    return {"words": found, "warnings": list(answers.problems.warnings.values())}


def explanation_view(decoder: Decoder, files: GrammarFiles | None, word: str, expect: str | None) -> View:
    return _explained(decoder, files, explain(decoder, word, expect))


def _explained(decoder: Decoder, files: GrammarFiles | None, report: Explanation) -> View:
    answer, winner, reading = next(iter(report.answers), ""), report.winner, report.reading
    tables = "exceptions" if report.source == "exception" else files and files.lexicons and files.lexicons[0].path.name
    view: View = {
        "word": report.word,
        "answer": answer,
        "source": report.source,
        "place": files.place_of(str(tables), report.word) if files and report.listed else None,
        "predicted": report.predicted,
        "notes": [*report.notes, *filter(None, [report.failure])],
        "syllables": syllables_of(answer.split()) if not MARKS.isdisjoint(answer.split()) else [],
        "tree": _tree(morph_tree(report.morphs), files) if report.morphs else None,
        "origins": winner.morphs if winner else [],
        "finishing": _rules(report.finishing),
        "rules": _rules(winner),
        "machines": [(*row, _source_of(row[0], files)) for row in machine_rows(winner)] if winner else [],
        "reading": reading and {"text": reading.text, "lines": reading.lines, "pieces": reading.pieces},
        "pieces": [_explained(decoder, files, piece) for piece in report.pieces],
        "verdict": [
            {"cells": own.cells, "numbers": own.numbers} if isinstance(own, Tabulated) else {"lines": own}
            for own in verdict(report)
        ],
    }
    if winner and winner.alignment and not report.listed:
        view["letters"] = [link for link in winner.alignment if link.letter != END]
    elif answer and not reading:
        pairs = _aligner(decoder).align(report.word, answer.split())
        view["letters"] = [(letter, " ".join(sounds) or "∅", None) for letter, sounds in pairs]
    return view


def _source_of(machine: str, files: GrammarFiles | None) -> str | None:
    source = STAGES[machine].source if machine in STAGES else ""
    names = files.named() if files and source else ()
    return next((name for name in sorted(names, key=len) if name.endswith((source, f"{source}/affixes.tsv"))), None)


def _rules(derivation: Derivation | None) -> list[View]:
    return [firing._asdict() for firing in derivation.firings] if derivation else []


def _tree(node: Branch | Morph, files: GrammarFiles | None) -> View:
    if isinstance(node, Branch):
        return {"name": node.name, "children": [_tree(child, files) for child in node.children]}
    place = None
    if files and node.kind == STEM:
        place = files.place_of("exceptions", node.form) or files.place_of("stems", node.form)
    elif files and node.kind != ENDING:
        place = files.place_of("affixes", node.form or "∅", node.kind)
    guessed = "guessed " * (node.kind == STEM and not node.form)
    return {"name": guessed + node.kind, "letters": node.surface, "gloss": node.gloss, "place": place}


def paradigm(decoder: Decoder, lemma: str) -> list[tuple[str, ...]]:
    (forms,), problems = pronounced_paradigms(Lemmatizer(decoder.archive), decoder, [lemma])
    if problems.failures:
        raise InputError(f"{lemma}: {problems.failures[0]}")
    return [(form.form, form.upos, form.features, " ".join(form.symbols)) for form in forms]


def lattice_picture(decoder: Decoder, word: str) -> bytes:
    answers = decoder.decode([word], Request(LATTICE_PATHS, lookup=False))
    if answers.problems.failures:
        raise InputError(f"{word}: {answers.problems.failures[0]}")
    return render(pictures.lattice_picture(word, answers.rows), "svg")


def machine_picture(decoder: Decoder, name: str) -> bytes:
    """With no name, the machines in their order."""
    archive = decoder.archive
    return render(pictures.machine_picture(archive, name) if name else pictures.cascade_picture(archive), "svg")


def report_page(decoder: Decoder, name: str, entries: list[Entry], title: str, lookup: bool, reporter: Reporter) -> str:
    examiner = Examiner(Request(CANDIDATES, lookup=lookup), reporter, lambda words, problems: None)
    run = examiner.test(name, decoder, decoder.archive.size(), entries)
    return page(Report(entries, [run], None, token_counts(None, entries)), f"{name} on {title}")
