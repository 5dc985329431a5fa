"""A recipe's lexicons, read once however many steps of a build need them."""

from collections.abc import Collection
from functools import reduce
from operator import add

from g2p_fst.building.recipe import Recipe
from g2p_fst.lexicon.formats import read_packed
from g2p_fst.lexicon.packed import PackedEntries
from g2p_fst.lexicon.stand_ins import bearing_on_reading
from g2p_fst.progress import Reporter


class Lexicons:
    def __init__(self, recipe: Recipe) -> None:
        self._files = recipe.lexicons
        self._read: dict[object, PackedEntries] = {}

    def entries(self, phones: Collection[str], reporter: Reporter) -> PackedEntries:
        """They are read again if a file has been written to. A pipe is never read again."""
        statuses = [file.path.stat() for file in self._files if file.path.is_file()]
        key = *bearing_on_reading(phones), *((own.st_ino, own.st_size, own.st_ctime_ns) for own in statuses)
        if key not in self._read:
            with reporter.task("Reading the lexicon"):
                self._read = {key: reduce(add, (read_packed(*file, phones=phones) for file in self._files))}
        return self._read[key]
