import random

import pynini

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
