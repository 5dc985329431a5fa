import gzip
import re
from pathlib import Path

import openpyxl
import pytest

from g2p_fst import G2PWarning, InputError
from g2p_fst.lexicon.formats import read_lexicon

pytestmark = pytest.mark.filterwarnings("error")

PLAIN = [("Tage", "t aː ɡ ə"), ("Zug", "t͡s uː k")]
MARKED = [("Tage", "ˈ t a: . g @"), ("dabei", "d a ˈ b a I")]
FESTIVAL = Path("/usr/share/festival/dicts/cmu/cmudict-0.4.out")
PLS = """<?xml version="1.0" encoding="UTF-8"?>
<lexicon version="1.0" xmlns="http://www.w3.org/2005/01/pronunciation-lexicon" alphabet="{}">{}</lexicon>"""


@pytest.fixture
def read(tmp_path):
    def rows(content, *options):
        path = tmp_path / "lexicon"
        if isinstance(content, list):
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return [(entry.word, " ".join(entry.symbols)) for entry in read_lexicon(path, *options)]

    return rows


@pytest.mark.parametrize(
    "content",
    [
        "word\tpronunciation\nTage\tt aː ɡ ə\nZug\tt͡s uː k\n",
        "Tage,t aː ɡ ə\nZug,t͡s uː k\n,\n",
        'sep=;\nMy words;;\n;;\nIPA;Note;Word\n"taːɡə";"days; plural";Tage\nt͡suːk;;Zug\n',
        '"Tage"\t"t aː ɡ ə"\n"Zug"\t"t͡s uː k"\n',
        "Wort;Transcription\nTage;/taːɡə/\nZug;[t͡suːk]\n",
        "Tage taːɡə\nZug t͡suːk\n",
        "Tage 1.0 t aː ɡ ə\nZug 1 t͡s uː k\n",
        "Tage\t1\tt aː ɡ ə\nZug\t1\tt͡s uː k\n",
        "Tage\t0.99\t0.1\t1.2\t1\tt aː ɡ ə\nZug\tt͡s uː k\n",
        gzip.compress("Tage,taːɡə\nZug,t͡suːk\n".encode("utf-16"), mtime=0),
        [["Tage", "taːɡə"], ["Zug", "t͡suːk"]],
        [["My words"], [], ["id", "Word", "IPA"], [1, "Ta\xadge ", "t aː ɡ ə"], [2, "Zug", "t͡s uː k"]],
        PLS.format(
            "ipa",
            "<lexeme><grapheme>Tage</grapheme><phoneme>ta&#x2D0;ɡə</phoneme></lexeme>\n"
            "<lexeme><grapheme> Zug </grapheme><phoneme>t͡suːk</phoneme><example>Zug!</example></lexeme>",
        ),
    ],
)
def test_each_format_is_detected(read, content):
    assert read(content) == PLAIN


@pytest.mark.parametrize(
    "content",
    [
        "# note\nTage|'ta:-g@|NN\ndabei|da-'baI|\n",
        "Tage 'ta:-g@\ndabei da-'baI functional\n",
        "Tage | ' t a: - g @\ndabei | d a - ' b a I\n",
        'Tage\t"ta:.g@\ndabei\tda"baI\n',
        'Tage,"""ta:$g@"\ndabei,"da""baI"\n',
        'MNCL\n("Tage" nil (((t a:) 1) ((g @) 0)))\n("dabei" adv (((d a) 0) ((b a I) 1)))\n',
    ],
)
def test_stress_and_syllable_marks_become_ours(read, content):
    assert read(content) == MARKED


def test_sampa_diacritics_ties_and_tones(read):
    content = "one\t%t_Sa~:r\\`\"k_hn=t'\ntwo\tma_T5ts)aI\n"
    assert read(content, "sampa", ["aI"]) == [("one", "ˌ t_S a~: r\\` ˈ k_h n= t'"), ("two", "m a_T5 ts) aI")]


def test_ipa_tones(read):
    assert read("mama\tma⁵⁵ma˨˩\n") == [("mama", "m a ⁵⁵ m a ˨˩")]


def test_kaldi_variants_go_by_probability(read):
    assert read("a 0.2 EY1\n<unk> 1.0 SPN\na 0.8 AH0\n") == [("a", "AH0"), ("a", "EY1"), ("<unk>", "SPN")]


def test_a_sampa_digit_is_no_probability(read):
    assert read("Öl\t2 l\nöffnen\t9 f n @ n\nüber\t1 b 6\n")[::2] == [("Öl", "2 l"), ("über", "1 b 6")]


def test_nettalk(read):
    content = "A preamble\n\nsofa\tsofx\t>1>0\t0\nknee\t-ni-\t>>1<\t0\nbad\tb@d\t0\t\nsunset\ts^nsEt\t>1<>2<\t0\n"
    with pytest.warns(G2PWarning, match=":5: .*skipped: bad"):
        assert read(content) == [("sofa", "ˈ s o . f x"), ("knee", "ˈ n i"), ("sunset", "ˈ s ^ n ˌ s E t")]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("My German words\nTage\tt aː ɡ ə\nZug\tt͡s uː k\n", ":1: .*title"),
        ("Wort;Aussprache\nTage;taːɡə\nZug;t͡suːk\n", ":1: .*header"),
    ],
)
def test_a_guessed_title_or_header_is_reported(read, content, warning):
    with pytest.warns(G2PWarning, match=warning):
        assert read(content) == PLAIN


def test_pls_variants(read):
    lexeme = '<grapheme>a</grapheme><grapheme>A</grapheme><phoneme>@</phoneme><phoneme prefer="true">"eI</phoneme>'
    expected = [("a", "ˈ e I"), ("a", "@"), ("A", "ˈ e I"), ("A", "@")]
    assert read(PLS.format("x-sampa", f"<lexeme>{lexeme}</lexeme>")) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a\ta\nb\tb <eps>\n", ":2: <eps> cannot be a phone"),
        ("a\ta\nb\tb <no sound>\n", ":2: <no sound> cannot be a phone"),
        ('a,a\nb,"b\nc,c\n', ":2: this is not a row of CSV"),
        ("a,a\nb,b,c\n", ":2: .*more than two columns"),
        ("h a t\that\nk a t\tcat\n", ":1: the pronunciation seems to stand before"),
        ("a 0.5 a\nb 0.5\n", ":2: 'b' has no pronunciation"),
        ('MNCL\n("a" nil (((a) 1) (b)))\n', ":2: this is not a Festival entry"),
        (PLS.format("ipa", "<lexeme>"), ":2: this is not well-formed"),
        ('<!DOCTYPE lexicon [<!ENTITY e SYSTEM "other.txt">]><lexicon>&e;</lexicon>', ":1: XML entities"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        ([["a", "a"], [], ["b"]], ":3: 'b' has no pronunciation"),
    ],
)
def test_faults_are_located(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.skipif(not FESTIVAL.exists(), reason="needs Debian's festlex-cmu")
def test_a_real_festival_lexicon(read):
    lines = FESTIVAL.read_text().splitlines()[::100]
    phones = {(line.split('"')[1], *re.findall("[a-z]+", line.split("(((")[1])) for line in lines[1:]}
    assert {(word, *re.findall("[a-z]+", text)) for word, text in read("\n".join(lines))} == phones
