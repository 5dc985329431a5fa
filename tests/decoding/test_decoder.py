import math
import random

import pytest

import g2p_fst
from g2p_fst.archive.contents import Archive
from tests import oracle, toy

WORDS = list(toy.TEST)


def best(model, words, **options):
    return [str(row[0]) for row in model.pronounce_all(words, **options)]


@pytest.mark.parametrize("n", [1, 5])
@pytest.mark.parametrize("settings", ["", "look_ahead = true", "max_ngrams = 1500"])
def test_exact_search_gives_openfsts_answer(toy_files, tmp_path, settings, n):
    toy.write(tmp_path / "lexicon.tsv", toy.TRAIN)
    (tmp_path / "grammar.toml").write_text(f'format = 1\n[[lexicon]]\npath = "lexicon.tsv"\n[ngram]\n{settings}\n')
    model = g2p_fst.compile(tmp_path, tmp_path / "model.far")
    stored = oracle.read_far(model.path)
    machines = [stored[name] for name in Archive.read(model.path).manifest.stages]
    for word in WORDS[:40]:
        found, expected = model.pronounce(word, n, exact=True), oracle.best_strings(machines, word, n + 5)
        assert [p.cost for p in found] == pytest.approx([cost for _, cost in expected[:n]], abs=0.01), word
        assert [p.cost for p in found] == pytest.approx([dict(expected)[str(p)] for p in found], abs=0.01), word
        assert len(set(map(str, found))) == len(found)


def test_the_default_beam_agrees_with_exact_search(model):
    pairs = zip(best(model, WORDS), best(model, WORDS, exact=True), strict=True)
    assert sum(beam == exact for beam, exact in pairs) >= 0.995 * len(WORDS)


def test_unseen_words_get_the_languages_phones(model):
    pairs = zip(best(model, WORDS), toy.TEST.values(), strict=True)
    assert sum(toy.phones(guess) == toy.phones(truth) for guess, truth in pairs) > 0.9 * len(WORDS)


@pytest.mark.parametrize("n", [1, 3])
def test_an_answer_does_not_depend_on_its_batch(model, n):
    words = random.Random(0).choices(WORDS, k=400)
    alone = {word: model.pronounce(word, n) for word in WORDS}
    assert model.pronounce_all(words, n) == [alone[word] for word in words]


def test_every_pronunciation_obeys_the_constraints(model):
    texts = [str(p) for row in model.pronounce_all(WORDS, 5) for p in row]
    assert len(texts) > 3 * len(WORDS)
    assert all(map(toy.has_one_stress, texts)) and all(map(toy.has_one_nucleus_each, texts))


@pytest.mark.parametrize("left_out", ["stress", "syllables"])
def test_without_drops_one_constraint_and_keeps_the_other(toy_files, tmp_path, left_out):
    model = g2p_fst.train(toy_files / "train.tsv", tmp_path / "model.far", without=[left_out])
    texts = [str(p) for row in model.pronounce_all(WORDS, 5) for p in row]
    assert all(map(toy.has_one_stress, texts)) == (left_out != "stress")
    assert all(map(toy.has_one_nucleus_each, texts)) == (left_out != "syllables")


def test_probabilities_follow_costs(model):
    first, second, *_ = found = model.pronounce("cecilata", 20)
    assert sum(p.probability for p in found) == pytest.approx(1)
    assert first.probability / second.probability == pytest.approx(math.exp(second.cost - first.cost), rel=1e-3)


def test_failures_raise_for_one_word_and_warn_for_many(model):
    with pytest.raises(g2p_fst.InputError, match="語"):
        model.pronounce("ta語")
    with pytest.warns(g2p_fst.G2PWarning, match="語"):
        assert model.pronounce_all(["ta語", WORDS[0]]) == [[], g2p_fst.load(model.path).pronounce(WORDS[0])]
    with pytest.raises(g2p_fst.InputError):
        model.pronounce("ta", 0)
    assert model.pronounce_all([]) == []
