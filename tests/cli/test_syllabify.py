import pytest

import g2p_fst
from tests import toy


@pytest.fixture
def marked(fst, model):
    def second_column(*arguments, using=model.path):
        status, out, err = fst("syllabify", using, *arguments)
        assert status == 0, err
        return [line.split("\t")[1] for line in out.splitlines()]

    return second_column


def test_transcriptions_get_their_marks_back(marked, tmp_path):
    bare = toy.write(tmp_path / "bare.tsv", {word: " ".join(toy.phones(text)) for word, text in toy.TEST.items()})
    assert marked(bare) == [text.replace("ˈ", ".").removeprefix(". ") for text in toy.TEST.values()]
    stressed = marked(bare, "--stress")
    assert all(map(toy.has_one_stress, stressed))
    assert sum(map(str.__eq__, stressed, toy.TEST.values())) > 0.6 * len(toy.TEST)


@pytest.mark.parametrize(
    ("given", "options", "expected"),
    [
        ("p a n t a", [], "p a n . t a"),
        ("p a t . a k a", [], "p a t . a . k a"),
        ("p a ˈ t a", ["--stress"], "p a ˈ t a"),
        ("t k", [], "t k"),
        ("Panchaalo", [], "Pan.chaa.lo"),
        ("Panchaalo", ["--stress"], "Panˈchaa.lo"),
        ("PÁTA", [], "PÁ.TA"),
        ("pata-kolo mi", [], "pa.ta-ko.lo mi"),
        ("pata-shaan", ["--stress"], "pa.ta-ˈshaan"),
        ("-", ["--stress"], "-"),
    ],
)
def test_single_items(marked, given, options, expected):
    assert marked("-w", given, *options) == [expected]


def test_further_columns_are_kept(fst, model, tmp_path):
    (tmp_path / "list.tsv").write_text("pata\tp a t a\tnoun\n")
    assert fst("syllabify", model.path, tmp_path / "list.tsv")[1] == "pata\tp a . t a\tnoun\n"
    assert fst("syllabify", model.path, tmp_path / "list.tsv", "--spellings")[1] == "pata\tpa.ta\tp a t a\tnoun\n"


def test_an_unknown_phone_is_named(fst, model):
    status, out, err = fst("syllabify", model.path, "-w", "p ø t a")
    assert (status, out) == (0, "p ø t a\tp ø . t a\n") and "'ø'" in err


def test_stress_digits_and_a_lexicon_without_boundaries(marked, tmp_path):
    lexicon = {f"{a}a{b}i": f"{a.upper()} AA1 {b.upper()} IY0" for a in "ptkbdg" for b in "ptkbdg"}
    digits = g2p_fst.train(toy.write(tmp_path / "lexicon.tsv", lexicon), tmp_path / "digits.far").path
    assert marked("-w", "T AA K IY", "-w", "T AA0 K IY1", using=digits) == ["T AA . K IY", "T AA0 . K IY1"]
    assert marked("-w", "T AA K IY", "--stress", using=digits) == ["T AA1 . K IY0"]


def test_stress_cannot_be_learnt_from_a_lexicon_without_it(fst, tmp_path):
    bare = toy.write(tmp_path / "bare.tsv", {word: " ".join(toy.phones(text)) for word, text in toy.TEST.items()})
    status, _, err = fst("syllabify", g2p_fst.train(bare, tmp_path / "bare.far").path, "-w", "pata", "--stress")
    assert status == 2 and "marks stress" in err
