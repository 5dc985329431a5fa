"""A table from a spreadsheet means what the typed one does."""

import pytest

from g2p_fst.errors import InputError
from g2p_fst.grammar.exceptions import read_exceptions
from g2p_fst.grammar.lines import refuse
from g2p_fst.morphology.tables import AFFIX_COLUMNS, table_rows
from g2p_fst.progress import G2PWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def exceptions(tmp_path):
    def read(text, symbols=("t", "a", '"')):
        (tmp_path / "exceptions.tsv").write_text(text, "utf-8")
        lines = read_exceptions(tmp_path / "exceptions.tsv", symbols, refuse)
        return [(own.entry.word, " ".join(own.entry.symbols), own.scope) for own in lines]

    return read


@pytest.fixture
def costs(tmp_path):
    def read(text):
        (tmp_path / "affixes.tsv").write_text(text, "utf-8")
        return [(row.cells["form"], row.cost(3)) for row in table_rows(tmp_path / "affixes.tsv", AFFIX_COLUMNS)]

    return read


@pytest.mark.parametrize(
    "text",
    [
        'word\tpronunciation\ntat\t" t a\n',
        '"tat"\t""" t a"\t""\n""\t""\n',
        '"# checked, twice"\t\ntat\t""" t a"\t\t\n\t\t\n',
        'ID\tNote\tIPA\tWord\n1\t#2 in the list\t" t a\ttat\nID\tNote\tIPA\tWord\n',
        '"Word"\t"Pronunciation"\t"Remark"\n"tat"\t""" t a"\t"#N/A"\n',
        'word\tpronunciation\ntat\t" t a  # was\t#N/A\n',
    ],
)
def test_saved_forms_give_the_typed_row(exceptions, text):
    assert exceptions(text) == [("tat", '" t a', "")]


@pytest.mark.parametrize(
    ("word", "sounds"), [("tat", '" t a "'), ('"', '"'), ('"tat"', "t a"), ("tat", '"t a"'), ('"', '"t a_"')]
)
def test_quotation_marks_that_are_letters_or_symbols_stay(exceptions, word, sounds):
    assert exceptions(f"{word}\t{sounds}\n", sounds.split()) == [(word, sounds, "")]


def test_swapped_columns_are_named(exceptions):
    with pytest.raises(InputError, match="seems to stand before the word"):
        exceptions("t a\ttat\n")


def test_a_header_places_the_columns_and_a_comma_is_decimal(costs):
    assert costs('cost\tkind\tform\n"1,5"\tsuffix\tung\n\tlink\ts\n') == [("ung", 1.5), ("s", 3)]
    assert costs("form\tkind\tcost\nung\tsuffix\t2,5E-01\n") == [("ung", 0.25)]
    with pytest.warns(G2PWarning, match=":1: the column 'cots' is taken for remarks"):
        assert costs("form\tkind\tcots\nung\tsuffix\t1\n") == [("ung", 3)]
    with pytest.warns(G2PWarning, match=":1: this row is taken for a title"):
        assert costs("My affixes\t\nform\tkind\nung\tsuffix\n") == [("ung", 3)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ung\tsuffix\tN\t-\t-\t-\t#DIV/0!\n", ":1:20: the cost is a spreadsheet's error, #DIV/0!"),
        ("#NAME?\tsuffix\n", ":1:1: the form is a spreadsheet's error"),
        ("kind\tcost\tform\nsuffix\t#N/A\tung\n", ":2:.* the cost is a spreadsheet's error"),
        ("ung\tsuffix\tErr:502\n", "the attaches is a spreadsheet's error"),
        ("# mine\nung;suffix;N\n", ":2: the cells have semicolons between them"),
        ("form\tkind\nung\tsuffix\tN\n", ":2: the header on line 1 names no column for 'N'"),
        ('form\tkind\tnote\nung\tsuffix\t"two\nlines"\n', ":2: a quoted cell runs over"),
    ],
)
def test_faults_are_named(costs, text, cause):
    with pytest.raises(InputError, match=cause):
        costs(text)


def test_saved_tables_inherit_and_are_updated_in_their_own_layout(fst, tmp_path):
    files = {
        "base/grammar.toml": 'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n',
        "base/lexicon.tsv": "ta\tt a\nat\ta t\n",
        "base/exceptions.tsv": "tat\ta\n",
        "own/grammar.toml": 'format = 1\nextends = "../base"\n',
        "own/exceptions.tsv": 'pronunciation\tword\n"t a"\t"tat"\n',
        "own/examples.tsv": "note\tpronunciation\tword\nheard once\ta\ttat\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert fst("decode", tmp_path / "own", "-n", "3", "-w", "tat")[1] == "tat\tt a\n"
    fst("test", tmp_path / "own", "--update")
    assert (tmp_path / "own/examples.tsv").read_text() == "note\tpronunciation\tword\nheard once\tt a\ttat\n"
