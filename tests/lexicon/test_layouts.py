"""Finding the word and the pronunciation in a file."""

import warnings

import openpyxl
import pytest

import g2p_fst
from g2p_fst import G2PWarning, InputError
from g2p_fst.cli.app import run
from g2p_fst.lexicon.entries import layout_of
from g2p_fst.lexicon.formats import read_lexicon

pytestmark = pytest.mark.filterwarnings("error")

WORDS = [("cat", "k ae t"), ("bat", "b ae t"), ("tab", "t ae b"), ("tack", "t ae k")]


def each(pattern, heading=""):
    rows = (pattern.format(w=word, p=phones, n=number) for number, (word, phones) in enumerate(WORDS, 1))
    return heading + "\n".join(rows) + "\n"


@pytest.fixture
def read(tmp_path):
    def rows(content, columns=None, format=None):
        (tmp_path / "lexicon").write_text(content, encoding="utf-8")
        entries = read_lexicon(tmp_path / "lexicon", layout_of(format, columns))
        return [(entry.word, " ".join(entry.symbols)) for entry in entries]

    return rows


@pytest.mark.parametrize(
    "pattern",
    [
        "{w} 1 {p}",
        "{w} 1.0\t{p}",
        "{w} 1\t{p}",
        "{w}\t1 {p}",
        "{w}\t0.5 {p}",
        "{w} 1e-05 {p} #{n}",
        "{w} 1 0.2 2 1.31 {p}",
        "{w} 1 0.2 2.0 1.31\t{p}",
        "{w}\t0.9\t0.2\t{p}",
        "{w}   [{w}]   {p}",
        "{w}\t[OTHER]\t{p}",
        "{w}(2) [] 0.5 {p}",
        '"{w}" [{w}] 1.0 {p}',
        "{w}({n}), {p}",
        "{w}({n})\t{p}",
        '(lex.add.entry \'("{w}" nn ((({p}) 0))))',
        '(lex.add.entry\n \'("{w}" nn\n  ((({p}) 0))))',
        '("{w}" nil\n  ((({p}) 0)))',
    ],
)
def test_toolkit_layouts(read, pattern):
    assert read(each(pattern)) == WORDS


def test_a_probability_far_down_the_file(read):
    content = "".join(f"a{n}\ta\n" for n in range(300)) + "".join(f"b{n}\t0.9\t0.1\t1.0\t1.0\tb\n" for n in range(99))
    assert {phones for _, phones in read(content)} == {"a", "b"}


def test_noise_entries_do_not_decide_the_format(read):
    assert read("!SIL SIL\n<UNK> SPN\n<NOISE> SPN\ncat K AE1 T\ndog D AO1 G\n")[3] == ("cat", "K AE1 T")


def test_htk_escapes_and_pauses(read):
    with pytest.warns(G2PWarning, match=":1: a final pause, such as 'sp', is left out of 2"):
        found = read("\\'EM ah m sp\ncaf\\303\\251 k a f e sp\nSENT-END [] sil\n")
    assert found == [("'EM", "ah m"), ("café", "k a f e"), ("SENT-END", "sil")]


def test_a_hash_is_a_phone_if_phones_follow_it(read):
    assert read(each("{w} {p} # t ae")) == [(word, phones + " # t ae") for word, phones in WORDS]
    assert read(each("{w} {p} # a noun")) == WORDS


def test_nst(read):
    def row(word, first, second=""):
        return ";".join(
            [word, "NN", "", word, "NN", "LEX", "SWE", *[""] * 4, first, "1", "STD", "SWE", second] + [""] * 35
        )

    content = row("bollar", '""bO$lar') + "\n" + row("paus", '"pa*Us', '"pA:s`') + "\n" + row("i hus", 'I_¤"hu0s$%a')
    assert read(content) == [
        ("bollar", "ˈ ² b O . l a r"),
        ("paus", "ˈ p a*U s"),
        ("paus", "ˈ p A: s`"),
        ("i hus", "I ˈ h u0 s ˌ a"),
    ]


@pytest.mark.parametrize(
    ("content", "taken"),
    [
        (each("{w}\t{p}\tnoun"), "1 .* 2;"),
        (each("{w}\t{p}").replace("b ae t", "b ae t\tletter"), "1 .* 2;"),
        (each("{w}\tNOUN\t{p}"), "1 .* 3;"),
        (each("{w}\t{n}\t{p}"), "1 .* 3;"),
        (each("{w}\t{p}\t0.{n}"), "1 .* 2;"),
        (each("{n},{w},{w}s,a small thing,{p}"), "2 .* 5;"),
        (each("w00{n};{p};{w}"), "3 .* 2;"),
        (each("{w}\t{p}\tx", "1_ortho\t2_phon\t3_lemme\n"), r"1 \(1_ortho\) .* 2 \(2_phon\)"),
        (each("x\t{w}\t{p}", "lemma\tword\tIPA\n"), r"2 \(word\) .* 3 \(IPA\)"),
        (each("{n},{w},{p},^{w}$", "ID,Form,Segments,Graphemes\n"), r"2 \(Form\) .* 3 \(Segments\)"),
    ],
)
def test_the_columns_taken_are_named(read, content, taken):
    with pytest.warns(G2PWarning, match=f"the word is taken from column {taken}"):
        assert read(content) == WORDS


def test_unsegmented_transcriptions_after_a_probability(read):
    with pytest.warns(G2PWarning, match="pronunciation from column 3"):
        assert read("Tage 0.5 taːɡə\nrot 1.0 ʁoːt\n") == [("Tage", "t aː ɡ ə"), ("rot", "ʁ oː t")]


def test_bars_and_spaces_part_columns_too(read):
    assert read(each("{w}|NN|{p}", "word|pos|phones\n")) == WORDS
    assert read(each("{w}|NN|{p}"), "1,3") == WORDS
    assert read(each("{w} NN {p}"), "1,3") == WORDS
    assert read("Tage NN taːɡə days\nrot JJ ʁoːt red\n", "1,3") == [("Tage", "t aː ɡ ə"), ("rot", "ʁ oː t")]


def test_a_header_in_small_letters(read):
    with pytest.warns(G2PWarning, match=":1: this row is taken for a header"):
        assert read(each("{w}\t{p}", "palabra\tsonido\n")) == WORDS


def test_two_phones_of_a_long_word_are_cut_and_those_of_a_digraph_are_not(read):
    assert read("chat\tSa\nrats\tRa\n") == [("chat", "S a"), ("rats", "R a")]
    assert read("ch\ttS\ndg\tdZ\n") == [("ch", "tS"), ("dg", "dZ")]


def test_a_word_of_mfa_may_end_in_a_digit(read):
    assert read(each("{w}\t0.9\t{p}") + "Apollo 1\t0.9\tw ah n\n") == [*WORDS, ("Apollo 1", "w ah n")]


def test_labels_and_separators_are_not_taken_for_phones_or_letters(read):
    with pytest.raises(InputError, match=":1: .*start with a label"):
        read("".join(f"{letter}at NN {letter} ae t\n" for letter in "bcdfghjklmnpqrstvwxz"))
    with pytest.raises(InputError, match=":1: .*words would end in punctuation"):
        read(each("{w}: {p}"))


def test_cldf_segments_and_languages(read):
    with pytest.warns(G2PWarning) as caught:
        found = read("Language_ID,Form,Segments\nA,kua,k u/w a ⁵⁵\nB,tata,t a + t a\n")
    assert found == [("kua", "k w a ⁵⁵"), ("tata", "t a t a")]
    assert ":3: 2 languages, such as A and B" in str(caught[-1].message)


@pytest.mark.parametrize("columns", ["3,2", "mot, son", ("Mot", 2), "3,Son"])
def test_stated_columns_overrule(read, columns):
    assert read(each("x\t{p}\t{w}\ty y", "word\tSon\tMot\tIPA\n"), columns) == WORDS


def test_stated_columns_of_a_workbook_count_empty_ones(tmp_path):
    book = openpyxl.Workbook()
    for word, phones in WORDS:
        book.active.append({"B": phones, "E": word})
    book.save(tmp_path / "book.xlsx")
    entries = read_lexicon(tmp_path / "book.xlsx", layout_of(None, "5,2"))
    assert [(entry.word, " ".join(entry.symbols)) for entry in entries] == WORDS


@pytest.mark.parametrize(
    ("columns", "format", "cause"),
    [
        ("1", None, "two different"),
        ("0,1", None, "numbers from 1"),
        ("1,5", None, ":1: there is no column 5"),
        ("mot,son", None, ":1: no header row has the columns 'mot' and 'son'"),
        ("1,2", "kaldi", "only in a table"),
    ],
)
def test_impossible_columns(read, columns, format, cause):
    with pytest.raises(InputError, match=cause):
        read(each("{w}\t{p}"), columns, format)


@pytest.mark.parametrize(
    ("pattern", "bad"),
    [
        ("{w}\t{p}", "dvd\t"),
        ("{w}\t{p}", "dvd d iy"),
        ("{w}\t{p}", "dvd\tNOUN\td iy"),
        ("{w},{p}", 'dvd,"d'),
        ("{w} {p}", "dvd"),
        ("{w} 0.5 {p}", "dvd 0.5"),
        ('("{w}" nil ((({p}) 0)))', '("dvd" nil ((() 0)))'),
    ],
)
def test_few_bad_rows_are_skipped_and_many_are_an_error(read, pattern, bad):
    with pytest.warns(G2PWarning, match=":5: 2 bad rows are skipped") as caught:
        assert read(f"{each(pattern)}{bad}\n" * 2) == WORDS
    assert len(caught) == 1
    with pytest.raises(InputError, match=":5: .*10 of 50 rows cannot be read"):
        read(f"{each(pattern)}{bad}\n" * 10)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (each("{w}\t{n}000"), "numbers"),
        (each("{w} -2.{n} {p}"), "numbers"),
        ("".join(f"a{n} {n + 20} a b\n" for n in range(30)), "numbers"),
        (each("{w} = {p}"), "punctuation"),
        (each("{w} -> {p}"), "punctuation"),
        ("cat\tsmall furry animal\ndog\tloyal barking animal\nhen\tfemale chicken\n", "whole words"),
        ("".join(f"word{n}\t{('NOUN', 'VERB')[n % 2]}\n" for n in range(50)), "whole words"),
    ],
)
def test_what_cannot_be_phones_is_refused_unless_the_format_is_stated(read, content, kind):
    with pytest.raises(InputError, match=f":1: .*would include {kind}"):
        read(content)
    assert read(content, format="tsv" if "\t" in content else "cmudict")


@pytest.mark.parametrize(
    "phones", ["m a 55 m a 214", "a 3", "2 l 6", "# * ! @", "schwa t schwa", "zhong1 guo2", "{ ? }"]
)
def test_tones_and_odd_phones_pass(read, phones):
    assert read(each("{w}\t" + phones.replace("{", "{{").replace("}", "}}"))) == [(word, phones) for word, _ in WORDS]


def test_columns_in_commands_grammars_and_python(tmp_path, capsys):
    (lexicon := tmp_path / "lexicon.tsv").write_text(each("{w}\t{p}\t{p} s"))
    assert run(["train", str(lexicon), "--columns", "1,3", "-o", str(tmp_path / "m.far")]) == 0
    assert run(["decode", str(tmp_path / "m.far"), "-w", "cat"]) == 0
    for columns in ("1,2", "1,3"):  # the second must not come from the cache
        (tmp_path / "grammar.toml").write_text(
            f'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\ncolumns = "{columns}"\n'
        )
        assert run(["decode", str(tmp_path), "-w", "cat"]) == 0
    assert capsys.readouterr().out == "cat\tk ae t s\ncat\tk ae t\ncat\tk ae t s\n"
    with warnings.catch_warnings(action="ignore"):
        folder = g2p_fst.init(tmp_path / "new", lexicon=lexicon, columns=(1, 3))
    assert "cat\tk ae t s\n" in (folder / "lexicon.tsv").read_text()
