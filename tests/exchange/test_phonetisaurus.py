import itertools
import random

import pynini
import pytest

GRAPHONES = [("a", "A"), ("a", "_"), ("b", "B"), ("b", "P|S"), ("a|b", "O"), ("b|b", "B"), ("b|a|b", "W|A")]
INSERTIONS = [("<eps>", "Y"), ("_", "H")]
WORDS = ["".join(letters) for length in range(1, 6) for letters in itertools.product("ab", repeat=length)]


def bigram(graphones):
    """State 1 is the empty context, to which the others back off, some at a negative cost."""
    rng, fst = random.Random(1), pynini.Fst()
    inputs, outputs = pynini.SymbolTable(), pynini.SymbolTable()
    for table, name in itertools.product((inputs, outputs), ("<eps>", "|", "_")):
        table.add_symbol(name)
    fst.add_states(2 + len(graphones))
    for state in fst.states():
        if state != 1:
            fst.add_arc(state, pynini.Arc(0, 0, rng.uniform(-0.5, 2), 1))
        if state == 1 or rng.random() < 0.5:
            fst.set_final(state, rng.uniform(0, 3))
        for target, (letters, phones) in enumerate(graphones, 2):
            if state == 1 or rng.random() < 0.4:
                labels = inputs.add_symbol(letters), outputs.add_symbol(phones)
                fst.add_arc(state, pynini.Arc(*labels, rng.uniform(1, 5), target))
    return fst.set_start(0).set_input_symbols(inputs).set_output_symbols(outputs)


def best_by_openfst(model, word):
    """The costs of the best pronunciations, from a lattice of the word's letters and clusters."""
    lattice = pynini.Fst()
    lattice.add_states(len(word) + 1)
    for start, end in itertools.combinations_with_replacement(range(len(word) + 1), 2):
        if (label := model.input_symbols().find("|".join(word[start:end]) or "_")) > 0:
            lattice.add_arc(start, pynini.Arc(label, label, 0, end))
    lattice.set_start(0).set_final(len(word))
    paths = pynini.shortestpath(pynini.compose(lattice, model.copy().arcsort()), nshortest=300)
    costs = {}
    for _, chunks, weight in paths.paths(
        input_token_type=model.input_symbols(), output_token_type=model.output_symbols()
    ).items():
        if text := " ".join(chunks.replace("|", " ").replace("_", "").split()):
            costs[text] = min(float(weight), costs.get(text, float("inf")))
    return sorted(costs.items(), key=lambda item: item[1])


@pytest.mark.parametrize("graphones", [GRAPHONES, GRAPHONES + INSERTIONS], ids=["plain", "insertions"])
def test_the_answers_are_the_shortest_paths_of_the_original(fst, tmp_path, graphones):
    model = bigram(graphones)
    model.write(str(tmp_path / "model.fst"))
    (tmp_path / "words").write_text("\n".join(WORDS))
    assert fst("import", tmp_path / "model.fst", "-o", tmp_path / "m.far")[0] == 0
    expected = {word: best_by_openfst(model, word) for word in WORDS}
    for n in (1, 2):
        status, out, _ = fst("decode", tmp_path / "m.far", tmp_path / "words", "-n", n, "--scores")
        rows = [line.split("\t") for line in out.splitlines()]
        assert status == 0
        for word in WORDS:
            found = [(row[1], float(row[2])) for row in rows if row[0] == word]
            assert [cost for _, cost in found] == pytest.approx([cost for _, cost in expected[word][:n]], abs=1e-3)
            assert all(dict(expected[word])[text] == pytest.approx(cost, abs=1e-3) for text, cost in found)
    assert fst("decode", tmp_path / "m.far", "-w", "ABBA")[1] == f"ABBA\t{expected['abba'][0][0]}\n"
    assert fst("info", tmp_path / "m.far")[0] == 0
    assert fst("export", tmp_path / "m.far", "--arpa", "-o", tmp_path / "m.arpa")[0] == 2


@pytest.mark.parametrize(
    "data",
    [b"", b"word\tw 3 d\n", bigram(GRAPHONES).write_to_string()[:-40], pynini.accep("a").write_to_string()],
    ids=["empty", "text", "cut short", "no symbols"],
)
def test_other_files_are_refused(fst, tmp_path, data):
    (tmp_path / "model.fst").write_bytes(data)
    status, _, err = fst("import", tmp_path / "model.fst", "-o", tmp_path / "m.far")
    assert (status, (tmp_path / "m.far").exists()) == (2, False) and "model.fst: it " in err
