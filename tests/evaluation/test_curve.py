import json
import re
from xml.etree import ElementTree

import pytest

import g2p_fst
from g2p_fst.cli import curves
from g2p_fst.evaluation.curve import Curve, Point
from tests import toy


@pytest.fixture
def small(tmp_path):
    return toy.write(tmp_path / "<small>.tsv", dict(list(toy.TRAIN.items())[:80]))


@pytest.fixture
def learnt(monkeypatch):
    """The words of each training."""
    parts, build = [], curves.build_from_entries

    def recording(entries, *rest):
        parts.append({entry.word for entry in entries})
        return build(entries, *rest)

    monkeypatch.setattr(curves, "build_from_entries", recording)
    monkeypatch.setattr(curves, "PARTS", 2)
    return parts


def test_a_power_law_is_continued_and_a_rise_is_not():
    falling = Curve([Point(size, 400 / size**0.5, (0, 0)) for size in (25, 100, 400)], "exact", 1000, 400)
    assert falling.outlook() == [(400, 20), (600, 16.33), (800, 14.14)]
    rising = Curve([Point(size, error, (0, 0)) for size, error in ((25, 0), (50, 1), (100, 2))], "exact", 1000, 100)
    assert rising.outlook() == [(100, 2), (300, 2)]


def test_the_last_point_is_the_error_of_the_whole_lexicon(fst, small, toy_files, learnt):
    model = g2p_fst.train(small, small.with_suffix(".far")).path
    whole = json.loads(fst("eval", model, toy_files / "dev.tsv", "--json")[1])
    curve = json.loads(fst("eval", small, toy_files / "dev.tsv", "--curve", "--json")[1])
    assert [point["words"] for point in curve["curve"]] == [10, 20, 40, 60, 80]
    assert curve["curve"][0]["error"] > curve["curve"][-1]["error"] == whole[whole["level"]]
    assert all(smaller < larger for smaller, larger in zip(learnt, learnt[2:], strict=False))
    assert (
        json.loads(fst("eval", model, toy_files / "dev.tsv", "--curve", "--json")[1])["curve"][-1] == curve["curve"][-1]
    )


def test_test_words_are_never_learnt(fst, small, tmp_path, learnt):
    listed = dict(list(toy.TRAIN.items())[:10])
    status, _, err = fst("eval", small, toy.write(tmp_path / "listed.tsv", listed), "--curve")
    assert status == 0 and "Left out of training: 10 entries" in err
    assert len(learnt[-1]) == 70 and not set().union(*learnt) & listed.keys()


def test_a_grammar_is_cross_validated_and_drawn(fst, small, tmp_path, learnt):
    grammar = g2p_fst.init(tmp_path / "<b>", lexicon=small)
    status, out, _ = fst("eval", grammar, "--curve", "--html", tmp_path / "curve.html")
    assert status == 0 and "on 80 words" in out and "the next 200 would bring" in out and "█" in out
    assert len(learnt[-1]) == 40 and learnt[-1].isdisjoint(learnt[-2])
    page = (tmp_path / "curve.html").read_text()
    assert "<b>" not in page
    assert len(ElementTree.fromstring(re.search("<svg.*</svg>", page)[0]).findall("circle")) == 4


def test_what_cannot_make_a_curve_is_refused(fst, tmp_path):
    few = toy.write(tmp_path / "few.tsv", dict(list(toy.TRAIN.items())[:12]))
    for arguments, cause in {
        (few, "--curve"): "at least 20 words",
        ("es", "--curve"): "no lexicon",
        (few, "--curve", "--against", "es"): "neither --against",
        ("es",): "Missing argument 'REFERENCE'",
    }.items():
        status, _, err = fst("eval", *arguments)
        assert status == 2 and cause in err
