"""A user's text file, changed and written back in its own encoding, line ends and permissions."""

import codecs
import hashlib
import os
import re
from pathlib import Path
from typing import NamedTuple

from fst.files import replacing
from g2p_fst.errors import InputError

_BYTE_ORDER_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
ABSENT = "absent"
"""The version of a file that is not there."""


class Conflict(InputError):
    """The file is no longer the one that was read."""


class TextFile(NamedTuple):
    path: Path
    text: str = ""
    """Not normalised, but with line feeds."""
    version: str = ABSENT
    mark: bytes = b""
    encoding: str = "utf-8"
    line_end: str = "\n"

    @classmethod
    def read(cls, path: Path) -> "TextFile":
        if not path.exists():
            return cls(path)
        content = path.read_bytes()
        mark = next((mark for mark in _BYTE_ORDER_MARKS if content.startswith(mark)), b"")
        for encoding in [_BYTE_ORDER_MARKS[mark]] if mark else ["utf-8", "windows-1252"]:
            try:
                text = content[len(mark) :].decode(encoding)
            except UnicodeDecodeError:
                continue
            if "\0" not in text:
                ends = re.findall("\r\n?|\n", text)
                line_end = max(("\n", "\r\n", "\r"), key=ends.count)
                return cls(path, re.sub("\r\n?", "\n", text), _version(content), mark, encoding, line_end)
        raise InputError("this is not plain text", path, hint="Save the file as plain text in UTF-8.")

    def encoded(self, text: str) -> bytes:
        """In UTF-8, if its own encoding lacks a character."""
        text = re.sub("\r\n?|\n", self.line_end, text)
        try:
            return self.mark + text.encode(self.encoding)
        except UnicodeEncodeError:
            return text.encode()

    def replace_with(self, text: str) -> str:
        """Gives the new version."""
        content = self.encoded(text)
        with replacing(self.path) as file:
            file.write(content)
            exists = self.path.exists()
            if (_version(self.path.read_bytes()) if exists else ABSENT) != self.version:
                raise Conflict("it has changed on disk since it was read", self.path)
            if exists and not os.access(self.path, os.W_OK):  # renaming would pass over its protection
                raise InputError("it is write-protected", self.path)
            if exists:
                os.fchmod(file.fileno(), self.path.stat().st_mode & 0o777)
        return _version(content)


def _version(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
