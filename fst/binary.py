"""OpenFst's binary format for one `const` FST with standard arcs."""

import struct
from typing import NamedTuple

import numpy as np

from fst.errors import FstError
from fst.machine import ARC, STATE, Machine, Symbols

FST_MAGIC = 2125659606
SYMBOLS_MAGIC = 2125658996
UNALIGNED_VERSION = 2
HAS_INPUT_SYMBOLS, HAS_OUTPUT_SYMBOLS, IS_ALIGNED = 1, 2, 4
EXPANDED, INPUT_SORTED = 0x1, 0x10000000
ALIGNMENT = 16

Piece = bytes | memoryview


class Reader:
    """Reads fields from a buffer, and refuses to read past its end."""

    def __init__(self, buffer: memoryview, position: int = 0) -> None:
        self.buffer, self.position = buffer, position

    def take(self, size: int) -> memoryview:
        if size < 0 or not 0 <= self.position <= len(self.buffer) - size:
            raise FstError("it is cut short or damaged")
        self.position += size
        return self.buffer[self.position - size : self.position]

    def numbers(self, layout: str) -> tuple[int, ...]:
        return struct.unpack(layout, self.take(struct.calcsize(layout)))

    def string(self) -> memoryview:
        return self.take(int.from_bytes(self.take(4), "little", signed=True))


class Header(NamedTuple):
    flags: int
    start: int
    states: int
    arcs: int


def pack_string(text: bytes) -> bytes:
    return struct.pack("<i", len(text)) + text


def as_text(raw: memoryview) -> str:
    try:
        return str(raw, "utf-8")
    except UnicodeDecodeError:
        raise FstError("it is damaged: a name is not UTF-8") from None


def machine_pieces(machine: Machine, offset: int = 0) -> list[Piece]:
    """The machine's bytes, for writing at `offset` in a file."""
    header = _pack_header(
        Header(HAS_INPUT_SYMBOLS | HAS_OUTPUT_SYMBOLS, machine.start, len(machine.states), len(machine.arcs))
    )
    header += _pack_symbols(b"input", machine.inputs)
    # Spaces after the table's name align the arrays, so that they can be searched where they lie.
    padding = -(offset + len(header) + len(_pack_symbols(b"output", machine.outputs))) % ALIGNMENT
    header += _pack_symbols(b"output" + b" " * padding, machine.outputs)
    return [header, machine.states.view(np.uint8).data, machine.arcs.view(np.uint8).data]


def attachment_pieces(content: Piece) -> list[Piece]:
    """An empty FST whose symbol table has `content` as its only symbol: data that stock tools carry along."""
    table = _pack_table_header(b"attachment", 1) + struct.pack("<i", len(content))
    return [_pack_header(Header(HAS_INPUT_SYMBOLS, -1, 0, 0)) + table, content, struct.pack("<q", 0)]


def read_machine(reader: Reader) -> Machine:
    """A view of the buffer. Nothing here checks the arrays' contents: `fst.validation` does."""
    header = _read_header(reader)
    inputs = _read_symbols(reader) if header.flags & HAS_INPUT_SYMBOLS else ()
    outputs = _read_symbols(reader) if header.flags & HAS_OUTPUT_SYMBOLS else ()
    arrays = []
    for count, layout in ((header.states, STATE), (header.arcs, ARC)):
        if header.flags & IS_ALIGNED:
            reader.take(-reader.position % ALIGNMENT)
        array = np.frombuffer(reader.take(count * layout.itemsize), layout)
        arrays.append(array if array.flags.aligned else array.copy())
    return Machine(header.start, arrays[0], arrays[1], inputs, outputs)


def read_attachment(reader: Reader) -> memoryview:
    if not _read_header(reader).flags & HAS_INPUT_SYMBOLS or _read_table_header(reader) != 1:
        raise FstError("it is damaged: an attachment is missing")
    return reader.string()


def _pack_header(header: Header) -> bytes:
    kind = struct.pack("<i", FST_MAGIC) + pack_string(b"const") + pack_string(b"standard")
    return kind + struct.pack("<iiQqqq", UNALIGNED_VERSION, header.flags, EXPANDED | INPUT_SORTED, *header[1:])


def _read_header(reader: Reader) -> Header:
    if reader.numbers("<i") != (FST_MAGIC,):
        raise FstError("it is damaged: an entry is not an FST")
    kind, arc_type = as_text(reader.string()), as_text(reader.string())
    if (kind, arc_type) != ("const", "standard"):
        raise FstError(f"it holds a {kind!r} FST with {arc_type!r} arcs, where 'const' and 'standard' are needed")
    _, flags, _, start, states, arcs = reader.numbers("<iiQqqq")
    return Header(flags, start, states, arcs)


def _pack_table_header(name: bytes, size: int) -> bytes:
    return struct.pack("<i", SYMBOLS_MAGIC) + pack_string(name) + struct.pack("<qq", size, size)


def _read_table_header(reader: Reader) -> int:
    if reader.numbers("<i") != (SYMBOLS_MAGIC,):
        raise FstError("it is damaged: a symbol table is missing")
    reader.string()
    return reader.numbers("<qq")[1]


def _pack_symbols(name: bytes, symbols: Symbols) -> bytes:
    rows = (pack_string(symbol.encode()) + struct.pack("<q", label) for label, symbol in enumerate(symbols))
    return _pack_table_header(name, len(symbols)) + b"".join(rows)


def _read_symbols(reader: Reader) -> Symbols:
    """Without `reader`'s own checks, as a start reads ten thousand symbols."""
    count, buffer, names = _read_table_header(reader), reader.buffer, []
    position, size_at, label_at = reader.position, struct.Struct("<I").unpack_from, struct.Struct("<q").unpack_from
    try:
        for label in range(count):
            end = position + 4 + size_at(buffer, position)[0]
            if label_at(buffer, end)[0] != label:
                raise FstError("a symbol table is not numbered 0, 1, 2 and so on")
            names.append(str(buffer[position + 4 : end], "utf-8"))
            position = end + 8
    except struct.error:
        raise FstError("it is cut short or damaged") from None
    except UnicodeDecodeError:
        raise FstError("it is damaged: a name is not UTF-8") from None
    reader.position = position
    return tuple(names)
