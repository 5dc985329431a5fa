import numpy as np
import pytest

import g2p_fst
from g2p_fst.archive.contents import Archive
from g2p_fst.building import expert_folds, experts
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.experts.storage import TrainedExperts
from g2p_fst.experts.tagger import Tagger
from g2p_fst.experts.tagger_examples import part_of
from g2p_fst.experts.traits import chunk_traits, letter_traits
from tests import toy

FEW = {word: " ".join(toy.phones(text)) for word, text in list(toy.TRAIN.items())[:40]}


@pytest.fixture
def train(fst, checkpoints, tmp_path):
    """Gives the model, and what the command said."""

    def trained(entries, *options, effort=0.1):
        lexicon, model = toy.write(tmp_path / "few.tsv", entries), tmp_path / "few.far"
        status, _, err = fst("train", lexicon, "--best", "--effort", effort, "-o", model, *options)
        assert status == 0, err
        return g2p_fst.load(model), err

    return trained


@pytest.fixture
def spied(monkeypatch):
    """The folds and the examples of the last training."""
    seen = {}

    def spy(name):
        original = getattr(experts, name)
        monkeypatch.setattr(experts, name, lambda *arguments: seen.update({name: original(*arguments)}) or seen[name])

    spy("folds_of")
    spy("examples_of")
    return seen


def members_of(model):
    return TrainedExperts.unpack(Archive.read(model.path).attachments["experts"]).members


def test_unseen_letters_and_phones_share_traits_with_their_kin():
    assert letter_traits("ш", False).keys() & letter_traits("შ", False).keys() >= {"roman sh"}
    shared = [len(chunk_traits("ʈʼ").keys() & chunk_traits(other).keys()) for other in ("t", "m", "a")]
    assert shared == sorted(set(shared), reverse=True)


def test_pretraining_wins_on_few_words_in_another_script(train):
    cyrillic = str.maketrans("ptkmnlshcxaeiou", "пткмнлсхцѯаеиоу")
    model, said = train({word.translate(cyrillic): text for word, text in FEW.items()}, effort=0.5)
    assert "Starting from the pretrained tagger" in said and "held out in cross-validation" in said
    assert len(members_of(model)) == 1
    answers = model.pronounce_all([word.translate(cyrillic) for word in toy.TEST])
    right = [
        bool(own) and list(own[0].symbols) == toy.phones(text)
        for own, text in zip(answers, toy.TEST.values(), strict=True)
    ]
    assert np.mean(right) > 0.75


def test_scratch_wins_over_weights_that_mislead(train, monkeypatch):
    from g2p_fst.experts import pretrained_network

    vocabulary, weights = pretrained_network.pretrained()
    noise = 100 * np.random.default_rng(0).normal(size=weights["chunk_traits"].shape).astype(np.float16)
    monkeypatch.setattr(pretrained_network, "pretrained", lambda: (vocabulary, weights | {"chunk_traits": noise}))
    model, said = train({word: toy.TRAIN[word] for word in FEW}, effort=0.3)
    assert "Starting from scratch" in said and len(members_of(model)) == 2


def test_folds_hold_out_every_word_once_and_have_not_learnt_it(train, spied, tmp_path):
    entries = {word: text.upper().replace("Ʃ", "SH").replace("ː", "A") for word, text in FEW.items()}
    model, said = train(entries | {"zzz": "Z Z Z"})
    assert "not in IPA" in said and "pretrained" not in said
    assert str(model.pronounce("zzzz")[0]) == "Z Z Z Z"
    folds = spied["folds_of"]
    assert sorted(entry.word for fold in folds for entry in fold.held_out) == sorted([*entries, "zzz"])
    for fold in folds:
        has_learnt = len(Decoder(fold.archive).decode(["zzzz"], Request()).rows.words) > 0
        assert has_learnt == all(entry.word != "zzz" for entry in fold.held_out)
        assert len(fold.kept) + len(fold.held_out) == len(entries) + 1


def test_dev_words_spare_folds_and_a_handful_has_none(train, spied, tmp_path, monkeypatch):
    monkeypatch.setattr(expert_folds, "ENOUGH_HELD_OUT", 25)
    dev = toy.write(tmp_path / "dev.tsv", {word: " ".join(toy.phones(toy.DEV[word])) for word in list(toy.DEV)[:10]})
    train(FEW, "--dev", dev)
    assert len(spied["folds_of"]) == 2
    model, _ = train(dict(list(FEW.items())[:5]))
    assert spied["folds_of"] == [] and model.pronounce(next(iter(FEW)), lookup=False)


def test_it_combines_with_a_binding_rule_and_a_pool(fst, checkpoints, tmp_path, toy_files):
    grammar = g2p_fst.init(tmp_path / "grammar", lexicon=toy.write(tmp_path / "few.tsv", FEW))
    with open(grammar / "phones.txt", "a") as phones:
        phones.write("ʒ\n")
    (grammar / "spelling.rules").write_text("binding j -> ʒ\nsh -> ʃ\nch -> x\nc -> k\naa -> aː\n")
    status, _, err = fst(
        "compile", grammar, "--best", "--effort", 0.1, "--words", toy_files / "words.txt", "-o", tmp_path / "m.far"
    )
    assert status == 0 and "Starting from the pretrained tagger" in err and "teach the first" in err
    assert str(g2p_fst.load(grammar).pronounce("jasha")[0]).replace(" .", "") == "ʒ a ʃ a"


def test_an_exported_tagger_costs_what_it_does_in_pytorch(train, spied):
    import torch

    from g2p_fst.experts.pretrained_network import tuned_from_pretrained

    train(dict(list(toy.TRAIN.items())[:20]))
    examples = spied["examples_of"]
    network = tuned_from_pretrained(examples, 0).requires_grad_(False)
    torch.manual_seed(0)
    for name, own in network.named_parameters():
        own += 0.1 * torch.randn_like(own) * name.startswith("own_")
    tagger = Tagger(network.export(), examples.has_nucleus, examples.has_stress)
    for row in range(examples.letters.total):
        letters, targets, cases = part_of(examples, np.array([row]))[:3]
        expected = network.loss(letters.items[None].astype("i8"), cases, targets[None].astype("i8"))
        hidden = tagger.read(letters, cases)
        behind = tagger.letter_costs(letters, hidden)
        plain = (behind[np.arange(len(targets)), targets] + np.log(np.exp(-behind).sum(1))).sum()
        sides = tagger.head_costs(letters, hidden, np.zeros(1, np.int64), letters._replace(items=targets)).sum()
        assert (plain + sides) / 3 == pytest.approx(float(expected), abs=0.05)
