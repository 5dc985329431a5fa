"""Rows that cannot be read: a few are slips, and many mean that the file is not what it seemed."""

from g2p_fst.errors import InputError
from g2p_fst.lexicon.text import warn

_FEW, _SHARE_OF_SMALL_FILE, _SHARE = 3, 0.25, 0.05


class BadRows:
    def __init__(self, source: str) -> None:
        self._source, self._count = source, 0
        self._first: tuple[str, int, str, str | None] | None = None

    def add(self, cause: str, number: int, text: str, hint: str | None = None) -> None:
        self._count += 1
        if self._first is None or number < self._first[1]:
            self._first = cause, number, text, hint

    def report(self, good: int) -> None:
        """One warning if they are few beside the `good` rows, and otherwise an error."""
        if self._first is None:
            return
        (cause, number, text, hint), count, total = self._first, self._count, self._count + good
        if count > total * (_SHARE_OF_SMALL_FILE if count <= _FEW else _SHARE):
            others = f"; {count:,} of {total:,} rows cannot be read, too many to skip" if count > 1 else ""
            raise InputError(cause + others, self._source, number, text=text, hint=hint)
        skipped = "1 bad row is skipped" if count == 1 else f"{count:,} bad rows are skipped, and this is the first"
        warn(f"{skipped}: {cause}", self._source, number)
