import json
import re
import sys

import pytest

from g2p_fst.baselines.catalogue import SYSTEMS
from g2p_fst.baselines.segmenters import SEGMENTERS
from tests import toy


@pytest.fixture
def compare(fst, toy_files):
    return lambda *arguments: fst("compare", toy_files / "train.tsv", *arguments)


def test_fst_is_what_train_builds(fst, compare, toy_files, tmp_path):
    fst("train", toy_files / "train.tsv", "-o", tmp_path / "model.far")
    evaluated = json.loads(fst("eval", tmp_path / "model.far", toy_files / "test.tsv", "--json")[1])
    compared = json.loads(compare("--test", toy_files / "test.tsv", "--systems", "fst", "--json")[1])["systems"]["fst"]
    keys = "words", "phones", "stress", "exact", "intervals", "error_classes", "confusions"
    assert [compared[key] for key in keys] == [evaluated[key] for key in keys]


def test_folds_test_every_word_and_the_table_agrees_with_the_json(compare):
    arguments = "--folds", 3, "--split", "stems", "--systems", "ngram,igtree"
    report, table = json.loads(compare(*arguments, "--json")[1]), compare(*arguments)[1]
    assert (report["words"], report["folds"], report["level"]) == (len(toy.TRAIN), 3, "exact")
    for name, own in report["systems"].items():
        assert re.search(rf"^{name} +{own['phones']:.2f} +{own['stress']:.2f} +{own['exact']:.2f} ", table, re.M)
        assert own["intervals"]["exact"][0] < own["exact"] < own["intervals"]["exact"][1]
    assert report["systems"]["ngram"]["p_values"]["igtree"] == report["systems"]["igtree"]["p_values"]["ngram"]


def test_segmenters_are_scored_and_given_to_the_systems(compare, tmp_path):
    (tmp_path / "gold.tsv").write_text("pata\tpa+ta\n")
    arguments = "--systems", "igtree", "--segmenters", "reports", "--boundaries", tmp_path / "gold.tsv", "--json"
    report = json.loads(compare(*arguments)[1])
    assert list(report["systems"]) == ["igtree", "igtree:segmenter=reports"]
    assert {"precision", "recall", "F"} < set(report["segmenters"]["reports"])


def test_a_system_that_cannot_run_is_left_out_and_named(compare, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.tree", None)
    status, out, err = compare("--systems", "igtree,tree,rule-stress", "--json")
    assert (status, json.loads(out)["left_out"]) == (1, ["tree", "rule-stress"])
    assert "[baselines]" in err and "--grammar" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--systems", "igtre"], "igtree"),
        (["--systems", ","], "names no system"),
        (["--systems", "ngram:ordr=3"], "order"),
        (["--systems", "ngram:order=99"], "from 1 to 16"),
        (["--systems", "ngram:constraints"], "both, stress"),
        (["--systems", "ngram", "--segmenters", "morfesor"], "morfessor"),
        (["--systems", "ngram", "--test", "x.tsv", "--folds", 2], "cannot go with"),
        (["--systems", "rule-stress"], "none of the systems"),
    ],
)
def test_bad_arguments(compare, arguments, message):
    status, out, err = compare(*arguments)
    assert (status, out) == (2, "") and message in err


def test_the_help_names_every_system_and_segmenter(fst):
    assert set(re.findall(r"[\w-]+", fst("compare", "--help")[1])) >= {*SYSTEMS, *SEGMENTERS}


def test_eval_weights_by_frequency_and_tests_against_another_model(fst, model, tmp_path):
    (right, said), (wrong, _) = list(toy.TRAIN.items())[:2]
    reference = toy.write(tmp_path / "reference.tsv", {right: said, wrong: "ˈ z a"})
    (tmp_path / "counts.txt").write_text(f"{right}\t9\n{wrong}\t1\n")
    arguments = "--frequencies", tmp_path / "counts.txt", "--against", model.path, "--json"
    report = json.loads(fst("eval", model.path, reference, *arguments)[1])
    assert (report["exact"], report["weighted"], list(report["p_values"].values())) == (50, 10, [1])


def test_eval_with_folds_never_looks_a_test_word_up(fst, toy_files, tmp_path):
    fst("init", tmp_path / "grammar", "--from", toy_files / "test.tsv")
    arguments = "eval", tmp_path / "grammar", toy_files / "test.tsv", "--json"
    assert json.loads(fst(*arguments)[1])["exact"] == 0
    assert 5 < json.loads(fst(*arguments, "--folds", 2)[1])["exact"] < 70


def test_the_page_holds_every_error_and_no_markup_from_the_data(fst, model, tmp_path):
    reference = toy.write(tmp_path / "<b>.tsv", {"pata": "ˈ </script><img a", "koko": "ˈ k a"})
    fst("eval", model.path, reference, "--html", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    errors = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    assert [(row[1], row[3]) for row in errors] == [("pata", "ˈ </script><img a"), ("koko", "ˈ k a")]
    assert "<svg" in page and not re.search("<img|<b>|https?:", page)


def test_the_page_never_replaces_an_input(fst, model, tmp_path):
    reference = toy.write(tmp_path / "reference.tsv", toy.TEST)
    assert fst("eval", model.path, reference, "--html", reference)[0] == 2
    assert "<" not in reference.read_text(encoding="utf-8")
