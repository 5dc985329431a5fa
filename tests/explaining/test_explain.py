import pytest

import g2p_fst
from g2p_fst.archive.contents import Archive
from tests import oracle, toy

WORDS = list(toy.TEST)[:25]


def test_costs_and_alignment_add_up_to_what_openfst_finds(model):
    archive = oracle.read_far(model.path)
    machines = [archive[name] for name in Archive.read(model.path).manifest.stages]
    for word in WORDS:
        ranked = oracle.best_strings(machines, word, 3)
        explanation = model.explain(word, expect=ranked[-1][0])
        winner = explanation.winner
        assert (" ".join(winner.symbols), winner.cost) == (ranked[0][0], pytest.approx(ranked[0][1], abs=1e-3))
        assert explanation.expectation.derivation.cost == pytest.approx(ranked[-1][1], abs=1e-3)
        assert "".join(link.letter for link in winner.alignment[:-1]) == word
        assert " ".join(link.sounds for link in winner.alignment).replace("∅", "").split() == ranked[0][0].split()
        assert sum(link.cost for link in winner.alignment) == pytest.approx(winner.costs["ngram"])


def test_a_loser_is_told_where_and_by_how_much(model):
    first, second = model.pronounce("ce", 2, lookup=False, exact=True)
    report = str(model.explain("ce", str(second)))
    assert f"It loses by {second.cost - first.cost:.2f}, most of all in the machine `ngram`" in report
    assert "  1 c " in report


@pytest.mark.parametrize(
    ("expect", "verdict"),
    [
        ("p a t a", "first choice"),
        ("ˈ p a ˈ t a", "`stress` forbids"),
        ("ˈ p . a t a", "`syllables` forbids"),
        ("p a m a", "`ngram` forbids it. It has no such reading of these letters: they can give p a, but not m"),
        ("p a: t a", "no symbol 'a:'. Did you mean 'aː'?"),
    ],
)
def test_the_obstacle_is_named(model, expect, verdict):
    assert verdict in str(model.explain("pata", expect))


def test_look_up_and_stand_ins_and_fallbacks_are_reported(model, fst):
    assert "comes from the lexicon.\n\nWithout that entry" in str(model.explain(next(iter(toy.TRAIN))))
    assert "read as 'a'" in str(model.explain("pâta"))
    assert "this one ignores them" in str(model.explain("pt"))
    status, out, _ = fst("explain", model.path, "pa猫")
    assert status == 1 and "no letter '猫'" in out
    with pytest.raises(g2p_fst.InputError, match="empty"):
        model.explain(" ")
