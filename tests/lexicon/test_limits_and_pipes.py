import datetime
import gzip
import io
import os
import tracemalloc

import openpyxl
import pytest

from g2p_fst import G2PWarning, InputError
from g2p_fst.cli.app import run
from g2p_fst.lexicon import text, workbooks
from g2p_fst.lexicon.corpus import count_words
from g2p_fst.lexicon.formats import read_lexicon

pytestmark = pytest.mark.filterwarnings("error::g2p_fst.G2PWarning")

ROWS = [("ab", "a b"), ("ba", "b a"), ("aab", "a a b"), ("bb", "b b")]
TSV = "".join(f"{word}\t{sounds}\n" for word, sounds in ROWS).encode()


def workbook(rows, far_cells=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place in far_cells:
        book.active[place].number_format = "@"
    book.save(content)
    return content.getvalue()


def rows_of(path):
    return [(entry.word, " ".join(entry.symbols)) for entry in read_lexicon(path)]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "lexicon").write_bytes(content)
        return tmp_path / "lexicon"

    return save


@pytest.fixture
def piped(request):
    def pipe(content):
        reading, writing = os.pipe()
        os.write(writing, content)
        os.close(writing)
        request.addfinalizer(lambda: os.close(reading))
        return f"/dev/fd/{reading}"

    return pipe


def test_far_empty_cells_take_no_memory(saved):
    rows = [(f"w{number}", "h a s") for number in range(500)]
    path = saved(workbook(rows, [*(f"XFD{number}" for number in range(1, 501)), "A1048576"]))
    tracemalloc.start()
    found, peak = rows_of(path), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == rows
    assert peak < 10_000_000  # padded, the rows would take 65 MB


def test_a_far_filled_cell_is_not_dropped_silently(saved):
    with pytest.warns(UserWarning, match="from column 2; the rest is ignored"):
        rows_of(saved(workbook([ROWS[0], {"A": "ba", "B": "b a", "XFD": "note"}])))


@pytest.mark.parametrize("read", [read_lexicon, count_words, lambda path: list(text.read_word_batches(path, 9))])
def test_a_gzip_of_blank_lines_is_refused(saved, read):
    with pytest.raises(InputError, match=":3: over 1,000,000 blank lines"):
        read(saved(gzip.compress(b"a b\nb a\n" + b"\n \n" * 1_000_000)))


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (text, "MOST_LINES", gzip.compress(TSV * 1000, mtime=0)),
        (text, "LARGEST_FILE", gzip.compress(TSV * 1000, mtime=0)),
        (workbooks, "LARGEST_FILE", workbook(ROWS)),
        (workbooks, "MOST_CELLS", workbook(ROWS * 200)),
    ],
    ids=["lines", "bytes", "workbook", "cells"],
)
def test_limits_apply_to_what_is_unpacked(saved, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 1000)
    with pytest.raises(InputError, match="over 1,000 "):
        read_lexicon(saved(content))


@pytest.mark.parametrize(
    ("value", "kind"),
    [(datetime.date(2020, 3, 1), "date"), (datetime.time(1, 30), "date"), (True, "truth"), ("#NAME?", "error")],
)
@pytest.mark.parametrize("column", ["A", "B"])
def test_a_converted_cell_gets_a_warning(saved, value, kind, column):
    with pytest.warns(G2PWarning, match=f":5: the spreadsheet has made an? {kind}"):
        read_lexicon(saved(workbook([*ROWS, {"A": "a", "B": "a", column: value}])))


def test_dates_in_another_column_get_none(saved):
    dated = [("added", "word", "pronunciation"), *((datetime.date(2020, 3, 1), *row) for row in ROWS)]
    assert rows_of(saved(workbook(dated))) == ROWS


@pytest.mark.parametrize("content", [TSV, gzip.compress(TSV), workbook(ROWS)], ids=["tsv", "gzip", "xlsx"])
def test_a_lexicon_comes_whole_from_a_pipe(piped, content):
    assert rows_of(piped(content)) == ROWS


def test_commands_read_a_piped_lexicon(piped, tmp_path, capsys):
    model, grammar = str(tmp_path / "model.far"), str(tmp_path / "grammar")
    assert run(["train", piped(TSV), "--dev", piped(b"bab\tb a b\n"), "-o", model]) == 0
    assert run(["init", grammar, "--from", piped(TSV)]) == 0
    assert rows_of(tmp_path / "grammar" / "lexicon.tsv") == ROWS
    assert run(["train", piped(TSV), "--grammar", grammar, "-o", model]) == 0
    for command in (["eval", model], ["diff", model, model], ["compare", "--systems", "ngram", "--folds", "2"]):
        capsys.readouterr()
        assert run([*command, piped(TSV)]) == 0
        assert "4 words" in "".join(capsys.readouterr())
