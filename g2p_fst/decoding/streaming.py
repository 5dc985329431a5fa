"""Work on a stream of batches with several threads, in order and in bounded memory."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from itertools import islice
from queue import Queue
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

BATCH = 12_500
"""Large enough that many words in a batch start alike, and share their search."""


class TextBatch(NamedTuple):
    tokens: list[str]
    lines: list[int]
    """Each token's, from 1. Empty for a word list."""
    last_line: int
    """The last that has begun, with tokens or without."""
    warnings: dict[str, str]
    """By character."""


def batched(items: Iterable[Item], size: int = BATCH) -> Iterator[list[Item]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def map_in_order(function: Callable[[Item], Result], items: Iterable[Item], jobs: int) -> Iterator[Result]:
    """Like `map`. The workers fetch the items, so a result comes out even while the next item is being waited for."""
    if jobs == 1:
        yield from map(function, items)
        return
    iterator, turn, stopped = iter(items), threading.Lock(), threading.Event()
    results: Queue[Future[Result] | None] = Queue(2 * jobs)

    def work() -> None:
        while True:
            result: Future[Result] = Future()
            with turn:
                if stopped.is_set():
                    return
                try:
                    item = next(iterator)
                except Exception as error:
                    stopped.set()
                    result.set_exception(error)
                    results.put(None if isinstance(error, StopIteration) else result)
                    return
                results.put(result)
            try:
                result.set_result(function(item))
            except Exception as error:
                result.set_exception(error)

    for _ in range(jobs):
        threading.Thread(target=work, daemon=True).start()
    try:
        while (result := results.get()) is not None:
            yield result.result()
    finally:
        stopped.set()
        while not results.empty():  # frees a worker that waits for room
            results.get()
