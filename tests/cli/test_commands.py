import json
import shutil

import pynini
import pytest

from g2p_fst.cli import decoding
from tests import oracle, toy


def rows(out):
    return [line.split("\t") for line in out.splitlines()]


def test_threads_keep_the_order_and_the_answers(fst, model, toy_files, monkeypatch):
    status, out, _ = fst("decode", model.path, toy_files / "words.txt")
    assert (status, [word for word, _ in rows(out)]) == (0, list(toy.TEST))
    monkeypatch.setattr(decoding, "BATCH", 7)
    assert fst("decode", model.path, toy_files / "words.txt", "-j", 3)[:2] == (0, out)


def test_scores_are_those_of_the_python_api(fst, model):
    found = rows(fst("decode", model.path, "-w", "cecilata", "-n", 3, "--scores", "--exact")[1])
    for (word, text, cost, probability, source), p in zip(
        found, model.pronounce("cecilata", 3, exact=True), strict=True
    ):
        assert (word, text, source) == ("cecilata", str(p), "model")
        assert (float(cost), float(probability)) == pytest.approx((p.cost, p.probability), abs=1e-3)


def test_listed_words_come_first_unless_no_lookup(fst, tmp_path):
    lexicon, far = toy.write(tmp_path / "l.tsv", toy.TRAIN | {"toto": "ˈ m i"}), tmp_path / "m.far"
    assert fst("train", lexicon, "-o", far, "--order", 2)[:2] == (0, "")
    listed, guessed = rows(fst("decode", far, "-w", "Toto", "-n", 2, "--scores")[1])
    assert (listed[:2], listed[4], guessed[4]) == (["Toto", "ˈ m i"], "lexicon", "model")
    [(_, text)] = rows(fst("decode", far, "-w", "toto", "--no-lookup")[1])
    assert toy.phones(text) == list("toto")


def test_an_unknown_letter_falls_back_with_a_warning(fst, model):
    status, out, err = fst("decode", model.path, "--no-lookup", "-w", "témola", "-w", "temola")
    assert (status, rows(out)[0][1]) == (0, rows(out)[1][1])
    assert "warning" in err and "'é'" in err


def test_an_unreadable_word_is_reported_and_the_rest_go_on(fst, model):
    status, out, err = fst("decode", model.path, "-w", "ta", "-w", "ta語", "-w", "mo")
    assert (status, [word for word, _ in rows(out)]) == (1, ["ta", "mo"])
    assert "error: ta語" in err


def test_a_word_with_no_vowel_ignores_the_constraints(fst, model):
    status, out, err = fst("decode", model.path, "-w", "pmt")
    assert (status, toy.phones(rows(out)[0][1])) == (0, list("pmt"))
    assert "warning: pmt" in err


def test_the_exported_transducer_decodes_through_pynini_alone(fst, model, tmp_path):
    assert fst("export", model.path, "--composed", "-o", tmp_path / "m.fst")[0] == 0
    machines = [pynini.Fst.read(str(tmp_path / "m.fst"))]
    for word in list(toy.TEST)[:40]:
        [ours] = model.pronounce(word, exact=True)
        expected = dict(oracle.best_strings(machines, word, 3))
        assert [expected[str(ours)], min(expected.values())] == pytest.approx([ours.cost] * 2, abs=0.01)


def test_eval_counts_what_decode_gets_wrong(fst, model, toy_files):
    guesses = rows(fst("decode", model.path, toy_files / "words.txt")[1])
    error = 100 * sum(text != toy.TEST[word] for word, text in guesses) / len(toy.TEST)
    status, out, _ = fst("eval", model.path, toy_files / "test.tsv", "--json")
    assert (status, json.loads(out)["exact"]) == (0, pytest.approx(error, abs=0.01))
    assert f"{error:.2f}" in fst("eval", model.path, toy_files / "test.tsv")[1]


def test_info_describes_the_model(fst, model):
    status, out, _ = fst("info", model.path)
    assert status == 0
    assert "1,500 entries, 0 not aligned" in out and "syllables ∘ stress" in out and "a aː e i o u" in out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("decode nowhere.far -w ta", "nowhere.far"),
        ("decode good.tsv -w ta", "not a FAR"),
        ("decode cut.far -w ta", "cut.far"),
        ("decode m.far nowhere.txt", "nowhere.txt"),
        ("decode m.far -w ta -n 0", "-n"),
        ("train nowhere.tsv -o out.far", "nowhere.tsv"),
        ("train empty.tsv -o out.far", "empty.tsv"),
        ("train bad.tsv -o out.far", "bad.tsv:2"),
        ("train good.tsv -o good.tsv", "overwrite"),
        ("train good.tsv -o .", "folder"),
        ("train good.tsv -o out.far --order 0", "order"),
        ("train good.tsv -o out.far --without stres", "stress"),
        ("compile .", "grammar.toml"),
        ("eval m.far empty.tsv", "empty.tsv"),
        ("export m.far -o out.far", "--composed"),
    ],
)
def test_bad_input_exits_2_with_a_message(fst, model, tmp_path, monkeypatch, command, message):
    monkeypatch.chdir(tmp_path)
    shutil.copy(model.path, "m.far")
    (tmp_path / "cut.far").write_bytes(model.path.read_bytes()[:5000])
    toy.write(tmp_path / "good.tsv", toy.lexicon(20))
    toy.write(tmp_path / "empty.tsv", {})
    toy.write(tmp_path / "bad.tsv", {"ta": "t a", "mo": ""})
    status, out, err = fst(*command.split())
    assert (status, out) == (2, "")
    assert message in err and "Traceback" not in err
    assert not (tmp_path / "out.far").exists()
