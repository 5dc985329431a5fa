"""The rows under review, and the decisions on them."""

import unicodedata
from pathlib import Path
from typing import Literal, NamedTuple

from g2p_fst.building.recipe import grammar_recipe
from g2p_fst.curation.checking import suspects
from g2p_fst.curation.corrections import LineEdit, as_entry, as_exception, typed_symbols
from g2p_fst.curation.suggesting import suggestions
from g2p_fst.decoding.answers import SOURCES, Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.errors import InputError
from g2p_fst.exchange.writers import Writer
from g2p_fst.grammar.folder import LexiconFile
from g2p_fst.grammar.lineage import citation
from g2p_fst.progress import Reporter
from g2p_fst.workbench.files import TEXT_SUFFIXES, GrammarFiles
from g2p_fst.workbench.word_lists import BATCH, in_batches

Target = Literal["exceptions", "lexicon"]

FINDINGS, SUGGESTIONS = 200, 20


class Row(NamedTuple):
    word: str
    symbols: str
    probability: float | None
    note: str
    """Its source, or why it has no pronunciation, or why it is doubted."""
    suggestion: str = ""


class Decision(NamedTuple):
    word: str
    symbols: str
    place: str
    """Empty if nothing had to be written."""
    edit: LineEdit | None


def least_certain_first(decoder: Decoder, words: list[str], reporter: Reporter) -> list[Row]:
    rows = in_batches(lambda batch: scored_rows(decoder, batch), words, "Sorting by certainty", reporter)
    return sorted((row for own in rows for row in own), key=lambda row: (row.note in SOURCES[:2], row.probability or 0))


def scored_rows(decoder: Decoder, words: list[str]) -> list[Row]:
    answers = decoder.decode(words, Request(scores=True))
    rows = [Row(word, "", None, answers.problems.failures.get(index, "")) for index, word in enumerate(words)]
    columns = answers.rows.words.tolist(), answers.rows.texts, answers.probabilities.tolist(), answers.rows.sources
    for index, text, probability, source in zip(*columns, strict=True):
        rows[index] = Row(words[index], text, round(probability, 4), SOURCES[source])
    return rows


def worth_transcribing(decoder: Decoder, words: list[str], reporter: Reporter) -> list[Row]:
    """Those of `fst suggest`. They are few, so that the model soon learns from them."""
    return scored_rows(decoder, [own.word for own in suggestions(words, SUGGESTIONS, decoder, reporter)])


def findings(grammar: Path, reporter: Reporter) -> list[Row]:
    """Those of `fst check` in the grammar's first lexicon."""
    recipe = grammar_recipe(grammar)
    if not recipe.lexicons:
        raise InputError("this grammar has no lexicon to check")
    found = suspects(recipe._replace(lexicons=recipe.lexicons[:1], substituted=True), FINDINGS, reporter)
    return [
        Row(own.word, " ".join(own.symbols), None, "; ".join(own.reasons), " ".join(own.suggestion)) for own in found
    ]


def own_lexicon(files: GrammarFiles) -> LexiconFile | None:
    """The first that corrections can go into."""
    return next((own for own in files.lexicons if own.path.suffix in TEXT_SUFFIXES and files.may_write(own.path)), None)


def decide(files: GrammarFiles, decoder: Decoder, word: str, text: str, wrong: str, target: Target) -> Decision:
    """`wrong` is what the row said before."""
    word, known = unicodedata.normalize("NFC", word), frozenset(decoder.archive.symbols[1:])
    symbols = typed_symbols(text, known, may_be_new=target == "lexicon")
    if target == "exceptions":
        edit = as_exception(files.writable(files.folder / "exceptions.tsv"), word, symbols, known)
    elif not (lexicon := own_lexicon(files)):
        raise InputError("this grammar has no lexicon of its own", hint="Write it to exceptions.tsv.")
    elif decoder.lookup.exceptions.find([word]):
        raise InputError(f"{word} has an exception, which outranks the lexicon", hint="Write it to exceptions.tsv.")
    else:
        edit = as_entry(lexicon, decoder.archive, word, symbols, tuple(wrong.split()))
    place = f"{citation(edit.path, files.folder)}:{edit.number}" if edit else ""
    return Decision(word, " ".join(symbols), place, edit)


def written_out(decoder: Decoder, words: list[str], form: str, alphabet: str | None, reporter: Reporter) -> str:
    """As `fst decode` prints them. A word that is left out gets a warning."""
    writer, lines = Writer(decoder.archive, form, alphabet), []
    with reporter.task("Writing the list", -(-len(words) // BATCH)) as tick:
        for start in range(0, len(words), BATCH):
            answers = decoder.decode(batch := words[start : start + BATCH], Request())
            lines += writer.records(batch, answers)[1]
            for index, cause in sorted(answers.problems.failures.items()):
                reporter.warn(f"{batch[index]} is left out: {cause}")
            tick()
    return writer.opening + "".join(line + "\n" for line in lines) + writer.closing
