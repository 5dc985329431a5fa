import json
from xml.etree import ElementTree

import pytest

import g2p_fst
from tests import toy

PLS = "{http://www.w3.org/2005/01/pronunciation-lexicon}"
AWKWARD = {'<a&"b>': "ˈ < & ]]>", "to to": "ˈ t o"}


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    lexicon = toy.write(folder / "l.tsv", toy.TRAIN | AWKWARD)
    return g2p_fst.train(lexicon, folder / "m.far", order=2).path


def rows(out):
    return [line.split("\t") for line in out.splitlines()]


def test_jsonl_has_a_line_for_every_word_with_the_columns_of_tsv(fst, model):
    arguments = "decode", model.path, "-w", "cecilata", "-w", "жук", "-n", 3, "--scores"
    status, out, _ = fst(*arguments, "--format", "jsonl")
    good, bad = map(json.loads, out.splitlines())
    found = [[good["word"], " ".join(p["symbols"]), p["cost"], p["probability"]] for p in good["pronunciations"]]
    assert found == [[word, text, float(cost), float(share)] for word, text, cost, share, _ in rows(fst(*arguments)[1])]
    assert (status, bad["word"], bad["pronunciations"]) == (1, "жук", []) and "no letter" in bad["error"]


def test_kaldi_has_no_marks_and_scales_the_best_variant_to_one(fst, model):
    arguments = "decode", model.path, "-w", "cecilata", "-n", 6
    shares = {}
    for _, text, _, share, _ in rows(fst(*arguments, "--scores")[1]):
        phones = " ".join(toy.phones(text))
        shares[phones] = shares.get(phones, 0) + float(share)
    expected = {phones: max(0.01, share / max(shares.values())) for phones, share in shares.items()}
    found = rows(fst(*arguments, "--format", "kaldi")[1])
    assert 1 < len(found) == len(expected)
    assert {phones: float(share) for _, share, phones in found} == pytest.approx(expected, abs=1e-4)


def test_cmudict_numbers_the_variants(fst, model):
    out = fst("decode", model.path, "-w", "cecilata", "-n", 3, "--format", "cmudict")[1]
    assert [line.split()[0] for line in out.splitlines()] == ["cecilata", "cecilata(2)", "cecilata(3)"]
    assert "." not in out


@pytest.mark.parametrize("form", ["kaldi", "cmudict"])
def test_a_word_that_the_format_cannot_hold_fails_alone(fst, awkward, form):
    status, out, err = fst("decode", awkward, "-w", "to to", "-w", "tala", "--format", form)
    assert (status, out.split()[0], out.count("\n")) == (1, "tala", 1) and "to to" in err


@pytest.mark.parametrize("extra", [[], ["--least-certain-first"]])
def test_pls_keeps_text_as_text(fst, awkward, extra):
    status, out, _ = fst("decode", awkward, "-w", '<a&"b>', "-w", "to to", "--format", "pls", *extra)
    lexemes = ElementTree.fromstring(out).findall(PLS + "lexeme")
    found = {lexeme.findtext(PLS + "grapheme"): lexeme.findtext(PLS + "phoneme") for lexeme in lexemes}
    assert (status, found) == (0, AWKWARD)


def test_pls_of_no_words_is_still_xml(fst, model):
    status, out, _ = fst("decode", model.path, "-w", "жук", "--format", "pls")
    root = ElementTree.fromstring(out)
    assert (status, len(root), root.get("alphabet")) == (1, 0, "ipa")


def test_scores_are_refused_where_they_would_be_lost(fst, model):
    assert fst("decode", model.path, "-w", "ta", "--format", "pls", "--scores")[:2] == (2, "")


@pytest.mark.parametrize("form", ["kaldi", "cmudict", "pls"])
def test_a_lexicon_has_a_repeated_word_once(fst, model, tmp_path, form):
    (tmp_path / "words").write_text("cecilata\ntata\ncecilata\n")
    arguments = "decode", model.path, "--format", form, "-n", 3, "-j", 2
    repeated = fst(*arguments, tmp_path / "words", "-w", "tata")[1]
    assert repeated == fst(*arguments, "-w", "cecilata", "-w", "tata")[1] and "tata" in repeated


@pytest.mark.parametrize(
    ("setting", "tag"),
    [
        ('name = "de"', "de"),
        ('name = "pt-BR"', "pt-BR"),
        ('name = "my-grammar"', "und"),
        ('name = "de"\nlanguage = "de-CH-1996"', "de-CH-1996"),
        ('language = "Swiss German"', None),
    ],
)
def test_pls_names_the_grammars_language(fst, tmp_path, setting, tag):
    (tmp_path / "grammar.toml").write_text(f"format = 1\n{setting}\n")
    (tmp_path / "phones.txt").write_text("a nucleus\nk\n")
    (tmp_path / "spelling.rules").write_text("c -> k\n")
    status, out, err = fst("decode", tmp_path, "-w", "ca", "--format", "pls")
    if tag:
        assert ElementTree.fromstring(out).get("{http://www.w3.org/XML/1998/namespace}lang") == tag
    else:
        assert status == 2 and "grammar.toml:2" in err
