"""Small invented maps with worked answers, and Epitran itself as the oracle for some of its own."""

import importlib.util
import unicodedata

import pytest

import g2p_fst
from g2p_fst.grammar.inventory import read_inventory
from g2p_fst.induction import creating
from g2p_fst.induction.from_epitran.converting import made_up_words
from g2p_fst.induction.from_epitran.source import data_folder, read_language

CODE = "qaa-Latn"
MAP = "a,a e,e i,i o,o aa,aː é,ɛ b,b d,d t,t s,s z,z dz,d͡z sh,ʃ h, j,ʒ y,j n,n x,ks <ch>,t͡ʃ"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts an invented language in the place of Epitran's data."""

    def write(pre="", post="", strip="", rows=MAP):
        files = {"map": "\n".join(["Orth,Phon", *rows.split()]), "strip": strip, "pre": pre, "post": post}
        for name, text in files.items():
            (tmp_path / "data" / name).mkdir(parents=True)
            suffix = "txt" if name in ("pre", "post") else "csv"
            (tmp_path / "data" / name / f"{CODE}.{suffix}").write_text(text, encoding="utf-8")
        monkeypatch.setattr(creating, "data_folder", lambda: tmp_path / "data")

    return write


@pytest.mark.filterwarnings("error::g2p_fst.G2PWarning")
@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, {"Shaaah": "ʃ aː a", "yaj": "j a ʒ", "dzéx": "d͡z ɛ k s", "bâ": "b â"}),
        ({"strip": "\u0301"}, {"bé": "b e"}),
        ({"rows": "a,a˥ n,n ~,\u0303 :,ː"}, {"na~:n": "n ãː n"}),
        ({"rows": "ㄴ,n ㅏ,a"}, {"난나": "n a n n a"}),
        ({"pre": "% a comment\n::front:: = e|i\nt -> <ch> / _ (::front::)"}, {"tita": "t͡ʃ i t a", "té": "t͡ʃ ɛ"}),
        ({"pre": "0 -> e / # _ s[bdt]\ns -> 0 / . _ #"}, {"stas": "e s t a", "s": "s"}),
        ({"pre": "s -> z / a _ a"}, {"asasasa": "a z a s a z a"}),
        ({"pre": "e -> i / b.* _"}, {"ebedede": "e b e d e d i"}),
        ({"pre": "e -> i / _ .*b", "rows": "b,b d,d e,e i,i"}, {"dedebe": "d i d e b e"}),
        ({"post": "n -> t / (?<!b) _ (?!a#)"}, {"nobnona": "t o b n o n a"}),
        ({"pre": "b+ -> b / _"}, {"abbba": "a b a"}),
        ({"pre": "(d|dz) -> t / _"}, {"dza": "t z a"}),
        ({"post": "z -> s / _ #"}, {"zaz": "z a s", "adz": "a d͡s"}),
        ({"post": "n -> 0 / _ d"}, {"andza": "a d͡z a"}),
        ({"post": "0 -> ː / o _ n?#"}, {"bobon": "b o b oː n"}),
        ({"post": "(?P<sw1>[aeo])(?P<sw2>n|j) -> 0 / b _"}, {"bana": "b n a a", "boyan": "b j o a n"}),
        ({"post": "e -> 0 / [ae][bd] _ (?=[bd][ae])"}, {"abedebeda": "a b d e b d a"}),
        ({"post": "0 -> ˈ / # _\nq -> t / _"}, {"ba": "ˈ b a"}),
    ],
)
def test_worked_examples(install, tmp_path, files, expected):
    install(**files)
    folder = g2p_fst.init(tmp_path / "new", epitran=CODE)
    model = g2p_fst.compile(folder, tmp_path / "model.far")
    assert {word: [" ".join(own.symbols) for own in model.pronounce(word, 3)] for word in expected} == {
        word: [symbols] for word, symbols in expected.items()
    }


def test_the_files_can_be_read(install, tmp_path, fst):
    install(post="::voiced_stop:: = b|d\nn -> m / (::voiced_stop::) _ #\nq -> t / _")
    assert fst("init", tmp_path / "new", "--epitran", CODE)[0] == 0
    lines = (tmp_path / "new" / "spelling.rules").read_text(encoding="utf-8").splitlines()
    assert CODE in lines[0] and "Epitran" in lines[0]
    assert {"  s h -> ʃ", "VoicedStop = b d", "n -> m / VoicedStop _ #"} <= set(lines)
    assert "# Left out, as it can never apply: q -> t / _" in lines
    features = read_inventory(tmp_path / "new" / "phones.txt").features
    assert {"nucleus", "long"} <= features["aː"] and "affricate" in features["d͡z"] and "nasal" in features["m"]


def test_a_lexicon_corrects_the_rules(install, tmp_path, fst):
    install()
    stems = [onset + vowel for onset in "bdtsn" for vowel in "aeio"]
    entries = [f"{stem}d\t{' '.join(stem)} t\n{stem}da\t{' '.join(stem)} d a\n" for stem in stems]
    (tmp_path / "words.tsv").write_text("".join(entries), encoding="utf-8")
    assert fst("init", tmp_path / "new", "--epitran", CODE, "--from", tmp_path / "words.tsv")[0] == 0
    assert 'reads = "rules"' in (tmp_path / "new" / "grammar.toml").read_text(encoding="utf-8")
    assert " ".join(g2p_fst.load(tmp_path / "new").pronounce("shadad")[0].symbols) == "ʃ a d a t"


def test_a_difference_from_epitran_is_reported(install, tmp_path, fst):
    install(pre="e -> i / b[ei]* _", rows="b,b e,e i,i")  # Epitran's greedy * leaves all but the last e
    status, _, messages = fst("init", tmp_path / "new", "--epitran", CODE)
    assert status == 0 and "made-up words: bee is bii here, and bei there" in messages


@pytest.mark.parametrize(
    ("files", "code", "message"),
    [
        ({"post": "\nn -> t / _ .(?!a)."}, CODE, f"{CODE}.txt:2: this rule cannot be converted: it has a look-ahead"),
        ({"pre": r"(?P<sw1>h)(?P<sw2>\w+) -> 0 / _"}, CODE, "a metathesis of any length"),
        ({"pre": "a -> e / _ b*?"}, CODE, "a kind of regular expression"),
        ({"pre": "a -> e / _ (b"}, CODE, "not a regular expression"),
        ({"pre": "a -> e"}, CODE, "not a rule"),
        ({"pre": "a -> e / _ ::vowel::"}, CODE, "::vowel:: is not defined"),
        ({"rows": "a,a a,e"}, CODE, f"{CODE}.csv:3: the map has 'a' twice"),
        ({}, "qaa", f"For that language it has {CODE}"),
        ({}, "eng-Latn", "dictionary"),
    ],
)
def test_refusals_leave_nothing(install, tmp_path, fst, files, code, message):
    install(**files)
    status, _, messages = fst("init", tmp_path / "new", "--epitran", code)
    assert status == 2 and message in messages
    assert [path.name for path in tmp_path.iterdir()] == ["data"]


def test_without_epitran(tmp_path, fst, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    status, _, messages = fst("init", tmp_path / "new", "--epitran", "pol-Latn")
    assert status == 2 and "pip install 'g2p-fst[epitran]'" in messages


@pytest.mark.parametrize("code", ["hin-Deva", "ita-Latn", "nld-Latn", "pol-Latn"])
def test_epitran_gives_the_same_answers(tmp_path, code):
    epitran = pytest.importorskip("epitran.simple").SimpleEpitran(code)
    model = g2p_fst.compile(g2p_fst.init(tmp_path / "new", epitran=code), tmp_path / "model.far")
    words = [word for word in made_up_words(read_language(code, data_folder()), 1000, 7) if word[0].isalpha()]
    ours = ["".join(own[0].symbols) if own else "" for own in model.pronounce_all(words)]
    assert [unicodedata.normalize("NFC", own) for own in ours] == list(map(epitran.transliterate, words))
