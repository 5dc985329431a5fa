import codecs
import gzip
import io
import os
import sys

import pytest

from g2p_fst.errors import InputError
from g2p_fst.lexicon import text
from g2p_fst.lexicon.text import read_text, read_word_batches

ENCODINGS = [
    (b"", "utf-8"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]


@pytest.mark.parametrize("block_bytes", [1, 5, 4096])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(("mark", "encoding"), ENCODINGS)
def test_every_container_gives_the_same_text(tmp_path, monkeypatch, mark, encoding, pack, block_bytes):
    monkeypatch.setattr(text, "_BLOCK_BYTES", block_bytes)
    path = tmp_path / "words"
    path.write_bytes(pack(mark + "Ba\u0308r\r\n\r\n ad hoc \r𐌰\nend".encode(encoding)))
    assert read_text(path) == "B\u00e4r\n\n ad hoc \n𐌰\nend"
    batches = list(read_word_batches(path, 3))
    assert sum(batches, []) == ["Ba\u0308r", "ad hoc", "𐌰", "end"]
    assert all(1 <= len(batch) <= 3 for batch in batches)


@pytest.mark.parametrize("block_bytes", [1, 4096])
@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (b"\xc3\xa4\r\nb\rB\xe4r\n", 3, "0xE4"),
        (b"a\n\xc3", 2, "0xC3"),
        ("ab".encode("utf-16-le"), 1, "zero byte"),
        (gzip.compress(b"word\n" * 50, mtime=0)[:-9], None, "gzip"),
    ],
)
def test_unreadable_bytes_are_located(tmp_path, monkeypatch, content, line, cause, block_bytes):
    monkeypatch.setattr(text, "_BLOCK_BYTES", block_bytes)
    path = tmp_path / "words"
    path.write_bytes(content)
    with pytest.raises(InputError, match=cause) as caught:
        read_text(path)
    assert (caught.value.path, caught.value.line) == (path, line)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        list(read_word_batches(tmp_path, 1))


def test_empty_file(tmp_path):
    (tmp_path / "empty").touch()
    assert read_text(tmp_path / "empty") == ""
    with pytest.warns(UserWarning, match="no words"):
        assert list(read_word_batches(tmp_path / "empty", 1)) == []


def test_endless_line_is_refused(tmp_path):
    (tmp_path / "words").write_text("a\n" + "b" * 2_000_000)
    with pytest.raises(InputError, match=":2: .*too long"):
        list(read_word_batches(tmp_path / "words", 1))


def test_a_word_on_an_open_pipe_arrives_at_once(monkeypatch):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)  # reading ahead then ends the input, and fails the test instead of hanging it
    with open(reading) as pipe, open(writing, "wb", buffering=0) as writer:
        monkeypatch.setattr(sys, "stdin", pipe)
        batches = read_word_batches(None, 100)
        for word in ["a", "zwei"]:
            writer.write(word.encode() + b"\n")
            assert next(batches) == [word]


def test_standard_input_in_memory(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"a\nb\n")))
    assert list(read_word_batches(None, 5)) == [["a", "b"]]
    assert not sys.stdin.closed


@pytest.mark.parametrize("block_bytes", [1, 4096])
def test_windows_1252_is_read_with_a_warning(tmp_path, monkeypatch, block_bytes):
    monkeypatch.setattr(text, "_BLOCK_BYTES", block_bytes)
    (tmp_path / "words").write_bytes("a\nGröße\nœuf".encode("cp1252"))
    with pytest.warns(UserWarning, match="words:2: .*Windows-1252"):
        assert read_text(tmp_path / "words") == "a\nGröße\nœuf"


@pytest.mark.parametrize("content", ["слово".encode("cp1251"), "Bär\n".encode("cp1252") + "Bär".encode()])
def test_other_code_pages_and_mixtures_are_refused(tmp_path, content):
    (tmp_path / "words").write_bytes(content)
    with pytest.raises(InputError, match="words:1: .*UTF-8"):
        read_text(tmp_path / "words")


def test_invisible_characters_go_but_joiners_stay(tmp_path):
    (tmp_path / "words").write_text("Ap\xadfel\u200b\xa0\n\ufeffad\xa0hoc\u2028می\u200cرود", encoding="utf-8")
    assert list(read_word_batches(tmp_path / "words", 9)) == [["Apfel", "ad hoc"], ["می\u200cرود"]]


def test_a_word_ends_at_a_tab(tmp_path):
    (tmp_path / "words").write_text("a\t\nb\t12\nc \t7\n")
    with pytest.warns(UserWarning, match="words:2: a word ends at a tab") as caught:
        assert list(read_word_batches(tmp_path / "words", 9)) == [["a", "b", "c"]]
    assert len(caught) == 1
