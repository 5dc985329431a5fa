"""A chunk is what one letter stands for: phones and marks, or nothing. The n-gram writes it as one symbol."""

from collections.abc import Sequence

from fst.machine import Symbols, symbol_table

Chunk = tuple[str, ...]

SILENT = "<no sound>"


def chunk_symbols(inventory: Sequence[Chunk]) -> Symbols:
    return symbol_table(" ".join(chunk) or SILENT for chunk in inventory)


def chunk_of(name: str) -> Chunk:
    return () if name == SILENT else tuple(name.split(" "))


def symbols_in(chunks: Symbols) -> set[str]:
    return {symbol for name in chunks[1:] for symbol in chunk_of(name)}
