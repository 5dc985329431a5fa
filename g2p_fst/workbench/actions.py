"""What the page can ask for. Each public method is a route, and its arguments are the fields of the request."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from g2p_fst.curation.corrections import typed_symbols
from g2p_fst.errors import InputError
from g2p_fst.evaluation.examples import EXAMPLES, read_examples
from g2p_fst.exchange.alphabets import ALPHABETS
from g2p_fst.exchange.writers import FORMATS
from g2p_fst.grammar.lineage import citation
from g2p_fst.lexicon.entries import Entry
from g2p_fst.workbench import review, views
from g2p_fst.workbench.activity import Activity
from g2p_fst.workbench.bench import Bench
from g2p_fst.workbench.files import GrammarFiles
from g2p_fst.workbench.review import Decision, Row, Target
from g2p_fst.workbench.views import View
from g2p_fst.workbench.word_lists import WordList, read_list
from g2p_fst.workbench.worker import Worker

TURN_SECONDS = 10
"""Long work waits so long for other work, such as the opening of the first list."""

Word = Annotated[str, Meta(min_length=1, max_length=1_000, pattern=r"\S")]
Text = Annotated[str, Meta(max_length=5_000)]


class Actions:
    def __init__(self, name: str, bench: Bench, lists: dict[str, Path], worker: Worker, copying: str | None) -> None:
        """`copying` is the command that makes an editable copy, if this is none."""
        self._name, self._bench, self._lists, self._worker, self._copying = name, bench, lists, worker, copying
        self._job: Activity | None = None
        self._one_job, self._one_write = threading.Lock(), threading.Lock()
        self._rows: list[Row] = []
        self._reviewing = ""
        self._decisions: list[Decision] = []
        self.report = ""

    def state(self) -> View:
        bench, files = self._bench, self._bench.files
        lexicon = review.own_lexicon(files) if files else None
        is_waiting = bench.is_outdated()  # read first: the activity begins before the files count as compiled
        activities = [own.view() for own in (bench.activity, self._job) if own]
        return {
            "name": self._name,
            "copying": self._copying,
            "model": bench.models,
            "comparison": bench.comparisons,
            "activities": activities or [Activity("Compiling").view()] * is_waiting,
            "error": bench.error and self.described(bench.error),
            "warnings": [self._shortened(warning) for warning in bench.warnings],
            "files": files.listing() if files else [],
            "lists": list(self._lists),
            "list": bench.word_list and bench.word_list.name,
            "lexicon": files and lexicon and citation(lexicon.path, files.folder),
            "formats": FORMATS,
            "alphabets": ALPHABETS,
        }

    def model(self) -> View:
        return views.model_view(self._bench.decoder)

    def changes(self) -> list[dict[str, object]]:
        return self._bench.changes

    def cancel(self) -> None:
        """The page's own request goes first."""
        if activity := self._job or self._bench.activity:
            activity.cancelled.set()

    def compile(self) -> None:
        self._bench.look_again(compiling=True)

    def pronounce(self, text: Text) -> View:
        decoder = self._bench.decoder
        return views.pronunciations(decoder, views.tokens_of(decoder, text))

    def candidates(self, word: Word) -> View:
        return views.pronunciations(self._bench.decoder, [word])

    def explain(self, word: Word, expect: Text = "") -> View:
        decoder, expected = self._bench.decoder, expect.strip() or None
        if expected and " " not in expected:
            expected = " ".join(typed_symbols(expected, decoder.archive.symbols[1:]))
        return views.explanation_view(decoder, self._bench.files, word, expected)

    def paradigm(self, lemma: Word) -> list[tuple[str, ...]]:
        return views.paradigm(self._bench.decoder, lemma.strip())

    def lattice(self, word: Word) -> str:
        return views.lattice_picture(self._bench.decoder, word.strip()).decode()

    def machine(self, name: Text) -> str:
        return views.machine_picture(self._bench.decoder, name).decode()

    def read(self, name: Word) -> View:
        file = self._files.read(name)
        return {"text": file.text, "version": file.version, "writable": self._files.may_write(file.path)}

    def save(self, name: Word, text: str, version: Word) -> str:
        with self._writing():
            return self._files.save(name, text, version)

    def open_list(self, name: Word) -> View:
        """One that the command line names, or that was uploaded."""
        if name not in self._lists:
            raise InputError(f"there is no list {name!r}")
        with self._working(f"Reading {name}") as activity:
            try:
                self._bench.word_list = self._worker.run(activity, read_list, name, self._lists[name])
            except InputError as error:
                raise InputError(error.cause, name, error.line, error.column, error.text, error.hint) from None
            self._bench.look_again()
            return {"warnings": [warning.replace(str(self._lists[name]), name) for warning in activity.warnings]}

    def sort_list(self) -> View:
        with self._working("Waiting for the model") as activity:
            self._bench.await_compile(activity)
            rows = review.least_certain_first(self._bench.decoder, list(self._word_list.words), activity)
        return self._reviewed("list", rows)

    def suggest(self) -> View:
        """By the model that has learnt the decisions so far."""
        with self._working("Waiting for the model") as activity:
            self._bench.await_compile(activity)
            rows = review.worth_transcribing(self._bench.decoder, list(self._word_list.words), activity)
            if not (self._bench.files and review.own_lexicon(self._bench.files)):
                activity.warn("This grammar has no lexicon of its own, so it learns only whole words from corrections.")
        return self._reviewed("suggest", rows) | {"warnings": activity.warnings}

    def check(self) -> View:
        with self._working("Checking the lexicon") as activity:
            rows = self._worker.run(activity, review.findings, self._files.folder)
        return self._reviewed("check", rows)

    def rows(self) -> View:
        decided = {own.word: (own.symbols, own.place) for own in self._decisions}
        return {"kind": self._reviewing, "rows": self._rows, "decided": list(decided.items())}

    def updates(self) -> list[tuple[str, str]]:
        """The words of the list that no longer sound as their rows say."""
        answers = self._bench.word_list.answers if self._bench.word_list and self._reviewing != "check" else None
        pairs = ((row.word, (answers or {}).get(row.word, row.symbols), row.symbols) for row in self._rows)
        return [(word, now) for word, now, before in pairs if now != before]

    def decide(self, word: Word, symbols: Text, target: Target, wrong: Text = "", keep: bool = False) -> View:
        """With `keep`, the entry was right, and nothing is written."""
        with self._writing():
            decision = Decision(word, symbols, "", None)
            if not keep:
                decision = review.decide(self._files, self._bench.decoder, word, symbols, wrong, target)
            self._decisions.append(decision._replace(word=word))
            self._bench.corrected += [word] * bool(decision.edit)
            return {"symbols": decision.symbols, "place": decision.place}

    def undo(self) -> View:
        with self._writing():
            if not self._decisions:
                raise InputError("there is nothing to undo")
            word, _, _, edit = self._decisions.pop()
            if edit:
                self._files.writable(edit.path)
                edit.undo()
                self._bench.corrected.append(word)
            earlier = [(own.symbols, own.place) for own in self._decisions if own.word == word]
            return {"word": word, "decided": earlier[-1] if earlier else None}

    def download(self, form: Word, alphabet: Text = "") -> View:
        if form not in FORMATS or alphabet not in ("", *ALPHABETS):
            raise InputError("there is no such format or alphabet")
        words = [row.word for row in self._rows] if self._reviewing == "check" else list(self._word_list.words)
        with self._working("Waiting for the model") as activity:
            self._bench.await_compile(activity)
            if self._bench.error:
                activity.warn("The grammar has an error, so this comes from its last good model.")
            text = review.written_out(self._bench.decoder, list(dict.fromkeys(words)), form, alphabet or None, activity)
            return {"text": text, "warnings": activity.warnings}

    def evaluate(self, lookup: bool = True) -> None:
        """On the list if it has pronunciations, and otherwise on the examples. The page is then at /report."""
        with self._working("Waiting for the model") as activity:
            self._bench.await_compile(activity)
            decoder, word_list = self._bench.decoder, self._bench.word_list
            title, entries = (word_list.name, word_list.entries()) if word_list else ("", [])
            if not entries and (files := self._bench.files):
                examples = read_examples(files.folder / EXAMPLES, frozenset(decoder.archive.symbols[1:]))
                entries = [Entry(own.word, own.transcription.symbols) for own in examples if not own.forbidden]
                title = EXAMPLES
            if not entries:
                raise InputError("there is nothing to score against", hint="Open a list that has pronunciations.")
            self.report = views.report_page(decoder, self._name, entries, title, lookup, activity)

    def described(self, error: InputError) -> View:
        files, path = self._bench.files, Path(error.path) if error.path else None
        name = citation(path, files.folder) if files and path and path.is_absolute() else path and str(path)
        texts = {"cause": self._shortened(error.cause), "text": error.text, "hint": error.hint}
        return {"file": name, "line": error.line, "column": error.column, **texts}

    def _shortened(self, message: str) -> str:
        return message.replace(f"{self._bench.source}/", "")

    def _reviewed(self, kind: str, rows: list[Row]) -> View:
        self._reviewing, self._rows = kind, rows
        return self.rows()

    @property
    def _files(self) -> GrammarFiles:
        if self._bench.files is None:
            raise InputError("an archive has no grammar files", hint=self._copying)
        return self._bench.files

    @property
    def _word_list(self) -> WordList:
        if self._bench.word_list is None:
            raise InputError("no word list is open")
        return self._bench.word_list

    @contextmanager
    def _writing(self) -> Iterator[None]:
        if self._copying:
            raise InputError("this model is read-only", hint=f"Make an editable copy with: {self._copying}")
        with self._one_write:
            yield
        self._bench.look_again()

    @contextmanager
    def _working(self, title: str) -> Iterator[Activity]:
        if not self._one_job.acquire(timeout=TURN_SECONDS):
            raise InputError("other work is under way", hint="Wait for it, or cancel it.")
        try:
            self._job = Activity(title)
            yield self._job
        finally:
            self._job = None
            self._one_job.release()


ROUTED: dict[str, Callable[..., Any]] = {
    name: method
    for name, method in vars(Actions).items()
    if callable(method) and name[0] != "_" and name != "described"
}
