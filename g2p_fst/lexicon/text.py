"""The one way in for text: gzip or plain; UTF-8, UTF-16 or Windows-1252; any line ends; no invisible characters.

read_text          a whole file, normalised to NFC
read_lines         the same, as a list of lines
read_lines_or_zip  the same, but a zip file, such as a workbook, comes as its bytes
read_line_batches  a file of any length, streamed, not normalised
read_word_batches  the same for a word list
read_text_blocks   the same, cut anywhere, so that a line may have any length
visible            what they all do to invisible characters, for text that comes another way
"""

import codecs
import gzip
import io
import re
import sys
import unicodedata
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

from g2p_fst.confinement import admitted
from g2p_fst.errors import InputError
from g2p_fst.progress import G2PWarning

LARGEST_FILE, MOST_LINES = 500_000_000, 10_000_000
"""Of a file that is read whole, once it is unpacked."""
MOST_BLANK_LINES = 1_000_000
"""In a row, in any file."""
_BLOCK_BYTES = 1 << 18
_LONGEST_LINE = 1 << 20
_GZIP_MAGIC, _ZIP_MAGIC = b"\x1f\x8b", b"PK\x03\x04"
_BYTE_ORDER_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_ENCODING_HINT = "Save the file as plain text in UTF-8."
_WINDOWS = "windows-1252"
# Western text has no long runs of accented letters, as other scripts' code pages give, and no UTF-8 pairs.
_NOT_WESTERN = re.compile(rb"[\xc0-\xff]{4}|[\xc3-\xc5\xc9-\xcc][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]")
# Joiners (U+200C, U+200D) are not here: they are part of Persian and Indic spelling.
_STAND_INS = (
    dict.fromkeys("\x1a\xad\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff", "")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\x85\u2028\u2029", "\n")
)


def warn(message: str, path: str | Path | None, line: int) -> None:
    warnings.warn(f"{_name(path)}:{line}: {message}", G2PWarning, stacklevel=2)


def visible(text: str) -> str:
    """The text without soft hyphens, zero-width spaces and direction marks, and with plain spaces."""
    for character, stand_in in _STAND_INS.items():
        if character in text:
            text = text.replace(character, stand_in)
    return text


def as_lines(text: str) -> str:
    """Text that comes another way, as `read_text_blocks` would give it."""
    return re.sub("\r\n?", "\n", visible(text)).removesuffix("\n") + "\n"


def read_text(path: str | Path) -> str:
    """The file's text in NFC, with every line end as a line feed."""
    return "\n".join(read_lines(path))


def read_lines(path: str | Path) -> list[str]:
    return _all_lines(_limited(_byte_blocks(path), path), path)


def read_lines_or_zip(path: str | Path, encoding: str | None = None) -> list[str] | bytes:
    """Opens the file only once, so it may be a pipe. The encoding is detected unless it is given."""
    blocks, head = _limited(_byte_blocks(path), path), b""
    while len(head) < len(_ZIP_MAGIC) and (block := next(blocks, b"")):
        head += block
    blocks = chain([head], blocks)
    if head.startswith(_ZIP_MAGIC):
        return b"".join(blocks)
    return _all_lines(_as_utf8(b"".join(blocks), encoding, path) if encoding else blocks, path)


def _as_utf8(data: bytes, encoding: str, path: str | Path) -> Iterator[bytes]:
    if data.startswith(tuple(_BYTE_ORDER_MARKS)):  # the file has been saved again, and knows better
        yield data
        return
    try:
        yield data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = 1 + len(re.findall("\r\n?|\n", data[: error.start].decode(encoding)))
        raise InputError(f"byte 0x{data[error.start]:02X} is not valid {encoding} here", path, line) from None
    except UnicodeError:
        raise InputError(f"this is not valid {encoding}", path) from None


def read_line_batches(path: str | Path | None) -> Iterator[tuple[int, list[str]]]:
    """The lines of a file, or of standard input for None, as they arrive, each batch with its first line's number."""
    return _line_batches(_byte_blocks(path), path)


def read_text_blocks(path: str | Path | None) -> Iterator[str]:
    """Its last line has an end, like the others."""
    ended = True
    for block in filter(None, map(visible, _text_blocks(_byte_blocks(path), path))):
        ended = block.endswith("\n")
        yield block
    if not ended:
        yield "\n"


def _limited(blocks: Iterator[bytes], path: str | Path) -> Iterator[bytes]:
    size = 0
    for block in blocks:
        if (size := size + len(block)) > LARGEST_FILE:
            raise InputError(f"this file is too large (over {LARGEST_FILE:,} bytes unpacked)", path)
        yield block


def _all_lines(blocks: Iterator[bytes], path: str | Path) -> list[str]:
    lines: list[str] = []
    for _, batch in _line_batches(blocks, path):
        # Line by line, because most lines pass Unicode's quick check where the whole text would not.
        lines += [unicodedata.normalize("NFC", line) for line in batch]
        if len(lines) > MOST_LINES:
            raise InputError(f"this file is too long (over {MOST_LINES:,} lines)", path)
    return lines


def _line_batches(blocks: Iterator[bytes], path: str | Path | None) -> Iterator[tuple[int, list[str]]]:
    unfinished, number, blank_from = "", 1, 1
    for block in chain(_text_blocks(blocks, path), ["\n"]):
        lines = (unfinished + visible(block)).split("\n")
        if len(lines[0]) > _LONGEST_LINE:  # no other line is longer than a block
            cause = f"this line is too long (over {_LONGEST_LINE:,} characters)"
            raise InputError(cause, _name(path), number, hint="Break it into lines.")
        unfinished = lines.pop()
        yield number, lines
        number += len(lines)
        if any(map(str.strip, lines)):
            blank_from = number - next(count for count, line in enumerate(reversed(lines)) if line.strip())
        elif number - blank_from > MOST_BLANK_LINES:
            raise InputError(f"over {MOST_BLANK_LINES:,} blank lines start here", _name(path), blank_from)


def read_word_batches(path: Path | None, size: int) -> Iterator[list[str]]:
    """The stripped, non-blank lines, each up to its first tab, at most `size` at a time.

    A batch never waits to fill up, so a word written to a pipe comes out at once.
    """
    warned, empty = False, True
    for number, lines in read_line_batches(path):
        words = list(filter(None, map(str.strip, lines)))
        if "\t" in "".join(words):
            if not warned:
                first = next(index for index, line in enumerate(lines) if "\t" in line.strip())
                warn("a word ends at a tab, here and below; the other columns are ignored", path, number + first)
            words, warned = [word.partition("\t")[0].rstrip() for word in words], True
        empty = empty and not words
        for start in range(0, len(words), size):
            yield words[start : start + size]
    if empty and path is not None:
        warn("there are no words in this file", path, 1)


def _name(path: str | Path | None) -> str | Path:
    return "standard input" if path is None else path


def _text_blocks(blocks: Iterator[bytes], path: str | Path | None) -> Iterator[str]:
    marked, head = _detect_encoding(blocks)
    encoding = marked or "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)()
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    line, undecided = 1, not marked

    def fault(before: str, cause: str) -> InputError:
        number = line + line_ends.decode(before, final=True).count("\n")
        return InputError(cause, _name(path), number, hint=_ENCODING_HINT)

    # Only the last block is empty.
    for block in chain([head] if head else [], blocks, [b""]):
        if encoding == _WINDOWS and (odd := _NOT_WESTERN.search(block)):
            raise fault(block[: odd.start()].decode(_WINDOWS), "this is not Windows-1252, as the lines above seemed")
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            data, before = error.object, error.object[: error.start].decode(encoding)
            if not (undecided and block and before.isascii()) or b"\0" in data or _NOT_WESTERN.search(data):
                raise fault(before, f"byte 0x{data[error.start]:02X} is not valid {encoding.upper()} here") from None
            encoding, decoder = _WINDOWS, codecs.getincrementaldecoder(_WINDOWS)()
            text = decoder.decode(data)
            example = (re.split(r"\s", before[-30:])[-1] + text[error.start : error.start + 30]).split() or [" "]
            message = f"not UTF-8, so read as Windows-1252, which gives {example[0]!r}. If that is wrong, save as UTF-8"
            warn(message, path, line + len(re.findall("\r\n?|\n", before)))
        if (zero := text.find("\0")) >= 0:
            raise fault(text[:zero], "a zero byte: this is not text, or it is UTF-16 without a byte order mark")
        undecided = undecided and text.isascii()
        text = line_ends.decode(text, final=not block)
        line += text.count("\n")
        yield text


def _detect_encoding(blocks: Iterator[bytes]) -> tuple[str | None, bytes]:
    """The encoding that a byte order mark names, and the bytes taken from `blocks` to find it, less the mark."""
    head = b""
    for block in blocks:
        head += block
        if not any(mark.startswith(head) for mark in _BYTE_ORDER_MARKS):
            break
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding, head.removeprefix(mark)
    return None, head


def _byte_blocks(path: str | Path | None) -> Iterator[bytes]:
    """The bytes, decompressed if need be, in the pieces in which they arrive."""
    try:
        with ExitStack() as opened:
            stream: Any = sys.stdin.buffer if path is None else opened.enter_context(open(admitted(Path(path)), "rb"))
            if not hasattr(stream, "peek"):  # a standard input that the calling program has replaced
                stream = io.BufferedReader(stream)
                opened.callback(stream.detach)
            head = stream.peek(len(_GZIP_MAGIC))
            if not head:  # reading again would make a terminal wait for a second end of input
                return
            if head.startswith(_GZIP_MAGIC):
                stream = opened.enter_context(gzip.GzipFile(fileobj=stream, mode="rb"))
            while block := stream.read1(_BLOCK_BYTES):
                yield block
    except FileNotFoundError:
        raise InputError("there is no such file", _name(path)) from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file", _name(path)) from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short", _name(path)) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", _name(path)) from None
