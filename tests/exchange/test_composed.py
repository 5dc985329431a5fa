import random

import pynini

from fst.openfst import to_pynini
from g2p_fst.archive.contents import Archive
from g2p_fst.exchange.pruned_ngram import pruned_ngram
from tests import toy


def test_exceptions_win_and_add_only_their_own_arcs(fst, toy_files, tmp_path):
    rng, texts = random.Random(0), list(toy.TRAIN.values())
    exceptions = {first + second: rng.choice(texts) for first in list(toy.TEST)[:20] for second in list(toy.DEV)[:15]}
    exceptions["€"] = texts[0]
    (tmp_path / "grammar.toml").write_text("format = 1\n")

    def exported():
        assert fst("train", toy_files / "train.tsv", "--grammar", tmp_path, "-o", tmp_path / "m.far")[0] == 0
        assert fst("export", tmp_path / "m.far", "--composed", "-o", tmp_path / "m.fst")[0] == 0
        machine = pynini.Fst.read(str(tmp_path / "m.fst"))
        return machine, sum(map(machine.num_arcs, machine.states()))

    def lattice(machine, word):
        return pynini.accep(" ".join(word), token_type=machine.input_symbols()) @ machine

    bare, bare_arcs = exported()
    toy.write(tmp_path / "exceptions.tsv", exceptions)
    whole, arcs = exported()
    assert arcs - bare_arcs <= 3 * sum(len(word) + len(text.split()) for word, text in exceptions.items())
    for word in ["€", *rng.sample(sorted(exceptions), 10)]:
        assert pynini.shortestpath(lattice(whole, word)).string(whole.output_symbols()) == exceptions[word]
        pruned = pynini.prune(lattice(whole, word), weight=500)
        assert set(pruned.paths(output_token_type=whole.output_symbols()).ostrings()) == {exceptions[word]}
    for word in list(toy.TEST)[:10]:
        assert pynini.shortestpath(lattice(whole, word)).string(whole.output_symbols()) == pynini.shortestpath(
            lattice(bare, word)
        ).string(bare.output_symbols())


def test_pruning_leaves_every_context_reachable_and_costs_rise_as_contexts_go(model):
    ngram, totals = Archive.read(model.path).machines["ngram"], []
    words = [word for word in toy.TRAIN if set(word) <= set(ngram.inputs)][:40]
    for count in (len(ngram.states) - 1, len(ngram.states) // 4, 2):
        machine = to_pynini(pruned_ngram(ngram, count))
        assert machine.copy().connect().num_states() == count
        lattices = [pynini.accep(" ".join(word), token_type=machine.input_symbols()) @ machine for word in words]
        totals.append(sum(float(pynini.shortestdistance(own, reverse=True)[own.start()]) for own in lattices))
    assert totals[0] < totals[1] < totals[2] < float("inf")
