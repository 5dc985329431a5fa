import random
from itertools import combinations
from statistics import mean

import pytest

import g2p_fst
from g2p_fst.curation import coverage
from tests import toy


def sequences_in(word):
    padded = f"#{word.lower()}#"
    return {padded[start : start + size] for size in (1, 2, 3) for start in range(len(padded) - size + 1)}


@pytest.mark.parametrize("seed", range(5))
def test_each_choice_adds_the_most_by_a_plain_count(seed, monkeypatch):
    monkeypatch.setattr(coverage, "LENGTH_ALLOWANCE", 100)
    chance = random.Random(seed)
    words = sorted({"".join(chance.choices("abcdé𐐨", k=chance.randint(1, 7))) for _ in range(60)})
    shown, doubts = ["abc", "da"], coverage.np.array([chance.random() for _ in words])

    def gain(index):
        return (
            doubts[index]
            / (len(words[index]) + 1) ** coverage.LENGTH_POWER
            * sum(
                coverage.ORDER_WEIGHTS[len(own) - 1]
                * sum(own in sequences_in(word) for word in words) ** coverage.FREQUENCY_POWER
                * coverage.DECAY ** sum(own in sequences_in(word) for word in shown)
                for own in sequences_in(words[index])
            )
        )

    for index in coverage.covering(words, 8, list(shown), doubts):
        assert gain(index) == pytest.approx(max(gain(n) for n, word in enumerate(words) if word not in shown[2:]))
        shown.append(words[index])


def test_rare_letters_are_found_and_long_words_are_rationed():
    words = ["qa", "aq", "zb", "bz"]
    words += ["".join(own) for size in range(2, 9) for own in combinations("abcdefghij", size)]
    for n in (60, 200):
        chosen = [own.word for own in g2p_fst.suggest(words, n)]
        assert len(set(chosen)) == n
        assert {"q", "z"} <= set("".join(chosen))
        assert mean(map(len, chosen)) <= 1.2 * mean(map(len, words))


def test_with_a_model_it_prints_guesses_for_unlisted_doubtful_words(fst, model, tmp_path):
    (path := tmp_path / "words.txt").write_text("\n".join([*toy.TRAIN, *toy.TEST]))
    status, out, _ = fst("suggest", path, "-n", 20, "--model", model.path)
    words = [line.split("\t")[0] for line in out.splitlines()]
    assert status == 0 and len(set(words)) == 20 and set(words) <= set(toy.TEST)
    assert out == fst("decode", model.path, *(f"-w{word}" for word in words))[1]
    assert words == [own.word for own in g2p_fst.suggest([*toy.TRAIN, *toy.TEST], 20, model=model)]

    def certainty(words):
        return mean(own[0].probability for own in model.pronounce_all(words))

    assert certainty(words) < certainty([own.word for own in g2p_fst.suggest(toy.TEST, 20)])


def test_words_with_a_letter_that_the_model_lacks_come_first(model):
    assert "ж" in g2p_fst.suggest([*list(toy.TEST)[:30], "жamama", "tatoжa"], 1, model=model)[0].word


def test_what_cannot_be_suggested_is_said(fst, tmp_path):
    (path := tmp_path / "words.txt").write_text("café\ncafe\u0301\nCafé\n1984\n---\nthé\n")
    status, out, err = fst("suggest", path, "-n", 5)
    assert (status, sorted(out.split())) == (0, ["café", "thé"])
    assert "2 lines with a digit or with no letter" in err and "only 2 words" in err
    assert fst("suggest", tmp_path / "absent.txt")[0] == 2
    with pytest.raises(TypeError):
        g2p_fst.suggest("words.txt")
