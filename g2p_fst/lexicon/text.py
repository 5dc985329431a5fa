"""The one way in for text: gzip or plain, UTF-8 or UTF-16, any line ends.

read_text          a whole file, normalised to NFC
read_word_batches  a word list of any length, streamed, each word as given
"""

import codecs
import gzip
import io
import sys
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

from g2p_fst.errors import InputError

_BLOCK_BYTES = 1 << 18
_LONGEST_LINE = 1 << 20
_GZIP_MAGIC = b"\x1f\x8b"
_BYTE_ORDER_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_ENCODING_HINT = "Save the file as plain text in UTF-8."


def read_text(path: str | Path) -> str:
    """The file's text in NFC, with every line end as a line feed."""
    text = "".join(_text_blocks(path))
    # Line by line, because most lines pass Unicode's quick check where the whole text would not.
    return "\n".join([unicodedata.normalize("NFC", line) for line in text.split("\n")])


def read_word_batches(path: Path | None, size: int) -> Iterator[list[str]]:
    """The stripped, non-blank lines of a file, or of standard input for None, at most `size` at a time.

    A batch never waits to fill up, so a word written to a pipe comes out at once.
    """
    unfinished, line = "", 1
    for block in chain(_text_blocks(path), ["\n"]):
        lines = (unfinished + block).split("\n")
        unfinished = lines.pop()
        line += len(lines)
        words = list(filter(None, map(str.strip, lines)))
        for start in range(0, len(words), size):
            yield words[start : start + size]
        if len(unfinished) > _LONGEST_LINE:
            raise InputError("this line is too long to be a word", _name(path), line, hint="Put one word on each line.")


def _name(path: str | Path | None) -> str | Path:
    return "standard input" if path is None else path


def _text_blocks(path: str | Path | None) -> Iterator[str]:
    blocks = _byte_blocks(path)
    encoding, head = _detect_encoding(blocks)
    decoder = codecs.getincrementaldecoder(encoding)()
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    line = 1
    # Only the last block is empty.
    for block in chain([head] if head else [], blocks, [b""]):
        try:
            text = line_ends.decode(decoder.decode(block, final=not block), final=not block)
        except UnicodeDecodeError as error:
            line += line_ends.decode(error.object[: error.start].decode(encoding), final=True).count("\n")
            cause = f"byte 0x{error.object[error.start]:02X} is not valid {encoding.upper()} here"
            raise InputError(cause, _name(path), line, hint=_ENCODING_HINT) from None
        if (zero := text.find("\0")) >= 0:
            cause = "a zero byte: this is not text, or it is UTF-16 without a byte order mark"
            raise InputError(cause, _name(path), line + text.count("\n", 0, zero), hint=_ENCODING_HINT)
        line += text.count("\n")
        yield text


def _detect_encoding(blocks: Iterator[bytes]) -> tuple[str, bytes]:
    """The encoding, and the bytes taken from `blocks` to find it, less the byte order mark."""
    head = b""
    for block in blocks:
        head += block
        if not any(mark.startswith(head) for mark in _BYTE_ORDER_MARKS):
            break
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding, head.removeprefix(mark)
    return "utf-8", head


def _byte_blocks(path: str | Path | None) -> Iterator[bytes]:
    """The bytes, decompressed if need be, in the pieces in which they arrive."""
    try:
        with ExitStack() as opened:
            stream: Any = sys.stdin.buffer if path is None else opened.enter_context(open(path, "rb"))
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
