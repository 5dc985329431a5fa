"""A compiled model, as Python programs use it."""

import gc
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from fst.errors import FstError
from fst.memory import release_memory
from g2p_fst.archive.contents import Archive
from g2p_fst.building import cache
from g2p_fst.building.locate import archive_of
from g2p_fst.decoding.aligning import Alignment, ReadingAligner
from g2p_fst.decoding.answers import SOURCES, Answers, Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.repeats import decode_tokens
from g2p_fst.decoding.streaming import BATCH, batched, map_in_order
from g2p_fst.errors import InputError, Problems
from g2p_fst.experts.ensemble import decoder_with_experts
from g2p_fst.lexicon.text import as_lines
from g2p_fst.morphology.analyzer import Analysis, Analyzer
from g2p_fst.morphology.lemmas import Form, Lemmatizer, Reading
from g2p_fst.progress import G2PWarning, Reporter

if TYPE_CHECKING:
    import pynini

    from g2p_fst.explaining.wording import Explanation

MOST_PRONUNCIATIONS = 10_000
TEXT_BLOCK = 1 << 18


@dataclass(frozen=True)
class Pronunciation:
    symbols: tuple[str, ...]
    cost: float
    probability: float
    source: str
    """"exception", "lexicon" or "model"."""
    reading: str = field(default="", compare=False)
    """The words that were read."""

    def __str__(self) -> str:
        return " ".join(self.symbols)

    @cached_property
    def alignment(self) -> Alignment:
        """Each character of the reading, with its symbols. Empty for a pronunciation that no model gave."""
        aligner, pieces = vars(self).get("_origin", (None, ()))
        return aligner.align(self.reading, self.symbols, pieces) if aligner else ()


class Token(NamedTuple):
    text: str
    line: int
    pronunciations: list[Pronunciation]


def open_decoder(model: str | PathLike[str], reporter: Reporter) -> Decoder:
    """For an archive, a grammar folder or a shipped name."""
    return _decoder_at(archive_of(model, reporter))


def open_model(model: str | PathLike[str], reporter: Reporter) -> "Model":
    if (path := archive_of(model, reporter)) == Path(model):
        return Model(path)
    # A grammar is loaded again after every edit. The collector counts objects, so it is blind to the large arrays that
    # earlier models and compiles leave in cycles.
    gc.collect()
    release_memory()
    opened = Model(path)
    opened._grammar = str(Path(model).absolute() if Path(model).exists() else model)
    return opened


def _decoder_at(path: Path) -> Decoder:
    archive = Archive.read(path)
    try:
        return decoder_with_experts(archive)
    except FstError as error:
        raise InputError(f"cannot be used as a model: {error}", path) from None
    except (KeyError, IndexError, TypeError, ValueError):
        raise InputError("cannot be used as a model: its manifest does not fit its machines", path) from None


class Model:
    """One archive, opened for decoding. Get one from `g2p_fst.load`, `train` or `compile`.

    Threads may share it. It pickles as its path.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self._opened_at = Path(path).absolute()
        self._decoder = _decoder_at(Path(path))
        self._aligner = ReadingAligner(self._decoder.archive)
        self._grammar: str | None = None

    @cached_property
    def path(self) -> Path:
        """An ordinary FAR. For a grammar, whose model the cache keeps in parts, asking for it writes one."""
        return cache.in_one_file(self._opened_at, self._decoder.archive) if self._grammar else self._opened_at

    def __reduce__(self) -> tuple[Callable[..., "Model"], tuple[str, str | None]]:
        if self._grammar:
            cache.pin(self._opened_at, self._decoder.archive)
        return _reopened, (str(self._opened_at), self._grammar)

    def __repr__(self) -> str:
        return f"Model({str(self._opened_at)!r})"

    def pronounce(
        self, word: str, n: int = 1, *, exact: bool = False, lookup: bool = True, fast: bool = False
    ) -> list[Pronunciation]:
        """Up to `n` distinct pronunciations, best first. Raises InputError if the word has none."""
        answers = self._decoder.decode([word], _request(n, exact, lookup, fast))
        if answers.problems.failures:
            raise InputError(f"{word}: {answers.problems.failures[0]}")
        return _by_word([word], answers, self._aligner)[0]

    def pronounce_all(
        self,
        words: Iterable[str],
        n: int = 1,
        *,
        exact: bool = False,
        lookup: bool = True,
        fast: bool = False,
        jobs: int = 1,
    ) -> list[list[Pronunciation]]:
        """What `pronounce` gives for each word, in order. A word that has none gets an empty list and a warning."""
        if isinstance(words, str):
            raise TypeError("pronounce_all takes a list of words; use pronounce for one")
        request = _request(n, exact, lookup, fast)
        batches: Iterator[tuple[list[str], Answers]] = map_in_order(
            lambda batch: (batch, self._decoder.decode(batch, request)), batched(words), max(1, jobs)
        )
        return [own for batch, answers in batches for own in _by_word(batch, answers, self._aligner)]

    def pronounce_text(
        self,
        text: str | Iterable[str],
        n: int = 1,
        *,
        types: bool = False,
        exact: bool = False,
        lookup: bool = True,
        fast: bool = False,
        jobs: int = 1,
    ) -> Iterator[Token]:
        """The tokens of a text, or of its lines as they come. One with no pronunciation gets `[]` and a warning."""
        from g2p_fst.decoding.splitting import Splitter, in_portions

        request, lines = _request(n, exact, lookup, fast), map(as_lines, [text] if isinstance(text, str) else text)
        blocks = (line[start : start + TEXT_BLOCK] for line in lines for start in range(0, len(line), TEXT_BLOCK))
        batches = in_portions(Splitter.of(self._decoder).split(blocks), max(1, BATCH // n), types)
        answered = map_in_order(
            lambda batch: (batch, decode_tokens(self._decoder, batch.tokens, request)), batches, max(1, jobs)
        )
        for batch, answers in answered:
            answers.problems.warnings |= batch.warnings
            yield from map(Token, batch.tokens, batch.lines, _by_word(batch.tokens, answers, self._aligner))

    def analyze(self, word: str, n: int = 1) -> list[Analysis]:
        """Up to `n` analyses, best first. Raises InputError if the word has none, or the model has no morphology."""
        (analyses,), problems = self._analyzer.analyze_and_report([word], _request(n, False, False).n)
        _raise_or_warn(word, problems)
        return analyses

    def lemmatize(self, word: str, n: int = 1) -> list[Reading]:
        """Up to `n` readings, best first: a lemma, a part of speech and features. Fails as `analyze` does."""
        (found,), problems = self._lemmatizer.lemmatize([word], _request(n, False, False).n)
        _raise_or_warn(word, problems)
        return found

    def generate(self, lemma: str) -> list[Form]:
        """The paradigm, with pronunciations. Raises InputError if no word can have this lemma."""
        (forms,), problems = pronounced_paradigms(self._lemmatizer, self._decoder, [lemma])
        _raise_or_warn(lemma, problems)
        return forms

    @cached_property
    def _lemmatizer(self) -> Lemmatizer:
        return Lemmatizer(self._decoder.archive)

    @cached_property
    def _analyzer(self) -> Analyzer:
        return Analyzer(self._decoder.archive)

    def lattice(self, word: str, n: int = 100, *, exact: bool = False) -> "pynini.Fst":
        """The model's `n` best pronunciations as a weighted acceptor with a symbol table, experts' costs included."""
        from fst.openfst import weighted_strings

        found = self.pronounce(word, n, exact=exact, lookup=False)
        symbols = self._decoder.archive.symbols
        return weighted_strings(((one.symbols, one.cost) for one in found), symbols)

    def explain(self, word: str, expect: str | None = None) -> "Explanation":
        """Its `str()` is the report of `fst explain`. `expect` has spaces between its symbols."""
        from g2p_fst.explaining.explanation import explain

        return explain(self._decoder, word, expect)


def pronounced_paradigms(
    lemmatizer: Lemmatizer, decoder: Decoder, lemmas: list[str]
) -> tuple[list[list[Form]], Problems]:
    """A form is pronounced with the boundaries that its paradigm knows, unless it is listed as a whole."""
    paradigms, problems = lemmatizer.generate(lemmas)
    for index, forms in filter(lambda pair: pair[1], enumerate(paradigms)):
        words = list(dict.fromkeys(word for form in forms for word in (form.form, form.segmented)))
        rows = decoder.decode(words, _request(1, False, True)).rows
        best = {words[word]: tuple(text.split(" ")) for word, text in zip(rows.words.tolist(), rows.texts, strict=True)}
        sources = zip(rows.words.tolist(), rows.sources.tolist(), strict=True)
        listed = {words[word] for word, source in sources if SOURCES[source] != "model"}
        for place, form in enumerate(forms):
            word = form.form if form.form in listed or form.segmented not in best else form.segmented
            forms[place] = replace(form, symbols=best.get(word, ()))
            if word not in best:
                problems.warnings[word] = f"{lemmas[index]}: the model has no pronunciation for {word}"
    return paradigms, problems


def _raise_or_warn(word: str, problems: Problems) -> None:
    if problems.failures:
        raise InputError(f"{word}: {problems.failures[0]}")
    for message in problems.warnings.values():
        warnings.warn(message, G2PWarning, stacklevel=3)


def _reopened(path: str, grammar: str | None = None) -> Model:
    """A worker is sent the model with every task, and should open it only once."""
    if grammar and not cache.is_whole(Path(path)):  # the cache was emptied, or is another machine's
        if (compiled := archive_of(grammar, Reporter())).name != Path(path).name:
            raise InputError("it has changed since this model was pickled, and the cache has lost the model", grammar)
        path = str(compiled)
    try:
        status = os.stat(path)
    except OSError as error:
        hint = "Every worker needs it at this path."
        raise InputError(f"cannot be read: {error.strerror}", path, hint=hint) from None
    opened = _opened(path, status.st_ino, status.st_size, 0 if grammar else status.st_mtime_ns)
    opened._grammar = grammar
    return opened


@lru_cache(4)
def _opened(path: str, *version: int) -> Model:
    return Model(path)


def _request(n: int, exact: bool, lookup: bool, fast: bool = False) -> Request:
    if not 1 <= n <= MOST_PRONUNCIATIONS:
        raise InputError(f"n must be from 1 to {MOST_PRONUNCIATIONS:,}, not {n}")
    return Request(int(n), exact, lookup, scores=True, fast=fast)


def _by_word(words: list[str], answers: Answers, aligner: ReadingAligner) -> list[list[Pronunciation]]:
    failures = (f"{words[index]}: {cause}" for index, cause in sorted(answers.problems.failures.items()))
    for message in (*answers.problems.warnings.values(), *failures):
        warnings.warn(message, G2PWarning, stacklevel=3)
    rows = answers.rows
    grouped: list[list[Pronunciation]] = [[] for _ in words]
    columns = (
        rows.words.tolist(),
        rows.texts,
        rows.costs.tolist(),
        answers.probabilities.tolist(),
        rows.sources.tolist(),
    )
    for index, text, cost, probability, source in zip(*columns, strict=True):
        reading = answers.readings.get((index, text))
        read, pieces = (reading.text, reading.pieces) if reading else (words[index], ())
        found = Pronunciation(tuple(text.split(" ")), cost, probability, SOURCES[source], read)
        vars(found)["_origin"] = aligner, pieces  # not a field, which `asdict` would copy
        grouped[index].append(found)
    return grouped
