"""The open grammar and its last good model. One thread follows the files: it compiles, and then compares."""

import threading
import time
from collections.abc import Callable
from pathlib import Path

from fst.memory import release_memory
from g2p_fst.building.locate import archive_of
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.shared_candidates import share_candidates
from g2p_fst.errors import InputError
from g2p_fst.evaluation.examples import EXAMPLES
from g2p_fst.model import open_decoder
from g2p_fst.workbench import changes
from g2p_fst.workbench.activity import Activity, Cancelled
from g2p_fst.workbench.files import GrammarFiles, Stamp
from g2p_fst.workbench.word_lists import WordList, answers_of
from g2p_fst.workbench.worker import Worker, as_input_error

WATCH_SECONDS = 0.3
PATIENCE_SECONDS = 3
"""A compile that is outdated by a newer save may finish within this time, as that is quicker than a new process."""


class Bench:
    def __init__(self, source: Path, files: GrammarFiles | None, worker: Worker) -> None:
        """`source` is the grammar's folder, or an archive, which has no `files`."""
        self.source, self.files, self._worker = source, files, worker
        self.path: Path | None = None
        self.models = 0
        self.error: InputError | None = None
        self.warnings: list[str] = []
        self.activity: Activity | None = None
        self.word_list: WordList | None = None
        self.changes: list[dict[str, object]] = []
        self.comparisons = 0
        self.corrected: list[str] = []
        """The words whose relatives have yet to be compared."""
        self._decoder: Decoder | None = None
        self._compared: Decoder | None = None
        self._compiled: Stamp | None = None
        self._wake, self._closed, self._is_compiling = threading.Event(), False, False
        self._thread = threading.Thread(target=self._follow, daemon=True)

    @property
    def decoder(self) -> Decoder:
        if self._decoder is None:
            raise InputError("the grammar has not compiled yet" if self.error else "the model is being compiled")
        return self._decoder

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        self._worker.stop()

    def look_again(self, compiling: bool = False) -> None:
        self._compiled = None if compiling else self._compiled
        self._wake.set()

    def is_outdated(self) -> bool:
        return self._compiled != self._stamp()

    def await_compile(self, activity: Activity) -> None:
        """Until the model is that of the files, or they have failed to compile."""
        while self.is_outdated() or self._is_compiling:
            activity.check()
            time.sleep(0.05)

    def _stamp(self) -> Stamp:
        return self.files.stamp() if self.files else []

    def _follow(self) -> None:
        while not self._closed:
            self._wake.clear()
            if self.is_outdated():
                self._attempt(self._compile)
            elif self._decoder and (word_list := self.word_list) and word_list.answers is None:
                self._attempt(lambda: self._listen_to(word_list))
            else:
                if self.files and not self._closed:
                    self._worker.start()
                self._wake.wait(WATCH_SECONDS)

    def _attempt(self, work: Callable[[], None]) -> None:
        try:
            work()
        except Cancelled:
            pass
        except Exception as error:
            self.error = as_input_error(error)
        finally:
            self.activity, self._is_compiling = None, False

    def _compile(self) -> None:
        started = time.monotonic()
        activity = self.activity = Activity(
            "Compiling", lambda: self._closed or (time.monotonic() - started > PATIENCE_SECONDS and self.is_outdated())
        )
        self._is_compiling, corrected = True, list(self.corrected)
        if self.files:
            self.files.survey()
        self._compiled = self._stamp()
        try:
            path = self._worker.run(activity, archive_of, self.source) if self.files else self.source
        except Cancelled:
            if activity.cancelled.is_set():
                self.error = InputError("The compile was cancelled.")
            raise
        if path != self.path:
            share_candidates(self._decoder, decoder := open_decoder(path, activity))
            self._decoder, self.path, self.warnings = decoder, path, activity.warnings
            self.models += 1
            release_memory()
        self.error, self._is_compiling = None, False
        self._compare(corrected)

    def _compare(self, corrected: list[str]) -> None:
        """With the last model that was compared in full, so that quick saves in a row lose no change."""
        activity = self.activity = Activity("Comparing", lambda: self._closed or self.is_outdated())
        old, new, word_list = self._compared or self.decoder, self.decoder, self.word_list
        self._compared, groups, error = old, [], None
        if corrected:
            words = word_list.words if word_list else ()
            groups.append(changes.of_relatives(dict.fromkeys(corrected), words, old, new))
        try:
            groups += [changes.of_examples(self.files.folder / EXAMPLES, old, new)] if self.files else []
        except InputError as fault:
            error = fault
        self._publish(groups)
        if word_list and (before := word_list.answers) is not None:
            title = f"Comparing {word_list.name}"
            after = before if old is new else answers_of(new, list(before), title, activity)
            word_list.answers = after
            self._publish([*groups, changes.of_list(word_list, before, after)])
        self._compared, self.error = new, error
        del self.corrected[: len(corrected)]

    def _publish(self, groups: list[dict[str, object]]) -> None:
        self.changes = groups
        self.comparisons += 1

    def _listen_to(self, word_list: WordList) -> None:
        """Takes the answers that the next model's will be compared with. An edit waits for them."""
        activity = self.activity = Activity("", lambda: self._closed or self.word_list is not word_list)
        decoder, title = self._compared or self.decoder, f"Pronouncing {word_list.name}"
        try:
            word_list.answers = answers_of(decoder, list(word_list.words), title, activity)
        finally:
            if word_list.answers is None and self.word_list is word_list:
                self.word_list = None
