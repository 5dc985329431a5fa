import math
import random
from urllib.parse import unquote

import arpa
import pytest

from g2p_fst.archive.contents import Archive
from tests import toy

RESERVED = {"a_}|%": "ˈ _ | } a %20"}


@pytest.fixture(params=[["--order", 1], ["--order", 4], ["--order", 4, "--max-ngrams", 800]], ids=str)
def exported(request, fst, tmp_path):
    lexicon = toy.write(tmp_path / "l.tsv", dict(list(toy.TRAIN.items())[:400]) | RESERVED)
    assert fst("train", lexicon, "-o", tmp_path / "m.far", *request.param)[0] == 0
    assert fst("export", tmp_path / "m.far", "--arpa", "-o", tmp_path / "m.arpa")[0] == 0
    text = (tmp_path / "m.arpa").read_text(encoding="utf-8")
    ngrams = [tuple(line.split("\t")[1].split(" ")) for line in text.splitlines() if "\t" in line]
    return Archive.read(tmp_path / "m.far").machines["ngram"], arpa.loads(text)[0], ngrams


def graphone(token):
    letter, phones = token.split("}")
    return unquote(letter), "<no sound>" if phones == "_" else " ".join(map(unquote, phones.split("|")))


def test_every_context_sums_to_one(exported):
    _, model, ngrams = exported
    assert model.counts() == [(order, sum(len(n) == order for n in ngrams)) for order in range(1, model.order() + 1)]
    tokens = [ngram[0] for ngram in ngrams if len(ngram) == 1]
    contexts = sorted({ngram[:-1] for ngram in ngrams})
    for context in random.Random(0).choices(contexts, k=100):
        assert sum(10 ** model.log_p_raw((*context, token)) for token in tokens) == pytest.approx(1, abs=1e-4)


def test_listed_ngrams_have_the_weights_of_the_machine(exported):
    machine, model, ngrams = exported
    sources = machine.sources()
    arcs = {
        (source, machine.inputs[read], machine.outputs[written]): (weight, target)
        for source, (read, written, weight, target) in zip(sources.tolist(), machine.arcs.tolist(), strict=True)
    }
    assert set("_}|%") <= {graphone(ngram[0])[0][0] for ngram in ngrams if "}" in ngram[0]}
    for ngram in ngrams:
        state, cost = 0, None
        for token in ngram:
            if token == "<s>":
                state = machine.start
            elif token == "</s>":
                cost = machine.states["final"][state]
            else:
                cost, state = arcs[state, *graphone(token)]
        if cost is not None:
            assert -math.log(10) * model.log_p_raw(ngram) == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("order", [6, 7])
def test_an_order_that_kenlm_refuses_gets_a_note(fst, toy_files, tmp_path, order):
    fst("train", toy_files / "train.tsv", "--order", order, "-o", tmp_path / "m.far")
    status, _, err = fst("export", tmp_path / "m.far", "--arpa", "-o", tmp_path / "m.arpa")
    assert (status, "KENLM_MAX_ORDER=7" in err) == (0, order == 7)
