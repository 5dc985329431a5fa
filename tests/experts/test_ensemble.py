import subprocess
import sys
from dataclasses import replace

import numpy as np
import pynini
import pytest

import g2p_fst
from fst.openfst import acceptor, to_pynini
from fst.strings import pack
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.answers import Rows
from g2p_fst.experts import ensemble
from g2p_fst.experts.ngram_experts import NgramExperts, path_costs
from g2p_fst.experts.storage import TrainedExperts
from tests import toy

WORDS = list(toy.TEST)


def texts(results):
    return [str(one) for found in results for one in found]


@pytest.mark.parametrize("name", ["ngram", "reversed"])
def test_an_ngrams_cost_for_a_path_is_pyninis(best, name):
    machine, rng, step = Archive.read(best.path).machines[name], np.random.default_rng(0), 1 - 2 * (name == "reversed")
    fst = to_pynini(machine, symbols=False)
    pairs = sorted({(arc.ilabel, arc.olabel) for state in fst.states() for arc in fst.arcs(state) if arc.ilabel})
    paths = [rng.choice(pairs, length).T.tolist() for length in rng.integers(1, 8, 30)]
    for word in WORDS[:30]:  # likely paths too, which reach the long histories
        letters = [machine.inputs.index(letter) for letter in word]
        paths.append([letters, pynini.shortestpath(acceptor(letters[::step]) @ fst).paths().olabels()[::step]])
    letters, chunks = ([[label for label in path[side] if label] for path in paths] for side in (0, 1))
    expected = [
        float(pynini.shortestpath(acceptor(read[::step]) @ fst @ acceptor(written[::step])).paths().weight())
        for read, written in zip(letters, chunks, strict=True)
    ]
    costs = NgramExperts(Archive.read(best.path).machines).costs(pack(letters), np.arange(len(paths)), pack(chunks))
    assert costs[name] == pytest.approx(expected, abs=1e-3)


def test_the_phone_ngrams_cost_the_sounds_as_pynini_does(best):
    machines, rng = Archive.read(best.path).machines, np.random.default_rng(0)
    chunks = machines["ngram"].outputs
    paths = [rng.integers(1, len(chunks), length).tolist() for length in rng.integers(1, 8, 30)]
    costs = NgramExperts(machines).costs(pack([[1] * len(path) for path in paths]), np.arange(30), pack(paths))
    spoken = [" ".join(chunks[label] for label in path).replace("<no sound>", "").split() for path in paths]
    for name, sign in (("phones", 1), ("phone-prior", -1)):
        fst, labels = to_pynini(machines[name], symbols=False), machines[name].inputs
        lattices = (acceptor([labels.index(phone) for phone in phones]) @ fst for phones in spoken)
        expected = [sign * float(pynini.shortestpath(lattice).paths().weight()) for lattice in lattices]
        assert costs[name] == pytest.approx(expected, abs=1e-3)


def test_the_phone_ngram_prefers_words_to_their_sounds_backwards(best):
    machine = Archive.read(best.path).machines["phones"]
    words = [[machine.inputs.index(phone) for phone in text.split()] for text in texts(best.pronounce_all(WORDS))]
    forwards, backwards = (pack([word[::step] for word in words]) for step in (1, -1))
    each = np.arange(len(words))
    assert (path_costs(machine, forwards, each, forwards) < path_costs(machine, backwards, each, backwards)).all()


def test_constraints_hold(best):
    found = texts(best.pronounce_all(WORDS, 5))
    assert len(found) > len(WORDS)
    assert all(toy.has_one_stress(text) and toy.has_one_nucleus_each(text) for text in found)


def test_a_forbid_a_rule_and_an_exception_hold(best, grammar, tmp_path):
    words = [word for word in WORDS if "ci" in word and "si" not in word and "xi" not in word]
    assert any("s i" in text for text in texts(best.pronounce_all(words)))
    (grammar / "syllables.txt").write_text("forbid sequence s i\n")
    (grammar / "phonology.rules").write_text("m -> n\n")
    (grammar / "exceptions.tsv").write_text("pata\tˈ m u\n", encoding="utf-8")
    with pytest.warns(g2p_fst.G2PWarning):  # the lexicon has what is now forbidden
        model = g2p_fst.compile(grammar, tmp_path / "out.far")
    assert "experts" in Archive.read(model.path).attachments
    for n in (1, 4):
        results = model.pronounce_all(words, n)
        assert all(results) and not any("s i" in text for text in texts(results))
    assert toy.phones(str(model.pronounce("mamomu", lookup=False)[0])) == list("nanonu")
    assert [(str(one), one.source) for one in model.pronounce("pata")] == [("ˈ m u", "exception")]


def test_fast_is_the_model_without_experts(fst, best, model, toy_files):
    options = toy_files / "words.txt", "-n", 3, "--scores"
    plain = fst("decode", model.path, *options)
    assert fst("decode", best.path, *options, "--fast") == plain != fst("decode", best.path, *options)
    assert best.pronounce_all(WORDS, fast=True) == model.pronounce_all(WORDS)


def test_exact_and_unscored_searches_agree(fst, best, toy_files):
    expected = "".join(f"{word}\t{text}\n" for word, text in zip(WORDS, texts(best.pronounce_all(WORDS)), strict=True))
    for options in ([], ["--exact"]):
        assert fst("decode", best.path, toy_files / "words.txt", *options) == (0, expected, "")


@pytest.mark.filterwarnings("ignore:.*has no letter")
def test_explain_adds_up_to_the_decoded_cost(best):
    for word in [*WORDS[:10], WORDS[0].title()]:
        (decoded,), winner = best.pronounce(word), best.explain(word).winner
        assert tuple(winner.symbols) == decoded.symbols
        assert winner.cost == pytest.approx(decoded.cost, abs=1e-3)


def test_the_lattice_holds_the_decoded_costs(best):
    word = max(WORDS, key=len)
    lattice = best.lattice(word, 5)
    paths = {text: float(cost) for _, text, cost in lattice.paths(output_token_type=lattice.output_symbols()).items()}
    assert paths == pytest.approx({str(one): one.cost for one in best.pronounce(word, 5)}, abs=1e-3)


def test_nbest_is_distinct_and_ordered_and_its_probabilities_sum_to_at_most_one(best):
    results = best.pronounce_all(WORDS, 8)
    assert max(map(len, results)) == 8
    for found in results:
        assert len(set(map(str, found))) == len(found)
        assert [one.cost for one in found] == sorted(one.cost for one in found)
        assert 0 < sum(one.probability for one in found) <= 1


@pytest.mark.parametrize(("marks_syllables", "expected"), [(True, []), (False, [1, 3])])
def test_secondary_stress_and_syllables_count_only_if_the_lexicon_marks_syllables(best, marks_syllables, expected):
    archive = Archive.read(best.path)
    archive.manifest.notation = replace(archive.manifest.notation, syllables=marks_syllables)
    readings = ["ˈ t a . n a", "ˈ t a ˌ n a", "t a ˈ n a", "ˈ t a n . a", "ˈ t a ˌ n a"]
    rows = Rows(np.array([0, 0, 0, 0, 1]), readings, np.arange(5.0), np.zeros(5, np.int8))
    twins = ensemble.Ensemble(archive, TrainedExperts.unpack(archive.attachments["experts"])).twins(rows)
    assert np.flatnonzero(twins).tolist() == expected


def test_least_certain_first_moves_whole_words(fst, best, toy_files):
    command = "decode", best.path, toy_files / "words.txt", "-n", 2, "--scores"
    plain, moved = (
        [line.split("\t") for line in fst(*command, *option)[1].splitlines()]
        for option in ([], ["--least-certain-first"])
    )
    firsts = {}
    for word, _, _, probability, _ in moved:
        firsts.setdefault(word, float(probability))
    assert list(firsts.values()) == sorted(firsts.values())
    assert plain != moved == sorted(plain, key=lambda row: list(firsts).index(row[0]))


def test_decoding_does_not_import_torch(best):
    script = (
        "import sys; from g2p_fst.cli.app import run; "
        "sys.exit(run(['decode', sys.argv[1], '-w', sys.argv[2]]) or 'torch' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, best.path, WORDS[0]], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout) == (0, f"{WORDS[0]}\t{best.pronounce(WORDS[0])[0]}\n")


def test_further_taggers_judge_the_close_calls_and_explain_agrees(best, tmp_path, monkeypatch):
    archive = Archive.read(best.path)
    bundle = TrainedExperts.unpack(archive.attachments["experts"])

    def costs(member_numbers, close):
        monkeypatch.setattr(ensemble, "CLOSE", close)
        archive.attachments["experts"] = bundle._replace(members=[bundle.members[n] for n in member_numbers]).pack()
        archive.write(tmp_path / "changed.far")
        model = g2p_fst.Model(tmp_path / "changed.far")
        found = [own[0].cost for own in model.pronounce_all(WORDS[:10])]
        assert [model.explain(word).winner.cost for word in WORDS[:10]] == pytest.approx(found, abs=1e-3)
        return found

    alone = costs([0], 100)
    assert costs([0, 1], 0) == alone
    assert costs([0, 0, 0], 100) == pytest.approx(alone)
    assert costs([0, 1], 100) != pytest.approx(alone, abs=0.01)
