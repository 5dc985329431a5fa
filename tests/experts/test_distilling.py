import random

import numpy as np
import pytest

import g2p_fst
from fst.strings import pack
from g2p_fst.archive.contents import Archive
from g2p_fst.building import experts
from g2p_fst.experts.storage import TrainedExperts
from g2p_fst.experts.teaching import doubts
from g2p_fst.experts.word_pool import word_pool
from tests import toy


def members(model):
    return TrainedExperts.unpack(Archive.read(model.path).attachments["experts"]).members


def test_the_pool_has_the_new_words_and_is_filled_with_invented_ones():
    lexicon, held_out = list(toy.TRAIN), list(toy.DEV)
    pool = word_pool(lexicon, ["Novum", "novum", lexicon[0], held_out[0].upper()], held_out)
    assert pool[0] == "novum" and len(set(pool)) == len(pool) == 2 * len(lexicon)
    assert not {word.lower() for word in pool} & {*lexicon, *held_out}
    trigrams = {word[at : at + 3] for word in lexicon for at in range(len(word))}
    assert all(word[at : at + 3] in trigrams for word in pool[1:] for at in range(len(word) - 2))


def test_a_heads_doubt_is_the_share_of_the_candidates_with_its_context_that_differ():
    rng, words = random.Random(0), []
    for _ in range(40):
        length = rng.randint(1, 5)
        candidates = {tuple(rng.choices(range(3), [6, 2, 1], k=length)) for _ in range(rng.randint(1, 6))}
        words.append(sorted(((rng.random(), own) for own in sorted(candidates)), reverse=True))
    rows = [(word, mass, list(own)) for word, candidates in enumerate(words) for mass, own in candidates]
    owners, masses, strings = zip(*rows, strict=True)
    found, place = doubts(pack(strings), np.array(owners), np.array(masses)), 0
    for candidates in words:
        best = candidates[0][1]
        for at in range(len(best)):
            for head, seen in enumerate((slice(0), slice(at), slice(at + 1, None))):
                alike = [(mass, own[at]) for mass, own in candidates if own[seen] == best[seen]]
                against = [(mass, own) for mass, own in alike if own != best[at]]
                share = sum(mass for mass, _ in against) / sum(mass for mass, _ in alike)
                assert found.shares[head, place] == pytest.approx(share, abs=1e-6)
                assert not against or found.rivals[head, place] == against[0][1]
            place += 1


def test_words_teach_the_first_tagger_alone(best, train_best, checkpoints, tmp_path, monkeypatch):
    pools, teach = [], experts.taught_examples
    monkeypatch.setattr(experts, "taught_examples", lambda *given: pools.append(given[3]) or teach(*given))
    new = [word for word in toy.lexicon(300, seed=5) if word not in toy.TRAIN | toy.DEV | toy.TEST]
    (tmp_path / "words.txt").write_text("\n".join([*new, *toy.DEV, "привет"]), encoding="utf-8")
    taught = train_best(tmp_path / "taught.far", "--words", tmp_path / "words.txt")
    assert set(new) <= set(pools[0]) and not set(toy.DEV) & set(pools[0])
    before, after = members(best), members(taught)
    assert not np.array_equal(before[0]["narrow"], after[0]["narrow"])
    assert np.array_equal(before[1]["narrow"], after[1]["narrow"])
    answers = taught.pronounce_all(list(toy.TEST))
    assert sum(str(found[0]) == wanted for found, wanted in zip(answers, toy.TEST.values(), strict=True)) > 140


def test_unusable_words_are_refused_before_any_training(fst, toy_files, checkpoints, tmp_path):
    (tmp_path / "empty.txt").write_text("\n")
    command = "train", toy_files / "train.tsv", "-o", tmp_path / "out.far", "--words"
    for options, cause in [
        ((tmp_path / "empty.txt", "--best"), "empty.txt: it has no words"),
        ((tmp_path / "missing.txt", "--best"), "missing.txt"),
        ((tmp_path / "empty.txt",), "--best"),
    ]:
        status, _, errors = fst(*command, *options)
        assert status == 2 and cause in errors
    assert not checkpoints.exists()
    with pytest.raises(g2p_fst.InputError, match="best=True"):
        g2p_fst.train(toy_files / "train.tsv", tmp_path / "out.far", words=tmp_path / "empty.txt")
