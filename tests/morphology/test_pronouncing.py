import random

import pynini
import pytest

import g2p_fst

STEMS = {
    "haus": "h au s", "tür": "t y r", "stau": "sch t au", "staub": "sch t au p", "becken": "b e . k @ n",
    "ecken": "ʔ e . k @ n", "teil": "t ai l", "bau": "b au", "real": "r e . a l", "neu": "n oi",
}  # fmt: skip


@pytest.fixture
def speaking(toy, tmp_path):
    """The toy morphology with a lexicon in which both Staubecken are equally likely."""

    def train(without=(), best=False, **changes):
        grammar = toy(**changes)
        rows = [f"{word}\tˈ {sounds}" for word, sounds in STEMS.items()]
        rows += [f"{a}{b}\tˈ {STEMS[a]} . {STEMS[b]}" for a in STEMS for b in STEMS if not a.startswith("stau")]
        rows += ["teilung\tˈ t ai . l ʊ ŋ", "bauung\tˈ b au . ʊ ŋ", "häuser\tˈ h oi . s @ r", "verteil\tf e r ˈ t ai l"]
        rows += ["realität\tr e . a . l i ˈ t e t", "täterin\tˈ t e . t @ . r i n", "b+\tˈ b e . p l ʊ s"]
        (tmp_path / "lexicon.tsv").write_text("\n".join(rows), encoding="utf-8")
        return g2p_fst.train(
            tmp_path / "lexicon.tsv", tmp_path / "toy.far", grammar=grammar, order=3, without=without, best=best
        )

    return train


def best(model, word):
    return str(model.pronounce(word, lookup=False)[0])


def test_a_typed_boundary_is_obeyed(speaking):
    model = speaking()
    assert best(model, "Stau+becken") == "ˈ sch t au . b e . k @ n"
    assert best(model, "Staub+ecken") == "ˈ sch t au p . ʔ e . k @ n"
    assert "Analysis: staub+eck+en  stem:staub[N]" in str(model.explain("Staub+ecken"))


def test_experts_work_with_typed_boundaries_although_plus_is_also_a_letter(speaking, monkeypatch):
    learning = pytest.importorskip("g2p_fst.experts.tagger_training", exc_type=ImportError)
    monkeypatch.setattr(learning, "plans_for", lambda _: [learning.Plan(1, 16, 6, 16, 0.1)])
    model = speaking(best=True)
    assert best(model, "Teil+becken") == "ˈ t ai l . b e . k @ n"
    assert f"{model.pronounce('teil+becken')[0].cost:.2f}" in str(model.explain("teil+becken")).split("total")[1]


def test_an_affix_sounds_as_its_table_says_even_against_the_lexicon(speaking):
    assert best(speaking(affixes_tsv="erin suffix V N,N-s never a,ŋ 0"), "teilerin").replace(" .", "") == "ˈ t ai l a ŋ"


@pytest.mark.parametrize(("behaviour", "stressed"), [("bears", "ˈ t y r"), ("never", "ˈ t ai l")])
def test_an_affix_is_stressed_as_its_table_says(speaking, behaviour, stressed):
    model = speaking(affixes_tsv=f"tür suffix V N,N-s {behaviour} - 0", settings_toml="stress = 12")
    assert stressed in best(model, "teiltür")


def test_without_morphology_there_is_none(speaking):
    with pytest.raises(g2p_fst.InputError, match="no morphology"):
        speaking(without=["morphology"]).analyze("Haus")


def test_the_export_gives_the_exact_searchs_costs_and_keeps_to_its_budget(speaking, fst, tmp_path):
    model = speaking()
    status, _, errors = fst("export", model.path, "--composed", "-o", tmp_path / "toy.fst", "--max-states", "5")
    assert (status, "--max-states" in errors, (tmp_path / "toy.fst").exists()) == (2, True, False)
    status, _, errors = fst("export", model.path, "--composed", "-o", tmp_path / "toy.fst")
    assert (status, "approximation" in errors) == (0, False)
    whole, rng = pynini.Fst.read(str(tmp_path / "toy.fst")), random.Random(0)
    for word in ["verbauung", "stau+becken", *("".join(rng.sample([*STEMS, "ab", "ung", "lu"], 2)) for _ in range(10))]:
        lattice = pynini.accep(" ".join(word), token_type=whole.input_symbols()) @ whole
        path = pynini.shortestpath(lattice).paths(output_token_type=whole.output_symbols())
        found = model.pronounce(word, exact=True, lookup=False)[0]
        assert found.cost == pytest.approx(float(path.weight()), abs=0.01)
        assert best(model, word) == str(found) == path.ostring()


def test_a_product_too_large_is_exported_as_known_forms_and_the_ngram(speaking, fst, tmp_path):
    plain = speaking(without=["morphology"])
    guesses = {word: best(plain, word) for word in ("lubau", "neutürteil")}
    (exceptions := next(tmp_path.rglob("grammar.toml")).with_name("exceptions.tsv")).write_text("Bau\tˈ b oi\n")
    model = g2p_fst.train(tmp_path / "lexicon.tsv", tmp_path / "toy.far", grammar=exceptions.parent, order=3)
    status, _, errors = fst("export", model.path, "--composed", "-o", tmp_path / "toy.fst", "--max-states", "4000")
    assert status == 0 and "forms of known stems" in errors and "pruned" not in errors
    whole = pynini.Fst.read(str(tmp_path / "toy.fst"))
    known = {word: str(model.pronounce(word)[0]) for word in ("Bau", "baus", "Häuser", "türen")}
    assert known["baus"] == "ˈ b oi s"
    for word, expected in (guesses | known).items():
        lattice = pynini.accep(" ".join(word), token_type=whole.input_symbols()) @ whole
        assert pynini.shortestpath(lattice).string(whole.output_symbols()) == expected
