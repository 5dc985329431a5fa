"""FAR archives (OpenFst's `sttable` type), written from arrays and searched where they lie."""

import mmap
import struct
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from zlib_ng.zlib_ng import crc32

from fst import binary
from fst.errors import FstError
from fst.files import replacing
from fst.machine import Machine
from fst.symbol_names import escaped, unescaped
from fst.validation import validate

MAGIC = 2125656924
VERSION = 1
CHECKSUM = "~checksum"
"""The last entry: the CRC-32 of all entries before it."""

Contents = Mapping[str, Machine | bytes | memoryview]


def write_far(path: Path, contents: Contents, durable: bool = True) -> None:
    """Machines and attachments, by name. The same contents give the same bytes."""
    with replacing(path, durable) as file:
        offset = file.write(struct.pack("<ii", MAGIC, VERSION))
        positions, checksum = [], 0
        for name in [*sorted(contents, key=str.encode), CHECKSUM]:
            positions.append(offset)
            key = binary.pack_string(name.encode())
            item = b"%08x" % checksum if name == CHECKSUM else contents[name]
            if isinstance(item, Machine):
                pieces = binary.machine_pieces(escaped(item), offset + len(key))
            else:
                pieces = binary.attachment_pieces(item)
            for piece in (key, *pieces):
                offset, checksum = offset + file.write(piece), crc32(piece, checksum)
        file.write(struct.pack(f"<{len(positions) + 2}q", len(positions), *positions, len(positions)))


def is_far(path: Path) -> bool:
    with open(path, "rb") as file:
        return file.read(4) == struct.pack("<i", MAGIC)


class Far:
    """Its machines are views of the file's bytes, checked before they are handed out.

    A `mapped` file opens faster and is shared between processes, but writing over it would kill them.
    """

    def __init__(self, path: Path, mapped: bool = False) -> None:
        with open(path, "rb") as file:
            if file.read(8) != struct.pack("<ii", MAGIC, VERSION):
                raise FstError("it is not a FAR archive")
            file.seek(0)
            content = (
                mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if mapped else np.fromfile(file, np.uint8).data
            )
        self._buffer = memoryview(content).toreadonly()
        size = len(self._buffer)
        (count,) = binary.Reader(self._buffer, size - 8).numbers("<q")
        if not 0 <= count <= size // 8:
            raise FstError("it is cut short or damaged")
        repeated, *positions = binary.Reader(self._buffer, size - 8 * (count + 2)).numbers(f"<{count + 1}q")
        if repeated != count:
            raise FstError("it is cut short or damaged")
        self._positions = {}
        for position in positions:
            reader = binary.Reader(self._buffer, position)
            name = binary.as_text(reader.string())
            self._positions[name] = reader.position

    def verify(self) -> None:
        """Finds damage that leaves the structure sound, such as a changed weight. It needs a checksum."""
        if CHECKSUM in self:
            end = self._positions[CHECKSUM] - len(binary.pack_string(CHECKSUM.encode()))
            if self.attachment(CHECKSUM) != b"%08x" % crc32(self._buffer[8:end]):
                raise FstError("it is damaged: its checksum does not match")

    def __contains__(self, name: str) -> bool:
        return name in self._positions

    def names(self) -> list[str]:
        return [name for name in self._positions if name != CHECKSUM]

    def machine(self, name: str, escapes: bool = True, trusted: bool = False) -> Machine:
        machine = binary.read_machine(self._reader(name))
        if not trusted:
            validate(machine, name)
        return unescaped(machine) if escapes else machine

    def attachment(self, name: str) -> memoryview:
        return binary.read_attachment(self._reader(name))

    def _reader(self, name: str) -> binary.Reader:
        if name not in self._positions:
            raise FstError(f"it has no entry named {name!r}")
        return binary.Reader(self._buffer, self._positions[name])
