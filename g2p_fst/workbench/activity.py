"""Long work as the page sees it: its progress and warnings, and a way to stop it."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from g2p_fst.progress import Reporter, Tick

MOST_WARNINGS = 200


class Cancelled(Exception):
    pass


class Activity(Reporter):
    def __init__(self, title: str, is_outdated: Callable[[], bool] = lambda: False) -> None:
        self.title, self._is_outdated = title, is_outdated
        self.warnings: list[str] = []
        self.cancelled = threading.Event()
        self._done, self._steps = 0, 0

    def warn(self, message: str) -> None:
        if message not in self.warnings and len(self.warnings) <= MOST_WARNINGS:
            self.warnings.append(message if len(self.warnings) < MOST_WARNINGS else "There are more warnings.")

    def begin(self, description: str, steps: int | None) -> None:
        self.title, self._done, self._steps = description, 0, steps or 0

    def tick(self) -> None:
        self._done += 1
        self.check()

    def check(self) -> None:
        if self.cancelled.is_set() or self._is_outdated():
            raise Cancelled

    @contextmanager
    def task(self, description: str, steps: int | None = None) -> Iterator[Tick]:
        self.begin(description, steps)
        yield self.tick

    def view(self) -> dict[str, Any]:
        return {"title": self.title, "share": self._done / self._steps if self._steps else None}
